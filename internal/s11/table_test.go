package s11_test

import (
	"errors"
	"slices"
	"testing"

	"reveille/internal/lane"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/test/kit"
)

func TestLanesShareTheLimitAndNoNumber(t *testing.T) {
	const most = 5000
	b := newBench(t, s11.Config{MaxPending: most, FirstSequence: gtpv2.CommandBit - 1000}) // so that the numbers wrap
	for n := range uint32(most) {
		kit.Must(t, b.RequestIn(lane.Of(n*n), peer, 1, release, "a"))
	}
	if err := b.RequestIn(lane.Count-1, peer, 1, release, "b"); !errors.Is(err, s11.ErrBusy) {
		t.Errorf("one too many: %v", err)
	}
	for _, request := range b.expectSent(most) {
		b.hear(request.Sequence, released)
	}
	b.expectEvents(slices.Repeat([]string{answered}, most)...)
	kit.Same(t, "pending", b.Stats().Pending, 0)
}

func TestAQuietLaneDoesNotKeepOldNumbers(t *testing.T) {
	b := newBench(t, s11.Config{FirstSequence: 1})
	ask := func(l lane.Lane) gtpv2.Sequence {
		kit.Must(t, b.RequestIn(l, peer, 1, release, "a"))
		n := b.expectSent(1)[0].Sequence
		b.hear(n, released)
		b.expectEvents(answered)
		return n
	}
	latest := ask(0)
	for range 70_000 {
		latest = ask(1)
	}
	if n := ask(0); n <= latest {
		t.Errorf("it used %d after %d", n, latest)
	}
}
