package engine

import (
	"testing"

	"reveille/internal/sctp/packet"
)

// roundTrip returns a function that takes a message there and back.
func roundTrip(tb testing.TB) func() {
	tb.Helper()
	n, buffer, m := newNetwork(tb), make(packet.Chunks, packet.HeaderSize, MTU), Message{Data: make([]byte, 100)}
	return func() {
		for i, from := range n.ends {
			_ = from.Send(m)
			b, to := from.Poll(buffer, 0), n.ends[1-i]
			packet.Header{Source: 1, Destination: 1, Tag: inits[1-i].Tag}.Seal(b)
			p, _ := packet.Parse(b)
			if _, _ = to.Handle(p, 0); len(to.Take()) == 0 {
				tb.Fatal("nothing arrived")
			}
			to.Release()
		}
	}
}

func TestAMessageAllocatesNothing(t *testing.T) {
	trip := roundTrip(t)
	trip()
	if n := testing.AllocsPerRun(100, trip); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkRoundTrip(b *testing.B) {
	for trip := roundTrip(b); b.Loop(); {
		trip()
	}
}
