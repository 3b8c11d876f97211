package s11_test

import (
	"testing"
	"time"

	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

const restarted = "192.0.2.1 restarted"

var modify = &gtpv2.ModifyBearerRequest{}

func TestEchoIsAnsweredWithOurCounter(t *testing.T) {
	b := newBench(t, s11.Config{})
	for n := range gtpv2.Sequence(2) {
		b.hearCounter(n, 1, &gtpv2.EchoRequest{})
		if got := b.expectSent(1)[0]; got.Header != (gtpv2.Header{Type: gtpv2.TypeEchoResponse, Sequence: n, Recovery: gtpv2.Some[uint8](7)}) {
			t.Errorf("sent %+v", got)
		}
	}
	b.expectEvents()
}

func TestRestartIsReportedOnceAndFirst(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.hearCounter(1, 255, modify)
	b.hearCounter(2, 0, modify)
	b.hearCounter(3, 255, modify) // sent before the restart, and overtaken
	b.hearCounter(4, 0, modify)
	b.expectEvents(modify.Type().String(), restarted, modify.Type().String(), modify.Type().String(), modify.Type().String())

	b.clock.Advance(time.Minute)
	b.hearCounter(b.ask("a", release).Sequence, 255, released)
	b.expectEvents(restarted, answered)
}

func TestStragglerFromBetweenTwoRestartsIsNoThird(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.hearCounter(1, 254, modify)
	b.hearCounter(2, 0, modify)
	b.hearCounter(3, 255, modify)
	b.hearCounter(4, 1, modify)
	heard := modify.Type().String()
	b.expectEvents(heard, restarted, heard, heard, restarted, heard)
}

func TestUnaskedAnswerCannotClaimARestart(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.hearCounter(1, 1, modify)
	b.hearCounter(2, 2, released)
	b.expectEvents(modify.Type().String())
}

func TestOurCounterIsSentUntilThePeerHasIt(t *testing.T) {
	b := newBench(t, s11.Config{})
	exchange := func(peerCounter uint8) bool {
		request := b.ask("a", modify)
		b.hearCounter(request.Sequence, peerCounter, &gtpv2.ModifyBearerResponse{Cause: gtpv2.Accepted})
		return request.Recovery.Present
	}
	if !b.ask("lost", modify).Recovery.Present || !exchange(1) || exchange(1) {
		t.Error("the counter must be sent until a request with it is answered, and no longer")
	}
	if exchange(2); !exchange(2) || exchange(2) {
		t.Error("a restarted peer must be told once more")
	}
}

func TestPathGoesDownAndComesBack(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.Supervise(peer)
	b.Supervise(peer)
	b.hearCounter(b.expectSent(1)[0].Sequence, 1, &gtpv2.EchoResponse{})

	b.clock.Advance(3*s11.DefaultEchoInterval - time.Second)
	b.expectSent(2 * (1 + s11.DefaultN3))
	b.expectEvents("192.0.2.1 up: false")

	b.clock.Advance(time.Second)
	b.hearCounter(b.expectSent(1)[0].Sequence, 2, &gtpv2.EchoResponse{})
	b.expectEvents(restarted, "192.0.2.1 up: true")
}

func TestPeerThatNeverAnswersEchoIsNotDown(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.Supervise(peer)
	b.clock.Advance(5*s11.DefaultEchoInterval - time.Second)
	b.expectSent(5 * (1 + s11.DefaultN3))
	b.hear(b.ask("a", release).Sequence, released)
	b.expectEvents(answered)
	if s := b.Stats(); s.TimedOut != 0 || s.Pending != 0 {
		t.Errorf("%+v", s)
	}
}

func TestFeaturesAreAnnouncedInEcho(t *testing.T) {
	b := newBench(t, s11.Config{Features: gtpv2.MABR})
	b.Supervise(peer)
	b.hearCounter(1, 1, &gtpv2.EchoRequest{})
	wire := b.expectSent(2)
	if wire[0].message.(*gtpv2.EchoRequest).Features != gtpv2.MABR || wire[1].message.(*gtpv2.EchoResponse).Features != gtpv2.MABR {
		t.Errorf("sent %+v and %+v", wire[0].message, wire[1].message)
	}
}

func TestFeaturesAreLearntForEachPeerUntilItRestarts(t *testing.T) {
	b := newBench(t, s11.Config{})
	expect := func(want gtpv2.Features) {
		t.Helper()
		if got, other := b.Features(peer.Addr()), b.Features(stranger.Addr()); got != want || other != 0 {
			t.Fatalf("the peer has %#x and another node %#x, want %#x and none", got, other, want)
		}
	}
	b.Supervise(peer)
	expect(0)
	b.hearCounter(b.expectSent(1)[0].Sequence, 1, &gtpv2.EchoResponse{Features: gtpv2.MABR})
	b.hearCounter(1, 1, modify)
	expect(gtpv2.MABR)

	b.hearCounter(2, 2, modify)
	expect(0)
	probe := b.expectSent(1)[0]
	b.hearCounter(3, 1, &gtpv2.EchoRequest{Features: gtpv2.MABR}) // sent before the restart, and overtaken
	expect(0)
	b.hearCounter(probe.Sequence, 2, &gtpv2.EchoResponse{Features: gtpv2.MABR})
	expect(gtpv2.MABR)
	b.hearCounter(4, 2, &gtpv2.EchoRequest{})
	expect(0)
}
