package daemon

import (
	"context"
	"os"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// Go lets the heap double between collections, which for a million UEs is more than
// a gigabyte of garbage. So garbage may grow to roomEnough, or to leastRoom percent
// of the live heap if that is more.
const (
	roomEnough = 256 << 20
	leastRoom  = 25
	usualRoom  = 100
)

// collectorIsOurs reports whether the user has left the garbage collector to us.
func collectorIsOurs() bool { return os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" }

// LimitGarbage has the whole process collect sooner as its heap grows, until ctx ends.
func LimitGarbage(ctx context.Context) {
	if !collectorIsOurs() {
		return
	}
	review := time.NewTicker(time.Second)
	defer review.Stop()
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	for inForce := usualRoom; ; {
		metrics.Read(live)
		if percent := roomFor(live[0].Value.Uint64()); percent != inForce {
			debug.SetGCPercent(percent)
			inForce = percent
		}
		select {
		case <-review.C:
		case <-ctx.Done():
			return
		}
	}
}

// roomFor is GOGC for a live heap of so many octets.
func roomFor(live uint64) int { return max(int(usualRoom*roomEnough/max(live, roomEnough)), leastRoom) }

// pauseCollector is for a time when nearly all that is allocated stays.
func pauseCollector() (resume func()) {
	if !collectorIsOurs() {
		return func() {}
	}
	percent := debug.SetGCPercent(-1)
	return func() { debug.SetGCPercent(percent) }
}
