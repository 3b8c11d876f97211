package mme

import (
	"reveille/internal/ctx"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// decide puts a verified request to the policy (TS 23.401 5.3.4.1 steps 2 to 4).
func (u *ue) decide(request policy.Request) policy.Plan {
	c, r, plan := u.conn, &u.tmp.request, &u.tmp.plan
	*r = request
	r.UE, r.Now, r.Location, r.RAT, r.Connection = &u.UE, u.now(), c.location, u.ratAt(c), &c.Connection
	counts := u.meetsCongestion(r.Type)
	if counts {
		r.Load = u.m.governor.load(r.Now)
	}
	policy.Decide(r, u.m.rules.Load(), plan, nil)
	if counts {
		u.m.governor.count(plan.Reason, r.Now)
	}
	for _, rule := range plan.Matched {
		u.noteMatch(rule)
	}
	c.answersPaging = c.Paged && u.sought() && !r.Type.IsFallback() // one that came for something else is paged again
	if plan.Restricts {
		u.Restriction = plan.Restriction
	}
	return *plan
}

// follow carries out an accepted plan for the UE's procedure, and then takes the
// next step. That waits for new keys, if the plan wants them.
func (u *ue) follow(plan policy.Plan, next step) {
	if plan.Reauthenticate {
		later := plan // so that only this path allocates
		later.Reauthenticate = false
		u.reauthenticate(func() { u.follow(later, next) })
		return
	}
	c, p := u.conn, u.procedure
	p.verdict, c.Admitted, c.StartsGap = plan.Reason, true, c.StartsGap || plan.StartsGap
	u.Emergency = u.Emergency || plan.EmergencyOnly
	u.dropBearers(plan.Drop)
	for id := range (plan.Relocate & u.DefaultEBIs()).All() {
		u.disconnect(id, nas.ESMReactivationRequested) // it waits for the procedure to end
	}
	if u.procedure == p {
		next(u)
	}
}

// admitUnasked screens what a UE starts on a connection that has no user plane,
// such as one for an update. It would get one by it, and so must pass the checks
// of the service request that it did not send.
func (u *ue) admitUnasked(m nas.ESMMessage) *policy.Reason {
	pdn, _ := m.(*nas.PDNConnectivityRequest)
	emergency := pdn != nil && policy.IsEmergency(pdn) && u.m.config.Emergency.APN != ""
	if u.State != ctx.Registered || u.conn.Plane != ctx.NoPlane || emergency {
		return policy.OK
	}
	request := policy.Request{Type: policy.Service, Active: everyBearer}
	if u.ControlPlane {
		request.Type = policy.ControlPlane
	}
	plan := u.decide(request)
	u.conn.StartsGap = u.conn.StartsGap || plan.StartsGap && plan.Reason.OK()
	return plan.Reason
}

// letGo releases a MUSIM UE that has had its accept (step 2). Whatever was waiting
// for it is refused, and it is paged anew only as its restriction allows.
func (u *ue) letGo() {
	why := policy.UELeft
	if u.Restriction.Type != 0 {
		why = policy.PagingRestricted
	}
	u.giveUp(why)
	u.release(s1ap.CauseNormalRelease)
}

// toHearOfDetach reports whether DETACH REQUEST waits for the UE, in place of any reject.
func (u *ue) toHearOfDetach() bool { return u.State != ctx.Registered && len(u.errands) > 0 }

// turnAway rejects a service request or an update, and does what the UE will
// take the cause to mean.
func (u *ue) turnAway(why *policy.Reason, reject nas.Message) {
	if why.Is(policy.SIPTOLeft) && why.EMM == 0 {
		u.dismiss(why, nas.ReattachRequired)
	}
	if u.toHearOfDetach() {
		return
	}
	u.sendNAS(reject)
	if t := why.Timers.T3346; t != nil {
		u.BackOffUntil = ctx.At(u.now()).Add(t.Duration())
	}
	if u.conn.answersPaging {
		u.giveUp(why)
	}
	if why.Detaches() {
		u.detachImplicitly(why)
	}
	u.release(u.conn.parting)
}
