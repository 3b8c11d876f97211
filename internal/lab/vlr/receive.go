package vlr

import (
	"reveille/internal/lte"
	"reveille/internal/sgs/sgsap"
)

// Receive takes a message from the MME.
func (v *VLR) Receive(pdu []byte) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.silent {
		return
	}
	m, err := sgsap.Decode(pdu)
	if err != nil {
		if status := sgsap.StatusFor(err, pdu); status != nil {
			v.send(status)
		}
		return
	}
	switch m := m.(type) {
	case *sgsap.LocationUpdateRequest:
		v.updateLocation(m)
	case *sgsap.EPSDetachIndication:
		v.forget(m.IMSI)
		v.send(&sgsap.EPSDetachAck{IMSI: m.IMSI})
	case *sgsap.IMSIDetachIndication:
		v.forget(m.IMSI)
		v.send(&sgsap.IMSIDetachAck{IMSI: m.IMSI})
	case *sgsap.ResetIndication: // the UEs are kept, and a page finds out which are gone (5.8.3)
		v.send(&sgsap.ResetAck{VLRName: Name})
	default:
		if s := v.subscribers[sgsap.IMSIOf(m)]; s != nil {
			v.receiveFor(s, m)
		} else if m, ok := m.(*sgsap.UplinkUnitdata); ok {
			v.send(&sgsap.ReleaseRequest{IMSI: m.IMSI, Cause: sgsap.IMSIUnknown}) // 5.11.2.2.2
		}
	}
}

func (v *VLR) receiveFor(s *subscriber, m sgsap.Message) {
	switch m := m.(type) {
	case *sgsap.TMSIReallocationComplete:
		s.TMSIConfirmed = true
	case *sgsap.ServiceRequest:
		if m.Service == sgsap.CSCall {
			v.endCall(s, Answered)
		} else if s.stage == paging {
			v.deliver(s)
		}
	case *sgsap.PagingReject:
		if m.Cause == sgsap.RejectedByUser {
			v.timers.Stop(&s.callTimer)
			s.Call = Refused // even if Answered: for a connected UE, that comes before its user is asked
		} else {
			v.forget(s.imsi) // 5.1.2.4
		}
	case *sgsap.UEUnreachable:
		v.endCall(s, Unreachable)
		v.postpone(s)
	case *sgsap.UEActivityIndication:
		v.pageForSMS(s)
	case *sgsap.AlertReject:
		v.forget(s.imsi) // 5.3.2.3
	case *sgsap.UplinkUnitdata:
		v.receiveSMS(s, m.NAS)
	}
}

// updateLocation gives a TMSI to a UE that attaches, has none, or changes its area (5.2.3).
func (v *VLR) updateLocation(m *sgsap.LocationUpdateRequest) {
	s, refusal := v.subscribers[m.IMSI], v.refusal
	if s == nil && len(v.subscribers) >= v.limit {
		refusal = congestion
	}
	if refusal != 0 {
		v.forget(m.IMSI)
		v.send(&sgsap.LocationUpdateReject{IMSI: m.IMSI, RejectCause: refusal, LAI: m.LAI})
		return
	}
	if s == nil {
		s = &subscriber{imsi: m.IMSI}
		v.subscribers[m.IMSI] = s
	}
	accept := &sgsap.LocationUpdateAccept{IMSI: m.IMSI, LAI: m.LAI}
	if m.UpdateType == sgsap.IMSIAttach || m.NoValidTMSI || m.LAI != s.LAI || !s.TMSIConfirmed {
		const csRange = 3 << 30 // the rest is the packet domain's (TS 23.003 2.4)
		v.lastTMSI = (v.lastTMSI + 1) % csRange
		s.TMSI, s.TMSIConfirmed = v.lastTMSI, false
		accept.NewIdentity = &sgsap.Identity{TMSI: s.TMSI}
	}
	s.LAI = m.LAI
	v.send(accept)
	v.pageForSMS(s)
}

func (v *VLR) forget(imsi lte.IMSI) {
	if s := v.subscribers[imsi]; s != nil {
		v.timers.Stop(&s.callTimer)
		v.timers.Stop(&s.smsTimer)
		delete(v.subscribers, imsi)
	}
}
