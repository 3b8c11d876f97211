package scenario

import (
	"fmt"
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

// Service gap control (TS 23.401 5.3.4.1 step 4, TS 24.301 5.3.17).

var (
	hourlyGap = serviceGapOf(time.Hour)
	runsT3447 = lab.Capable(nas.CanServiceGap)
)

func serviceGapOf(gap time.Duration) lab.UEOption {
	return lab.Subscribed(func(s *subscription.Subscription) { s.ServiceGap = gap })
}

// expectGap fails unless a service request is turned away for this long.
func expectGap(t *testing.T, l *lab.Lab, ue *lab.UE, left time.Duration) {
	t.Helper()
	l.Forget()
	ue.ServiceRequest()
	l.ExpectFlow("SERVICE REQUEST", "SERVICE REJECT", releaseCommand, releaseComplete)
	kit.Same(t, "the reject", *lab.Last[nas.ServiceReject](l), nas.ServiceReject{Cause: nas.Congestion, T3346: new(nas.NewTimer(left))})
	ue.ExpectIdle()
}

func TestServiceGap(t *testing.T) {
	for name, c := range map[string]struct {
		ue      []lab.UEOption
		t3447   *nas.Timer3
		length  time.Duration
		rejects float64
	}{
		"with T3447":      {[]lab.UEOption{serviceGapOf(30 * time.Minute), runsT3447}, new(nas.NewTimer3(30 * time.Minute)), 26 * time.Minute, 4},
		"without T3447":   {[]lab.UEOption{serviceGapOf(30 * time.Minute)}, nil, 30 * time.Minute, 4},
		"all margin":      {[]lab.UEOption{serviceGapOf(4 * time.Minute), runsT3447}, new(nas.NewTimer3(4 * time.Minute)), 0, 0},
		"no subscription": {[]lab.UEOption{runsT3447}, nil, 0, 0},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config("timers: {t3412: 3h}"))
			ue := l.ConnectedUE(c.ue...)
			kit.Same(t, "T3447 in ATTACH ACCEPT", ue.Grant.T3447, c.t3447)
			for range 2 { // after the attach, and after a service request
				l.Advance(time.Minute) // it starts at the release
				ue.GoIdle()
				if c.length > 0 {
					expectGap(t, l, ue, c.length)
					l.Advance(c.length - 10*time.Second)
					expectGap(t, l, ue, 10*time.Second) // a reject does not start it again
					l.Advance(10 * time.Second)
				}
				ue.Ping()
			}
			l.ExpectMetric(2, serviceRequests, "result=accepted")
			l.ExpectMetric(c.rejects, serviceRequests, "result=rejected", "reason=service_gap")
			ue.TAU()
			kit.Same(t, "T3447 in TRACKING AREA UPDATE ACCEPT", ue.Grant.T3447, c.t3447)
		})
	}
}

func TestServiceGapLongerThanT3346(t *testing.T) {
	l := lab.New(t)
	expectGap(t, l, l.IdleUE(serviceGapOf(24*time.Hour)), 186*time.Minute)
}

func TestServiceGapAppliesToEveryRequest(t *testing.T) {
	t3346 := new(nas.NewTimer(time.Hour))
	service, update := &nas.ServiceReject{Cause: nas.Congestion, T3346: t3346}, &nas.TAUReject{Cause: nas.Congestion, T3346: t3346}
	for name, c := range map[string]struct {
		request func(*lab.UE)
		reject  nas.Message
	}{
		"extended":                 {func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.PacketServices) }, service},
		"data over NAS":            {func(ue *lab.UE) { ue.SendOverNAS(5, reading(ue), 0) }, service},
		"an answer to no page":     {func(ue *lab.UE) { ue.AnswerPaging() }, service},
		"active update":            {func(ue *lab.UE) { ue.TAU(sim.Active) }, update},
		"signalling active update": {func(ue *lab.UE) { ue.TAU(sim.SignallingActive) }, update},
		"attach":                   {func(ue *lab.UE) { ue.Attach() }, &nas.AttachReject{Cause: nas.Congestion, T3346: t3346}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(hourlyGap, lab.ControlPlane())
			c.request(ue)
			kit.Same(t, "the reject", ue.Rejection, c.reject)
			l.ExpectNo(contextSetup, "Modify Bearer Request", "Create Session Request", "G-PDU")
			kit.Same(t, "rejects counted", l.Metric(serviceRequests, "reason=service_gap")+l.Metric("mme_procedures_total", "reason=service_gap"), 1)
			kit.Same(t, "connected", ue.Connected(), false)
		})
	}
}

func TestServiceGapExemptions(t *testing.T) {
	because := func(cause s1ap.RRCCause) func(*lab.Lab, *lab.UE) {
		return func(_ *lab.Lab, ue *lab.UE) {
			ue.RRCCause = cause
			ue.Ping()
			ue.RRCCause = ""
		}
	}
	for name, c := range map[string]struct {
		connect  func(*lab.Lab, *lab.UE)
		restarts bool
	}{
		"high priority access": {because(s1ap.RRCHighPriority), true},
		"exception data":       {because(s1ap.RRCMOExceptionData), true},
		"an emergency call":    {because(s1ap.RRCEmergency), true},
		"a page, and what follows": {func(l *lab.Lab, ue *lab.UE) {
			l.SGW.DownlinkData(ue)
			ue.ConnectPDN(imsPDN)
			ue.TAU(sim.Active)
			ue.ExpectBearers(5, 6)
		}, false},
		"an update":         {func(_ *lab.Lab, ue *lab.UE) { ue.TAU() }, false},
		"a periodic update": {func(_ *lab.Lab, ue *lab.UE) { ue.TAU(sim.Periodic) }, false},
		"a release request": {func(_ *lab.Lab, ue *lab.UE) { ue.Leave(nil) }, false},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(serviceGapOf(30*time.Minute), lab.MUSIM())
			l.Advance(10 * time.Minute)
			c.connect(l, ue)
			l.ExpectNo("SERVICE REJECT", "TRACKING AREA UPDATE REJECT")
			if ue.Connected() {
				ue.GoIdle()
			}
			expectGap(t, l, ue, map[bool]time.Duration{true: 30 * time.Minute, false: 20 * time.Minute}[c.restarts])
		})
	}
}

