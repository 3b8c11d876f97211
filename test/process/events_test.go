package process

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"reveille/internal/lab/scef"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

// postWakesTo has every UE's reachability reported twice to a webhook with a secret.
func (s *site) postWakesTo(handler http.HandlerFunc) {
	s.t.Helper()
	server := httptest.NewServer(handler)
	s.t.Cleanup(server.Close)
	s.keys["events.webhook"] = server.URL + "/sesame?token=sesame"
	s.keys["subscribers.file"] = save(s.t, "sims.yaml",
		strings.Replace(subscriberFile, "count:", "monitor: [{event: ue-reachability, max_reports: 2}], count:", 1))
}

func TestReportsReachAWebhook(t *testing.T) {
	type document struct {
		Event, IMSI string
		Number      int
		Last        bool
	}
	var up atomic.Bool
	posted := make(chan document, 10)
	s := newSite(t, ownAddress())
	s.postWakesTo(func(w http.ResponseWriter, r *http.Request) {
		var d document
		if !up.Swap(true) || json.NewDecoder(r.Body).Decode(&d) != nil {
			w.WriteHeader(http.StatusServiceUnavailable)
			return
		}
		posted <- d
	})
	s.start()
	r := s.connect()
	ue := r.attach(0)
	for n := 1; n <= 2; n++ {
		if got, want := kit.Arrival(t, posted), (document{"ue-reachability", firstIMSI.String(), n, n == 2}); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
		r.idle(ue)
		r.wake(ue)
	}
	s.expectMetrics(`mme_monitoring_events_total{event="ue-reachability"} 2`, `mme_event_reports_total{result="delivered",via="webhook"} 2`,
		`mme_event_retries_total{via="webhook"} 1`, `mme_event_reports_waiting{via="webhook"} 0`)
}

func TestASilentWebhookHoldsUpNothing(t *testing.T) {
	s := newSite(t, ownAddress())
	s.postWakesTo(func(http.ResponseWriter, *http.Request) { <-t.Context().Done() })
	s.keys["events.queue"], s.keys["events.timeout"] = "1", "10m"
	d := s.start()
	s.connect().cycle()
	s.expectMetrics(`mme_event_reports_waiting{via="webhook"} 1`, `mme_event_reports_total{result="queue_full",via="webhook"} 2`)
	d.stop(syscall.SIGTERM)
	expectPhrases(t, d.log(), "events.queue is full")
	if strings.Contains(d.log(), "sesame") {
		t.Error("the log holds the webhook's secret")
	}
}

func TestReportsReachAnSCEF(t *testing.T) {
	s := newSite(t, ownAddress())
	taken := make(chan subscription.Report, 10)
	server, err := scef.Listen(scef.Config{Listen: netip.AddrPortFrom(s.s1.Addr(), 0), Take: func(r subscription.Report) error {
		taken <- r
		return nil
	}})
	must(t, err)
	t.Cleanup(server.Close)
	hss := startHSS(t, s.hssAddr(0))
	s.usePeer(hss.Addr())
	s.keys["t6a.peer"], s.keys["timers.t3413"], s.keys["paging.retries"] = server.Addr(), "1s", "0"
	s.start()
	r := s.connect()
	ue, caller := r.attach(0), r.attach(1)

	monitors := []subscription.Monitor{
		{MonitorID: subscription.MonitorID{SCEF: "scef.localdomain", Reference: 1}, Event: subscription.UEReachability, MaxReports: 1},
		{MonitorID: subscription.MonitorID{SCEF: "scef.localdomain", Reference: 2}, Event: subscription.AvailabilityAfterDDNFailure},
	}
	must(t, hss.ChangeSubscription(firstIMSI, subscription.Change{Monitors: monitors}))
	expectReport := func(of subscription.Monitor) {
		t.Helper()
		if got := kit.Arrival(t, taken); got.IMSI != firstIMSI || got.MonitorID != of.MonitorID || got.Event != of.Event {
			t.Errorf("got %+v, want a report of %+v", got, of)
		}
	}
	r.idle(ue)
	r.wake(ue)
	expectReport(monitors[0])

	r.idle(ue)
	r.Do(func() { ue.Sim.IgnorePaging = true })
	r.send(caller, firstBearer, r.address(ue))
	s.expectMetrics(`mme_pagings_total{result="unanswered"} 1`)
	r.wake(ue)
	expectReport(monitors[1])
	s.expectMetrics(`mme_event_reports_total{result="delivered",via="t6a"} 2`, `mme_event_reports_waiting{via="t6a"} 0`)
}
