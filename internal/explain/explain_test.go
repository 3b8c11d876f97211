package explain

import (
	"slices"
	"strings"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/internal/settings"
	"reveille/internal/subscribers"
	"reveille/test/kit"
)

var imsi = lte.MustIMSI("001010000000001")

func explain(t *testing.T, d Description) (*Explanation, error) {
	t.Helper()
	sims, err := subscribers.Parse("sims.yaml", []byte(`subscribers:
  - {imsi: "001010000000001", k: 465b5ce8b199b49faa5f0a2ee238a6bc, opc: 465b5ce8b199b49faa5f0a2ee238a6bc,
     apns: [{name: internet}, {name: ims}], barred: [nb-iot], service_gap: 1h}`))
	kit.Must(t, err)
	config := settings.Default()
	config.Policy.Reauthenticate.Age = time.Hour
	config.Policy.List = []policy.Rule{{Name: "guests", Match: policy.Match{Groups: []string{"guests"}}, Action: policy.Reject, Cause: nas.NoSuitableCells}}
	if d.At = time.Unix(1e9, 0); d.IMSI == 0 {
		d.IMSI = imsi
	}
	return Explain(d, config, sims)
}

func TestEveryCheckCanBeMadeToSpeak(t *testing.T) {
	internet, ims := []lte.APN{"internet"}, []lte.APN{"ims"}
	spoken := map[string]bool{}
	for _, c := range []struct {
		Description
		check, reason, effect string
	}{
		{Description{Detached: true}, "registered", "not_registered", ""},
		{Description{TAC: 8}, "served area", "area_not_served", ""},
		{Description{PLMN: lte.MustPLMN("999", "70")}, "served area", "area_not_served", ""},
		{Description{RAT: lte.NBIoT}, "radio access", "rat_barred", ""},
		{Description{APNs: internet, Lost: internet}, "bearer status", "no_bearers", ""},
		{Description{APNs: []lte.APN{"internet", "ims"}, Lost: ims}, "bearer status", "ok", "to ims is dropped"},
		{Description{CSG: s1ap.Some[lte.CSGID](0)}, "closed cell", "not_csg_member", ""},
		{Description{CSG: s1ap.Some[lte.CSGID](0), APNs: ims, Emergency: true}, "closed cell", "emergency_alone", "for emergency alone"},
		{Description{LIPA: ims, Moved: true}, "local IP access", "lipa_left", ""},
		{Description{APNs: internet, LIPA: ims, Moved: true}, "local IP access", "ok", "to ims is dropped"},
		{Description{MUSIM: nas.RejectPaging, Restrict: true}, "MUSIM", "paging_rejected", "restriction is stored"},
		{Description{KeyAge: time.Hour}, "authentication", "ok", "new keys"},
		{Description{GapLeft: time.Minute}, "service gap", "service_gap", ""},
		{Description{GapLeft: time.Minute, Type: policy.TAU, Active: true}, "service gap", "service_gap", ""},
		{Description{Congestion: policy.Moderate}, "congestion", "congestion", ""},
		{Description{Congestion: policy.Light, LowPriority: true, Type: policy.Attach}, "congestion", "congestion", ""},
		{Description{OverRate: true, Type: policy.ControlPlane, Data: true}, "congestion", "over_rate", ""},
		{Description{Groups: []string{"guests"}}, "operator's rules", "rule", ""},
		{Description{SIPTO: ims, Moved: true}, "local offload", "sipto_left", ""},
		{Description{Type: policy.OriginatingCSFB}, "CS fallback", "no_cs_domain", ""},
	} {
		e, err := explain(t, c.Description)
		kit.Must(t, err)
		check := e.Checks[slices.IndexFunc(e.Checks, func(k Check) bool { return k.Name == c.check })]
		rejected := check.Verdict == Reject && !slices.ContainsFunc(e.Checks, func(k Check) bool { return k.Effects != nil })
		if e.Outcome.Reason != c.reason || rejected != (c.effect == "") || !strings.Contains(strings.Join(check.Effects, "\n"), c.effect) {
			t.Errorf("want %s and %q from %s:\n%s", c.reason, c.effect, c.check, e)
		}
		spoken[c.check] = true
	}
	for _, c := range policy.Checks() {
		if !spoken[c.Name] {
			t.Errorf("no description reaches the check %q", c.Name)
		}
	}
}

func TestHarmlessDescriptionsAreAccepted(t *testing.T) {
	for _, d := range []Description{
		{}, {Type: policy.Attach}, {Type: policy.TAU, GapLeft: time.Minute}, {Paged: true, GapLeft: time.Minute},
		{CSG: s1ap.Some[lte.CSGID](1), Hybrid: true}, {LIPA: []lte.APN{"ims"}, SIPTO: []lte.APN{"internet"}},
		{Congestion: policy.Light}, {Congestion: policy.Severe, Paged: true}, {Congestion: policy.Critical, Emergency: true},
		{Emergency: true, RAT: lte.NBIoT, Groups: []string{"guests"}},
	} {
		if e, err := explain(t, d); err != nil || e.Outcome.Reason != "ok" {
			t.Errorf("%+v: %v\n%s", d, err, e)
		}
	}
}

func TestImpossibleDescriptionsAreRefused(t *testing.T) {
	for want, d := range map[string]Description{
		"not among the subscribers": {IMSI: imsi + 1},
		"has no APN mms":            {APNs: []lte.APN{"mms"}},
		"name it with --apn too":    {Lost: []lte.APN{"ims"}},
		"at most 10 APNs":           {APNs: slices.Repeat([]lte.APN{"ims"}, 11)},
		"needs the cell's --csg":    {Hybrid: true},
		"only with --musim":         {Restrict: true},
		"try --type extended":       {Type: policy.Service, MUSIM: nas.ReleaseConnection},
		"asks for one --apn":        {Type: policy.Attach, LIPA: []lte.APN{"ims"}},
	} {
		if _, err := explain(t, d); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnAssumedSubscriptionIsOwnedUpTo(t *testing.T) {
	if e, err := Explain(Description{IMSI: imsi}, settings.Default(), nil); err != nil || !strings.Contains(e.String(), "the default one stands in") {
		t.Error(err, e)
	}
}
