package policy

import (
	"cmp"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
)

// PowerRules is what the operator lets sleeping devices have.
type PowerRules struct {
	T3412          time.Duration
	PSM, EDRX      bool
	MaxActiveTime  time.Duration
	MaxPeriodicTAU time.Duration
}

// GrantPower decides a UE's timers at an attach or an update, and writes them in
// grant. What the UE does not ask for again, it loses (TS 24.301 5.3.11, 5.3.12).
func GrantPower(u *ctx.UE, offer *nas.Offer, rules PowerRules, grant *nas.Grant) ctx.Power {
	var power ctx.Power
	period := cmp.Or(u.Subscription.PeriodicTAU, rules.T3412)
	maySleep := !u.HasEmergencyPDN()

	if maySleep && rules.PSM && offer.T3324 != nil && !offer.T3324.Off() {
		grant.T3324 = new(nas.NewTimer(min(offer.T3324.Duration(), rules.MaxActiveTime)))
		power.PSM, power.ActiveTime = true, grant.T3324.Duration()
		if wish := offer.T3412Extended; wish != nil && wish.Duration() > 0 && u.Subscription.PeriodicTAU == 0 {
			period = min(wish.Duration(), rules.MaxPeriodicTAU)
		}
	}

	power.PeriodicTAU = nas.NewTimer(period).Duration()
	if offer.T3412Extended != nil || offer.ExtendedTimers && power.PeriodicTAU < period {
		grant.T3412Extended = new(nas.NewExtendedTimer(period))
		power.PeriodicTAU = grant.T3412Extended.Duration()
	}

	if maySleep && rules.EDRX && offer.EDRX != nil && offer.EDRX.Cycle(u.RAT) > 0 {
		// Several codes can mean one cycle to a UE. Only the lowest means it to an eNodeB too.
		granted := nas.EDRX{WindowCode: offer.EDRX.WindowCode}
		for granted.Cycle(u.RAT) != offer.EDRX.Cycle(u.RAT) {
			granted.CycleCode++
		}
		grant.EDRX, power.EDRX = &granted, s1ap.Some(granted)
	}
	return power
}

// radioLead is how long a page may take to reach the radio.
const radioLead = 500 * time.Millisecond

// LongestDRX is how far apart a UE's paging occasions can be (TS 36.304 7.1).
func LongestDRX(rat lte.RAT) time.Duration {
	if rat == lte.NBIoT {
		return 1024 * radioFrame
	}
	return 256 * radioFrame
}

// Listening tells when an idle UE can next be paged. A zero window means at any
// time. The reason is OK unless paging is of no use until the UE calls.
func Listening(u *ctx.UE, now time.Time) (PagingWindow, *Reason) {
	switch {
	case u.Unreachable, u.RLOS: // which has no terminating services (TS 23.401 4.3.12a)
		return PagingWindow{}, Unreachable
	case u.Suspended:
		return PagingWindow{}, Suspended
	case u.HasEmergencyPDN():
		return PagingWindow{}, OK
	}
	var window PagingWindow
	if edrx, on := u.Power.EDRX.Get(); on && edrx.Cycle(u.RAT) >= hyperframe {
		// A window is of use only if the UE's last paging occasion in it is still to come.
		length := edrx.Window(u.RAT)
		from := now.Add(min(length, LongestDRX(u.RAT)) + radioLead)
		window = NextPagingWindow(u.GUTI.MTMSI, u.RAT, edrx.Cycle(u.RAT), length, from)
		if u.Offered.MTMSI != 0 { // it may have taken that identity, and its windows with it
			if other := NextPagingWindow(u.Offered.MTMSI, u.RAT, edrx.Cycle(u.RAT), length, from); other.Opens.Before(window.Opens) {
				window = other
			}
		}
	}
	if dozesOff := u.IdleSince.Add(u.Power.ActiveTime).Time(); u.Power.PSM && (!now.Before(dozesOff) || window.Opens.After(dozesOff)) {
		return PagingWindow{}, Asleep
	}
	return window, OK
}

// OverNAS decides whether a UE's data travels in NAS messages. A UE that can do
// either gets what it prefers (TS 23.401 4.3.5.10).
func OverNAS(capability nas.UENetworkCapability, offer *nas.Offer) bool {
	prefers := offer.AdditionalUpdate != nil && offer.AdditionalUpdate.Preferred == nas.PreferControlPlane
	return capability.Has(nas.CanControlPlaneCIoT) && (prefers || !capability.Has(nas.CanS1UData))
}
