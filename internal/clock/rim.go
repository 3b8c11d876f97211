package clock

import (
	"sync"

	"reveille/internal/lane"
)

const (
	slots = 4096
	// chunk is how many entries a rim grows by. None is ever moved, so a million
	// of them cause no pause.
	chunk = 256
)

// tick counts in units of Resolution.
type tick int64

// rim is one lane of a Wheel: a circular list of entries for each tick, modulo slots.
// An index below slots names the head of a list, and any other an entry.
type rim[T any] struct {
	lane lane.Lane

	mu      sync.Mutex
	tick    tick // every tick up to this one has run
	free    uint32
	running int
	chunks  []*[chunk]entry[T]
	heads   [slots]links
}

type links struct{ prev, next uint32 }

type entry[T any] struct {
	value T
	links
	due        tick
	generation uint32
}

func newRim[T any](l lane.Lane, now tick) *rim[T] {
	r := &rim[T]{lane: l, tick: now}
	for i := range uint32(slots) {
		r.heads[i] = links{i, i}
	}
	return r
}

func (r *rim[T]) entry(i uint32) *entry[T] { return &r.chunks[(i-slots)/chunk][i%chunk] }

func (r *rim[T]) links(i uint32) *links {
	if i < slots {
		return &r.heads[i]
	}
	return &r.entry(i).links
}

func (r *rim[T]) len() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.running
}

func (r *rim[T]) start(due tick, value T) Timer {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.free == 0 {
		r.grow()
	}
	i, e := r.free, r.entry(r.free)
	r.free = e.next
	due = max(due, r.tick+1)
	head := uint32(due % slots)
	e.value, e.due, e.links = value, due, links{r.heads[head].prev, head}
	r.links(e.prev).next, r.heads[head].prev = i, i
	r.running++
	return r.timer(i)
}

func (r *rim[T]) timer(i uint32) Timer {
	return Timer{i*lane.Count + uint32(r.lane), r.entry(i).generation}
}

func (r *rim[T]) grow() {
	first := uint32(slots + chunk*len(r.chunks))
	r.chunks = append(r.chunks, new([chunk]entry[T]))
	for i := first + chunk - 1; i >= first; i-- {
		r.entry(i).next, r.free = r.free, i
	}
}

func (r *rim[T]) stop(t Timer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.entry(t.index()).generation == t.generation {
		r.remove(t.index())
	}
}

func (r *rim[T]) due(t Timer) (_ tick, running bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	e := r.entry(t.index())
	return e.due, e.generation == t.generation
}

func (r *rim[T]) remove(i uint32) {
	e := r.entry(i)
	r.links(e.prev).next, r.links(e.next).prev = e.next, e.prev
	*e = entry[T]{links: links{next: r.free}, generation: e.generation + 1}
	r.free = i
	r.running--
}

type expired[T any] struct {
	value T
	timer Timer
}

func (r *rim[T]) collect(now tick) (due []expired[T]) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.tick < now {
		r.tick++
		head := uint32(r.tick % slots)
		for i := r.heads[head].next; i != head; {
			e := r.entry(i)
			next := e.next
			if e.due <= r.tick {
				due = append(due, expired[T]{e.value, r.timer(i)})
				r.remove(i)
			}
			i = next
		}
	}
	return due
}