func TestServiceGapSparesEmergencyBearers(t *testing.T) {
	l := lab.New(t, emergencyService)
	ue := l.IdleUE(hourlyGap)
	duringUpdate(l, ue, func() { ue.ConnectPDN(emergencyPDN) })
	ue.GoIdle()
	ue.PingOn(6)

	ue.Detach()
	ue.AttachType = nas.EmergencyAttach
	ue.Attach()
	ue.Ping()
}

// duringUpdate acts on the connection of an update without the active flag.
func duringUpdate(l *lab.Lab, ue *lab.UE, act func()) {
	l.Drop("TRACKING AREA UPDATE COMPLETE").Once() // which keeps the connection open
	ue.TAU()
	act()
	l.Advance(l.Settings.Timers.T3450)
}

func TestServiceGapSparesAUEThatNeverWentIdle(t *testing.T) {
	for name, again := range map[string]func(*lab.UE){
		"service request": func(ue *lab.UE) { ue.ServiceRequest() },
		"attach":          func(ue *lab.UE) { ue.Attach() },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE(hourlyGap)
			ue.LoseRadio()
			again(ue)
			ue.ExpectConnected()
			l.Advance(10 * time.Minute)
			ue.GoIdle()
			expectGap(t, l, ue, time.Hour)
		})
	}
}

func TestServiceGapOutlivesTheRegistration(t *testing.T) {
	abandonAttach := func(l *lab.Lab, ue *lab.UE, awaited string) {
		held := l.Hold(awaited)
		ue.LoseRadio()
		ue.Attach()
		l.ENB.Reset()
		held.Release()
	}
	for name, end := range map[string]func(*lab.Lab, *lab.UE){
		"detach":     func(_ *lab.Lab, ue *lab.UE) { ue.Detach() },
		"switch-off": func(_ *lab.Lab, ue *lab.UE) { ue.SwitchOff() },
		"a lost GUTI": func(_ *lab.Lab, ue *lab.UE) {
			ue.GoIdle()
			ue.SetGUTI(lte.GUTI{})
		},
		"an attach abandoned early": func(l *lab.Lab, ue *lab.UE) {
			ue.GoIdle()
			abandonAttach(l, ue, "Delete Session Response")
		},
		"an attach abandoned while connected": func(l *lab.Lab, ue *lab.UE) { abandonAttach(l, ue, "Update Location Answer") },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config("timers: {t3412: 3h}"))
			ue := l.ConnectedUE(serviceGapOf(2 * time.Hour))
			end(l, ue)
			l.Advance(90 * time.Minute) // longer than a detached UE is otherwise kept
			for range 2 {
				ue.Attach()
				kit.Same(t, "the reject", ue.Rejection, nas.Message(&nas.AttachReject{Cause: nas.Congestion, T3346: new(nas.NewTimer(30 * time.Minute))}))
			}
			l.Advance(30 * time.Minute)
			ue.Attach()
			ue.Ping()
		})
	}
}

func TestARefusedSessionStartsNoServiceGap(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE(hourlyGap)
	lab.Alter(l, func(m *gtpv2.CreateSessionResponse) { m.Cause = gtpv2.NoResources })
	ue.Attach()
	ue.ExpectReject(nas.ESMFailure)
	ue.Attach()
	ue.ExpectConnected()
}

func TestAnUpdateIsNoWayRoundTheServiceGap(t *testing.T) {
	for name, c := range map[string]struct {
		act    func(*lab.UE)
		answer string
	}{
		"a PDN connection":    {func(ue *lab.UE) { ue.ConnectPDN(imsPDN) }, "PDN CONNECTIVITY REJECT"},
		"an emergency claim":  {func(ue *lab.UE) { ue.ConnectPDN(emergencyPDN) }, "PDN CONNECTIVITY REJECT"},
		"a PDN disconnection": {func(ue *lab.UE) { ue.DisconnectPDN(5) }, "PDN DISCONNECT REJECT"},
		"data over NAS":       {func(ue *lab.UE) { ue.SendOverNAS(5, reading(ue), 0) }, "ESM STATUS"},
		"a service request":   {func(ue *lab.UE) { ue.ServiceRequest() }, "SERVICE REJECT"},
	} {
		for i, device := range []lab.UEOption{runsT3447, lab.ControlPlane()} {
			t.Run(fmt.Sprint(name, " ", i), func(t *testing.T) {
				l := lab.New(t)
				ue := l.IdleUE(hourlyGap, device)
				duringUpdate(l, ue, func() { c.act(ue) })
				l.Expect(c.answer)
				l.ExpectNo(contextSetup, "Modify Bearer Request", "Create Session Request", "G-PDU")
				kit.Same(t, "rejects counted", l.Metric(serviceRequests, "reason=service_gap")+l.Metric("mme_procedures_total", "reason=service_gap"), 1)
				ue.ExpectIdle()
			})
		}
	}
}

func TestASessionRequestAfterAnUpdateStartsTheServiceGap(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(serviceGapOf(10 * time.Minute))
	l.Advance(10 * time.Minute)
	duringUpdate(l, ue, func() { ue.ConnectPDN(imsPDN) })
	ue.ExpectBearers(5, 6)
	ue.GoIdle()
	expectGap(t, l, ue, 10*time.Minute)
}
