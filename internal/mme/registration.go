package mme

import (
	"math/rand/v2"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// takeSeat counts the UE against limits.ues, and reports whether there is room.
// There always is for a subscriber's emergency call, and for a UE that attaches again.
// Unauthenticated callers could be without number, so they get only as much again.
func (u *ue) takeSeat(imsi lte.IMSI, emergency bool) bool {
	old, limit := u.m.byIMSI.Get(imsi), int64(u.m.config.Limits.UEs)
	entitled := emergency && imsi != 0 || old != nil && old.seated.Load()
	u.seated.Store(true)
	if taken := u.m.seats.Add(1); taken <= limit || entitled || emergency && taken <= 2*limit {
		return true
	}
	u.m.refused.ues.Add(1)
	return false
}

// waitForSeat is the back-off at limits.ues: at random, or they would all return together.
func waitForSeat() *nas.Timer { return new(nas.NewTimer(2*time.Minute + rand.N(8*time.Minute))) }

func (u *ue) giveUpSeat() {
	if u.seated.Swap(false) {
		u.m.seats.Add(-1)
	}
}

// keepOffer stores what a UE says about itself in an attach or an update.
func (u *ue) keepOffer(capability *nas.UENetworkCapability, offer *nas.Offer) {
	if capability != nil {
		u.Capability, u.Algorithms = *capability, capability.Security(offer.MSNetworkCapability)
		u.AdditionalSecurity = ctx.Share(offer.AdditionalSecurity)
	}
	if offer.DRX != nil {
		u.DRX = s1ap.DRX(offer.DRX.Frames())
	}
	if offer.NBIoTDRX != nil {
		u.NBIoTDRX = s1ap.DRX(offer.NBIoTDRX.Frames())
	}
}

// grant registers the UE where it is, and returns what both accepts tell it.
func (u *ue) grant(offer *nas.Offer) nas.Grant {
	config := u.m.config
	u.Area = u.m.taiList(u.Location.TAI)
	u.MUSIM = policy.GrantMUSIM(&u.UE)
	grant := nas.Grant{Features: u.features(), T3447: policy.GapTimer(&u.UE)}
	u.GapTold = grant.T3447 != nil
	u.Power = policy.GrantPower(&u.UE, offer, policy.PowerRules{
		T3412:          config.Timers.T3412,
		PSM:            config.IoT.PSM,
		EDRX:           config.IoT.EDRX,
		MaxActiveTime:  config.IoT.MaxActiveTime,
		MaxPeriodicTAU: config.IoT.MaxPeriodicTAU,
	}, &grant)
	if u.RAT == lte.NBIoT {
		grant.NBIoTDRX = offer.NBIoTDRX
	}
	for _, number := range config.Emergency.Numbers {
		grant.EmergencyNumbers = append(grant.EmergencyNumbers, nas.EmergencyNumber{Number: number})
	}
	u.grantRadioID(&grant)
	u.commit()
	return grant
}

// t3412 is the periodic timer as far as the short IE can say it.
func (u *ue) t3412() nas.Timer { return nas.NewTimer(u.Power.PeriodicTAU) }

func (u *ue) features() nas.NetworkFeatures {
	features := u.MUSIM
	offer := func(feature nas.NetworkFeatures, offered bool) {
		if offered {
			features |= feature
		}
	}
	voice := u.RAT != lte.NBIoT
	offer(nas.FeatureExtendedServiceRequest, u.m.config.MME.ExtendedServiceRequest)
	offer(nas.FeatureIMSVoice, voice && u.m.config.MME.IMSVoice)
	offer(nas.FeatureEmergencyBearers, voice && u.m.config.Emergency.APN != "")
	offer(nas.FeatureEPCO, u.Capability.Has(nas.CanEPCO))
	offer(nas.FeatureControlPlaneCIoT, u.ControlPlane)
	offer(nas.FeatureS1UData, u.Capability.Has(nas.CanS1UData))
	offer(nas.FeatureRestrictEnhancedCoverage, policy.CoverageRestricted(&u.UE))
	return features
}

// inform sends the network's name and the time (TS 24.301 5.4.5).
func (u *ue) inform() {
	own, now := &u.m.config.MME, u.localTime()
	var saving uint8
	if now.IsDST() {
		saving = 1
	}
	u.sendNAS(&nas.EMMInformation{
		FullName:       nas.NetworkName(own.NetworkName),
		ShortName:      nas.NetworkName(own.NetworkShortName),
		Zone:           new(nas.ZoneOf(now)),
		Time:           now,
		DaylightSaving: &saving,
	})
}
