package policy

import (
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
)

// GrantMUSIM returns the MUSIM features that a UE gets: those that it offers,
// unless it is attached for emergency (TS 24.301 5.5.1.2.4).
func GrantMUSIM(u *ctx.UE) (granted nas.NetworkFeatures) {
	if u.Limited() {
		return 0
	}
	offers := u.Capability.Has
	if offers(nas.CanConnectionRelease) {
		granted |= nas.FeatureConnectionRelease
	}
	if offers(nas.CanRejectPaging) {
		granted |= nas.FeatureRejectPaging
	}
	if offers(nas.CanPagingRestriction) && granted != 0 { // it travels with one of those two
		granted |= nas.FeaturePagingRestriction
	}
	if offers(nas.CanPagingCause) {
		granted |= nas.FeaturePagingCause
	}
	return granted
}

// leaving lets a UE go to its other USIM, with the paging restriction that it asks
// for. Any request without one lifts the stored one (TS 24.301 5.6.1.4.1).
func leaving(r *Request, rules *Rules, plan *Plan) *Reason {
	plan.Restricts = true
	var verdict *Reason
	switch granted := r.UE.MUSIM; {
	case r.MUSIM.UERequest == nas.ReleaseConnection && granted.Has(nas.FeatureConnectionRelease):
		verdict = ReleaseRequested
	case r.MUSIM.UERequest == nas.RejectPaging && granted.Has(nas.FeatureRejectPaging):
		verdict = PagingRejected
	default:
		return nil
	}
	var rule *Rule
	if r.Type == TAU || r.MUSIM.Restriction != nil {
		rule = rules.first(r, plan)
	}
	if r.Type == TAU && rule != nil && rule.Action == Reject { // the reject lets it go too
		return ByRule.under(rule)
	}
	plan.Leave = true
	if wish := r.MUSIM.Restriction; wish != nil {
		if plan.RestrictionResult = nas.RestrictionRejected; wish.Type != 0 && mayRestrict(r, rule) {
			plan.Restriction, plan.RestrictionResult = *wish, nas.RestrictionAccepted
		}
	}
	return verdict
}

// mayRestrict is false with an emergency bearer, for the centre may call back.
func mayRestrict(r *Request, rule *Rule) bool {
	if !r.UE.MUSIM.Has(nas.FeaturePagingRestriction) || r.emergencyBearers() {
		return false
	}
	return rule == nil || !rule.RefusesRestriction
}

// The classes that carry a call: its speech, and the IMS signalling that sets it
// up (TS 23.203 6.1.7).
const (
	conversationalVoice lte.QCI = 1
	imsSignalling       lte.QCI = 5
)

// IsVoice reports whether traffic of this class counts as a voice call.
func IsVoice(qci lte.QCI) bool { return qci == conversationalVoice || qci == imsSignalling }

// MayPage reports whether a UE's restriction lets it be paged for some bearers
// (TS 24.301 5.6.2.2.1). With none, it is for mobility management.
func MayPage(u *ctx.UE, about lte.EBISet, voice bool) bool {
	kind := u.Restriction.Type
	switch {
	case kind == 0 || kind != nas.RestrictAll && about == 0:
		return true
	case voice && (kind == nas.RestrictAllButVoice || kind == nas.RestrictAllButVoiceAndPDNs):
		return true
	case kind == nas.RestrictAllButPDNs || kind == nas.RestrictAllButVoiceAndPDNs:
		return pdnsWhere(u, func(p *ctx.PDN) bool { return p.EBIs()&about != 0 })&u.Restriction.Allowed != 0
	}
	return false
}
