package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What the network does of its own accord: a new GUTI, the idle timers, a detach.

var shortIdleTimers = lab.Config("timers: {t3412: 2m, mobile_reachable_margin: 1m, implicit_detach: 1m}")

func TestGUTIIsRenewedWhenOld(t *testing.T) {
	l := lab.New(t, lab.Config("timers: {guti_lifetime: 1m}"))
	ue := l.IdleUE()
	seen := map[lte.GUTI]bool{ue.GUTI(): true}
	ue.Ping()
	l.ExpectNo("GUTI REALLOCATION COMMAND")
	for _, contact := range []func(){ue.ServiceRequest, func() { ue.TAU(sim.Periodic, sim.Active) }} {
		ue.GoIdle()
		l.Advance(time.Minute)
		contact()
		seen[ue.GUTI()] = true
		kit.Same(t, "the GUTI at the MME", ue.Context().GUTI, ue.GUTI())
	}
	kit.Same(t, "distinct GUTIs", len(seen), 3)
	kit.Same(t, "valid M-TMSIs", l.MME.Census().MTMSIs, 1)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=guti_reallocation", "result=accepted")
}

func TestGUTIReallocationUnanswered(t *testing.T) {
	for _, lost := range []string{"GUTI REALLOCATION COMMAND", "GUTI REALLOCATION COMPLETE"} {
		t.Run(lost, func(t *testing.T) {
			l := lab.New(t, lab.Config("timers: {guti_lifetime: 1m}"))
			ue := l.IdleUE()
			l.Advance(time.Minute)
			l.Drop(lost).Times(5)
			ue.ServiceRequest()
			l.Advance(5 * l.Settings.Timers.T3450)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=guti_reallocation", "reason=ue_silent")
			ue.Ping()
			ue.GoIdle()
			l.SGW.DownlinkData(ue) // whichever identity it has
			ue.ExpectData(1)
			kit.Same(t, "the GUTI at the MME", ue.Context().GUTI, ue.GUTI())
			kit.Same(t, "valid M-TMSIs", l.MME.Census().MTMSIs, 1)
		})
	}
}

func TestOverdueUEIsNotPagedUntilItCalls(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	ue := l.IdleUE()
	l.Advance(3*time.Minute - time.Second)
	kit.Same(t, "unreachable within the margin", ue.Context().Unreachable, false)
	l.Advance(2 * time.Second)
	l.SGW.DownlinkData(ue)
	l.ExpectFlow("Downlink Data Notification", "Downlink Data Notification Acknowledge")
	kit.Same(t, "the cause", lab.Last[gtpv2.DownlinkDataAcknowledge](l).Cause, gtpv2.UnableToPage)
	l.ExpectMetric(1, "mme_pagings_total", "result=unreachable")

	ue.TAU(sim.Periodic)
	l.Advance(2 * time.Minute) // past the implicit detach that was due
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
}

func TestImplicitDetachOfASilentUE(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	ue := l.IdleUE()
	kit.Same(t, "the wait", l.AdvanceUntil("Delete Session Request", time.Hour).Round(time.Second), 4*time.Minute)
	l.ExpectFlow("Delete Session Request", "Delete Session Response")
	l.ExpectAtRest(0)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=network_detach", "reason=unreachable")
	ue.TAU(sim.Periodic)
	ue.ExpectReject(nas.ImplicitlyDetached)

	l.Advance(time.Hour + time.Second)
	l.Expect("Purge UE Request")
	census := l.MME.Census()
	kit.Same(t, "what is left", census.Contexts+census.MTMSIs+census.TEIDs+census.Timers, 0)
}

func TestImplicitDetachOfAnEmergencyCallerHasNoMargin(t *testing.T) {
	l := lab.New(t, shortIdleTimers, lab.Config("emergency: {apn: sos}"))
	l.IdleUE(lab.Profile(func(p *sim.Profile) { p.AttachType = nas.EmergencyAttach }))
	kit.Same(t, "the wait", l.AdvanceUntil("Delete Session Request", time.Hour).Round(time.Second), 2*time.Minute)
	l.ExpectAtRest(0)
}

func TestConnectedUEHasNoIdleTimer(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	ue := l.IdleUE()
	ue.ServiceRequest()
	l.Advance(5 * time.Minute)
	ue.ExpectConnected()
}

func TestNetworkDetachReachesTheUE(t *testing.T) {
	withdrawn := subscription.Cancellation{Type: subscription.SubscriptionWithdrawn}
	for name, newUE := range map[string]func(*lab.Lab) *lab.UE{
		"connected": func(l *lab.Lab) *lab.UE { return l.ConnectedUE() },
		"idle":      func(l *lab.Lab) *lab.UE { return l.IdleUE() },
		"in eDRX":   func(l *lab.Lab) *lab.UE { return l.IdleUE(lab.EDRX(nas.EDRX{CycleCode: 3})) },
		"over NAS":  func(l *lab.Lab) *lab.UE { return l.IdleUE(lab.ControlPlane()) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := newUE(l)
			l.HSS.CancelLocation(ue, withdrawn)
			l.Advance(time.Minute)
			l.Expect("DETACH REQUEST", "DETACH ACCEPT", "UE Context Release Complete")
			l.ExpectNo("Initial Context Setup Request", "SERVICE REJECT")
			kit.Same(t, "the release's cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseDetach)
			ue.ExpectDetached()
			l.ExpectAtRest(0)
		})
	}
	t.Run("unanswered", func(t *testing.T) {
		l := lab.New(t)
		ue := l.ConnectedUE()
		l.Drop("DETACH REQUEST")
		l.HSS.CancelLocation(ue, withdrawn)
		l.Advance(5 * l.Settings.Timers.T3422)
		l.ExpectCount("DETACH REQUEST", 5)
		l.ExpectAtRest(0)
	})
	t.Run("asleep", func(t *testing.T) {
		l := lab.New(t)
		ue := l.IdleUE(lab.PSM(0, 0))
		l.HSS.CancelLocation(ue, withdrawn)
		l.ExpectFlow("Delete Session Request", "Delete Session Response")
		ue.TAU(sim.Periodic)
		ue.ExpectReject(nas.UEIdentityCannotBeDerived)
	})
}
