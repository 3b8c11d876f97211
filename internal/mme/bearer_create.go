package mme

import (
	"bytes"
	"cmp"
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// bearerCreation is dedicated bearer activation (TS 23.401 5.4.1).
type bearerCreation struct {
	ue       *ue
	from     s11.Incoming
	linked   lte.EBI
	wanted   []gtpv2.DedicatedBearer
	outcomes []gtpv2.DedicatedBearerOutcome // one for each that is wanted
}

func (u *ue) createBearerRequest(in s11.Incoming, m *gtpv2.CreateBearerRequest) {
	r := &bearerCreation{ue: u, from: in, linked: m.LinkedEBI}
	u.heed(m.LinkedEBI, m.Reporting)
	var priority lte.Priority
	for _, b := range m.Bearers {
		b.TFT = bytes.Clone(b.TFT)
		b.PCO, b.EPCO = options(either(b.PCO, m.PCO), b.EPCO)
		r.wanted = append(r.wanted, b)
		r.outcomes = append(r.outcomes, gtpv2.DedicatedBearerOutcome{SGW: b.SGW})
		priority = higher(priority, b.QoS.ARP.Priority)
	}
	e := &errand{procedure: procedure{kind: kindCreateBearer, failed: r.respond}, run: r.activate, about: lte.EBISet(0).With(r.linked)}
	e.voice = slices.ContainsFunc(r.wanted, func(b gtpv2.DedicatedBearer) bool { return policy.IsVoice(b.QoS.QCI) })
	switch {
	case u.ControlPlane || u.RAT == lte.NBIoT:
		u.finish(&e.procedure, policy.DefaultBearerOnly)
	case u.conn == nil && u.PDN(r.linked) == nil: // not worth a page
		u.finish(&e.procedure, policy.NoSuchBearer)
	default:
		u.reserve(lte.EBISet(0).With(r.linked))
		u.enqueue(e)
		u.hurry(priority)
	}
}

// activate is steps 4 to 9.
func (r *bearerCreation) activate() {
	u := r.ue
	if u.PDN(r.linked) == nil {
		u.conclude(policy.NoSuchBearer)
		return
	}
	x := u.newExchange(r.activated)
	var setups []s1ap.BearerSetup
	u.freeReserved()
	taken := u.conn.ERABs
	for i, b := range r.wanted {
		if ebi, free := u.FreeEBI(taken); free && usable(&b) {
			taken, r.outcomes[i].EBI = taken.With(ebi), ebi
			request := &nas.ActivateDedicatedBearerRequest{
				ESMHeader: nas.ESMHeader{EBI: ebi}, LinkedEBI: r.linked, QoS: nas.QoSOf(b.QoS), TFT: b.TFT, PCO: b.PCO, EPCO: b.EPCO,
			}
			pdu := x.toUE(request, u.m.config.Timers.T3485, nas.TypeActivateDedicatedBearerAccept, nas.TypeActivateDedicatedBearerReject)
			setup := u.bearerSetup(u.PDN(r.linked), &ctx.Bearer{EBI: ebi, QoS: b.QoS, SGW: b.SGW.Tunnel(u.enbAddr()), PGW: b.PGW.TEID})
			setup.NAS = pdu
			setups = append(setups, setup)
		}
	}
	if len(setups) > 0 {
		x.setUpERABs(setups, lte.Rates{})
	}
	x.check()
}

// maxTFT is the most that NAS can carry (TS 24.301 9.9.4.16).
const maxTFT = 255

func usable(b *gtpv2.DedicatedBearer) bool {
	return b.SGW.IsValid() && len(b.TFT) > 0 && len(b.TFT) <= maxTFT
}

// either prefers a bearer's own PCO to that of its message (TS 29.274 7.2.3).
func either(own, common lte.Octets) lte.Octets {
	if len(own) > 0 {
		return own
	}
	return common
}

// activated is step 10.
func (r *bearerCreation) activated(x *exchange) {
	u := r.ue
	pdn := u.PDN(r.linked)
	if pdn == nil {
		u.conclude(policy.NoSuchBearer)
		return
	}
	var verdicts tally
	for i, wanted := range r.wanted {
		outcome := &r.outcomes[i]
		got := &x.bearers[outcome.EBI]
		why := cmp.Or(got.failure, policy.OK)
		if !usable(&wanted) {
			why = policy.UnusableBearer
		} else if outcome.EBI == 0 {
			why = policy.TooManyBearers
		}
		if outcome.Cause = why.GTP; !verdicts.add(why) {
			continue
		}
		bearer := ctx.Bearer{EBI: outcome.EBI, QoS: wanted.QoS, SGW: wanted.SGW.Tunnel(u.enbAddr()), PGW: wanted.PGW.TEID, TFT: ctx.Share(wanted.TFT)}
		bearer.ENB = facing(bearer.SGW, got.tunnel)
		pdn.Bearers = append(pdn.Bearers, bearer)
		accept := got.reply.(*nas.ActivateDedicatedBearerAccept)
		outcome.ENodeB, outcome.PCO, outcome.EPCO = gtpv2.S1UENodeB.At(bearer.ENB), accept.PCO, accept.EPCO
	}
	verdicts.conclude(u, r.respond)
}

func (r *bearerCreation) respond(u *ue, why *policy.Reason) {
	for i := range r.outcomes {
		r.outcomes[i].Cause = cmp.Or(r.outcomes[i].Cause, why.GTP)
	}
	u.putOff(r.linked, why)
	if why.OK() {
		u.acceptedBearer()
		u.commit()
	}
	u.respondOnceKept(r.from, &gtpv2.CreateBearerResponse{Cause: why.GTP, Bearers: r.outcomes, Location: u.Location})
}

// tally sums up the bearers of one request from the gateway.
type tally struct {
	accepted bool
	failure  *policy.Reason // the first
}

// add reports whether the bearer succeeded.
func (t *tally) add(why *policy.Reason) bool {
	if why.OK() {
		t.accepted = true
	} else {
		t.failure = cmp.Or(t.failure, why)
	}
	return why.OK()
}

// conclude fails the procedure only if no bearer succeeded. respond is its
// failed hook, and gives the other answers too.
func (t *tally) conclude(u *ue, respond func(*ue, *policy.Reason)) {
	switch {
	case !t.accepted:
		u.conclude(cmp.Or(t.failure, policy.NoSuchBearer))
	case t.failure != nil:
		u.conclude(policy.Partly)
		respond(u, policy.Partly)
	default:
		u.succeed()
		respond(u, policy.OK)
	}
}
