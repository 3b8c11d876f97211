package engine

import "reveille/internal/sctp/packet"

// missesForLoss is how many SACKs must pass a chunk over before it is sent again (7.2.4).
const missesForLoss = 3

// handleSack follows 6.2.1. It returns false if the peer acknowledges what was never sent.
func (s *sender) handleSack(c packet.Chunk, now Time) bool {
	sack := c.Sack(s.gaps)
	s.gaps = sack.Gaps
	n := s.newlyAcknowledged(sack.Cumulative)
	if n < 0 || n > s.sent {
		return n < 0 // a later SACK has overtaken it
	}
	if s.peerWindow < MTU { // a peer that answers probes may take its time to read (6.1 A)
		s.timeouts = 0
	}
	reopened := s.peerWindow == 0 && sack.Window > 0 && n == 0
	s.peerWindow = int(sack.Window)
	s.advance(n, now)
	if len(sack.Gaps) > 0 || s.received > 0 {
		s.applyGaps(sack.Gaps, n > 0, now)
	} else if reopened && s.sent == 1 { // the probe was turned away, and need not wait for its timer
		s.mark(&s.queue()[0], lost)
		s.path.timing = false
	}
	return true
}

// handleShutdown is handleSack for a SHUTDOWN, which says nothing of gaps or the window (9.2).
func (s *sender) handleShutdown(cumulative packet.TSN, now Time) bool {
	n := s.newlyAcknowledged(cumulative)
	if n > s.sent {
		return false
	}
	s.advance(n, now)
	return true
}

func (s *sender) newlyAcknowledged(cumulative packet.TSN) int {
	return int(int32(cumulative + 1 - s.first))
}

// advance moves the cumulative acknowledgement on by n chunks.
func (s *sender) advance(n int, now Time) {
	if n <= 0 {
		return
	}
	flight, size := s.flight, 0
	for _, c := range s.queue()[:n] {
		s.count(c, -1)
		size += int(c.size)
	}
	s.drop(n, size)
	s.path.acknowledged(s.first-1, flight, s.flight, now)
	s.timeouts, s.retransmitAt = 0, Never // 6.3.2 R2
	if s.sent > 0 {
		s.retransmitAt = now + s.path.rto // R3
	}
}

// applyGaps notes what has arrived out of order, and what has therefore been lost (7.2.4).
func (s *sender) applyGaps(gaps []packet.Gap, advanced bool, now Time) {
	sent := s.queue()[:s.sent]
	newest, highest := 0, 0 // of what this SACK acknowledges for the first time, and at all
	for i := range sent {
		for len(gaps) > 0 && int(gaps[0].End) <= i {
			gaps = gaps[1:]
		}
		switch c := &sent[i]; {
		case len(gaps) > 0 && int(gaps[0].Start) <= i+1:
			if highest = i; c.fate != received {
				s.mark(c, received)
				s.path.stopTiming(s.first+packet.TSN(i), now)
				newest, s.timeouts = i, 0
			}
		case c.fate == received: // the peer has taken it back
			s.mark(c, inFlight)
		}
	}
	if s.path.recovering && advanced {
		newest = highest
	}
	for i := range sent[:newest] {
		// The count stops at the threshold, so a chunk is hurried only once.
		if c := &sent[i]; c.fate == inFlight && c.misses < missesForLoss {
			if c.misses++; c.misses == missesForLoss {
				s.hurry(i, now)
			}
		}
	}
}

// hurry is a fast retransmission of the chunk at place i.
func (s *sender) hurry(i int, now Time) {
	s.mark(&s.queue()[i], lost)
	s.forced = s.path.lose(s.first+packet.TSN(s.sent-1)) || s.forced
	if i == 0 {
		s.retransmitAt = now + s.path.rto
	}
}
