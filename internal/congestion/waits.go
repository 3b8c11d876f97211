package congestion

import (
	"sync/atomic"
	"time"
)

// Waits is a gauge of how long messages wait in the queues of their eNodeBs.
// Any goroutine may use it.
type Waits struct{ total, count atomic.Int64 }

// Note records the wait of one eNodeB's oldest message, as its turn begins.
func (w *Waits) Note(wait time.Duration) {
	w.total.Add(int64(wait))
	w.count.Add(1)
}

// Mean covers the turns since the last call. An eNodeB that floods has few and
// long ones, so by itself it cannot get the others' UEs refused.
func (w *Waits) Mean() time.Duration {
	return time.Duration(w.total.Swap(0) / max(1, w.count.Swap(0)))
}
