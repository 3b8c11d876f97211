package gateway_test

import (
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"testing"

	"reveille/internal/clock"
	"reveille/internal/gtpu"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/pcap"
	"reveille/internal/s11/gtpv2"
	"reveille/test/kit"
)

var (
	addr, addrPort, prefix = netip.MustParseAddr, netip.MustParseAddrPort, netip.MustParsePrefix

	mme, mmeUser = addrPort("192.0.2.2:2123"), addrPort("192.0.2.2:2154")
	enb, enb2    = addrPort("192.0.2.11:2153"), addrPort("192.0.2.12:2153")
	server       = addrPort("198.51.100.1:5000")

	alice, bob = lte.MustIMSI("001010000000001"), lte.MustIMSI("001010000000002")
	bestEffort = lte.QoS{QCI: 9, ARP: lte.ARP{Priority: 9}}
)

const mmeTEID lte.TEID = 0xaa

func labConfig() gateway.Config {
	return gateway.Config{
		Listen: addrPort("192.0.2.3:2123"), UserPlane: addrPort("192.0.2.4:2152"), ENodeBPort: enb.Port(), MMEUserPort: mmeUser.Port(),
		Pool: prefix("10.45.0.0/24"), Pool6: prefix("fd00:45::/48"),
	}
}

// lab is a gateway whose MME and eNodeBs are played by the test.
type lab struct {
	*gateway.Gateway
	tb       testing.TB
	clock    *clock.Fake
	sequence gtpv2.Sequence

	control, user link
	capture       []pcap.Packet
}

type sentDatagram struct {
	to   netip.AddrPort
	data []byte
}

func (d sentDatagram) String() string { return fmt.Sprintf("%x to %s", d.data, d.to) }

// link queues what the gateway writes.
type link struct {
	lab      *lab
	protocol pcap.Protocol
	queue    []sentDatagram
}

func (k *link) WriteToUDPAddrPort(data []byte, to netip.AddrPort) (int, error) {
	data = slices.Clone(data)
	k.queue = append(k.queue, sentDatagram{to, data})
	k.lab.capture = append(k.lab.capture, pcap.Packet{Protocol: k.protocol, Data: data})
	return len(data), nil
}

func (k *link) next() sentDatagram {
	k.lab.tb.Helper()
	if len(k.queue) == 0 {
		k.lab.tb.Fatalf("the gateway sent no %s message", k.protocol)
	}
	d := k.queue[0]
	k.queue = k.queue[1:]
	return d
}

// newLab also checks, at the end, that the gateway sent only what was expected.
func newLab(tb testing.TB, options ...func(*gateway.Config)) *lab {
	tb.Helper()
	l := &lab{tb: tb, clock: clock.NewFake()}
	l.control, l.user = link{lab: l, protocol: pcap.GTPv2}, link{lab: l, protocol: pcap.GTPU}
	config := labConfig()
	config.Clock = l.clock
	for _, option := range options {
		option(&config)
	}
	var err error
	if l.Gateway, err = gateway.New(config, gateway.Links{Control: &l.control, User: &l.user}); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		l.Close()
		l.expectSilence()
	})
	return l
}

func (l *lab) expectSilence() {
	l.tb.Helper()
	if len(l.control.queue)+len(l.user.queue) > 0 && !l.tb.Failed() {
		l.tb.Fatalf("the gateway also sent %v on S11 and %v on GTP-U", l.control.queue, l.user.queue)
	}
}

// expectEmpty checks that nothing is left of any session.
func (l *lab) expectEmpty() {
	l.tb.Helper()
	if s := l.Stats(); s.UEs != 0 || s.PDNs != 0 || s.Tunnels != 0 || s.BufferedBytes != 0 {
		l.tb.Fatalf("left behind: %+v", s)
	}
}

func same[T any](tb testing.TB, got, want T) {
	tb.Helper()
	if !reflect.DeepEqual(got, want) {
		tb.Fatalf("got %+v, want %+v", got, want)
	}
}

func encode(tb testing.TB, h gtpv2.Header, m gtpv2.Message) []byte {
	tb.Helper()
	data, err := gtpv2.Append(nil, h, m)
	kit.Must(tb, err)
	return data
}

func decode[M gtpv2.Message](tb testing.TB, data []byte) (M, gtpv2.Header) {
	tb.Helper()
	h, m, err := new(gtpv2.Decoder).Decode(data)
	typed, ok := m.(M)
	if !ok {
		tb.Fatalf("got %s %+v (%v), want %T", h.Type, m, err, typed)
	}
	return typed, h
}

func (l *lab) send(teid lte.TEID, m gtpv2.Message) {
	l.sequence++
	h := gtpv2.Header{TEID: teid, Sequence: l.sequence}
	if m.Type().Role() == gtpv2.Command {
		h.Sequence |= gtpv2.CommandBit
	}
	l.ReceiveControl(encode(l.tb, h, m), mme)
}

// expect takes the gateway's next S11 message.
func expect[M gtpv2.Message](l *lab) (M, gtpv2.Header) {
	l.tb.Helper()
	d := l.control.next()
	same(l.tb, d.to, mme)
	return decode[M](l.tb, d.data)
}

func (l *lab) answer(request gtpv2.Header, m gtpv2.Message) {
	l.ReceiveControl(encode(l.tb, gtpv2.Header{Sequence: request.Sequence}, m), mme)
}

// ask sends a request, and returns the cause of its answer.
func (l *lab) ask(teid lte.TEID, m gtpv2.Message) gtpv2.Cause {
	l.tb.Helper()
	l.send(teid, m)
	answer, _ := expect[gtpv2.Message](l)
	same(l.tb, answer.Type(), m.Type().Reply())
	return gtpv2.CauseOf(answer)
}

// expectUser takes the gateway's next GTP-U message.
func (l *lab) expectUser(kind gtpu.Type, to netip.AddrPort, teid lte.TEID) gtpu.Message {
	l.tb.Helper()
	d := l.user.next()
	m, err := gtpu.Parse(d.data)
	if err != nil || m.Type != kind || d.to != to || m.TEID != teid {
		l.tb.Fatalf("got %v to %v TEID %#x (%v), want %v to %v TEID %#x", m.Type, d.to, m.TEID, err, kind, to, teid)
	}
	return m
}

func (l *lab) expectIP(to netip.AddrPort, teid lte.TEID) packet.IP {
	l.tb.Helper()
	ip, err := packet.Parse(l.expectUser(gtpu.GPDU, to, teid).Payload)
	same(l.tb, err, nil)
	return ip
}

// expectData expects a UDP packet for each text, in a tunnel to enb.
func (l *lab) expectData(teid lte.TEID, texts ...string) {
	l.tb.Helper()
	for _, text := range texts {
		d, _ := l.expectIP(enb, teid).UDP()
		same(l.tb, string(d.Data), text)
	}
}

func at(node netip.AddrPort, teid lte.TEID) lte.Tunnel {
	return lte.Tunnel{Addr: node.Addr(), TEID: teid}
}

func ebis(members ...lte.EBI) (set lte.EBISet) {
	for _, ebi := range members {
		set = set.With(ebi)
	}
	return set
}
