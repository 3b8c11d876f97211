package trace

import (
	"bytes"
	"net/netip"

	"reveille/internal/lte"
	"reveille/internal/pcap"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sgs/sgsap"
)

// maxHandles bounds the tunnels and transactions whose UE is remembered.
const maxHandles = 8192

// handle is what ties a message that names no IMSI to one that did.
type handle struct {
	protocol pcap.Protocol
	peer     netip.Addr
	answer   gtpv2.Type // zero for a tunnel
	number   uint32
}

func tunnel(sgw netip.Addr, teid lte.TEID) handle {
	return handle{protocol: pcap.GTPv2, peer: sgw, number: uint32(teid)}
}

func (t *Tracer) assign(h handle, imsi lte.IMSI) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.owners.put(h, imsi)
}

func (t *Tracer) owner(h handle) lte.IMSI {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.owners.get(h)
}

func (t *Tracer) event(imsi lte.IMSI, protocol pcap.Protocol, sent bool, peer netip.Addr, data []byte) Event {
	return Event{Time: t.clock.Now(), IMSI: imsi, Protocol: protocol, Sent: sent, Peer: peer, Data: bytes.Clone(data)}
}

// Tunnel tells whose messages are about to go to a TEID of an SGW's.
func (t *Tracer) Tunnel(imsi lte.IMSI, sgw netip.Addr, teid lte.TEID) {
	if h := tunnel(sgw, teid); teid != 0 && (t.Follows(imsi) || t.owner(h) != 0) { // the SGW may have given it to another UE
		t.assign(h, imsi)
	}
}

// S11Sent records a datagram for a known Tunnel, or one that asks for a new one.
func (t *Tracer) S11Sent(to netip.Addr, datagram []byte) {
	h, err := gtpv2.ParseHeader(datagram)
	if err != nil {
		return
	}
	imsi := t.owner(tunnel(to, h.TEID))
	if h.Type == gtpv2.TypeCreateSessionRequest {
		_, message, _ := new(gtpv2.Decoder).Decode(datagram)
		if request, ok := message.(*gtpv2.CreateSessionRequest); ok {
			imsi = request.IMSI
		}
	}
	if t.Follows(imsi) {
		t.assign(handle{pcap.GTPv2, to, h.Type + 1, uint32(h.Sequence)}, imsi) // each response's type follows its request's
		t.add(t.event(imsi, pcap.GTPv2, true, to, datagram))
	}
}

// S11Received records a datagram for a UE, or with no IMSI the answer to a
// request of a UE that has given up its TEID since.
func (t *Tracer) S11Received(imsi lte.IMSI, from netip.Addr, h gtpv2.Header, datagram []byte) {
	if imsi == 0 {
		imsi = t.owner(handle{pcap.GTPv2, from, h.Type, uint32(h.Sequence)})
	}
	if t.Follows(imsi) {
		t.add(t.event(imsi, pcap.GTPv2, false, from, datagram))
	}
}

// SGs records an SGsAP message, which always names its UE.
func (t *Tracer) SGs(sent bool, vlr netip.AddrPort, pdu []byte) {
	if !t.On() {
		return
	}
	if message, err := sgsap.Decode(pdu); err == nil && t.Follows(sgsap.IMSIOf(message)) {
		t.add(t.event(sgsap.IMSIOf(message), pcap.SGsAP, sent, vlr.Addr(), pdu))
	}
}
