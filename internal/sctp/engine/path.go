package engine

import (
	"time"

	"reveille/internal/sctp/packet"
)

const (
	initialRTO = time.Second
	// minRTO is twice the usual delay of a peer's SACK. The RFC's second would
	// use up a fifth of the UE's T3417 with each loss.
	minRTO = 400 * time.Millisecond
	// MaxRTO bounds the back-off, so that traffic resumes soon after an outage.
	MaxRTO = 4 * time.Second

	initialWindow = 4404 // 7.2.1
	leastHalved   = 4 * MTU
)

// path is what is known of the way to the peer: its round trip (6.3.1) and how much it carries (7.2).
type path struct {
	rto, smoothed, variation time.Duration

	timing  bool // one chunk at a time
	timed   packet.TSN
	timedAt Time

	window, threshold int // cwnd and ssthresh
	credit            int // partial_bytes_acked
	lastUsed          Time

	recovering   bool
	recoveryEnds packet.TSN
}

func newPath() path { return path{rto: initialRTO, window: initialWindow, threshold: 1 << 30} }

func (p *path) startTiming(tsn packet.TSN, now Time) {
	if !p.timing {
		p.timing, p.timed, p.timedAt = true, tsn, now
	}
}

// stopTiming takes a measurement, if tsn is the chunk being timed.
func (p *path) stopTiming(tsn packet.TSN, now Time) {
	if !p.timing || tsn != p.timed {
		return
	}
	trip := max(1, now-p.timedAt)
	if p.smoothed == 0 {
		p.smoothed, p.variation = trip, trip/2
	} else {
		p.variation += ((p.smoothed - trip).Abs() - p.variation) / 4
		p.smoothed += (trip - p.smoothed) / 8
	}
	p.timing, p.rto = false, min(max(p.smoothed+4*p.variation, minRTO), MaxRTO)
}

// acknowledged is told that all up to cumulative has arrived, and what was in flight before and is now.
func (p *path) acknowledged(cumulative packet.TSN, before, after int, now Time) {
	if !p.timed.After(cumulative) {
		p.stopTiming(p.timed, now)
	}
	p.recovering = p.recovering && p.recoveryEnds.After(cumulative)
	switch {
	case p.recovering || before < p.window: // only a window that was full has been put to the test
	case p.window <= p.threshold: // 7.2.1, with an L of 2: one SACK often answers many packets
		p.window += min(before-after, 2*MTU)
	default: // 7.2.2
		if p.credit += before - after; p.credit >= p.window {
			p.credit -= p.window
			p.window += MTU
		}
	}
	if after == 0 {
		p.credit = 0
	}
}

// rest halves the window for each RTO in which it was not used (7.2.1).
func (p *path) rest(now Time) {
	for ; now-p.lastUsed > p.rto && p.window > leastHalved; p.lastUsed += p.rto {
		p.window = max(p.window/2, leastHalved)
	}
}

// lose begins a fast recovery that lasts until highest is acknowledged, and
// reports whether it did: one that is under way covers this loss too (7.2.4).
func (p *path) lose(highest packet.TSN) bool {
	p.timing = false // Karn's rule
	if p.recovering {
		return false
	}
	p.threshold = max(p.window/2, leastHalved)
	p.window, p.credit, p.recovering, p.recoveryEnds = p.threshold, 0, true, highest
	return true
}

// timeOut backs off (6.3.3, 7.2.3). A probe of a closed window says nothing of congestion.
func (p *path) timeOut(congested bool) {
	p.timing, p.recovering, p.rto = false, false, min(2*p.rto, MaxRTO)
	if congested {
		p.threshold, p.window, p.credit = max(p.window/2, leastHalved), maxChunks, 0
	}
}
