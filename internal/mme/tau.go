package mme

import (
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
)

// tauRequest is a verified tracking area update within this MME
// (TS 23.401 5.3.3.2).
func (u *ue) tauRequest(m *nas.TAURequest, plain []byte) {
	if u.repeats(kindTAU, plain) {
		for _, accept := range u.procedure.queries { // the UE has missed it (TS 24.301 5.5.3.2.7 d)
			accept.repeat(u)
		}
		return
	}
	p := &procedure{kind: kindTAU, request: plain, failed: (*ue).rejectTAU}
	u.begin(p)
	u.keyFromRequest()
	request := policy.Request{
		Type: policy.TAU, Active: activeBearers(m.BearerStatus), LowPriority: m.LowPriority, MUSIM: m.MUSIM,
		StaysActive: m.Active || signallingActive(m),
	}
	admit := func() {
		if plan := u.decide(request); plan.Reason.OK() {
			u.keepOffer(m.Capability, &m.Offer) // security mode control may have to replay it
			cs, keepGUTI := csPartOf(m), plan.Ruling().KeepsGUTI
			u.follow(plan, func(u *ue) { u.registerCS(cs, func() { u.acceptTAU(m, &plan, cs, keepGUTI) }) })
		} else {
			u.conclude(plan.Reason)
		}
	}
	if u.State != ctx.Registered || u.ratAt(u.conn) == 0 || u.conn.location.TAI.PLMN == u.Area[0].PLMN || u.IMSI == 0 || u.RLOS {
		admit()
		return
	}
	u.updateLocation(p, false, func(why *policy.Reason) { // the HSS decides whether it may use the other network
		if why.OK() || u.HasEmergencyPDN() {
			admit()
		} else {
			u.conclude(why)
		}
	})
}

func signallingActive(m *nas.TAURequest) bool {
	return m.AdditionalUpdate != nil && m.AdditionalUpdate.SignallingActive
}

func csPartOf(m *nas.TAURequest) *csRegistration {
	imsiAttach := m.Type == nas.CombinedUpdatingWithIMSIAttach
	return &csRegistration{offer: &m.Offer, combined: imsiAttach || m.Type == nas.CombinedUpdating, imsiAttach: imsiAttach, periodic: m.Type == nas.PeriodicUpdating}
}

func (u *ue) acceptTAU(m *nas.TAURequest, plan *policy.Plan, cs *csRegistration, keepGUTI bool) {
	c := u.conn
	// NB-IoT has a radio capability of its own (TS 23.401 5.11.2).
	if m.RadioCapabilityChanged || (u.ratAt(c) == lte.NBIoT) != (u.RAT == lte.NBIoT) {
		u.Radio, u.RadioForPaging = ctx.Shared{}, ctx.Shared{}
	}
	u.locate()
	if u.RAT == lte.NBIoT { // which has no dedicated bearers (TS 23.401 4.7.2.1)
		u.dropBearers(^u.DefaultEBIs())
	}
	u.procedure.failed = nil // a reject cannot follow the accept

	accept := &nas.TAUAccept{Result: nas.TAUpdated, Grant: u.grant(&m.Offer), BearerStatus: new(u.EBIs())}
	accept.T3412, accept.TAIs, accept.Restriction = new(u.t3412()), u.Area, plan.RestrictionResult
	if cs.tell(u, &accept.Grant) {
		accept.Result = nas.CombinedUpdated
	}
	leave := plan.Leave
	if leave {
		u.procedure.failed = (*ue).leftEarly
	}
	done := func() {
		if u.succeed(); leave {
			u.letGo()
		}
	}
	if keepGUTI {
		c.renewGUTI = false
	} else if m.Type != nas.PeriodicUpdating || c.renewGUTI {
		accept.GUTI = new(u.offerGUTI())
	}
	if accept.GUTI != nil || accept.MSIdentity != nil {
		u.ask(accept, u.m.config.Timers.T3450, func(nas.Message) {
			if accept.GUTI != nil {
				u.confirmGUTI()
			}
			u.confirmTMSI(&accept.Grant)
			done()
		}, nas.TypeTAUComplete)
	} else {
		u.sendNAS(accept)
		done()
	}

	switch {
	case leave:
	case c.Plane != ctx.NoPlane: // in connected mode, it keeps the one that it has
	case m.Active && !u.controlPlaneOnly():
		u.setUpContext(nil)
	case u.ControlPlane && (m.Active || signallingActive(m)):
		u.openControlPlane()
	}
}

// leftEarly lets a MUSIM UE go that did not stay to complete its update.
func (u *ue) leftEarly(why *policy.Reason) {
	if why.Is(policy.UESilent) || why.Is(policy.ConnectionLost) {
		u.letGo()
	}
}

func (u *ue) rejectTAU(why *policy.Reason) {
	if (why.EMM != 0 || why.Is(policy.SIPTOLeft)) && u.conn != nil {
		u.turnAway(why, &nas.TAUReject{Cause: why.EMM, T3346: why.Timers.T3346})
	}
}
