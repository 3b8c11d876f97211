package mme

import (
	"time"

	"reveille/internal/congestion"
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// clogPatience is T3417. A queue that has not eased by then holds nothing of use, so it
// is left to fill, and its eNodeB to be dropped.
const clogPatience = 5 * time.Second

func (a *Association) noteQueues(in sctp.Message) {
	if a.waited = in.Waited; !in.Clogged {
		a.clogged = time.Time{}
	} else if a.clogged.IsZero() {
		a.clogged = a.m.clock.Now()
	}
}

// discards drops a new request that there is no time or room for. The UE asks again
// when its own timer runs out.
//
// A reject takes three more messages, so at a few times its capacity an MME that sent
// them would do nothing else. And an eNodeB that asks faster than it reads would fill
// its queue, and lose all its connections.
func (a *Association) discards(m *s1ap.InitialUEMessage, header nas.Header, inner []byte, claim lte.MTMSI) bool {
	g := a.m.governor
	late := a.waited >= congestion.TooLate && g.swamped.Load()
	clogged := !a.clogged.IsZero() && g.config.ByLoad && a.m.clock.Now().Sub(a.clogged) < clogPatience
	if !late && !clogged || !a.m.expendable(m, header, inner, claim) {
		return false
	}
	if late {
		g.discarded.Add(1)
		g.tooLate.Inc()
	} else { // one slow eNodeB is no reason to hold the others back
		a.m.metrics.drop("s1ap", "slow_enb")
	}
	return true
}

func (m *MME) expendable(initial *s1ap.InitialUEMessage, header nas.Header, inner []byte, claim lte.MTMSI) bool {
	t, canWait := patientRequest(header, inner)
	if !canWait {
		return false
	}
	request := policy.Request{Type: t, UE: &nobody, Connection: &ctx.Connection{RRCCause: initial.RRCCause}}
	expendable := request.Expendable()
	m.byMTMSI.Get(claim).peek(func(u *ue) {
		request.UE, request.Connection.Paged = &u.UE, u.paging != nil
		expendable = request.Expendable()
	})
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
