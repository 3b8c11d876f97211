package mme

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// exchange is the radio half of a bearer procedure: an E-RAB request to the
// eNodeB and, inside it, a request to the UE for each bearer. The answers come
// in any order, and done runs after the last.
type exchange struct {
	ue      *ue
	bearers [lte.LastEBI + 1]bearerOutcome
	done    func()

	radio     s1ap.Procedure
	radioOwes int
}

type bearerOutcome struct {
	query   *query // nil once the UE has answered
	reply   nas.Message
	tunnel  s1ap.BearerTunnel
	failure *policy.Reason
}

func (u *ue) newExchange(done func(x *exchange)) *exchange {
	x := &exchange{ue: u}
	x.done = func() { done(x) }
	u.procedure.exchange = x
	return x
}

// exchanging returns the exchange that is under way, or nil.
func (u *ue) exchanging() *exchange {
	if u.procedure == nil {
		return nil
	}
	return u.procedure.exchange
}

// hasERABs is false for a UE whose data travels over NAS.
func (u *ue) hasERABs() bool { return u.conn.Plane == ctx.S1U }

// toUE returns a request as a PDU for the caller to send, and awaits its answer.
func (x *exchange) toUE(request nas.ESMMessage, wait time.Duration, answers ...nas.MessageType) []byte {
	u, ebi := x.ue, request.Header().EBI
	b := &x.bearers[ebi]
	b.query = u.await(request, wait, func(reply nas.Message) {
		b.query, b.reply = nil, reply
		if why := policy.FromUE(reply); !why.OK() {
			b.failure = why
		}
		x.check()
	}, answers...)
	b.query.fits = func(m nas.Message) bool { return m.(nas.ESMMessage).Header().EBI == ebi }
	b.query.silence = func() {
		b.query, b.failure = nil, policy.UESilent
		x.check()
	}
	return u.seal(request)
}

// toENB notes an E-RAB request that the caller sends.
func (x *exchange) toENB(request s1ap.Message) {
	x.radio = s1ap.HeaderOf(request).Procedure
	x.radioOwes++
	x.ue.startTimer(&x.ue.procedure.timer, enbPatience, x)
	x.ue.conn.send(request)
}

// setUpERABs asks the eNodeB for bearers. If they then come to nothing, settle
// releases them.
func (x *exchange) setUpERABs(bearers []s1ap.BearerSetup, moreAMBR lte.Rates) {
	c := x.ue.conn
	for _, b := range bearers {
		c.ERABs = c.ERABs.With(b.EBI)
	}
	x.toENB(&s1ap.ERABSetupRequest{IDs: c.ids, AMBR: x.ue.retellAMBR(moreAMBR), Bearers: bearers})
}

func (x *exchange) expire(u *ue) { u.abandon(policy.ENBSilent) }

// radioAnswered takes the eNodeB's answer to an E-RAB request.
func (u *ue) radioAnswered(answer s1ap.Message, tunnels []s1ap.BearerTunnel, failed []s1ap.BearerCause) {
	x := u.exchanging()
	if x == nil || x.radioOwes == 0 || x.radio != s1ap.HeaderOf(answer).Procedure {
		return
	}
	if x.radioOwes--; x.radioOwes == 0 {
		u.stopTimer(&u.procedure.timer)
	}
	for _, t := range tunnels {
		if t.EBI <= lte.LastEBI {
			x.bearers[t.EBI].tunnel = t
		}
	}
	_, setUp := answer.(*s1ap.ERABSetupResponse)
	for _, f := range failed {
		x.refused(f.EBI, f.Cause)
		if _, active := u.Bearer(f.EBI); setUp && active == nil {
			u.conn.ERABs &^= lte.EBISet(0).With(f.EBI)
		}
	}
	for ebi := range (u.conn.ERABs &^ u.EBIs()).All() {
		if setUp && !x.bearers[ebi].tunnel.Tunnel.IsValid() { // it is in neither list
			x.refused(ebi, s1ap.CauseRadioUnspecified)
		}
	}
	x.check()
}

// refused gives up on a bearer that the eNodeB will not carry.
func (x *exchange) refused(ebi lte.EBI, cause s1ap.Cause) {
	if ebi > lte.LastEBI {
		return
	}
	b := &x.bearers[ebi]
	if b.failure = refusedByENB(cause); cause == s1ap.CauseX2Handover || cause == s1ap.CauseS1IntraSystemHandover {
		b.failure = policy.Superseded // the gateway tries again afterwards
	}
	if b.query != nil {
		x.ue.endQuery(b.query)
		b.query = nil
	}
}

func (x *exchange) check() {
	for i := range x.bearers {
		if x.bearers[i].query != nil {
			return
		}
	}
	if x.radioOwes == 0 {
		x.done()
	}
}

// deactivate takes bearers from the UE and the eNodeB (TS 24.301 6.4.4). The MME
// has already let them go, so the procedure succeeds whatever the answers.
func (x *exchange) deactivate(request *nas.DeactivateBearerRequest, erabs lte.EBISet) {
	u := x.ue
	pdu := x.toUE(request, u.m.config.Timers.T3495, nas.TypeDeactivateBearerAccept)
	if erabs &= u.conn.ERABs; erabs != 0 {
		x.toENB(u.erabRelease(erabs, pdu))
	} else {
		u.sendPDU(pdu)
	}
}
