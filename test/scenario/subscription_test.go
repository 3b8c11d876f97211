package scenario

import (
	"errors"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What the HSS asks of the MME, and is told by it (TS 29.272 5.2).

var (
	withdrawal = subscription.Cancellation{Type: subscription.SubscriptionWithdrawn}
	withoutIMS = subscription.Change{DeleteAPNs: []subscription.ContextID{imsProfile.ID}}
)

func changeSubscription(t *testing.T, l *lab.Lab, ue *lab.UE, c subscription.Change) {
	t.Helper()
	if err := l.HSS.ChangeSubscription(ue, c); err != nil {
		t.Fatal(err)
	}
}

func expectForgotten(t *testing.T, l *lab.Lab) {
	t.Helper()
	l.ExpectAtRest(0)
	c := l.MME.Census()
	kit.Same(t, "what is left", c.Contexts+c.MTMSIs+c.TEIDs+c.Timers, 0)
}

func TestCancelLocation(t *testing.T) {
	for name, newUE := range map[string]func(*lab.Lab, ...lab.UEOption) *lab.UE{
		"connected": (*lab.Lab).ConnectedUE, "idle": (*lab.Lab).IdleUE,
	} {
		for want, reattach := range map[nas.NetworkDetachType]bool{nas.ReattachRequired: true, nas.ReattachNotRequired: false} {
			t.Run(name+", "+want.String(), func(t *testing.T) {
				l := lab.New(t)
				ue := newUE(l)
				l.HSS.CancelLocation(ue, subscription.Cancellation{Type: subscription.SubscriptionWithdrawn, Reattach: reattach})
				kit.Same(t, "the detach type", lab.Last[nas.NetworkDetachRequest](l).Type, want)
				ue.ExpectDetached()
				expectForgotten(t, l)
				l.ExpectNo("Purge UE Request")
				expectEnded(l, "network_detach", "withdrawn")
			})
		}
		t.Run(name+", moved away", func(t *testing.T) {
			l := lab.New(t)
			l.HSS.CancelLocation(newUE(l), subscription.Cancellation{Type: subscription.MovedToMME})
			l.ExpectNo("Paging", "DETACH REQUEST", "Purge UE Request")
			expectForgotten(t, l)
		})
	}
}

func TestCancelledUEIsNotFound(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.IgnorePaging = true
	l.HSS.CancelLocation(ue, withdrawal)
	l.Advance(time.Minute)
	expectForgotten(t, l)
	ue.ServiceRequest()
	ue.ExpectReject(nas.UEIdentityCannotBeDerived)
}

func TestCancelLocationDuringAttach(t *testing.T) {
	for _, held := range []string{"Update Location Answer", "Create Session Response", "ATTACH COMPLETE"} {
		t.Run(held, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			slow := l.Hold(held)
			ue.Attach()
			l.HSS.CancelLocation(ue, withdrawal)
			slow.Release()
			expectForgotten(t, l)
		})
	}
}

func TestCancelledUEOpensNoPDN(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Together(func() {
		ue.ConnectPDN(imsPDN)
		l.HSS.CancelLocation(ue, withdrawal)
	})
	l.ExpectNo("Create Session Request")
	expectForgotten(t, l)
}

func TestNewUEAMBR(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	changeSubscription(t, l, ue, subscription.Change{AMBR: new(megabits(1, 2))})
	l.ExpectFlow("UE Context Modification Request", "UE Context Modification Response")
	kit.Same(t, "the UE-AMBR", ue.UEAMBR, megabits(1, 2))

	ue.GoIdle()
	l.Forget()
	changeSubscription(t, l, ue, subscription.Change{AMBR: new(megabits(3, 4))})
	l.ExpectFlow()
	ue.ServiceRequest()
	kit.Same(t, "the UE-AMBR at the next wake", ue.UEAMBR, megabits(3, 4))
}

func TestNewSubscribedQoS(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	slow := l.Hold("Modify Bearer Command")
	profile := imsProfile
	for qci := range lte.QCI(4) {
		profile.QoS.QCI = 6 + qci
		changeSubscription(t, l, ue, subscription.Change{APNs: []subscription.APN{profile}})
	}
	slow.Release()
	l.Expect("Modify Bearer Command", "Update Bearer Request", "E-RAB Modify Request", "Update Bearer Response")
	l.ExpectCount("Modify Bearer Command", 2) // the first, and one for all that piled up behind it
	kit.Same(t, "the command's QoS", lab.Last[gtpv2.ModifyBearerCommand](l).Bearers[0].QoS, profile.QoS)
	kit.Same(t, "the UE's QCI", ue.Bearer(6).QoS.QCI, 9)
}

