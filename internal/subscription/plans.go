package subscription

import (
	"hash/maphash"
	"slices"
	"sync/atomic"
)

// Plans lets subscribers whose APN profiles are the same keep one copy of them: an
// HSS sends each its own, but a network has few. It remembers a bounded number.
// The zero value is ready, and safe for concurrent use.
type Plans struct{ recent [1024]atomic.Pointer[[]APN] }

var planSeed = maphash.MakeSeed()

// Share returns a list equal to apns. Neither may be changed afterwards.
func (p *Plans) Share(apns []APN) []APN {
	var hash uint64
	for _, apn := range apns {
		hash = hash*31 + maphash.Comparable(planSeed, apn)
	}
	slot := &p.recent[hash%uint64(len(p.recent))]
	if known := slot.Load(); known != nil && slices.Equal(*known, apns) {
		return *known
	}
	slot.Store(new(apns))
	return apns
}
