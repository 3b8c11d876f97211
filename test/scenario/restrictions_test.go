package scenario

import (
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What Initial Context Setup says of where, and how, a UE may be served
// (TS 23.401 5.3.4.1 step 4).

var (
	homePLMN = lte.MustPLMN("001", "01")
	twoPLMNs = lab.Config(`mme: {extra_plmns: [{mcc: "001", mnc: "02"}]}`)
)

func restrictedBy(barred subscription.AccessRestriction) lab.UEOption {
	return lab.Subscribed(func(s *subscription.Subscription) { s.Barred = barred })
}

func TestHandoverRestrictionList(t *testing.T) {
	for name, c := range map[string]struct {
		barred subscription.AccessRestriction
		want   s1ap.RestrictionList
	}{
		"UTRAN":        {subscription.NoUTRAN, s1ap.RestrictionList{ForbiddenRATs: s1ap.ForbidUTRAN}},
		"GERAN":        {subscription.NoGERAN, s1ap.RestrictionList{ForbiddenRATs: s1ap.ForbidGERAN}},
		"both":         {subscription.NoGERAN | subscription.NoUTRAN, s1ap.RestrictionList{ForbiddenRATs: s1ap.ForbidGERANAndUTRAN}},
		"secondary NR": {subscription.NoSecondaryNR, s1ap.RestrictionList{NoSecondaryNR: true}},
		"unlicensed":   {subscription.NoUnlicensed, s1ap.RestrictionList{NoUnlicensed: true}},
		"NR in 5GS":    {subscription.NoNRIn5GS, s1ap.RestrictionList{NoNRIn5GS: true}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			c.want.Serving = homePLMN
			ue, want := l.IdleUE(restrictedBy(c.barred)), s1ap.Some(c.want)
			ue.ServiceRequest()
			kit.Same(t, "at the wake", lab.Last[s1ap.InitialContextSetupRequest](l).Restrictions, want)
			ue.HandOverS1(l.AddENB())
			kit.Same(t, "in a handover", lab.Last[s1ap.HandoverRequest](l).Restrictions, want)
			ue.HandOverX2(l.ENB)
			kit.Same(t, "in a path switch", lab.Last[s1ap.PathSwitchRequestAcknowledge](l).Restrictions, want)
		})
	}
}

func TestNoRestrictionListWithNothingToSay(t *testing.T) {
	l := lab.New(t, emergencyService)
	for _, ue := range []*lab.UE{l.IdleUE(), l.IdleUE(restrictedBy(subscription.NoUTRAN), emergencyAttach)} {
		ue.ServiceRequest()
		kit.Same(t, "the list", lab.Last[s1ap.InitialContextSetupRequest](l).Restrictions.Present, false)
	}
}

func TestRestrictionListNamesTheSelectedPLMN(t *testing.T) {
	l := lab.New(t, twoPLMNs)
	ue := l.IdleUE()
	ue.PLMN = elsewhere
	ue.TAU()
	ue.ServiceRequest()
	kit.Same(t, "the list", lab.Last[s1ap.InitialContextSetupRequest](l).Restrictions, s1ap.Some(s1ap.RestrictionList{Serving: elsewhere}))
}

func TestEnhancedCoverageRestricted(t *testing.T) {
	supports, barred := lab.Capable(nas.CanRestrictEnhancedCoverage), restrictedBy(subscription.NoEnhancedCoverage)
	for name, c := range map[string]struct {
		ue   []lab.UEOption
		want bool
	}{
		"supported and barred": {[]lab.UEOption{supports, barred}, true},
		"not barred":           {[]lab.UEOption{supports}, false},
		"not supported":        {[]lab.UEOption{barred}, false},
		"an emergency caller":  {[]lab.UEOption{supports, barred, emergencyAttach}, false},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, emergencyService)
			ue := l.IdleUE(c.ue...)
			kit.Same(t, "in the accept", ue.Grant.Features.Has(nas.FeatureRestrictEnhancedCoverage), c.want)
			l.SGW.DownlinkData(ue)
			kit.Same(t, "in the page", lab.Last[s1ap.Paging](l).EnhancedCoverageRestricted, c.want)
			kit.Same(t, "at the wake", lab.Last[s1ap.InitialContextSetupRequest](l).EnhancedCoverageRestricted, c.want)
			ue.HandOverS1(l.AddENB())
			kit.Same(t, "in a handover", lab.Last[s1ap.HandoverRequest](l).EnhancedCoverageRestricted, c.want)
			ue.HandOverX2(l.ENB)
			kit.Same(t, "in a path switch", lab.Last[s1ap.PathSwitchRequestAcknowledge](l).EnhancedCoverageRestricted, c.want)
		})
	}
}

func TestCoverageLevelIsKept(t *testing.T) {
	l := lab.New(t)
	ue, deep := l.IdleUE(), l.AddENB(lab.ExtendedCoverage)
	campOn(l, ue, deep)
	ue.Tamper(lab.BadMAC)
	ue.ServiceRequest()
	kit.Same(t, "after an unverified request", ue.Context().ExtendedCoverage, false)

	ue.Attach()
	kit.Same(t, "after an attach", ue.Context().ExtendedCoverage, true)
	campOn(l, ue, l.ENB)
	ue.ServiceRequest()
	kit.Same(t, "in normal coverage", ue.Context().ExtendedCoverage, false)
	campOn(l, ue, deep)
	ue.ServiceRequest()
	ue.GoIdle()
	kit.Same(t, "in extended coverage, and idle again", ue.Context().ExtendedCoverage, true)
}
