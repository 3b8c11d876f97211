package ctx

import (
	"iter"
	"sync"
	"sync/atomic"

	"reveille/internal/flat"
)

// Key is an identity that an Index can be searched by.
type Key = flat.Key

const (
	shardBits = 6
	golden    = 0x9e3779b97f4a7c15 // spreads consecutive keys
)

// Index finds a value by its identity. It is safe for concurrent use, and its
// locks are leaves: nothing else is locked while one is held. The zero value
// is empty and ready.
type Index[K Key, V any] struct {
	size   atomic.Int64
	shards [1 << shardBits]shard[K, V]
}

type shard[K Key, V any] struct {
	sync.Mutex
	flat.Table[K, V]
	_ [16]byte // a cache line each
}

func (x *Index[K, V]) lock(key K) *shard[K, V] {
	s := &x.shards[uint64(key)*golden>>(64-shardBits)]
	s.Lock()
	return s
}

// Expect makes room at once for n entries.
func (x *Index[K, V]) Expect(n int) {
	for i := range x.shards {
		s := &x.shards[i]
		s.Lock()
		s.Reserve(n >> shardBits)
		s.Unlock()
	}
}

// Len is the number of entries.
func (x *Index[K, V]) Len() int { return int(x.size.Load()) }

// Get returns the value under key, or nil.
func (x *Index[K, V]) Get(key K) *V {
	s := x.lock(key)
	defer s.Unlock()
	return s.Get(key)
}

// Swap stores v under key and returns the value that it displaced, or nil.
func (x *Index[K, V]) Swap(key K, v *V) *V {
	s := x.lock(key)
	defer s.Unlock()
	old := s.Put(key, v)
	if old == nil {
		x.size.Add(1)
	}
	return old
}

// Add stores v under key unless the key is taken or zero, which everywhere
// means "none". It reports whether it did.
func (x *Index[K, V]) Add(key K, v *V) bool {
	if key == 0 {
		return false
	}
	s := x.lock(key)
	defer s.Unlock()
	if s.Get(key) != nil {
		return false
	}
	s.Put(key, v)
	x.size.Add(1)
	return true
}

// Remove deletes key if it still leads to v, so that a late clean-up cannot
// take a successor's entry.
func (x *Index[K, V]) Remove(key K, v *V) {
	s := x.lock(key)
	defer s.Unlock()
	if v != nil && s.Get(key) == v {
		s.Delete(key)
		x.size.Add(-1)
	}
}

// Values returns every value, in no order.
func (x *Index[K, V]) Values() []*V {
	all := make([]*V, 0, x.Len())
	for i := range x.shards {
		s := &x.shards[i]
		s.Lock()
		for _, value := range s.All() {
			all = append(all, value)
		}
		s.Unlock()
	}
	return all
}

// Keys yields every key, in no order and with no lock held. It copies one shard
// at a time, so a large index costs little memory.
func (x *Index[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		var keys []K
		for i := range x.shards {
			s := &x.shards[i]
			s.Lock()
			keys = keys[:0]
			for key := range s.All() {
				keys = append(keys, key)
			}
			s.Unlock()
			for _, key := range keys {
				if !yield(key) {
					return
				}
			}
		}
	}
}
