package mme

import (
	"math/bits"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// pathSwitch completes an X2 handover (TS 23.401 5.5.1.1.2). The connection moves
// to the new eNodeB, and keeps the MME's identifier.
func (a *Association) pathSwitch(m *s1ap.PathSwitchRequest) {
	refuse := func(u *ue, why *policy.Reason, cause s1ap.Cause) {
		u.record(kindPathSwitch, why)
		ids := s1ap.IDs{MME: m.SourceMME, ENB: m.ENB}
		a.reply(ids.Partial(), &s1ap.PathSwitchRequestFailure{IDs: ids, Cause: cause})
	}
	c := a.m.connections.get(m.SourceMME)
	if foreign := m.SourceGUMMEI != (lte.GUMMEI{}) && a.m.own(&lte.GUTI{GUMMEI: m.SourceGUMMEI, MTMSI: 1}) == 0; c == nil || foreign {
		refuse(&ue{m: a.m}, policy.UnknownUE, s1ap.CauseUnknownMMEUEID)
		return
	}
	if a.connection(m.ENB) != c {
		a.evict(m.ENB)
	}
	u := c.ue
	u.lock()
	defer u.unlock()
	switch {
	case c != u.conn || c.Plane != ctx.S1U:
		refuse(u, policy.ConnectionLost, s1ap.CauseUnknownMMEUEID)
	case u.State != ctx.Registered:
		refuse(u, policy.NotRegistered, s1ap.CauseDetach)
	case a.info.Load().RATIn(m.Location.TAI) != lte.EUTRAN: // NB-IoT has no handover
		refuse(u, policy.AreaNotServed, s1ap.CauseHandoverTargetNotAllowed)
	case bits.OnesCount16(uint16(bearersIn(m.Bearers))) != len(m.Bearers): // TS 36.413 8.4.4.4
		refuse(u, policy.ProtocolError, s1ap.CauseMultipleERABIDs)
	default:
		u.switchPath(a, m)
	}
}

func bearersIn(tunnels []s1ap.BearerTunnel) (set lte.EBISet) {
	for _, t := range tunnels {
		set = set.With(t.EBI)
	}
	return set
}

func (u *ue) switchPath(target *Association, m *s1ap.PathSwitchRequest) {
	c := u.conn
	if c.switching {
		u.refusePathSwitch(policy.Superseded)
	}
	if p := u.procedure; p != nil && (p.exchange != nil || p.handover != nil) {
		u.conclude(policy.Superseded) // its eNodeB is out of the picture
	}
	u.carryFallback()
	c.unbind()
	if !target.bind(c, m.ENB) {
		u.record(kindPathSwitch, policy.ConnectionLost)
		u.drop(c)
		return
	}
	c.location, c.switching = m.Location, true
	c.Cell = ctx.Cell{CSG: m.CSG, Hybrid: m.Hybrid, LHN: lhnOf(m.LHN)}
	if c.misinformed = m.Security != u.radioAlgorithms(); c.misinformed {
		u.m.log.Warn("the source eNodeB passed on wrong security capabilities", u.identify()...)
	}
	switch barred, why := policy.HandOver(&u.UE, bearersIn(m.Bearers), &c.Cell, c.location.TAI.PLMN, u.now()); {
	case why.Is(policy.NotCSGMember): // the UE is there already, so only a release keeps it out
		u.refusePathSwitch(why)
		u.release(s1ap.CauseCSGSubscriptionExpiry)
	case !why.OK():
		u.dismiss(why, nas.ReattachRequired)
	default:
		u.settleIn(m.Bearers, barred, why)
	}
}

// acknowledgePathSwitch is step 6, once the gateway has switched.
func (u *ue) acknowledgePathSwitch() {
	c := u.conn
	gone := c.ERABs &^ u.EBIs()
	c.switching, c.ERABs = false, c.ERABs&^gone
	c.Membership = policy.Membership(&u.UE, &c.Cell, c.location.TAI.PLMN, u.now())
	if c.Cell.Closed() && c.Membership == s1ap.NotMember && u.Emergency {
		u.record(kindPathSwitch, policy.EmergencyAlone)
	} else {
		u.record(kindPathSwitch, policy.OK)
	}
	c.send(&s1ap.PathSwitchRequestAcknowledge{
		IDs:      c.ids,
		AMBR:     u.retellAMBR(lte.Rates{}),
		Released: withCause(gone, s1ap.CauseNormalRelease),
		NextHop:  c.Chain.Switch(&u.Security),
		Security: s1ap.Optional[s1ap.SecurityCapabilities]{Value: u.radioAlgorithms(), Present: c.misinformed}, // TS 33.401 7.2.4.2.2

		Membership:                 c.Membership,
		Restrictions:               u.restrictions(),
		EnhancedCoverageRestricted: policy.CoverageRestricted(&u.UE),
	})
}

func (u *ue) refusePathSwitch(why *policy.Reason) {
	c := u.conn
	c.switching = false
	u.record(kindPathSwitch, why)
	c.send(&s1ap.PathSwitchRequestFailure{IDs: c.ids, Cause: s1ap.CauseHandoverFailureInTarget})
}
