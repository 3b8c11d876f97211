package engine

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"reveille/internal/sctp/packet"
)

const whole = packet.Beginning | packet.Ending

// fromPeer is end 1's nth DATA chunk.
func fromPeer(n packet.TSN, stream uint16, size int) packet.Chunks {
	return packet.Chunks(nil).AddData(packet.Data{Flags: whole, TSN: inits[1].TSN + n, Stream: stream, Payload: make([]byte, size)})
}

// sackOf acknowledges end 0's first n chunks.
func sackOf(n packet.TSN, gaps ...packet.Gap) packet.Chunks {
	return packet.Chunks(nil).AddSack(packet.Sack{Cumulative: inits[0].TSN + n - 1, Window: Window, Gaps: gaps})
}

func TestAnyNetworkDeliversAllOnceAndInOrder(t *testing.T) {
	for seed := range uint64(150) {
		random, n := rand.New(rand.NewPCG(seed, 0)), newNetwork(t)
		loss, jitter := random.Float64()*0.15, 1+random.Int64N(int64(5*hop))
		n.delays = func(int, packet.Packet) (copies []time.Duration) {
			for _, chance := range []float64{1 - loss, 0.03} {
				if random.Float64() < chance {
					copies = append(copies, hop+time.Duration(random.Int64N(jitter)))
				}
			}
			return copies
		}
		var sent [2][]Message
		for range 30 {
			from := random.IntN(2)
			sent[from] = append(sent[from], n.send(from, times(random.IntN(12), 1+random.IntN(1<<random.IntN(16)))...)...)
			n.deaf[from] = random.IntN(3) == 0
			n.run(time.Duration(random.Int64N(int64(time.Second))))
		}
		n.deaf = [2]bool{}
		n.ends[0].Shutdown()
		if seed%3 == 0 {
			n.ends[1].Shutdown()
		}
		n.run(time.Hour)
		for i, e := range n.ends {
			if n.expect(i, sent[1-i]); !errors.Is(e.Err(), io.EOF) {
				t.Fatalf("seed %d: end %d ended with %v", seed, i, e.Err())
			}
		}
	}
}

func TestOneSackLeavesWithTheReplies(t *testing.T) {
	n := newNetwork(t)
	_ = n.give(fromPeer(0, 0, 60))
	_ = n.give(fromPeer(1, 0, 60))
	n.send(0, 100, 100)
	if got := n.poll(0); len(got) != 1 || !slices.Equal(types(got...), []packet.Type{packet.TypeSack, packet.TypeData, packet.TypeData}) {
		t.Errorf("%d packets, with chunks %v", len(got), types(got...))
	}
}

func TestSackReportsGapsAndDuplicates(t *testing.T) {
	n := newNetwork(t)
	for _, tsn := range []packet.TSN{0, 6, 2, 3, 3} {
		_ = n.give(fromPeer(tsn, 0, 10))
	}
	want := packet.Chunks(nil).AddSack(packet.Sack{
		Cumulative: inits[1].TSN, Window: Window - (10 + messageOverhead) - 3*(10+heldOverhead),
		Gaps: []packet.Gap{{Start: 2, End: 3}, {Start: 6, End: 6}}, Duplicates: []packet.TSN{inits[1].TSN + 3},
	})
	if got := n.poll(0)[0].Chunks; !slices.Equal(got, want) {
		t.Errorf("got %x, want %x", got, want)
	}
}

func TestOneLossIsRepairedWithoutATimerAndHalvesTheWindow(t *testing.T) {
	n := newNetwork(t)
	sent := n.send(0, times(200, maxFragment)...)
	n.run(20 * hop)
	before, packets := n.ends[0].out.path.window, 0
	if before < 8*initialWindow {
		t.Fatalf("slow start has reached only %d", before)
	}
	n.expect(1, sent)
	n.run(2 * hop)
	before = n.ends[0].out.path.window

	n.lose(func(from int, _ packet.Packet) bool { packets += 1 - from; return from == 0 && packets == 1 })
	sent = n.send(0, times(10, maxFragment)...)
	n.run(3 * hop)
	n.expect(1, sent)
	if after := n.ends[0].out.path.window; packets != 11 || after != before/2 {
		t.Errorf("10 messages took %d packets, and the window went from %d to %d", packets, before, after)
	}
	n.run(time.Minute)
	n.send(0, times(100, maxFragment)...)
	if burst := len(n.poll(0)); burst > 5 {
		t.Errorf("after a rest, %d packets leave at once", burst)
	}
}

func TestRetransmissionBacksOffAndGivesUp(t *testing.T) {
	n := newNetwork(t)
	n.send(0, 60) // which measures the round trip
	n.run(time.Second)
	var tries []time.Duration
	n.lose(func(_ int, p packet.Packet) bool {
		if has(p, packet.TypeData) {
			tries = append(tries, (n.now-time.Second)/time.Millisecond)
		}
		return has(p, packet.TypeData)
	})
	n.send(0, 60)
	n.run(time.Minute)
	if want := []time.Duration{0, 400, 1200, 2800, 6000, 10_000, 14_000, 18_000, 22_000, 26_000, 30_000}; !slices.Equal(tries, want) {
		t.Errorf("sent at %d ms, want %d", tries, want)
	}
	if !errors.Is(n.ends[0].Err(), ErrUnreachable) || !errors.Is(n.ends[1].Err(), ErrAborted) {
		t.Errorf("the ends' errors are %v and %v", n.ends[0].Err(), n.ends[1].Err())
	}
}

