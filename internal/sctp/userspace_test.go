package sctp

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"reveille/internal/sctp/packet"
)

func onBench(t *testing.T, o Options, test func(*bench)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) { test(newBench(t, o)) })
}

func always() bool { return true }

// A delayed SACK would hold up a peer that has Nagle's algorithm on.
func TestDataIsAcknowledgedAtOnce(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		c := p.complete()
		for n := range packet.TSN(5) {
			p.expect(p.say(data(n, whole, message(1, 60))), packet.TypeSack)
			expect(b.t, c, message(1, 60))
		}
	})
}

func TestMessagesComeOnceAndInOrderAcrossStreams(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		c := p.complete()
		jumbo := message(1, 30_000)
		head, tail := jumbo, jumbo
		head.Data, tail.Data = jumbo.Data[:20_000], jumbo.Data[20_000:]
		chunks := []packet.Chunks{
			data(0, whole, message(0, 1)), data(1, packet.Beginning, head), data(2, packet.Ending, tail), data(3, whole, message(0, 2)),
		}
		for _, i := range []int{3, 2, 2, 0, 0, 1} {
			p.say(chunks[i])
		}
		expect(b.t, c, message(0, 1), jumbo, message(0, 2))
		p.say(chunks[1])
		p.say(data(4, whole, message(0, 3)))
		expect(b.t, c, message(0, 3))
	})
}

func TestLossIsRepaired(t *testing.T) {
	onBench(t, patient, func(b *bench) {
		for seed, w := range []*wire{b.near, b.far} {
			random := rand.New(rand.NewPCG(uint64(seed), 0))
			w.losing(func() bool { return random.IntN(20) == 0 })
		}
		client, server := b.connect()
		exchange(b.t, client, server, assorted()...)
		send(b.t, server, assorted()...)
		server.Close()
		expect(b.t, client, assorted()...)
	})
}

func TestIdlePeerIsKeptAndDeadPeerIsNot(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		client, server := b.connect()
		time.Sleep(time.Hour + time.Second)
		exchange(b.t, client, server, message(0, 60))

		b.far.losing(always)
		died := time.Now()
		expectEnd(b.t, server, ErrUnreachable)
		if took := time.Since(died); took < 20*time.Second || took > 25*time.Second {
			b.t.Errorf("given up after %v", took)
		}
		b.dropped.expectOne(b.t, PeerSilent)
	})
}

func TestCloseEndsWithinLinger(t *testing.T) {
	onBench(t, Options{Linger: 3 * time.Second}, func(b *bench) {
		b.begin(1).complete()
		start := time.Now()
		if b.Close(); time.Since(start) != 3*time.Second {
			b.t.Errorf("Close took %v", time.Since(start))
		}
	})
}

func TestFaultyPacketsAreCountedAndChangeNothing(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		c := p.complete()
		abort := packet.Packet{Header: p.header, Chunks: packet.New(packet.TypeAbort, 0)}
		corrupt, wrongTag, wrongPort := abort.Marshal(), abort, abort
		corrupt[8]++
		wrongTag.Tag++
		wrongPort.Source++
		for reason, faulty := range map[Reason][]byte{
			BadChecksum: corrupt, Malformed: corrupt[:5], BadTag: wrongTag.Marshal(), OutOfTheBlue: wrongPort.Marshal(),
		} {
			if answers := p.sayRaw(faulty); answers != nil {
				b.t.Errorf("%s is answered with %x", reason, answers)
			}
			b.dropped.expectOne(b.t, reason)
		}
		p.expect(p.say(slices.Concat(packet.New(0x40|63, 0), abort.Chunks)), packet.TypeError)
		p.say(slices.Concat(packet.New(0x80|63, 0), data(0, whole, message(0, 60))))
		expect(b.t, c, message(0, 60))
	})
}

func TestHowAPeerEndsAnAssociation(t *testing.T) {
	for want, chunks := range map[error]packet.Chunks{
		ErrAborted:   packet.New(packet.TypeAbort, 0),
		ErrViolation: data(1, packet.Ending, message(0, 1)),
	} {
		onBench(t, Options{}, func(b *bench) {
			p := b.begin(1)
			c := p.complete()
			p.say(slices.Concat(data(0, whole, message(0, 60)), chunks))
			expect(b.t, c, message(0, 60))
			expectEnd(b.t, c, want)
			if err := c.Send(message(0, 1)); !errors.Is(err, want) {
				b.t.Errorf("Send = %v, want %v", err, want)
			}
		})
	}
}
