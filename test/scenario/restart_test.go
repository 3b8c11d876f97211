package scenario

import (
	"slices"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// UEs outlive the MME. Throughout, the simulator fails a test that uses a downlink
// COUNT again, or a KeNB that is not the UE's.

// endings is the ways in which an MME stops, with all that it has written on the disk.
var endings = map[string]func(*lab.Lab){
	"SIGTERM":   (*lab.Lab).StopMME,
	"kill -9":   (*lab.Lab).KillMME,
	"power cut": func(l *lab.Lab) { l.Store.Sync(); l.CutPower() },
}

// forEachEnding runs a test with each way to restart. The UEs have been released
// at the gateway when restart returns.
func forEachEnding(t *testing.T, test func(t *testing.T, restart func(*lab.Lab))) {
	t.Helper()
	for name, end := range endings {
		t.Run(name, func(t *testing.T) { test(t, func(l *lab.Lab) { restartBy(l, end) }) })
	}
}

func restartBy(l *lab.Lab, end func(*lab.Lab)) {
	end(l)
	l.StartMME()
	l.Advance(time.Second)
	l.Forget()
}

func crash(l *lab.Lab) { restartBy(l, (*lab.Lab).KillMME) }

func TestRestartKeepsEveryUE(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t)
		waker, paged, busy, left := l.IdleUE(), l.IdleUE(), busyPhone(l), l.ConnectedUE()
		left.Detach()
		restart(l)
		l.ExpectMetric(3, "mme_restored_ues_total")
		l.ExpectMetric(3, "mme_ues", "state=idle")
		busy.ExpectIdle()
		l.ExpectAtRest(3)

		waker.Ping()
		l.SGW.DownlinkData(paged)
		paged.ExpectData(1)
		busy.ServiceRequest()
		busy.ExpectBearers(5, 6, 7)
		l.ExpectNo("ATTACH REQUEST", "SERVICE REJECT")
		l.ExpectMetric(3, "mme_service_requests_total")
		l.ExpectMetric(3, "mme_service_requests_total", "result=accepted")
	})
}

func TestRestartThatCrossesAttachComplete(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t)
		l.Drop("ATTACH COMPLETE")
		ue := l.NewUE()
		ue.Attach()
		restart(l)
		l.SGW.DownlinkData(ue)
		ue.ExpectData(1)
		l.ExpectNo("ATTACH REQUEST")
	})
}

func TestCleanStopKeepsTheKeys(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	for range 40 {
		wakeAndRest(ue)
	}
	old := slices.Clone(ue.LastPDU())
	restartBy(l, (*lab.Lab).StopMME)
	l.ExpectMetric(1, "mme_restored_ues_total", "keys=kept")
	impostor(l, ue, old).ExpectReject(nas.UEIdentityCannotBeDerived)
	ue.Ping()
	l.ExpectNo(challenge)
}

// impostor has no SIM of the victim's, but sends pdu under its identity.
func impostor(l *lab.Lab, victim *lab.UE, pdu []byte) *lab.UE {
	ue := l.IdleUE()
	ue.USIM.K[0]++
	ue.SetGUTI(victim.GUTI())
	ue.Tamper(func([]byte) []byte { return pdu })
	ue.ServiceRequest()
	return ue
}

func TestFirstContactAfterACrashIsAuthenticated(t *testing.T) {
	for name, c := range map[string]struct {
		ue      []lab.UEOption
		contact func(*lab.UE)
		outcome func(*lab.UE)
	}{
		"service request":  {nil, (*lab.UE).ServiceRequest, (*lab.UE).Ping},
		"extended":         {nil, func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.PacketServices) }, (*lab.UE).Ping},
		"control plane":    {[]lab.UEOption{lab.ControlPlane()}, func(ue *lab.UE) { ue.ControlPlaneServiceRequest() }, (*lab.UE).Ping},
		"periodic update":  {nil, func(ue *lab.UE) { ue.TAU(sim.Periodic) }, (*lab.UE).ExpectIdle},
		"update with data": {nil, func(ue *lab.UE) { ue.TAU(sim.Active) }, (*lab.UE).ExpectConnected},
		"detach":           {nil, func(ue *lab.UE) { ue.Detach() }, (*lab.UE).ExpectDetached},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(c.ue...)
			ue.Security.Uplink += 1000 // far past the window of a short sequence number
			old := ue.Security
			crash(l)
			c.contact(ue)
			l.Expect(challenge, "SECURITY MODE COMPLETE")
			kit.Same(t, "the KSI is another", ue.Security.KSI != old.KSI, true)
			kit.Same(t, "the key is another", ue.Security.KASME != old.KASME, true)
			c.outcome(ue)
			l.ExpectNo("ATTACH REQUEST", "IDENTITY REQUEST", challenge)
		})
	}
}

