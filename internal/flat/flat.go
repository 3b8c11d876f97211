// Package flat is a hash table from a number to a pointer, for the look-ups of every
// message. It has no lock.
package flat

import (
	"iter"
	"math/bits"
	"math/rand/v2"
)

// golden is a multiplier that spreads consecutive keys.
const golden = 0x9e3779b97f4a7c15

// Key is what a Table can be searched by.
type Key interface{ ~uint32 | ~uint64 }

// Table probes linearly. A look-up mostly misses the cache once, and a large table is
// 60 to 80% full, where a map may be less than half. Unlike a small map, it shares no
// cache line with one that another core writes. The zero value is empty and ready,
// and Len and Get take nil for empty too.
type Table[K Key, V any] struct {
	slots []slot[K, V]
	used  int
	// seed is the table's own, or keys that come in another's order would pile up.
	seed uint64
}

// slot is free while its value is nil.
type slot[K Key, V any] struct {
	key   K
	value *V
}

func (t *Table[K, V]) home(key K) int {
	high, low := bits.Mul64(uint64(key)^t.seed, golden)
	i, _ := bits.Mul64((high^low)*golden, uint64(len(t.slots)))
	return int(i)
}

func (t *Table[K, V]) after(i int) int {
	if i++; i == len(t.slots) {
		return 0
	}
	return i
}

// find returns the slot that has key, or the free one that would.
func (t *Table[K, V]) find(key K) int {
	i := t.home(key)
	for t.slots[i].value != nil && t.slots[i].key != key {
		i = t.after(i)
	}
	return i
}

// Len is the number of entries.
func (t *Table[K, V]) Len() int {
	if t == nil {
		return 0
	}
	return t.used
}

// All yields the entries in no order. The table must not change meanwhile.
func (t *Table[K, V]) All() iter.Seq2[K, *V] {
	return func(yield func(K, *V) bool) {
		for _, s := range t.slots {
			if s.value != nil && !yield(s.key, s.value) {
				return
			}
		}
	}
}

// Get returns the value under key, or nil.
func (t *Table[K, V]) Get(key K) *V {
	if t.Len() == 0 {
		return nil
	}
	return t.slots[t.find(key)].value
}

// Put stores v, which is not nil, and returns the value that it displaced, if any.
func (t *Table[K, V]) Put(key K, v *V) (old *V) {
	if t.used*5 >= len(t.slots)*4 {
		t.resize(len(t.slots) * 4 / 3)
	}
	s := &t.slots[t.find(key)]
	if old = s.value; old == nil {
		t.used++
	}
	*s = slot[K, V]{key, v}
	return old
}

// Reserve makes room for about n entries.
func (t *Table[K, V]) Reserve(n int) {
	if size := n * 3 / 2; size > len(t.slots) {
		t.resize(size)
	}
}

func (t *Table[K, V]) resize(size int) {
	const least = 16 // whole pairs of cache lines
	old := t.slots
	if old == nil {
		t.seed = rand.Uint64()
	}
	t.slots = make([]slot[K, V], max(size, least))
	for _, s := range old {
		if s.value != nil {
			t.slots[t.find(s.key)] = s
		}
	}
}

// Delete takes out a key that is there. Later entries move back over the gap,
// unless that would put them before their home.
func (t *Table[K, V]) Delete(key K) {
	gap := t.find(key)
	for i := t.after(gap); t.slots[i].value != nil; i = t.after(i) {
		if t.distance(t.home(t.slots[i].key), i) >= t.distance(gap, i) {
			t.slots[gap], gap = t.slots[i], i
		}
	}
	t.slots[gap] = slot[K, V]{}
	t.used--
}

func (t *Table[K, V]) distance(from, to int) int {
	if to < from {
		to += len(t.slots)
	}
	return to - from
}
