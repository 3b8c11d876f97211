package ctx

import (
	"iter"
	"maps"
	"slices"
)

// Keys yields every key, in no order and with no lock held. It copies one shard
// at a time, so a large index costs little memory.
func (x *Index[K, V]) Keys() iter.Seq[K] {
	return func(yield func(K) bool) {
		var keys []K
		for i := range x.shards {
			s := &x.shards[i]
			s.Lock()
			keys = slices.AppendSeq(keys[:0], maps.Keys(s.values))
			s.Unlock()
			for _, key := range keys {
				if !yield(key) {
					return
				}
			}
		}
	}
}
