package mme

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/nas/security"
	"reveille/internal/policy"
)

// rememberDetached is how long a detached UE's context is kept, so that its
// GUTI is still understood (TS 23.401 5.3.9.3).
const rememberDetached = time.Hour

// watchIdle runs the one timer that an idle UE has (TS 23.401 4.3.5.2).
func (u *ue) watchIdle() {
	switch {
	case u.idleTimer.Running():
	case u.State == ctx.Registered && u.Unreachable:
		u.startTimer(&u.idleTimer, u.m.config.Timers.ImplicitDetach, step((*ue).outOfReach))
	case u.State == ctx.Registered && u.kept.active && u.reachableFor() > restAfter:
		u.startTimer(&u.idleTimer, restAfter, step((*ue).rested))
	case u.State == ctx.Registered:
		u.startTimer(&u.idleTimer, u.reachableFor(), step((*ue).missedUpdate))
	case u.paging != nil: // it has yet to hear that it is detached
	case u.m.byIMSI.Get(u.IMSI) == u && u.m.byIMSI.Len() <= u.m.config.Limits.UEs:
		u.startTimer(&u.idleTimer, max(rememberDetached, u.GapUntil.Sub(u.now())), step((*ue).forgetAfterGap))
	default:
		u.forget()
	}
}

// reachableFor is the mobile reachable timer (TS 24.301 5.3.5).
func (u *ue) reachableFor() time.Duration {
	if u.Limited() {
		return u.Power.PeriodicTAU
	}
	// A UE that is backing off sends no periodic update.
	return max(u.Power.PeriodicTAU, u.BackOffUntil.Sub(u.IdleSince.Time())) + u.m.config.Timers.MobileReachableMargin
}

func (u *ue) missedUpdate() {
	u.kept.active = false
	if u.Unreachable = true; u.Limited() {
		u.outOfReach()
	}
}

// outOfReach lets the timer run again if the UE may be with another member.
func (u *ue) outOfReach() {
	if !u.inDoubt() {
		u.detachImplicitly(policy.Unreachable)
	}
}

// forgetAfterGap allows for a gap that was inherited after the timer had started.
func (u *ue) forgetAfterGap() {
	if !u.GapUntil.After(u.now()) {
		u.forget()
	}
}

// forget takes a detached UE out of every index. It then answers to nothing.
func (u *ue) forget() {
	if u.m.byIMSI.Get(u.IMSI) == u {
		u.m.byIMSI.Remove(u.IMSI, u)
		u.purge()
	}
	u.m.byMTMSI.Remove(u.GUTI.MTMSI, u)
	u.m.byMTMSI.Remove(u.Offered.MTMSI, u)
	u.stopTimer(&u.idleTimer)
	if u.conn == nil {
		u.Security = security.Context{}
	}
}
