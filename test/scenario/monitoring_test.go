package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// The monitoring events of TS 23.401 5.3.4.1 step 2.

var (
	reachabilityMonitor = subscription.Monitor{MonitorID: subscription.MonitorID{SCEF: "scef", Reference: 1}, Event: subscription.UEReachability}
	availabilityMonitor = subscription.Monitor{MonitorID: subscription.MonitorID{SCEF: "scef", Reference: 2}, Event: subscription.AvailabilityAfterDDNFailure}
)

func monitored(monitors ...subscription.Monitor) lab.UEOption {
	return lab.Subscribed(func(s *subscription.Subscription) { s.Monitors = monitors })
}

// expectReports takes the reports so far, which must have these numbers.
func expectReports(t *testing.T, l *lab.Lab, want ...uint32) {
	t.Helper()
	var got []uint32
	for _, r := range l.TakeReports() {
		got = append(got, r.Number)
	}
	kit.Same(t, "the numbers of the reports", got, want)
}

func wakeAndRest(ue *lab.UE) {
	ue.ServiceRequest()
	ue.GoIdle()
}

// missPaging has data come for a UE that hears none of its pages.
func missPaging(l *lab.Lab, ue *lab.UE) {
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	l.AdvanceUntil(pagingFailure, time.Minute)
}

func TestReachabilityIsReportedOnContact(t *testing.T) {
	for name, contact := range map[string]func(*lab.Lab, *lab.UE){
		"service request":          func(_ *lab.Lab, ue *lab.UE) { ue.ServiceRequest() },
		"extended service request": func(_ *lab.Lab, ue *lab.UE) { ue.ExtendedServiceRequest(nas.PacketServices) },
		"answer to paging":         func(l *lab.Lab, ue *lab.UE) { l.SGW.DownlinkData(ue) },
		"periodic update":          func(_ *lab.Lab, ue *lab.UE) { ue.TAU(sim.Periodic) },
		"update that has to authenticate": func(_ *lab.Lab, ue *lab.UE) {
			ue.Tamper(lab.BadMAC)
			ue.TAU()
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(monitored(reachabilityMonitor), lab.Subscribed(func(s *subscription.Subscription) { s.MSISDN = "447700900001" }))
			expectReports(t, l, 1) // of the attach
			l.Advance(time.Minute)
			contact(l, ue)
			kit.Same(t, "the reports", l.TakeReports(), []subscription.Report{
				{Monitor: reachabilityMonitor, IMSI: ue.IMSI, MSISDN: "447700900001", Time: l.Now(), Number: 2},
			})
			l.ExpectMetric(2, "mme_monitoring_events_total", "event=ue-reachability")
		})
	}
}

func TestReachabilityOfASleeperSaysForHowLong(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(monitored(reachabilityMonitor), lab.PSM(10*time.Second, 0), lab.ControlPlane())
	expectReports(t, l, 1)
	l.Advance(time.Minute)
	ue.ControlPlaneServiceRequest()
	kit.Same(t, "the reports", l.TakeReports(), []subscription.Report{
		{Monitor: reachabilityMonitor, IMSI: ue.IMSI, Time: l.Now(), Number: 2, AwakeUntil: l.Now().Add(10 * time.Second)},
	})
}

func TestNothingIsReportedUnasked(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	missPaging(l, ue)
	ue.ServiceRequest()
	expectReports(t, l)
	l.ExpectMetric(0, "mme_monitoring_events_total")
}

func TestNoReportWithoutAVerifiedReturnFromIdle(t *testing.T) {
	l := lab.New(t, lab.Config("emergency: {apn: sos}"))
	ue := l.IdleUE(monitored(reachabilityMonitor, availabilityMonitor))
	ue.ServiceRequest()
	earlier := ue.LastPDU()
	expectReports(t, l, 1, 2)
	ue.TAU() // while connected
	ue.GoIdle()
	missPaging(l, ue)

	keys := ue.Security
	next, _, _ := keys.AppendServiceRequest(nil)
	impostor := l.NewUE()
	lab.Alter(l, func(m *s1ap.InitialUEMessage) { m.STMSI = s1ap.Some(ue.GUTI().STMSI()) }).Times(2)
	impostor.SendPDU(earlier)
	impostor.SendPDU(lab.BadMAC(next))
	l.ExpectMetric(2, "mme_service_requests_total", "reason=bad_mac")
	ue.SwitchOff()
	ue.Attach(func(m *nas.AttachRequest) { m.Type = nas.EmergencyAttach })
	ue.ExpectConnected()
	expectReports(t, l)
}

func TestAvailabilityIsReportedOnceAfterEachFailure(t *testing.T) {
	for name, c := range map[string]struct {
		kind []lab.UEOption
		fail func(*lab.Lab, *lab.UE)
	}{
		"paging unanswered": {nil, missPaging},
		"asleep": {[]lab.UEOption{lab.PSM(0, 0)}, func(l *lab.Lab, ue *lab.UE) {
			l.SGW.DownlinkData(ue)
			l.SGW.DownlinkData(ue)
		}},
		"unreachable": {nil, func(l *lab.Lab, ue *lab.UE) {
			l.Advance(3*time.Minute + time.Second)
			l.SGW.DownlinkData(ue)
		}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, shortIdleTimers)
			ue := l.IdleUE(append(c.kind, monitored(availabilityMonitor))...)
			for n := range uint32(2) {
				wakeAndRest(ue)
				c.fail(l, ue)
				expectReports(t, l)
				kit.Same(t, "the flag", ue.Context().Watches[0].Missed, true)
				wakeAndRest(ue)
				expectReports(t, l, n+1)
			}
			l.ExpectMetric(2, "mme_monitoring_events_total", "event=availability-after-ddn-failure")
		})
	}
}

