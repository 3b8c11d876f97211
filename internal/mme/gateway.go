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
	telling  *news      // what it tells the PGW, if anything
	subjects lte.EBISet // the PDNs that it is about
	behind   bool       // the turn is still with an earlier context of the IMSI

	release bool       // Release Access Bearers is due
	modify  lte.EBISet // the PDNs for which Modify Bearer is due
	report  lte.EBISet // and those that may have news, should none be
	queue   *turn      // everything else

	arrears    *arrears    // nil unless the SGW may have missed something
	suspension *suspension // nil until the UE is first suspended
	connected  bool        // the SGW may have a downlink tunnel
	radioLost  bool        // the release that is due follows a failure of the radio link

	// In a pool.
	move  lte.EBISet // the PDNs for which the SGW is to turn to this MME
	told  lte.TEID   // our end, as the SGW is known to have it
	moved bool       // it has been asked to turn

	// How the UE was last located.
	updating  bool // by a tracking area update
	csg       gtpv2.UserCSG
	exception s1ap.MMEUEID // on this connection, if that is for exception data
}

// turn is a place in a queue for the SGW.
type turn struct {
	work func() // makes at most one call
	next *turn
}

func (t *turn) len() (n int) {
	for ; t != nil; t = t.next {
		n++
	}
	return n
}

type answerFunc func(u *ue, answer gtpv2.Message, err error)

func (g *gatewayWork) quiet() bool {
	return g.answer == nil && !g.release && g.modify == 0 && g.queue == nil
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
	case g.queue != nil:
		work := g.queue.work
		g.queue = g.queue.next
		work()
	case g.report != 0 && u.State == ctx.Registered && !u.awaitsUserPlane():
		u.reportAlone()
	default:
		return !g.commandWaits() && u.giveUpAbandoned()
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
func (u *ue) inTurn(work func()) {
	end := &u.gateway.queue
	for *end != nil {
		end = &(*end).next
	}
	*end = &turn{work: work}
}

// call sends a request. answer is called exactly once.
func (u *ue) call(sgw ctx.Gateway, request gtpv2.Message, answer answerFunc) {
	u.gateway.answer = answer
	if u.m.tracer.On() {
		u.m.tracer.Tunnel(u.subject(), sgw.Addr.Addr(), sgw.TEID)
	}
	if err := u.m.s11.RequestIn(u.lane, sgw.Addr, sgw.TEID, request, u); err != nil {
		u.gatewayAnswered(nil, err)
	}
}

func (u *ue) gatewayAnswered(m gtpv2.Message, err error) {
	if u.procedure != nil { // this often ends it
		u.m.history.Expect(u.IMSI)
	}
	answer := u.gateway.answer
	if u.gateway.answer = nil; err == nil {
		u.heardBack()
	}
	answer(u, m, err)
}

// ownTunnel is the MME's end of the UE's S11 tunnel.
func (u *ue) ownTunnel() gtpv2.FTEID {
	return gtpv2.S11MME.At(lte.Tunnel{Addr: u.m.config.S11.Advertise, TEID: u.TEID})
}
