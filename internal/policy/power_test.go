package policy

import (
	"testing"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
)

var generous = PowerRules{T3412: 54 * time.Minute, PSM: true, EDRX: true, MaxActiveTime: time.Minute, MaxPeriodicTAU: 100 * time.Hour}

func TestGrantedTimers(t *testing.T) {
	const usual = 54 * time.Minute
	psm := func(active, periodic time.Duration) nas.Offer {
		return nas.Offer{T3324: new(nas.NewTimer(active)), T3412Extended: new(nas.NewExtendedTimer(periodic)), ExtendedTimers: true}
	}
	for name, c := range map[string]struct {
		offer              nas.Offer
		subscribed         time.Duration
		refused, emergency bool
		want               ctx.Power
	}{
		"nothing asked":   {want: ctx.Power{PeriodicTAU: usual}},
		"as asked":        {offer: psm(10*time.Second, 20*time.Hour), want: ctx.Power{PeriodicTAU: 20 * time.Hour, PSM: true, ActiveTime: 10 * time.Second}},
		"no active time":  {offer: psm(0, time.Hour), want: ctx.Power{PeriodicTAU: time.Hour, PSM: true}},
		"too much":        {offer: psm(time.Hour, 300*time.Hour), want: ctx.Power{PeriodicTAU: 100 * time.Hour, PSM: true, ActiveTime: time.Minute}},
		"T3324 off":       {offer: nas.Offer{T3324: new(nas.Timer(nas.TimerOff))}, want: ctx.Power{PeriodicTAU: usual}},
		"the HSS decides": {offer: psm(0, time.Hour), subscribed: 5 * time.Hour, want: ctx.Power{PeriodicTAU: 5 * time.Hour, PSM: true}},
		"long, extended":  {offer: nas.Offer{ExtendedTimers: true}, subscribed: 5 * time.Hour, want: ctx.Power{PeriodicTAU: 5 * time.Hour}},
		"long, an old UE": {subscribed: 5 * time.Hour, want: ctx.Power{PeriodicTAU: 186 * time.Minute}},
		"not allowed":     {offer: psm(0, time.Hour), refused: true, want: ctx.Power{PeriodicTAU: time.Hour}},
		"an emergency":    {offer: psm(0, 20*time.Hour), emergency: true, want: ctx.Power{PeriodicTAU: time.Hour}},
	} {
		u := &ctx.UE{Subscription: &subscription.Subscription{PeriodicTAU: c.subscribed}, PDNs: []ctx.PDN{{Emergency: c.emergency}}}
		rules, grant := generous, nas.Grant{}
		rules.PSM = !c.refused
		got := GrantPower(u, &c.offer, rules, &grant)
		if got != c.want || got.PSM != (grant.T3324 != nil) {
			t.Errorf("%s: got %+v with T3324 %v, want %+v", name, got, grant.T3324, c.want)
		}
		if extended := grant.T3412Extended; extended != nil && extended.Duration() != got.PeriodicTAU {
			t.Errorf("%s: the UE is told %v, but the MME counts %v", name, extended, got.PeriodicTAU)
		}
	}
}

// TS 24.008 table 10.5.5.32 reads the codes that a radio lacks as others.
func TestGrantedEDRXCycle(t *testing.T) {
	const none = -1
	for rat, want := range map[lte.RAT][16]int{
		lte.LTEM:  {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 13, 13},
		lte.NBIoT: {none, none, 2, 3, 2, 5, 2, 2, 2, 9, 10, 11, 12, 13, 14, 15},
	} {
		for code := range uint8(16) {
			u, grant := &ctx.UE{RAT: rat, Subscription: &subscription.Subscription{}}, nas.Grant{}
			power, got := GrantPower(u, &nas.Offer{EDRX: &nas.EDRX{WindowCode: 3, CycleCode: code}}, generous, &grant), none
			if edrx, on := power.EDRX.Get(); on && edrx == *grant.EDRX && edrx.WindowCode == 3 {
				got = int(edrx.CycleCode)
			}
			if got != want[code] {
				t.Errorf("%v, code %d: got %d, want %d", rat, code, got, want[code])
			}
		}
	}
}

