package clock

import (
	"sync/atomic"
	"time"

	"reveille/internal/lane"
)

// Resolution is how late a Wheel's timer can be. It is never early.
const Resolution = 50 * time.Millisecond

// Timer names one start of a timer. The zero value names none.
//
// Stop can lose a race with expiry, so an owner keeps the Timer it waits for
// and ignores the expiry of any other.
type Timer struct {
	place      uint32 // an entry's index, and below that its lane
	generation uint32
}

func (t Timer) lane() lane.Lane { return lane.Of(t.place) }
func (t Timer) index() uint32   { return t.place / lane.Count }

// Running reports whether t names a timer.
func (t Timer) Running() bool { return t != Timer{} }

// Wheel holds any number of timers, each carrying a T, behind one runtime
// timer. Start and Stop take constant time and do not allocate.
type Wheel[T any] struct {
	clock  Clock
	epoch  time.Time
	expire func(T, Timer)
	close  func()

	rims [lane.Count]atomic.Pointer[rim[T]] // nil until a lane is used
}

// NewWheel returns a running wheel. It calls expire with no lock held.
func NewWheel[T any](c Clock, expire func(T, Timer)) *Wheel[T] {
	w := &Wheel[T]{clock: c, epoch: c.Now(), expire: expire}
	w.close = c.Every(Resolution, w.turn)
	return w
}

// Close stops the wheel. No timer expires once it has returned.
func (w *Wheel[T]) Close() { w.close() }

// Len is the number of running timers.
func (w *Wheel[T]) Len() (n int) {
	for i := range w.rims {
		if r := w.rims[i].Load(); r != nil {
			n += r.len()
		}
	}
	return n
}

// Start runs a timer for d.
func (w *Wheel[T]) Start(d time.Duration, value T) Timer {
	return w.StartIn(0, w.clock.Now(), d, value)
}

// StartIn is Start for a busy owner, which has lanes and knows the time.
func (w *Wheel[T]) StartIn(l lane.Lane, now time.Time, d time.Duration, value T) Timer {
	passed, r := now.Sub(w.epoch), w.rims[l].Load()
	if r == nil {
		w.rims[l].CompareAndSwap(nil, newRim[T](l, tick(passed/Resolution)))
		r = w.rims[l].Load()
	}
	return r.start(tick((passed+d+Resolution-1)/Resolution), value)
}

// Stop cancels *t, if it is running, and clears it.
func (w *Wheel[T]) Stop(t *Timer) {
	if t.Running() {
		w.rims[t.lane()].Load().stop(*t)
		*t = Timer{}
	}
}

// Due returns when t expires, and zero if it is not running.
func (w *Wheel[T]) Due(t Timer) time.Time {
	if t.Running() {
		if due, running := w.rims[t.lane()].Load().due(t); running {
			return w.epoch.Add(time.Duration(due) * Resolution)
		}
	}
	return time.Time{}
}

func (w *Wheel[T]) turn() {
	now := tick(w.clock.Now().Sub(w.epoch) / Resolution)
	for i := range w.rims {
		if r := w.rims[i].Load(); r != nil {
			for _, e := range r.collect(now) {
				w.expire(e.value, e.timer)
			}
		}
	}
}
