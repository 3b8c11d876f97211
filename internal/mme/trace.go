package mme

import (
	"net/netip"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/trace"
)

// Tracer records the messages of chosen UEs. What this file gives it costs
// something, so each caller first asks whether it is on.
func (m *MME) Tracer() *trace.Tracer { return m.tracer }

func (u *ue) party(a *Association, id s1ap.ENBUEID) trace.Party {
	p := trace.Party{IMSI: u.subject(), Unproven: u.IMSI == 0, Connection: trace.Connection{ENB: a.link.RemoteAddr(), ID: id}}
	if p.Keys[0] = u.Security; u.procedure != nil && u.procedure.securing != nil {
		p.Keys[1] = u.procedure.securing.fresh
	}
	return p
}

// traceSent encodes for itself, since the message may have to wait for the store.
func (u *ue) traceSent(a *Association, id s1ap.ENBUEID, m s1ap.Message) {
	if u.IMSI != 0 && !u.m.tracer.Follows(u.IMSI) {
		return
	}
	if pdu, err := s1ap.Append(nil, m); err == nil {
		u.m.tracer.S1AP(new(u.party(a, id)), true, pdu)
	}
}

// traceReceived comes before the message is handled, while its COUNT is unused.
func (a *Association) traceReceived(message s1ap.Message, pdu []byte) {
	var p trace.Party
	about := func(connection s1ap.MMEUEID, id s1ap.ENBUEID) {
		if c := a.m.connections.get(connection); c != nil {
			c.ue.peek(func(u *ue) { p = u.party(a, id) })
		}
	}
	switch m := message.(type) {
	case *s1ap.InitialUEMessage:
		p = trace.Party{Unproven: true, Connection: trace.Connection{ENB: a.link.RemoteAddr(), ID: m.ENB}}
		a.m.byMTMSI.Get(a.m.presented(m)).peek(func(u *ue) { p = u.party(a, m.ENB) })
	case *s1ap.PathSwitchRequest:
		about(m.SourceMME, m.ENB)
	case *s1ap.HandoverFailure:
		about(m.MME, 0)
	case *s1ap.ErrorIndication:
		about(m.MME.Value, m.ENB.Value)
	case s1ap.UEMessage:
		about(m.UE().MME, m.UE().ENB)
	}
	a.m.tracer.S1AP(&p, false, pdu)
}

// presented is the M-TMSI that an initial message names, be it an attach.
func (m *MME) presented(initial *s1ap.InitialUEMessage) lte.MTMSI {
	header, inner, err := nas.ReadHeader(initial.NAS)
	if err != nil {
		return 0
	}
	if header.Type != nas.ServiceRequestHeader {
		message, _ := nas.Decode(inner, nas.Uplink)
		if attach, ok := message.(*nas.AttachRequest); ok {
			return m.own(attach.Identity.GUTI)
		}
	}
	return m.claimed(header, inner, initial.STMSI).MTMSI
}

// tapS11 puts the tracer ahead of another tap, which may be nil.
func (m *MME) tapS11(next func(s11.Direction, netip.AddrPort, []byte)) func(s11.Direction, netip.AddrPort, []byte) {
	return func(d s11.Direction, peer netip.AddrPort, datagram []byte) {
		if m.tracer.On() {
			m.traceS11(d, peer.Addr(), datagram)
		}
		if next != nil {
			next(d, peer, datagram)
		}
	}
}

func (m *MME) traceS11(d s11.Direction, peer netip.Addr, datagram []byte) {
	if d == s11.Sent { // perhaps with a UE locked
		m.tracer.S11Sent(peer, datagram)
		return
	}
	header, err := gtpv2.ParseHeader(datagram)
	if err != nil {
		return
	}
	var imsi lte.IMSI
	m.byTEID.Get(header.TEID).peek(func(u *ue) {
		imsi = u.subject()
		m.tracer.Tunnel(imsi, peer, u.SGW.TEID)
	})
	m.tracer.S11Received(imsi, peer, header, datagram)
}
