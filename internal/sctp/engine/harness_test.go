package engine

import (
	"bytes"
	"slices"
	"testing"
	"time"

	"reveille/internal/sctp/packet"
)

// The two ends' first numbers are so close to the end that they wrap.
var inits = [2]packet.Init{
	{Tag: 1, TSN: 1<<32 - 3, Window: Window, Outbound: 4, Inbound: 4},
	{Tag: 2, TSN: 1<<31 - 3, Window: Window, Outbound: 4, Inbound: 4},
}

// network is two engines, and the packets between them.
type network struct {
	tb   testing.TB
	now  Time
	ends [2]*Engine
	// delays gives the delay of each copy of a packet from an end: none, if it is lost.
	delays  func(from int, p packet.Packet) []time.Duration
	transit []transit
	deaf    [2]bool
	got     [2][]Message
}

type transit struct {
	due Time
	to  int
	packet.Packet
}

const hop = 10 * time.Millisecond

func newNetwork(tb testing.TB) *network {
	tb.Helper()
	n := &network{tb: tb}
	n.lose(func(int, packet.Packet) bool { return false })
	for i := range n.ends {
		n.ends[i] = New(Config{Ours: inits[i], Theirs: inits[1-i], MaxMessage: 1 << 20, Heartbeat: time.Minute}, 0)
	}
	return n
}

func (n *network) lose(lost func(from int, p packet.Packet) bool) {
	n.delays = func(from int, p packet.Packet) []time.Duration {
		if lost(from, p) {
			return nil
		}
		return []time.Duration{hop}
	}
}

// poll returns the packets that an end has to send.
func (n *network) poll(from int) (packets []packet.Packet) {
	n.tb.Helper()
	for {
		b := n.ends[from].Poll(make(packet.Chunks, packet.HeaderSize), n.now)
		if len(b) == packet.HeaderSize {
			return packets
		}
		packet.Header{Source: 1, Destination: 1, Tag: inits[1-from].Tag}.Seal(b)
		p, err := packet.Parse(b)
		if err != nil || len(b) > MTU {
			n.tb.Fatalf("a packet of %d bytes: %v", len(b), err)
		}
		packets = append(packets, p)
	}
}

func (n *network) carry(from int, p packet.Packet) {
	for _, delay := range n.delays(from, p) {
		due := n.now + delay
		at, _ := slices.BinarySearchFunc(n.transit, due+1, func(t transit, due Time) int { return int(t.due - due) })
		n.transit = slices.Insert(n.transit, at, transit{due, 1 - from, p})
	}
}

func (n *network) read(at int) {
	for messages := n.ends[at].Take(); len(messages) > 0; {
		var m Message
		m, messages = messages.Cut()
		n.got[at] = append(n.got[at], Message{m.Stream, m.PPID, bytes.Clone(m.Data)})
	}
	n.ends[at].Release()
}

// run lets a span of time pass, one event at a time.
func (n *network) run(span time.Duration) {
	n.tb.Helper()
	for end := n.now + span; ; {
		next := end
		for i, e := range n.ends {
			if !n.deaf[i] {
				n.read(i)
			}
			e.Expire(n.now)
			for _, p := range n.poll(i) {
				n.carry(i, p)
			}
			if n.audit(e); e.Err() == nil {
				next = min(next, e.Deadline())
			}
		}
		if len(n.transit) > 0 && n.transit[0].due <= next {
			t := n.transit[0]
			n.now, n.transit = t.due, n.transit[1:]
			if answer, _ := n.ends[t.to].Handle(t.Packet, n.now); answer != nil {
				n.carry(t.to, packet.Packet{Header: packet.Header{Tag: inits[1-t.to].Tag}, Chunks: answer})
			}
		} else if n.now = next; next == end {
			return
		}
	}
}

// audit holds an engine's running totals, timers and memory to what they stand for.
func (n *network) audit(e *Engine) {
	n.tb.Helper()
	if e.Err() != nil {
		return
	}
	s, recount := &e.out, sender{}
	for _, c := range s.queue()[:s.sent] {
		recount.count(c, 1)
		recount.sentSize += int(c.size)
	}
	switch {
	case recount.flight != s.flight || recount.lost != s.lost || recount.received != s.received || recount.sentSize != s.sentSize:
		n.tb.Fatalf("flight %d, lost %d, received %d; but there are %d, %d, %d", s.flight, s.lost, s.received, recount.flight, recount.lost, recount.received)
	case (s.queued() > 0) != (s.retransmitAt != Never):
		n.tb.Fatalf("%d bytes are queued, and the timer is at %v", s.queued(), s.retransmitAt)
	case e.Deadline() <= n.now:
		n.tb.Fatalf("the deadline %v has passed", e.Deadline())
	case len(e.in.arrived)+e.in.heldSize > 2*Window+e.in.maxMessage+1<<17:
		n.tb.Fatalf("%d bytes have arrived, and %d are held", len(e.in.arrived), e.in.heldSize)
	}
}

// send sends messages of these sizes, and returns them.
func (n *network) send(from int, sizes ...int) (sent []Message) {
	n.tb.Helper()
	for i, size := range sizes {
		m := Message{uint16(i % 4), uint32(i), make([]byte, size)}
		for j := range m.Data {
			m.Data[j] = byte(i + j*7 + j>>8)
		}
		if err := n.ends[from].Send(m); err != nil {
			n.tb.Fatal(err)
		}
		sent = append(sent, m)
	}
	return sent
}

// expect checks all that has been read at an end since the last call.
func (n *network) expect(at int, want []Message) {
	n.tb.Helper()
	if !slices.EqualFunc(n.got[at], want, func(a, b Message) bool {
		return a.Stream == b.Stream && a.PPID == b.PPID && bytes.Equal(a.Data, b.Data)
	}) {
		n.tb.Fatalf("at %v, the %d messages read differ from the %d sent (the ends' errors: %v, %v)", n.now, len(n.got[at]), len(want), n.ends[0].Err(), n.ends[1].Err())
	}
	n.got[at] = nil
}

// give hands chunks to end 0.
func (n *network) give(chunks packet.Chunks) error {
	_, dropped := n.ends[0].Handle(packet.Packet{Header: packet.Header{Tag: inits[0].Tag}, Chunks: chunks}, n.now)
	return dropped
}

func types(packets ...packet.Packet) (all []packet.Type) {
	for _, p := range packets {
		for c := range p.Chunks.All() {
			all = append(all, c.Type())
		}
	}
	return all
}

func has(p packet.Packet, t packet.Type) bool { return slices.Contains(types(p), t) }

func times(count, size int) []int { return slices.Repeat([]int{size}, count) }