func TestSlowReaderHoldsTheSenderBackForAsLongAsItLikes(t *testing.T) {
	for name, c := range map[string]struct {
		updateLost bool
		resumes    time.Duration
	}{"told of the window": {false, 100 * hop}, "by probing": {true, MaxRTO + 100*hop}} {
		t.Run(name, func(t *testing.T) {
			n := newNetwork(t)
			n.deaf[1] = true
			sent := n.send(0, times(400, 1000)...)
			n.run(10 * time.Minute)
			if got := n.ends[1].Arrived(); got < Window || got > Window+MTU {
				t.Fatalf("%d bytes wait for the reader", got)
			}
			opened := n.now
			n.lose(func(from int, _ packet.Packet) bool { return c.updateLost && from == 1 && n.now == opened })
			n.deaf[1] = false
			n.run(c.resumes)
			n.expect(1, sent)
		})
	}
}

func TestPeerThatIgnoresTheWindowGainsNoMemory(t *testing.T) {
	for _, first := range []packet.TSN{0, 1} { // in order, and behind a gap
		n, refused := newNetwork(t), 0
		for i := range packet.TSN(2000) {
			if errors.Is(n.give(fromPeer(first+i, 0, 1000)), ErrOverrun) {
				refused++
			}
		}
		if kept := (2000 - refused) * 1000; kept > Window+1000 {
			t.Errorf("%d bytes were kept", kept)
		}
	}
}

func TestWhatThePeerTakesBackIsSentAgain(t *testing.T) {
	n := newNetwork(t)
	sent := n.send(0, 60, 61, 62)
	n.poll(0)
	_ = n.give(sackOf(0, packet.Gap{Start: 2, End: 3}))
	n.run(5 * time.Second) // the real peer has none of them
	n.expect(1, sent)
}

func TestAcknowledgingWhatWasNeverSentIsAViolation(t *testing.T) {
	for _, chunks := range []packet.Chunks{sackOf(2), packet.Chunks(nil).AddShutdown(inits[0].TSN + 1)} {
		n := newNetwork(t)
		n.send(0, 60)
		n.poll(0)
		_ = n.give(chunks)
		if got := types(n.poll(0)...); !errors.Is(n.ends[0].Err(), ErrViolation) || !slices.Equal(got, []packet.Type{packet.TypeAbort}) {
			t.Errorf("%x: %v, and chunks %v", chunks, n.ends[0].Err(), got)
		}
	}
}

func TestDataOnAStreamNotAgreedIsReportedAndDiscarded(t *testing.T) {
	n := newNetwork(t)
	_ = n.give(slices.Concat(fromPeer(0, 4, 60), fromPeer(1, 3, 1)))
	if got := types(n.poll(0)...); !slices.Equal(got, []packet.Type{packet.TypeError, packet.TypeSack}) {
		t.Errorf("the answer is %v", got)
	}
	n.read(0)
	n.expect(0, []Message{{Stream: 3, Data: []byte{0}}})
}

func TestShutdownSurvivesTheLossOfAnyStep(t *testing.T) {
	for _, step := range []packet.Type{packet.TypeData, packet.TypeShutdown, packet.TypeShutdownAck, packet.TypeShutdownComplete} {
		n, lost := newNetwork(t), false
		n.lose(func(_ int, p packet.Packet) bool {
			lose := !lost && has(p, step)
			lost = lost || lose
			return lose
		})
		sent := n.send(0, 60)
		n.ends[0].Shutdown()
		if err := n.ends[0].Send(sent[0]); !errors.Is(err, io.EOF) {
			t.Errorf("Send after Shutdown = %v", err)
		}
		n.run(50 * time.Second)
		if n.expect(1, sent); !lost || !errors.Is(n.ends[0].Err(), io.EOF) || !errors.Is(n.ends[1].Err(), io.EOF) {
			t.Errorf("without chunk %d (lost: %t): %v and %v", step, lost, n.ends[0].Err(), n.ends[1].Err())
		}
	}
}

// FuzzChunks slips any chunks into a lossy transfer. The engine may end the
// association, but its books must stay right.
func FuzzChunks(f *testing.F) {
	f.Add([]byte(sackOf(1, packet.Gap{Start: 2, End: 3})), []byte(sackOf(0, packet.Gap{Start: 3, End: 1})), uint8(5))
	f.Add([]byte(fromPeer(9, 0, 1)), []byte(fromPeer(0, 9, 1)), uint8(0))
	f.Add([]byte(packet.Chunks(nil).AddShutdown(inits[0].TSN)), []byte(packet.New(packet.TypeShutdownAck, 0)), uint8(200))
	f.Fuzz(func(t *testing.T, first, second []byte, losses uint8) {
		n, count := newNetwork(t), 0
		n.lose(func(int, packet.Packet) bool { count++; return count < 32 && losses>>(count%8)&1 != 0 })
		n.send(0, 60, 5000, 60, 9000)
		n.send(1, 3000, 60)
		for _, chunks := range [][]byte{first, second, first} {
			n.run(hop)
			if p, err := packet.Parse(packet.Packet{Header: packet.Header{Source: 1, Destination: 1}, Chunks: chunks}.Marshal()); err == nil {
				_ = n.give(p.Chunks)
			}
		}
		n.run(2 * time.Minute)
	})
}
