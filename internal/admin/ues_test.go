package admin_test

import (
	"errors"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"reveille/internal/admin"
	"reveille/internal/admin/api"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
	"reveille/test/lab"
)

func newLab(t *testing.T) (*lab.Lab, admin.Deps) {
	t.Helper()
	l := lab.New(t)
	return l, admin.Deps{MME: l.MME, Address: l.Settings.S11.Advertise, Metrics: prometheus.NewRegistry(), Ready: func() error { return nil }}
}

func pathOf(ue *lab.UE) string { return "/ues/" + ue.IMSI.String() }

func latest(t *testing.T, d admin.Deps, ue *lab.UE) api.Decision {
	t.Helper()
	return admin.Ask[api.Why](t, d, "GET "+pathOf(ue)+"/why", 200).Decisions[0]
}

func TestUEsComeInPagesAndAreFoundByAnyIdentity(t *testing.T) {
	l, d := newLab(t)
	var want []string
	for range 6 {
		want = append(want, l.IdleUE().IMSI.String())
	}
	ue := l.ConnectedUE()
	want = append(want, ue.IMSI.String())
	list := func(query string) (imsis []string, next string) {
		page := admin.Ask[api.UEPage](t, d, "GET /ues?"+query, 200)
		for _, ue := range page.UEs {
			imsis = append(imsis, ue.IMSI)
		}
		return imsis, page.Next
	}
	got, next := list("limit=3")
	for next != "" {
		var more []string
		more, next = list("limit=3&after=" + next)
		got = append(got, more...)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	guti := ue.Context().GUTI
	for query, want := range map[string][]string{
		"search=00101": want, "search=0101": nil, "search=" + want[2]: want[2:3], "state=connected": want[6:], "state=idle": want[:6],
		"search=" + guti.String(): want[6:], "search=" + guti.STMSI().String(): want[6:], "search=" + guti.MTMSI.String(): want[6:],
		"search=99-" + guti.MTMSI.String(): nil,
	} {
		if got, _ := list(query); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", query, got, want)
		}
	}
	if shown := admin.Ask[api.UE](t, d, "GET /ues/"+url.PathEscape(guti.String()), 200); shown.IMSI != want[6] || shown.Bearers[0].ENBTunnel == "" {
		t.Errorf("%+v", shown)
	}
	if enbs := admin.Ask[api.ENBs](t, d, "GET /enbs", 200).ENBs; len(enbs) != 1 || enbs[0].Name != "enb1" || enbs[0].Connections != 1 {
		t.Errorf("%+v", enbs)
	}
}

func TestBadRequestsAreExplained(t *testing.T) {
	l, d := newLab(t)
	d.Reload = func() (api.Reload, error) { return api.Reload{}, errors.New("mme.yaml:3: unknown key") }
	idle := pathOf(l.IdleUE())
	for request, status := range map[string]int{
		"GET /ues?limit=0": 400, "GET /ues?limit=1001": 400, "GET /ues?state=asleep": 400, "GET /ues?after=x": 400, "GET /ues?search=%3Cb%3E": 400,
		"GET /ues/12": 400, "GET /ues/001019999999999": 404, "POST /ues/001019999999999/page": 404, "GET /ues/1-c0ffee01/why": 404,
		"POST " + idle + "/release": 409, "POST " + idle + "/detach?reattach=perhaps": 400, "GET " + idle + "/detach": 405,
		"POST " + idle + "/trace?seconds=0": 400, "GET /nothing": 404, "POST /reload": 422,
	} {
		if admin.Ask[api.Error](t, d, request, status).Message == "" {
			t.Errorf("%s: no reason is given", request)
		}
	}
	l.ExpectAtRest(1)
}

