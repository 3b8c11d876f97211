// Package lane splits state that every event writes, so that two cores seldom
// need the same lock or cache line.
//
// eNodeBs are dealt to the lanes in turn, and a UE follows its eNodeB. Any
// goroutine may use any lane: the choice affects speed alone. It does not depend
// on the processor, so that a simulation can be replayed.
package lane

import (
	"sync/atomic"

	"golang.org/x/sys/cpu"
)

// Count is the number of lanes.
const Count = 16

// Lane is a number below Count.
type Lane uint8

// Of deals the nth of anything to a lane.
func Of(n uint32) Lane { return Lane(n % Count) }

// Each is a T for each lane, on cache lines of its own.
type Each[T any] struct {
	lanes [Count]struct {
		_     [2]cpu.CacheLinePad // processors fetch lines in pairs
		value T
	}
	_ [2]cpu.CacheLinePad
}

// At returns a lane's T.
func (e *Each[T]) At(l Lane) *T { return &e.lanes[l%Count].value }

// All goes through the lanes in order.
func (e *Each[T]) All(yield func(*T) bool) {
	for i := range e.lanes {
		if !yield(&e.lanes[i].value) {
			return
		}
	}
}

// Alone is new(T) on cache lines of its own, for what one core writes all the time.
func Alone[T any]() *T {
	return &new(struct {
		_     [2]cpu.CacheLinePad
		value T
		_     [2]cpu.CacheLinePad
	}).value
}

// Sum is a number that any lane may add to.
type Sum struct{ Each[atomic.Int64] }

// Load adds the lanes up, each as it is at its own moment.
func (s *Sum) Load() (n int64) {
	for part := range s.All {
		n += part.Load()
	}
	return n
}
