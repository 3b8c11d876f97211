package lab

import (
	"time"

	"reveille/internal/nas"
	"reveille/internal/sim"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
)

// UEOption changes how a UE is made.
type UEOption func(*uePlan)

type uePlan struct {
	sim.Profile
	enb          *ENB
	subscription *subscription.Subscription
	unknown      bool
	obedient     bool
}

// Profile changes what the UE is and asks for.
func Profile(change func(*sim.Profile)) UEOption { return func(p *uePlan) { change(&p.Profile) } }

// Subscribed changes its subscription from subscribers.DefaultSubscription.
func Subscribed(change func(*subscription.Subscription)) UEOption {
	return func(p *uePlan) {
		if p.subscription == nil {
			p.subscription = new(*subscribers.DefaultSubscription())
			p.subscription.APNs = append([]subscription.APN(nil), p.subscription.APNs...)
		}
		change(p.subscription)
	}
}

// Unknown gives it an IMSI that the HSS lacks.
func Unknown() UEOption { return func(p *uePlan) { p.unknown = true } }

// At has it camp on an eNodeB other than the first.
func At(e *ENB) UEOption { return func(p *uePlan) { p.enb = e } }

// Capable adds to its network capability.
func Capable(more ...nas.Capability) UEOption {
	return func(p *uePlan) { p.Capability = p.Capability.With(more...) }
}

// PSM has it ask for power saving mode, and for an extended T3412 unless that is zero.
func PSM(active, periodic time.Duration) UEOption {
	return func(p *uePlan) {
		p.Offer.T3324, p.Offer.ExtendedTimers = new(nas.NewTimer(active)), true
		if periodic != 0 {
			p.Offer.T3412Extended = new(nas.NewExtendedTimer(periodic))
		}
	}
}

// EDRX has it ask for extended DRX.
func EDRX(e nas.EDRX) UEOption { return func(p *uePlan) { p.Offer.EDRX = &e } }

// ControlPlane has it prefer data over NAS, while able to use S1-U too.
func ControlPlane() UEOption {
	return func(p *uePlan) {
		p.Capability = p.Capability.With(nas.CanControlPlaneCIoT, nas.CanS1UData)
		p.Offer.AdditionalUpdate = &nas.AdditionalUpdateType{Preferred: nas.PreferControlPlane}
	}
}

// MUSIM has it offer all that a UE with several USIMs can, but for collision control.
func MUSIM() UEOption {
	return Capable(nas.CanConnectionRelease, nas.CanRejectPaging, nas.CanPagingRestriction, nas.CanPagingCause)
}

// RACS has it support radio capability IDs, with one from its manufacturer unless
// that is empty.
func RACS(id nas.RadioCapabilityID) UEOption {
	return func(p *uePlan) { p.Capability, p.ManufacturerID = p.Capability.With(nas.CanRACS), id }
}

// RLOS has it attach for restricted local operator services.
func RLOS() UEOption { return func(p *uePlan) { p.AttachType = nas.RLOSAttach } }

// Combined has it attach for the CS domain too.
func Combined() UEOption { return func(p *uePlan) { p.AttachType = nas.CombinedAttach } }

// OneX has its calls fall back to cdma2000 1x.
func OneX() UEOption { return func(p *uePlan) { p.OneX = true } }

// Obedient has it follow the state machine of package service: see sim.UE.Obey.
func Obedient() UEOption { return func(p *uePlan) { p.obedient = true } }

// WithoutSIM leaves it only its IMEI.
func WithoutSIM() UEOption { return func(p *uePlan) { p.IMSI = 0 } }

// LowPriority has it say so in its requests and its RRC cause.
func LowPriority() UEOption { return func(p *uePlan) { p.Offer.LowPriority = true } }