func TestWhyOutlivesARefusedAttach(t *testing.T) {
	l, d := newLab(t)
	ue := l.NewUE(lab.Unknown())
	ue.Attach()
	why := admin.Ask[api.Why](t, d, "GET "+pathOf(ue)+"/why", 200)
	got := why.Decisions[0]
	if why.State != api.Unknown || got.Reason != "hss_refused" || got.EMMCause != 8 || !got.Unproven || got.Clause == "" || !strings.Contains(got.Detail, "does not know") {
		t.Errorf("%+v", why)
	}
	if all := admin.Ask[api.Decisions](t, d, "GET /refusals?limit=5", 200).Decisions; len(all) != 1 || all[0] != got {
		t.Errorf("%+v", all)
	}
}

func TestWhyTellsOfAGapAndOfAForgery(t *testing.T) {
	l, d := newLab(t)
	ue := l.IdleUE(lab.Subscribed(func(s *subscription.Subscription) { s.ServiceGap = time.Hour }))
	ue.ServiceRequest()
	shown := admin.Ask[api.UE](t, d, "GET "+pathOf(ue), 200)
	if got := shown.Decisions[0]; got.Reason != "service_gap" || got.EMMCause != 22 || !strings.HasPrefix(got.BackOff, "T3346") || shown.Restrictions[0].Name != "service_gap" {
		t.Errorf("%+v", shown)
	}
	if !slices.ContainsFunc(shown.Timers, func(timer api.Timer) bool {
		return timer.Name == "mobile_reachable" && timer.Expires.Sub(l.Now()) > 54*time.Minute
	}) {
		t.Errorf("%+v", shown.Timers)
	}
	victim := l.IdleUE()
	victim.Tamper(lab.BadMAC)
	victim.ServiceRequest()
	if got := latest(t, d, victim); got.Reason != "bad_mac" || !got.Unproven {
		t.Errorf("%+v", got)
	}
}

func TestOrders(t *testing.T) {
	l, d := newLab(t)
	ue := l.IdleUE()
	order := func(what string) {
		admin.Ask[api.Done](t, d, "POST "+pathOf(ue)+what, 200)
		l.Settle()
	}
	order("/page")
	l.Expect("Paging", "SERVICE REQUEST", "Modify Bearer Response")
	ue.ExpectConnected()
	if got := latest(t, d, ue); got.Procedure != "operator_page" || got.Result != "accepted" {
		t.Errorf("%+v", got)
	}
	admin.Ask[api.Error](t, d, "POST "+pathOf(ue)+"/page", 409)

	order("/release")
	ue.ExpectIdle()
	if cause := lab.Last[s1ap.UEContextReleaseCommand](l).Cause; cause != s1ap.CauseOMIntervention {
		t.Error(cause)
	}
	ue.IgnorePaging = true
	order("/page")
	l.Advance(time.Minute)
	if got := latest(t, d, ue); got.Procedure != "operator_page" || got.Result != "failed" {
		t.Errorf("%+v", got)
	}
	ue.IgnorePaging = false
	order("/detach?reattach=false")
	ue.ExpectDetached()
	if got := lab.Last[nas.NetworkDetachRequest](l).Type; got != nas.ReattachNotRequired {
		t.Error(got)
	}
	if got := admin.Ask[api.Why](t, d, "GET "+pathOf(ue)+"/why", 200).Decisions[1]; got.Reason != "not_registered" || got.Cause != "" {
		t.Errorf("the answer to the page got no SERVICE REJECT, and so no cause: %+v", got)
	}
	l.ExpectMetric(1, "mme_procedures_total", "procedure=network_detach", "result=accepted", "reason=ordered")
	admin.Ask[api.Error](t, d, "POST "+pathOf(ue)+"/detach", 409)
}

func TestSummaryAndReloadAreAsDescribed(t *testing.T) {
	_, d := newLab(t)
	d.Ready = func() error { return errors.New("draining") }
	d.Reload = func() (api.Reload, error) { return api.Reload{Rules: 2}, nil }
	if admin.Ask[api.Reload](t, d, "POST /reload", 200).Rules != 2 || admin.Ask[api.Summary](t, d, "GET /summary", 200).NotReady != "draining" {
		t.Error("an answer is not the daemon's")
	}
}
