package load

import (
	"fmt"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/sim"
)

// number counts the UEs from 0.
type number uint32

const numberBits = 24

// teid names a UE's tunnel, and tells it from the UE's earlier ones.
func (n number) teid(generation uint8) lte.TEID {
	return lte.TEID(generation)<<numberBits | lte.TEID(n+1)
}

func numberIn(teid lte.TEID) number { return number(teid%(1<<numberBits)) - 1 }

// ue is all that is kept of a UE while it is idle.
type ue struct {
	task *task
	next *ue // in the queue

	sqn         aka.SQN // the highest that its USIM has accepted
	security    security.Context
	number      number
	stmsi       lte.STMSI
	uplink      lte.TEID // the SGW's
	ebi         lte.EBI
	connections uint8
	unanswered  uint8 // service requests in a row
	registered  bool
	unbound     bool // it was released for load balancing, so it names no MME (TS 23.401 4.3.7.3)
	disturbed   bool // an attempt has failed, so the MME may be one connection behind
	session     session
}

func (c *Crowd) imsi(u *ue) lte.IMSI { return c.config.FirstIMSI + lte.IMSI(u.number) }

// imeisv has a type allocation code of the test range (TS 23.003 6.2.2).
func (u *ue) imeisv() lte.IMEI { return lte.IMEI(fmt.Sprintf("001%011d01", u.number)) }

func encode(m nas.Message) []byte { return must(nas.Append(nil, m)) }

// maxUnanswered is as many requests as a sequence number of five bits tells apart
// (TS 24.301 9.9.3.19). At the next, an MME would guess the wrong COUNT. One such short
// MAC in 65,536 passes, and would be taken for the MME's fault.
const maxUnanswered = 32

// request is the first NAS message of an attempt.
func (c *Crowd) request(t *task) []byte {
	u := t.ue
	if u.unanswered == maxUnanswered {
		c.deregister(u)
	}
	if u.registered {
		u.unanswered++
		var err error
		if c.out.nas, t.keyCount, err = u.security.AppendServiceRequest(c.out.nas[:0]); err == nil {
			return c.out.nas
		}
		c.deregister(u) // its COUNT has run out
	}
	u.security, u.unanswered = security.Context{}, 0
	return encode(&nas.AttachRequest{
		Type: nas.EPSAttach, KSI: nas.NoKey, Identity: nas.Identity{IMSI: c.imsi(u)}, Capability: sim.DefaultCapability,
		ESM: encode(&nas.PDNConnectivityRequest{ESMHeader: nas.ESMHeader{PTI: 1}, Type: nas.InitialRequest, PDNType: lte.IPv4}),
	})
}

func (c *Crowd) receiveNAS(t *task, pdu []byte) {
	u := t.ue
	m := t.open(pdu)
	if t.secured {
		u.unanswered = 0
	}
	switch m := m.(type) {
	case *nas.AuthenticationRequest:
		c.authenticate(t, m)
	case *nas.SecurityModeCommand:
		c.takeSecurityMode(t, m, pdu)
	case *nas.IdentityRequest:
		c.identify(t, m)
	case *nas.AttachAccept:
		c.attachAccepted(t, m)
	case *nas.GUTIReallocationCommand:
		u.stmsi = m.GUTI.STMSI()
		t.send(&nas.GUTIReallocationComplete{})
	case *nas.AttachReject:
		passing := m.Cause == nas.Congestion || m.Cause == nas.NetworkFailure || m.Cause == nas.ESMFailure
		t.refuse("ATTACH REJECT "+m.Cause.String(), !passing)
	case *nas.AuthenticationReject:
		c.deregister(u)
		t.refuse("AUTHENTICATION REJECT", true)
	case *nas.ServiceReject:
		c.serviceRejected(t, m.Cause)
	case *nas.NetworkDetachRequest:
		t.send(&nas.DetachAccept{})
		c.deregister(u)
		t.refuse("DETACH REQUEST", false)
	case nil:
		c.report.Faults.BadMessages++
	}
}

func (c *Crowd) identify(t *task, m *nas.IdentityRequest) {
	var id nas.Identity
	switch m.Type {
	case nas.IdentityIMEISV:
		id.IMEI = t.ue.imeisv()
	case nas.IdentityIMEI:
		id.IMEI = t.ue.imeisv()[:14] + "0" // TS 23.003 6.2.1
	default:
		id.IMSI = c.imsi(t.ue)
	}
	t.send(&nas.IdentityResponse{Identity: id})
}

// attachAccepted is TS 24.301 5.5.1.2.4. A repeated accept is answered again.
func (c *Crowd) attachAccepted(t *task, m *nas.AttachAccept) {
	esm, _ := nas.Decode(m.ESM, nas.Downlink)
	bearer, ok := esm.(*nas.ActivateDefaultBearerRequest)
	if !ok || m.GUTI == nil {
		c.report.Faults.BadMessages++
		return
	}
	t.ue.registered, t.ue.stmsi = true, m.GUTI.STMSI()
	t.send(&nas.AttachComplete{ESM: encode(&nas.ActivateDefaultBearerAccept{ESMHeader: nas.ESMHeader{EBI: bearer.EBI}})})
	if t.stage == requesting && t.setUpAt != 0 {
		c.setUp(t)
	}
}

// serviceRejected is TS 24.301 5.6.1.5, without the back-off.
func (c *Crowd) serviceRejected(t *task, cause nas.EMMCause) {
	final := true
	switch cause {
	case nas.UEIdentityCannotBeDerived, nas.ImplicitlyDetached, nas.NoBearerContextActivated:
		c.deregister(t.ue)
		final = false
	case nas.NetworkFailure:
		final = false
	case nas.Congestion:
		final = !c.phase.insistent
	}
	t.refuse("SERVICE REJECT "+cause.String(), final)
}

func (c *Crowd) deregister(u *ue) {
	if u.registered {
		u.registered = false
		c.report.Reattached++
	}
}
