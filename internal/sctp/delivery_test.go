package sctp

import (
	"errors"
	"net"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

// sayAtOnce has packets arrive in one read.
func (p *puppet) sayAtOnce(chunks ...packet.Chunks) packet.Chunks {
	p.t.Helper()
	var packets []arrival
	for _, cs := range chunks {
		packets = append(packets, arrival{packet.Packet{Header: p.header, Chunks: cs}.Marshal(), wirePath})
	}
	p.near.bursts <- packets
	return p.answers()
}

func burstOf(first, count packet.TSN) (chunks []packet.Chunks) {
	for n := range count {
		chunks = append(chunks, data(first+n, whole, message(1, 20)))
	}
	return chunks
}

func TestRepliesAndTheirSackShareAPacket(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		c := p.complete()
		go func() { _ = c.Serve(func(m Message) { _ = c.Send(m) }) }()
		synctest.Wait()
		packets := 0
		b.near.losing(func() bool { packets++; return false })
		answers := p.sayAtOnce(burstOf(0, busyRead)...)
		b.near.losing(nil)
		if p.expect(answers, packet.TypeSack); packets != 1 || len(slices.Collect(answers.All())) != 1+busyRead {
			b.t.Errorf("%d packets: %x", packets, answers)
		}
	})
}

func TestABusyEndpointHoldsOnlyARoutineSackAndOnlyBriefly(t *testing.T) {
	onBench(t, Options{}, func(b *bench) {
		p := b.begin(1)
		p.complete()
		if answers := p.sayAtOnce(burstOf(0, busyRead)...); answers != nil {
			b.t.Errorf("answered at once with %x", answers)
		}
		time.Sleep(ackDelay)
		p.expect(p.answers(), packet.TypeSack)
		p.expect(p.sayAtOnce(burstOf(busyRead+1, busyRead)...), packet.TypeSack) // after a gap
	})
}

func TestABacklogIsBoundedAndItsWaitIsSeen(t *testing.T) {
	const each = time.Millisecond
	var longest time.Duration
	onBench(t, Options{OnWait: func(d time.Duration) { longest = max(longest, d) }}, func(b *bench) {
		flooder, neighbour := b.begin(1), b.begin(2)
		c, next := flooder.complete(), neighbour.complete()
		handled, last, ended := 0, Message{}, make(chan error)
		go func() { ended <- c.Serve(func(m Message) { handled, last = handled+1, m; time.Sleep(each) }) }()
		go func() { ended <- next.Serve(func(m Message) { _ = next.Send(m) }) }()
		synctest.Wait()

		flooder.sayAtOnce(burstOf(0, 1000)...)
		flooder.sayAtOnce(burstOf(1000, 20_000)...)
		if answers := neighbour.say(data(0, whole, message(1, 60))); len(slices.Collect(answers.All())) != 2 {
			b.t.Errorf("meanwhile, the neighbour gets %x", answers)
		}
		time.Sleep(15 * time.Second)
		c.Close()
		next.Close()
		if err := errors.Join(<-ended, <-ended); !errors.Is(err, net.ErrClosed) {
			b.t.Errorf("Serve = %v", err)
		}
		if handled <= 1000 || handled*20 > engine.Window || longest < 1000*each {
			b.t.Errorf("%d messages were taken in, and the longest wait was %v", handled, longest)
		}
		if ahead := time.Duration(handled-slice) * each; last.Waited < ahead {
			b.t.Errorf("the last message says that it waited %v, behind work of %v", last.Waited, ahead)
		}
	})
}

func TestAServedRoundTripAllocatesNothing(t *testing.T) {
	client, server := connect(t, listen(t, UDP, loopback, Options{}), Options{})
	m, echoed := message(1, 100), make(chan struct{}, 1)
	go func() { _ = server.Serve(func(m Message) { _ = server.Send(m) }) }()
	go func() { _ = client.Serve(func(Message) { echoed <- struct{}{} }) }()
	if n := testing.AllocsPerRun(200, func() { _ = client.Send(m); <-echoed }); n > 0 && runtime.GOOS == "linux" {
		t.Errorf("%v allocations", n)
	}
}
