package engine

import "reveille/internal/sctp/packet"

const (
	maxFragment = maxChunks - packet.DataOverhead
	// maxTimeouts is Association.Max.Retrans (8.1).
	maxTimeouts = 10
)

// fate is what is known of a chunk that has been sent.
type fate uint8

const (
	inFlight fate = iota
	received      // as a gap block says, which the peer may take back
	lost          // to be sent again
)

// chunk is a DATA chunk that the cumulative acknowledgement has yet to reach.
type chunk struct {
	size   uint16 // with header and padding
	fate   fate
	misses uint8 // SACKs that passed it over (7.2.4)
}

// sender queues DATA, and sends it as the windows allow (6.1).
type sender struct {
	sequences []uint16 // the next of each stream

	// The queue is bytes[head:], encoded and ready, and chunks[headChunk:] describes it.
	bytes           packet.Chunks
	chunks          []chunk
	head, headChunk int
	first           packet.TSN // of the oldest
	sent, sentSize  int        // how many have been sent at least once

	flight         int  // the size of those in flight
	lost, received int  // how many there are of each
	peerWindow     int  // as last advertised
	forced         bool // the next packet retransmits whatever the congestion window says

	path         path
	retransmitAt Time
	timeouts     int
	gaps         []packet.Gap
}

func newSender(c Config) sender {
	return sender{
		sequences: make([]uint16, min(c.Ours.Outbound, c.Theirs.Inbound)),
		first:     c.Ours.TSN, peerWindow: int(c.Theirs.Window), path: newPath(), retransmitAt: Never,
	}
}

func (s *sender) queue() []chunk { return s.chunks[s.headChunk:] }
func (s *sender) queued() int    { return len(s.bytes) - s.head }

// push cuts a message into chunks (6.9).
func (s *sender) push(m Message) {
	d := packet.Data{Flags: packet.Beginning, Stream: m.Stream, Sequence: s.sequences[m.Stream], PPID: m.PPID}
	s.sequences[m.Stream]++
	for rest := m.Data; len(rest) > 0; d.Flags = 0 {
		n := min(len(rest), maxFragment)
		if d.Payload, rest = rest[:n], rest[n:]; len(rest) == 0 {
			d.Flags |= packet.Ending
		}
		d.TSN = s.first + packet.TSN(len(s.queue()))
		before := len(s.bytes)
		s.bytes = grow(s.bytes, packet.DataOverhead+n+3).AddData(d) // with its padding
		s.chunks = append(s.chunks, chunk{size: uint16(len(s.bytes) - before)})
	}
}

// drop takes the n oldest chunks off the queue. It moves the rest down only
// when they are the lesser part, which keeps the cost for each constant.
func (s *sender) drop(n, size int) {
	s.first += packet.TSN(n)
	s.head, s.headChunk, s.sent, s.sentSize = s.head+size, s.headChunk+n, s.sent-n, s.sentSize-size
	switch {
	case s.queued() == 0:
		if oversized(s.chunks) {
			s.chunks = nil
		}
		s.bytes, s.chunks = reuse(s.bytes), s.chunks[:0]
	case s.queued() < s.head:
		s.bytes, s.chunks = append(s.bytes[:0], s.bytes[s.head:]...), append(s.chunks[:0], s.queue()...)
	default:
		return
	}
	s.head, s.headChunk = 0, 0
}

// fill appends as much DATA as may go in this packet, what was lost first.
func (s *sender) fill(cs packet.Chunks, now Time) packet.Chunks {
	if s.queued() == 0 {
		return cs
	}
	if s.sent == 0 {
		s.path.rest(now)
	}
	before := len(cs)
	if s.flight < s.path.window || s.forced { // the last packet may overshoot (6.1 B)
		if cs = s.addLost(cs); s.lost == 0 {
			cs = s.addNew(cs, now)
		}
	}
	if len(cs) > before {
		s.forced, s.path.lastUsed = false, now
	}
	if s.retransmitAt == Never && s.sent > 0 { // 6.3.2 R1
		s.retransmitAt = now + s.path.rto
	}
	return cs
}

func (s *sender) addLost(cs packet.Chunks) packet.Chunks {
	queue, at := s.queue(), s.head
	for i := 0; s.lost > 0; i++ {
		size := int(queue[i].size)
		if queue[i].fate == lost {
			if len(cs)+size > MTU {
				break
			}
			cs = append(cs, s.bytes[at:at+size]...)
			s.mark(&queue[i], inFlight)
		}
		at += size
	}
	return cs
}

func (s *sender) addNew(cs packet.Chunks, now Time) packet.Chunks {
	start, size := s.head+s.sentSize, 0
	for _, c := range s.queue()[s.sent:] {
		more := size + int(c.size)
		// One chunk may always be out, as a probe of the peer's window (6.1 A).
		if len(cs)+more > MTU || s.flight+more > s.peerWindow && s.sent > 0 {
			break
		}
		s.path.startTiming(s.first+packet.TSN(s.sent), now)
		s.sent++
		size = more
	}
	s.sentSize += size
	s.flight += size
	return append(cs, s.bytes[start:start+size]...)
}

// mark changes a chunk's fate, and keeps the totals.
func (s *sender) mark(c *chunk, f fate) {
	s.count(*c, -1)
	c.fate = f
	s.count(*c, 1)
}

func (s *sender) count(c chunk, n int) {
	switch c.fate {
	case inFlight:
		s.flight += n * int(c.size)
	case received:
		s.received += n
	case lost:
		s.lost += n
	}
}

// timeOut is the expiry of T3-rtx (6.3.3). It reports whether to go on trying.
func (s *sender) timeOut() bool {
	s.retransmitAt = Never
	s.path.timeOut(s.peerWindow > 0)
	for i := range s.queue()[:s.sent] {
		// The oldest cannot have been received, whatever a gap block once said.
		if c := &s.queue()[i]; c.fate == inFlight || i == 0 {
			s.mark(c, lost)
		}
	}
	s.timeouts++
	return s.timeouts <= maxTimeouts
}
