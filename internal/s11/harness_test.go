package s11_test

import (
	"fmt"
	"net/netip"
	"slices"
	"testing"

	"reveille/internal/clock"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/test/kit"
)

var (
	peer     = netip.MustParseAddrPort("192.0.2.1:2123")
	stranger = netip.MustParseAddrPort("192.0.2.2:2123")

	release  = &gtpv2.ReleaseAccessBearersRequest{}
	released = &gtpv2.ReleaseAccessBearersResponse{Cause: gtpv2.Accepted}
)

// bench is an endpoint whose peers and owner are both played by the test.
type bench struct {
	*s11.Endpoint[string]
	t     *testing.T
	clock *clock.Fake

	wire       []sent
	writeError error
	events     []string
	incoming   s11.Incoming // the latest
}

// sent is a datagram that the endpoint wrote.
type sent struct {
	gtpv2.Header
	message gtpv2.Message
	to      netip.AddrPort
	packet  []byte
}

func newBench(t *testing.T, config s11.Config) *bench {
	t.Helper()
	b := &bench{t: t, clock: clock.NewFake()}
	config.Clock, config.RestartCounter = b.clock, 7
	b.Endpoint = s11.New[string](config, b, owner{b})
	t.Cleanup(b.Close)
	return b
}

func (b *bench) WriteToUDPAddrPort(packet []byte, to netip.AddrPort) (int, error) {
	packet = slices.Clone(packet)
	h, m, err := new(gtpv2.Decoder).Decode(packet)
	if err != nil {
		b.t.Errorf("the endpoint sent %x: %v", packet, err)
	}
	b.wire = append(b.wire, sent{h, m, to, packet})
	return len(packet), b.writeError
}

// owner notes what it is told.
type owner struct{ b *bench }

func (o owner) note(format string, args ...any) {
	o.b.events = append(o.b.events, fmt.Sprintf(format, args...))
}

func (o owner) Request(in s11.Incoming, m gtpv2.Message) {
	o.b.incoming = in
	o.note("%s", m.Type())
}

func (o owner) Response(token string, m gtpv2.Message, err error) {
	if err != nil {
		o.note("%s: %v", token, err)
	} else {
		o.note("%s: %s", token, m.Type())
	}
}

func (o owner) PeerRestarted(peer netip.Addr)        { o.note("%s restarted", peer) }
func (o owner) PathChanged(peer netip.Addr, up bool) { o.note("%s up: %t", peer, up) }

func encode(tb testing.TB, h gtpv2.Header, m gtpv2.Message) []byte {
	tb.Helper()
	packet, err := gtpv2.Append(nil, h, m)
	kit.Must(tb, err)
	return packet
}

// hear delivers a message from the peer.
func (b *bench) hear(sequence gtpv2.Sequence, m gtpv2.Message) {
	b.Receive(encode(b.t, gtpv2.Header{Sequence: sequence}, m), peer)
}

// hearCounter is hear with a restart counter.
func (b *bench) hearCounter(sequence gtpv2.Sequence, counter uint8, m gtpv2.Message) {
	b.Receive(encode(b.t, gtpv2.Header{Sequence: sequence, Recovery: gtpv2.Some(counter)}, m), peer)
}

// ask sends a request to the peer, and returns it as sent.
func (b *bench) ask(token string, m gtpv2.Message) sent {
	b.t.Helper()
	if err := b.Request(peer, 1, m, token); err != nil {
		b.t.Fatal(err)
	}
	return b.expectSent(1)[0]
}

// expectSent returns the n datagrams written since it was last called.
func (b *bench) expectSent(n int) []sent {
	b.t.Helper()
	wire := b.wire
	if b.wire = nil; len(wire) != n {
		b.t.Fatalf("%d datagrams were sent, want %d: %+v", len(wire), n, wire)
	}
	return wire
}

// expectEvents checks all that the owner was told since it was last called.
func (b *bench) expectEvents(want ...string) {
	b.t.Helper()
	if !slices.Equal(b.events, want) {
		b.t.Fatalf("the owner was told %q, want %q", b.events, want)
	}
	b.events = nil
}
