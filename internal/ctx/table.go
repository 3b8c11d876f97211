package ctx

import (
	"math/bits"
	"math/rand/v2"
)

// golden is a multiplier that spreads consecutive keys.
const golden = 0x9e3779b97f4a7c15

// table is a hash table with linear probing. A look-up mostly misses the cache
// once, and the table is 60 to 80% full, where a map may be less than half.
type table[K Key, V any] struct {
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

func (t *table[K, V]) home(key K) int {
	high, low := bits.Mul64(uint64(key)^t.seed, golden)
	i, _ := bits.Mul64((high^low)*golden, uint64(len(t.slots)))
	return int(i)
}

func (t *table[K, V]) after(i int) int {
	if i++; i == len(t.slots) {
		return 0
	}
	return i
}

// find returns the slot that has key, or the free one that would.
func (t *table[K, V]) find(key K) int {
	i := t.home(key)
	for t.slots[i].value != nil && t.slots[i].key != key {
		i = t.after(i)
	}
	return i
}

func (t *table[K, V]) get(key K) *V {
	if t.used == 0 {
		return nil
	}
	return t.slots[t.find(key)].value
}

func (t *table[K, V]) put(key K, v *V) (old *V) {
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

// reserve makes room for about n entries.
func (t *table[K, V]) reserve(n int) {
	if size := n * 3 / 2; size > len(t.slots) {
		t.resize(size)
	}
}

func (t *table[K, V]) resize(size int) {
	const least = 8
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

// delete takes out a key that is there. Later entries move back over the gap,
// unless that would put them before their home.
func (t *table[K, V]) delete(key K) {
	gap := t.find(key)
	for i := t.after(gap); t.slots[i].value != nil; i = t.after(i) {
		if t.distance(t.home(t.slots[i].key), i) >= t.distance(gap, i) {
			t.slots[gap], gap = t.slots[i], i
		}
	}
	t.slots[gap] = slot[K, V]{}
	t.used--
}

func (t *table[K, V]) distance(from, to int) int {
	if to < from {
		to += len(t.slots)
	}
	return to - from
}