func TestListening(t *testing.T) {
	const cycle, first = 4 * hyperframe, 2*hyperframe + 256*radioFrame // of the example's windows
	idleSince := hyperframeZero.Add(130_000 * 1024 * hyperframe)
	edrx := func(windowCode uint8) s1ap.Optional[nas.EDRX] {
		return s1ap.Some(nas.EDRX{WindowCode: windowCode, CycleCode: 3})
	}
	for name, c := range map[string]struct {
		ue           ctx.UE
		after, opens time.Duration
		want         *Reason
	}{
		"a phone":                 {want: OK},
		"overdue":                 {ue: ctx.UE{Unreachable: true}, want: Unreachable},
		"in the active time":      {ue: ctx.UE{Power: ctx.Power{PSM: true, ActiveTime: time.Minute}}, after: 59 * time.Second, want: OK},
		"after it":                {ue: ctx.UE{Power: ctx.Power{PSM: true, ActiveTime: time.Minute}}, after: time.Minute, want: Asleep},
		"an emergency":            {ue: ctx.UE{Power: ctx.Power{PSM: true, EDRX: edrx(0)}, PDNs: []ctx.PDN{{Emergency: true}}}, want: OK},
		"the shortest cycle":      {ue: ctx.UE{Power: ctx.Power{EDRX: s1ap.Some(nas.EDRX{})}}, want: OK},
		"before a window":         {ue: ctx.UE{Power: ctx.Power{EDRX: edrx(0)}}, after: first - time.Second, opens: first, want: OK},
		"in a short window":       {ue: ctx.UE{Power: ctx.Power{EDRX: edrx(0)}}, after: first, opens: first + cycle, want: OK},
		"early in a long window":  {ue: ctx.UE{Power: ctx.Power{EDRX: edrx(7)}}, after: first + 7*time.Second, opens: first, want: OK},
		"late in a long window":   {ue: ctx.UE{Power: ctx.Power{EDRX: edrx(7)}}, after: first + 8*time.Second, opens: first + cycle, want: OK},
		"a window before dozing":  {ue: ctx.UE{Power: ctx.Power{EDRX: edrx(0), PSM: true, ActiveTime: time.Minute}}, opens: first, want: OK},
		"no window before dozing": {ue: ctx.UE{Power: ctx.Power{EDRX: edrx(0), PSM: true, ActiveTime: 20 * time.Second}}, want: Asleep},
	} {
		c.ue.RAT, c.ue.GUTI.MTMSI, c.ue.IdleSince = lte.LTEM, exampleTMSI, ctx.At(idleSince)
		var opens time.Duration
		window, why := Listening(&c.ue, idleSince.Add(c.after))
		if !window.Opens.IsZero() {
			opens = window.Opens.Sub(idleSince)
		}
		if why != c.want || opens != c.opens {
			t.Errorf("%s: got %s and a window at %v, want %s and %v", name, why.Name, opens, c.want.Name, c.opens)
		}
	}
}

func TestOverNAS(t *testing.T) {
	prefers := &nas.Offer{AdditionalUpdate: &nas.AdditionalUpdateType{Preferred: nas.PreferControlPlane}}
	only := nas.UENetworkCapability{}.With(nas.CanControlPlaneCIoT)
	both := only.With(nas.CanS1UData)
	for name, c := range map[string]struct {
		capability nas.UENetworkCapability
		offer      *nas.Offer
		want       bool
	}{
		"unable":        {nas.UENetworkCapability{}, prefers, false},
		"no other way":  {only, &nas.Offer{}, true},
		"by preference": {both, prefers, true},
		"no preference": {both, &nas.Offer{}, false},
	} {
		if got := OverNAS(c.capability, c.offer); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