func TestAPNIsWithdrawn(t *testing.T) {
	t.Run("connected", func(t *testing.T) {
		l := lab.New(t)
		ue := twoPDNs(l)
		changeSubscription(t, l, ue, withoutIMS)
		l.Expect("DEACTIVATE EPS BEARER CONTEXT REQUEST", "Delete Session Request")
		ue.ExpectBearers(5)
		ue.ConnectPDN(imsPDN)
		ue.ExpectESMReject(nas.ESMUnknownAPN)
	})
	t.Run("idle", func(t *testing.T) {
		l := lab.New(t)
		ue := twoPDNs(l)
		ue.GoIdle()
		changeSubscription(t, l, ue, withoutIMS)
		l.ExpectNo("Paging")
		ue.ServiceRequest()
		ue.ExpectBearers(5)
	})
	t.Run("the last in use", func(t *testing.T) {
		l := lab.New(t)
		ue := twoPDNs(l)
		ue.DisconnectPDN(5)
		changeSubscription(t, l, ue, withoutIMS)
		kit.Same(t, "the detach type", lab.Last[nas.NetworkDetachRequest](l).Type, nas.ReattachRequired)
		ue.ExpectDetached()
	})
	t.Run("while it is being connected", func(t *testing.T) {
		l := lab.New(t)
		ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
		slow := l.Hold("Create Session Response")
		ue.ConnectPDN(imsPDN)
		changeSubscription(t, l, ue, withoutIMS)
		slow.Release()
		ue.ExpectBearers(5)
	})
}

func TestSubscriptionChangeIsRefused(t *testing.T) {
	l := lab.New(t)
	if err := l.HSS.ChangeSubscription(l.NewUE(), withoutIMS); !errors.Is(err, subscription.ErrUserUnknown) {
		t.Errorf("a change for an unknown UE gave %v", err)
	}
	ue := twoPDNs(l)
	if l.HSS.ChangeSubscription(ue, subscription.Change{DeleteAPNs: []subscription.ContextID{1, 2}}) == nil {
		t.Error("the default APN was withdrawn")
	}
	ue.ExpectBearers(5, 6)
}

func TestBarIsInserted(t *testing.T) {
	for name, bar := range map[string]subscription.Change{
		"packet services": {PacketBarred: new(true)},
		"radio access":    {Barred: new(subscription.NoWBEUTRAN)},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			changeSubscription(t, l, ue, bar)
			l.Expect("Paging", "DETACH REQUEST")
			ue.ExpectDetached()
		})
		t.Run(name+", during the attach", func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			slow := l.Hold("Create Session Response")
			ue.Attach()
			changeSubscription(t, l, ue, bar)
			slow.Release()
			ue.ExpectDetached()
			l.ExpectAtRest(0)
		})
	}
}

func TestAccessRestrictionsAtAttach(t *testing.T) {
	l := lab.New(t)
	barred := func(bits subscription.AccessRestriction) lab.UEOption {
		return lab.Subscribed(func(s *subscription.Subscription) { s.Barred = bits })
	}
	narrow := lab.At(l.AddENB(lab.NBIoT, lab.InTAC(8)))
	for _, ue := range []*lab.UE{l.NewUE(barred(subscription.NoWBEUTRAN)), l.NewUE(barred(subscription.NoNBIoT), narrow)} {
		ue.Attach()
		ue.ExpectReject(nas.NoSuitableCells)
	}
	ue := l.NewUE(lab.Subscribed(func(s *subscription.Subscription) { s.PacketBarred = true }))
	ue.Attach()
	ue.ExpectESMReject(nas.ESMOperatorDeterminedBarring)
	l.ExpectNo("Create Session Request")
	l.IdleUE(barred(subscription.NoNBIoT))
	l.IdleUE(barred(subscription.NoWBEUTRAN), narrow)
	l.ExpectAtRest(2)
}

func TestPurge(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.Detach()
	l.ExpectNo("Purge UE Request")
	l.Advance(time.Hour + time.Minute)
	kit.Same(t, "the IMSI that is purged", *lab.Last[lte.IMSI](l), ue.IMSI)
	expectForgotten(t, l)
}

func TestNoPurgeAfterANewAttach(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.Detach()
	ue.Attach()
	l.Advance(time.Hour + time.Minute)
	l.ExpectNo("Purge UE Request")
}

func TestReachabilityIsReportedOnce(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	changeSubscription(t, l, ue, subscription.Change{ReportReachability: true})
	l.ExpectFlow()
	for range 2 {
		ue.ServiceRequest()
		ue.GoIdle()
	}
	l.ExpectCount("Notify Request", 1)
	kit.Same(t, "the notification", *lab.Last[subscription.Notification](l), subscription.Notification{IMSI: ue.IMSI, Reachable: true})
}

func TestHSSReset(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.HSS.Restart()
	l.ExpectFlow()
	l.Drop("Update Location Request").Once()
	for range 3 { // the UE is served while the HSS is away
		ue.Ping()
		ue.GoIdle()
		l.Advance(2 * l.Settings.S6a.Timeout)
	}
	l.ExpectCount("Update Location Request", 2)
	kit.Same(t, "the initial attach flag", lab.Last[subscription.LocationUpdate](l).Initial, false)
}

func TestHSSResetLosesTheSubscriber(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.HSS.Restart()
	l.HSS.LocationError = subscription.ErrUserUnknown
	ue.ServiceRequest()
	ue.ExpectDetached()
	ue.Attach()
	ue.ExpectReject(nas.EPSAndNonEPSServicesNotAllowed)
	l.ExpectAtRest(0)
}
