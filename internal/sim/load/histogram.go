package load

import (
	"encoding/json"
	"math"
	"math/bits"
	"time"
)

// Each doubling has 64 buckets, so a percentile is at most 1.6% too high.
const (
	precisionBits = 6
	longestBits   = 42 // of nanoseconds: over an hour
)

// Histogram counts durations in fixed memory.
type Histogram struct {
	buckets [(longestBits - precisionBits + 1) << precisionBits]int
	count   int
	longest time.Duration
}

func (h *Histogram) add(d time.Duration) {
	ns := uint64(min(max(d, 0), 1<<longestBits-1))
	shift := max(bits.Len64(ns)-precisionBits-1, 0)
	h.buckets[shift<<precisionBits+int(ns>>shift)]++
	h.count, h.longest = h.count+1, max(h.longest, d)
}

// Percentile is the duration that p in a hundred did not exceed.
func (h *Histogram) Percentile(p float64) time.Duration {
	rank := int(math.Ceil(p * float64(h.count) / 100))
	for i, n := range h.buckets[:len(h.buckets)-1] {
		if rank -= n; rank <= 0 {
			shift := max(i>>precisionBits-1, 0)
			return min(time.Duration(i-shift<<precisionBits+1)<<shift-1, h.longest)
		}
	}
	return h.longest
}

// summary is in milliseconds.
type summary struct {
	P50  float64 `json:"p50"`
	P90  float64 `json:"p90"`
	P99  float64 `json:"p99"`
	P999 float64 `json:"p99_9"`
	Max  float64 `json:"max"`
}

func (h *Histogram) summary() summary {
	ms := func(p float64) float64 { return float64(h.Percentile(p).Microseconds()) / 1000 }
	return summary{ms(50), ms(90), ms(99), ms(99.9), ms(100)}
}

// MarshalJSON writes the usual percentiles, in milliseconds.
func (h *Histogram) MarshalJSON() ([]byte, error) { return json.Marshal(h.summary()) }