func TestAvailabilityNeedsAFailedNotification(t *testing.T) {
	for name, story := range map[string]func(*lab.Lab, *lab.UE){
		"paging answered": func(l *lab.Lab, ue *lab.UE) {
			l.Drop("Paging").Once()
			l.SGW.DownlinkData(ue)
			l.Advance(time.Minute)
			ue.ExpectData(1)
			ue.GoIdle()
		},
		"unreachable, with no data": func(l *lab.Lab, _ *lab.UE) { l.Advance(3*time.Minute + time.Second) },
		"paged in vain for signalling": func(l *lab.Lab, ue *lab.UE) {
			ue.IgnorePaging = true
			l.SGW.CreateBearer(ue, 5, lte.QoS{QCI: 8, ARP: lte.ARP{Priority: 9}})
			l.Advance(time.Minute)
			l.ExpectMetric(1, "mme_pagings_total", "result=unanswered")
		},
		"paging restricted": func(l *lab.Lab, ue *lab.UE) {
			ue.ServiceRequest()
			ue.Leave(&nas.PagingRestriction{Type: nas.RestrictAll})
			l.SGW.DownlinkData(ue)
			l.ExpectMetric(1, "mme_pagings_total", "result=restricted")
		},
		"a failure from before it was asked for": func(l *lab.Lab, ue *lab.UE) {
			_ = l.HSS.ChangeSubscription(ue, subscription.Change{DeleteSCEF: "scef"})
			missPaging(l, ue)
			_ = l.HSS.ChangeSubscription(ue, subscription.Change{Monitors: []subscription.Monitor{availabilityMonitor}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, shortIdleTimers)
			ue := l.IdleUE(monitored(availabilityMonitor), lab.MUSIM())
			story(l, ue)
			ue.ServiceRequest()
			ue.ExpectConnected()
			kit.Same(t, "the watches", len(ue.Context().Watches), 1)
			expectReports(t, l)
		})
	}
}

func TestAvailabilityOutlivesAnImplicitDetach(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	ue := l.IdleUE(monitored(availabilityMonitor))
	missPaging(l, ue)
	l.AdvanceUntil("Delete Session Request", 5*time.Minute)
	ue.ServiceRequest()
	ue.ExpectDetached()
	expectReports(t, l)
	ue.Attach()
	expectReports(t, l, 1)
}

func TestReportCountSurvivesAttachingAgain(t *testing.T) {
	l, thrice := lab.New(t), reachabilityMonitor
	thrice.MaxReports = 3
	ue := l.IdleUE(monitored(thrice))

	// Nor is it lost to an attach that fails, or to a change that overtakes the subscription.
	l.HSS.LocationError = subscription.ErrRoamingNotAllowed
	ue.Attach()
	l.HSS.LocationError = nil
	answer := l.Hold("Update Location Answer").Once()
	ue.Attach()
	kit.Same(t, "the answer", l.HSS.ChangeSubscription(ue, subscription.Change{MSISDN: new(lte.MSISDN("1"))}), nil)
	answer.Release()

	for range 2 {
		ue.SwitchOff()
		ue.Attach()
	}
	ue.GoIdle()
	ue.ServiceRequest()
	expectReports(t, l, 1, 2, 3)
}

func TestMonitoringEndsAtItsTime(t *testing.T) {
	l := lab.New(t)
	brief := reachabilityMonitor
	brief.Expires = l.Now().Add(time.Minute)
	ue := l.IdleUE(monitored(brief))
	for range 2 {
		l.Advance(30 * time.Second)
		wakeAndRest(ue)
	}
	expectReports(t, l, 1, 2)
}

func TestHSSSetsAndDeletesMonitors(t *testing.T) {
	l := lab.New(t)
	ue, twice := l.IdleUE(), []subscription.Monitor{reachabilityMonitor}
	twice[0].MaxReports = 2
	longer := []subscription.Monitor{reachabilityMonitor}
	for _, step := range []struct {
		change subscription.Change
		answer error
		want   []uint32
	}{
		{subscription.Change{Monitors: twice}, nil, []uint32{1}},
		{subscription.Change{Monitors: twice}, nil, []uint32{2}}, // as after a failover
		{subscription.Change{Monitors: twice}, nil, nil},
		{subscription.Change{Monitors: twice, DeleteMonitors: twice}, nil, []uint32{1}},
		{subscription.Change{Monitors: longer}, nil, []uint32{1}},
		{subscription.Change{DeleteSCEF: "another"}, nil, []uint32{2}},
		{subscription.Change{DeleteMonitors: longer}, nil, nil},
		{subscription.Change{DeleteMonitors: longer}, subscription.MonitorFaults{longer[0].MonitorID: subscription.MonitorUnknown}, nil},
	} {
		kit.Same(t, "the answer", l.HSS.ChangeSubscription(ue, step.change), step.answer)
		wakeAndRest(ue)
		expectReports(t, l, step.want...)
	}
	kit.Same(t, "the watches", len(ue.Context().Watches), 0)
}
