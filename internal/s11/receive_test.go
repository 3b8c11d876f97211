package s11_test

import (
	"bytes"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

const asked = "Release Access Bearers Request"

func TestDuplicateGetsTheSameAnswer(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.hear(5, release)
	b.hear(5, release) // before the owner has answered
	b.expectSent(0)
	b.Respond(b.incoming, 9, released)
	b.hear(5, release)
	if wire := b.expectSent(2); wire[0].Sequence != 5 || wire[0].TEID != 9 || !bytes.Equal(wire[0].packet, wire[1].packet) {
		t.Errorf("sent %+v", wire)
	}
	b.expectEvents(asked)
	if s := b.Stats(); s.Duplicates != 2 {
		t.Errorf("%+v", s)
	}
}

func TestReusedSequenceNumberIsNoDuplicate(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.hear(5, release)
	b.hear(5, &gtpv2.ReleaseAccessBearersRequest{Indication: gtpv2.ARRL})
	b.Receive(encode(t, gtpv2.Header{Sequence: 5}, release), stranger)
	b.clock.Advance(30 * time.Second)
	b.hear(5, release)
	b.expectEvents(asked, asked, asked, asked)
}

func TestAnswerGoesToThePortThatAsked(t *testing.T) {
	b := newBench(t, s11.Config{})
	from := netip.AddrPortFrom(peer.Addr(), 40000)
	b.Receive(encode(t, gtpv2.Header{}, release), from)
	b.Refuse(b.incoming, 0, gtpv2.ContextNotFound)
	if got := b.expectSent(1)[0]; got.to != from || got.Type != gtpv2.TypeReleaseAccessBearersResponse || gtpv2.CauseOf(got.message) != gtpv2.ContextNotFound {
		t.Errorf("sent %+v", got)
	}
}

func TestOverlongAnswerBecomesASystemFailure(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.hear(1, &gtpv2.DeleteSessionRequest{})
	b.Respond(b.incoming, 1, &gtpv2.DeleteSessionResponse{Cause: gtpv2.Accepted, EPCO: make([]byte, gtpv2.MaxSize)})
	if got := b.expectSent(1)[0]; gtpv2.CauseOf(got.message) != gtpv2.SystemFailure || !got.Recovery.Present {
		t.Errorf("sent %+v", got)
	}
}

func TestRememberedRequestsAndPeersAreBounded(t *testing.T) {
	b := newBench(t, s11.Config{MaxRemembered: 2})
	for _, n := range []gtpv2.Sequence{1, 2, 3, 3, 2, 1} { // only the first is forgotten
		b.hear(n, release)
	}
	b.expectEvents(asked, asked, asked, asked)

	packet := encode(t, gtpv2.Header{}, release)
	for n := range 5000 {
		b.Receive(packet, netip.AddrPortFrom(netip.AddrFrom4([4]byte{198, 18, byte(n >> 8), byte(n)}), s11.Port))
	}
	if s := b.Stats(); s.Remembered != 2 || s.Peers != 4096 {
		t.Errorf("%+v", s)
	}
	if b.clock.Advance(time.Minute); b.Stats().Remembered != 0 {
		t.Error("requests are remembered for ever")
	}
}

func TestMalformedRequestIsRefusedWithoutTheOwner(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.hear(1, &gtpv2.Unknown{Kind: gtpv2.TypeCreateBearerRequest})
	got := b.expectSent(1)[0].message.(*gtpv2.CreateBearerResponse)
	if got.Cause != gtpv2.MandatoryIEMissing || got.Offending.Type != gtpv2.IEEBI {
		t.Errorf("sent %+v", got)
	}
	b.expectEvents()
}

func TestWhatGetsNoAnswer(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.Receive(nil, peer)
	b.Receive([]byte{0x32, 1, 0, 4, 0, 0, 0, 0, 0, 1, 0, 0}, peer) // GTPv1
	b.Receive([]byte{0x60, 3, 0, 4, 0, 0, 1, 0}, peer)             // a later version's own refusal
	b.hear(1, &gtpv2.Unknown{Kind: 250})
	b.hear(2, &gtpv2.Unknown{Kind: gtpv2.TypeDownlinkDataFailureIndication})
	b.expectEvents()
	b.hear(3, &gtpv2.DownlinkDataFailureIndication{Cause: gtpv2.UENotResponding})
	b.Refuse(b.incoming, 0, gtpv2.ContextNotFound)
	b.expectSent(0)
	if s := b.Stats(); s.Malformed != 4 || s.Unexpected != 1 {
		t.Errorf("%+v", s)
	}
}

func TestLaterVersionIsToldOurs(t *testing.T) {
	b := newBench(t, s11.Config{})
	b.Receive([]byte{0x60, 1, 0, 4, 0, 0, 1, 0}, peer)
	if got := b.expectSent(1)[0]; got.Type != gtpv2.TypeVersionNotSupported {
		t.Errorf("sent %+v", got)
	}
}

func TestAllowFiltersRequestsButNotAnswers(t *testing.T) {
	b := newBench(t, s11.Config{Allow: func(netip.Addr) bool { return false }})
	b.hear(1, release)
	b.hear(b.ask("a", release).Sequence, released)
	b.hear(2, &gtpv2.EchoRequest{})
	b.expectEvents(answered)
	if s := b.Stats(); s.Filtered != 1 || s.Sent != 2 || s.Remembered != 0 {
		t.Errorf("%+v", s)
	}
}

func TestPiggybackedRequestFollowsItsResponse(t *testing.T) {
	for cause, want := range map[gtpv2.Cause][]string{
		gtpv2.Accepted:      {answered, "Delete Bearer Request"},
		gtpv2.SystemFailure: {answered},
	} {
		b := newBench(t, s11.Config{})
		first := encode(t, gtpv2.Header{Sequence: b.ask("a", release).Sequence}, &gtpv2.ReleaseAccessBearersResponse{Cause: cause})
		first[0] |= 0x10
		b.Receive(append(first, encode(t, gtpv2.Header{Sequence: 1}, deleteRequest)...), peer)
		b.expectEvents(want...)
	}
}

func TestTapSeesBothDirections(t *testing.T) {
	var seen []s11.Direction
	b := newBench(t, s11.Config{Tap: func(d s11.Direction, _ netip.AddrPort, _ []byte) { seen = append(seen, d) }})
	b.hear(1, &gtpv2.EchoRequest{})
	if !slices.Equal(seen, []s11.Direction{s11.Received, s11.Sent}) {
		t.Errorf("saw %v", seen)
	}
}

// FuzzReceive checks that no datagram gets more than its answer, and that a
// pending request still ends exactly once.
func FuzzReceive(f *testing.F) {
	for _, m := range []gtpv2.Message{release, released, deleteCommand, deleteRequest, &gtpv2.EchoRequest{}} {
		f.Add(encode(f, gtpv2.Header{Sequence: 1, Recovery: gtpv2.Some[uint8](1)}, m))
	}
	f.Fuzz(func(t *testing.T, packet []byte) {
		b := newBench(t, s11.Config{FirstSequence: 1, N3: -1})
		b.ask("token", release)
		b.Receive(packet, peer)
		b.clock.Advance(s11.DefaultT3)
		outcomes := slices.DeleteFunc(b.events, func(e string) bool { return !strings.HasPrefix(e, "token") })
		if len(outcomes) != 1 || len(b.wire) > 1 {
			t.Errorf("outcomes %q, and %d datagrams", outcomes, len(b.wire))
		}
	})
}
