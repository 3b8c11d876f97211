package mme

import (
	"reveille/internal/congestion"
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// discards drops a new request that a swamped MME has no time for. A reject takes three
// more messages, so at a few times its capacity the MME would do nothing else. The UE
// asks again when its own timer runs out.
func (a *Association) discards(m *s1ap.InitialUEMessage, header nas.Header, inner []byte, claim lte.MTMSI) bool {
	g := a.m.governor
	if a.waited < congestion.TooLate || !g.swamped.Load() {
		return false
	}
	t, canWait := patientRequest(header, inner)
	if !canWait {
		return false
	}
	request := policy.Request{Type: t, UE: &nobody, Connection: &ctx.Connection{RRCCause: m.RRCCause}}
	expendable := request.Expendable()
	a.m.byMTMSI.Get(claim).peek(func(u *ue) {
		request.UE, request.Connection.Paged = &u.UE, u.paging != nil
		expendable = request.Expendable()
	})
	if expendable {
		g.discarded.Add(1)
		g.tooLate.Inc()
	}
	return expendable
}

// patientRequest leaves out a detach, which may not be repeated, and whatever may be
// about a call.
func patientRequest(header nas.Header, inner []byte) (_ policy.RequestType, ok bool) {
	if header.Type == nas.ServiceRequestHeader {
		return policy.Service, true
	}
	switch message, _ := nas.Decode(inner, nas.Uplink); m := message.(type) {
	case *nas.AttachRequest:
		return policy.Attach, m.Type != nas.EmergencyAttach
	case *nas.ExtendedServiceRequest:
		return policy.ExtendedService, m.Type == nas.PacketServices
	case *nas.TAURequest, *nas.ControlPlaneServiceRequest:
		return policy.Service, true
	}
	return policy.Service, false
}
