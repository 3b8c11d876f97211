package mme

import (
	"reveille/internal/ctx"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// detachRequest is the UE's detach (TS 23.401 5.3.8.2). The answer does not wait
// for the gateway, which can only agree.
func (u *ue) detachRequest(m *nas.DetachRequest) {
	if u.conn.Secured {
		u.record(kindDetach, policy.OK)
	} else {
		u.record(kindDetach, policy.Unverified)
	}
	if !m.SwitchOff {
		u.sendNAS(&nas.DetachAccept{})
	}
	u.detachFromCS(m.Type)
	if m.Type != nas.IMSIDetach || m.SwitchOff { // or it leaves only the CS domain
		u.deregister(policy.Detached)
	}
}

// dismiss is the network's detach (TS 23.401 5.3.8.3). The UE loses its service
// at once, and is told when it can be reached.
func (u *ue) dismiss(why *policy.Reason, detachType nas.NetworkDetachType) {
	registered := u.State == ctx.Registered
	u.detachImplicitly(why)
	if !registered {
		return
	}
	u.enqueue(&errand{procedure: procedure{kind: kindDetachNotice}, run: func() {
		u.conn.parting = s1ap.CauseDetach
		u.ask(&nas.NetworkDetachRequest{Type: detachType}, u.m.config.Timers.T3422,
			func(nas.Message) { u.succeed() }, nas.TypeDetachAccept)
	}})
}

// detachImplicitly ends the registration without a word to the UE, which learns
// of it from the reject of its next request.
func (u *ue) detachImplicitly(why *policy.Reason) {
	switch {
	case u.State != ctx.Registered:
	case why.Is(policy.ByOperator): // only what it cuts short has failed
		u.record(kindNetworkDetach, policy.Ordered)
	default:
		u.record(kindNetworkDetach, why)
	}
	u.deregister(why)
}

// deregister ends all that the UE has, except its identities and keys.
func (u *ue) deregister(why *policy.Reason) {
	u.State = ctx.Deregistered
	u.giveUpSeat()
	u.loseCS(why)
	u.setSuspended(false)
	u.OneX, u.gateway.suspension = false, nil
	if c := u.conn; c != nil && c.switching {
		u.refusePathSwitch(why)
	}
	u.conclude(why)
	u.failErrands(why, anyErrand)
	for len(u.PDNs) > 0 {
		u.closePDN(u.PDNs[0].ID())
	}
	u.m.byTEID.Remove(u.TEID, u)
	u.TEID, u.PDNs, u.BufferedUntil = 0, nil, 0
	u.dataWaiting, u.downlink = false, nil
	g := &u.gateway
	g.release, g.modify, g.connected = false, 0, false
	u.writeOffArrears()
	u.stopTimer(&u.idleTimer)
	if u.leaving != nil {
		u.leaving.command()
	}
	if c := u.conn; c != nil {
		if c.parting == s1ap.CauseNormalRelease && why.Is(policy.Detached) {
			c.parting = s1ap.CauseDetach
		}
		if c.renewGUTI = false; c.Plane == ctx.S1UPending { // the eNodeB's answer no longer matters
			c.Plane = ctx.S1U
			u.stopTimer(&c.timer)
		}
	}
}