func TestNoKeNBIsUsedTwice(t *testing.T) {
	l := lab.New(t)
	ue, seen := l.IdleUE(), map[lte.Key256]bool{}
	stop, kill, cut := (*lab.Lab).StopMME, (*lab.Lab).KillMME, (*lab.Lab).CutPower
	lives := []func(*lab.Lab){stop, cut, stop, kill, kill, stop, stop, cut, cut}
	for _, end := range lives {
		restartBy(l, end)
		for range 3 {
			wakeAndRest(ue)
			seen[lab.Last[s1ap.InitialContextSetupRequest](l).Key] = true
		}
	}
	kit.Same(t, "distinct keys", len(seen), 3*len(lives))
}

func TestReplayAfterACrashGainsNothing(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	wakeAndRest(ue)
	old := slices.Clone(ue.LastPDU()) // which the stored COUNT has not reached
	crash(l)
	restartBy(l, (*lab.Lab).StopMME) // a clean stop does not make the keys good again
	before := ue.Context()
	impostor(l, ue, old)
	l.Expect("AUTHENTICATION REJECT")
	l.ExpectNo(contextSetup)
	kit.Same(t, "the context", ue.Context(), before)
	ue.Ping()
}

func TestHSSDownAfterACrash(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	crash(l)
	l.Drop("Authentication Information Request").Once()
	ue.ServiceRequest()
	l.Advance(l.Settings.S6a.Timeout)
	l.ExpectMetric(1, "mme_service_requests_total", "reason=hss_unavailable")
	ue.ExpectIdle()
	ue.Ping()
	l.ExpectNo("ATTACH REQUEST")
}

func TestCrashDuringTheNewAuthentication(t *testing.T) {
	for _, lost := range []string{"AUTHENTICATION RESPONSE", "SECURITY MODE COMPLETE", "Initial Context Setup Response"} {
		t.Run(lost, func(t *testing.T) {
			forEachEnding(t, func(_ *testing.T, restart func(*lab.Lab)) {
				l := lab.New(t)
				ue := l.IdleUE()
				crash(l)
				l.Drop(lost).Once()
				ue.ServiceRequest()
				restart(l)
				ue.Ping()
				l.ExpectNo("ATTACH REQUEST")
			})
		})
	}
}

func TestCleanStopWhileKeysChange(t *testing.T) {
	l := lab.New(t, alwaysReauthenticate)
	ue := l.IdleUE()
	l.Drop("SECURITY MODE COMPLETE").Once()
	ue.ServiceRequest()
	restartBy(l, (*lab.Lab).StopMME)
	ue.Ping()
	l.ExpectNo("ATTACH REQUEST")
}

func TestCleanStopKeepsKeysThatReplacedDoubtfulOnes(t *testing.T) {
	l := lab.New(t, lab.Config("policy: {reauthenticate: {age: 10m}}"))
	ue := l.IdleUE()
	l.Advance(10 * time.Minute)
	l.Drop("SECURITY MODE COMPLETE").Once()
	ue.ServiceRequest()
	ue.GoIdle()
	wakeAndRest(ue)
	restartBy(l, (*lab.Lab).StopMME)
	ue.Ping()
	l.ExpectNo("ATTACH REQUEST", challenge)
}

func TestUnprovedRequestsDoNoLastingHarm(t *testing.T) {
	l := lab.New(t)
	phone, meter, off := busyPhone(l), l.IdleUE(lab.ControlPlane()), l.IdleUE()
	crash(l)
	phone.ExtendedServiceRequest(nas.PacketServices, func(m *nas.ExtendedServiceRequest) { m.BearerStatus = new(lte.EBISet(0).With(5)) })
	phone.ExpectBearers(5, 6, 7)

	meter.SendOverNAS(5, reading(meter), 0)
	kit.Same(t, "packets passed on", len(l.SGW.Uplink), 0)
	l.ExpectMetric(1, "mme_messages_dropped_total", "reason=stale_container")
	meter.Ping()

	off.SwitchOff()
	l.ExpectMetric(3, "mme_ues")
}

func TestUnprovedPagingRestrictionIsRejected(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.MUSIM())
	crash(l)
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	ue.RejectPaging(&nas.PagingRestriction{Type: nas.RestrictAll})
	kit.Same(t, "the result", lab.Last[nas.ServiceAccept](l).Restriction, nas.RestrictionRejected)
	kit.Same(t, "the restriction", ue.Context().Restriction, nas.PagingRestriction{})
}

func TestEmergencyCallerWithoutASIMOutlivesARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t, lab.Config("emergency: {apn: sos, unauthenticated: true}"))
		ue := l.NewUE(lab.WithoutSIM(), lab.Profile(func(p *sim.Profile) { p.AttachType = nas.EmergencyAttach }))
		ue.Attach()
		ue.GoIdle()
		wakeAndRest(ue)
		key := lab.Last[s1ap.InitialContextSetupRequest](l).Key
		restart(l)
		ue.Ping()
		kit.Same(t, "the KeNB is another", lab.Last[s1ap.InitialContextSetupRequest](l).Key != key, true)
		l.ExpectNo("ATTACH REQUEST", challenge)
		ue.Detach()
		kit.Same(t, "stored contexts", l.Store.Len(), 0)
	})
}
