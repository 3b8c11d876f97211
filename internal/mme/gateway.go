package mme

import (
	"math/bits"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// gatewayWork is what the SGW has yet to be told about a UE. One request is in
// flight at a time, so UDP cannot reorder them.
type gatewayWork struct {
	answer   answerFunc // of the request in flight
	subjects lte.EBISet // the PDNs that it is about
	telling  news       // and what it tells their PGW
	behind   bool       // the turn is still with an earlier context of the IMSI
	arrears  *arrears   // nil unless the SGW has missed something

	release   bool       // Release Access Bearers is due
	radioLost bool       // and the radio link failed
	modify    lte.EBISet // the PDNs for which Modify Bearer is due
	report    lte.EBISet // and those that may have news, should none be
	queue     []func()   // everything else; each makes at most one call

	suspension *suspension // nil until the UE is first suspended
	connected  bool        // the SGW may have a downlink tunnel

	// In a pool.
	move  lte.EBISet // the PDNs for which the SGW is to turn to this MME
	moved bool       // it has been asked to
	told  lte.TEID   // our end, as the SGW is known to have it

	// How the UE was last located.
	csg       gtpv2.UserCSG
	updating  bool         // by a tracking area update
	exception s1ap.MMEUEID // on this connection, if that is for exception data
}

type answerFunc func(u *ue, answer gtpv2.Message, err error)

func (g *gatewayWork) quiet() bool {
	return g.answer == nil && !g.release && g.modify == 0 && len(g.queue) == 0
}

// callGateway sends the most urgent request, and reports whether there was one.
// A release comes first, so that the Modify Bearer of a later wake follows it.
func (u *ue) callGateway() bool {
	switch g := &u.gateway; {
	case g.answer != nil || g.behind:
		return false
	case g.move != 0:
		u.moveTunnel()
	case g.release:
		u.releaseAccessBearers()
	case g.modify != 0 && u.State == ctx.Registered: // not before Attach Complete
		u.modifyBearer()
	case u.followSuspension():
	case len(g.queue) > 0:
		work := g.queue[0]
		if g.queue = g.queue[1:]; len(g.queue) == 0 {
			g.queue = nil
		}
		work()
	case g.report != 0 && u.State == ctx.Registered && !u.awaitsUserPlane():
		u.reportAlone()
	default:
		return !g.awaitsReminder() && u.giveUpAbandoned()
	}
	return true
}

// nextPDN takes the first PDN out of a set, as the subject of the next request. It
// returns nil for one that has gone.
func (u *ue) nextPDN(due *lte.EBISet) *ctx.PDN {
	id := first(*due)
	u.gateway.subjects = lte.EBISet(0).With(id)
	*due &^= u.gateway.subjects
	return u.PDN(id)
}

func first(set lte.EBISet) lte.EBI { return lte.EBI(bits.TrailingZeros16(uint16(set))) }

// inTurn runs work once the requests before it have their answers.
func (u *ue) inTurn(work func()) { u.gateway.queue = append(u.gateway.queue, work) }

// call sends a request. answer is called exactly once.
func (u *ue) call(sgw ctx.Gateway, request gtpv2.Message, answer answerFunc) {
	u.gateway.answer = answer
	if u.m.tracer.On() {
		u.m.tracer.Tunnel(u.subject(), sgw.Addr.Addr(), sgw.TEID)
	}
	if err := u.m.s11.Request(sgw.Addr, sgw.TEID, request, u); err != nil {
		u.gatewayAnswered(nil, err)
	}
}

func (u *ue) gatewayAnswered(m gtpv2.Message, err error) {
	answer := u.gateway.answer
	if u.gateway.answer = nil; err == nil {
		u.gateway.heardBack()
	}
	answer(u, m, err)
}

// ownTunnel is the MME's end of the UE's S11 tunnel.
func (u *ue) ownTunnel() gtpv2.FTEID {
	return gtpv2.S11MME.At(lte.Tunnel{Addr: u.m.config.S11.Advertise, TEID: u.TEID})
}
