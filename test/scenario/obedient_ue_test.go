package scenario

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/sim/service"
	"reveille/test/kit"
	"reveille/test/lab"
)

// These are about the simulated UE: its state machine, opposite the real MME.

func expectOutcome(t *testing.T, ue *lab.UE, want service.Outcome) {
	t.Helper()
	kit.Same(t, "the outcome", ue.Service.Outcome(), want)
}

func sendPing(ue *lab.UE) { ue.SendPing(5, ue.Bearer(5).Address.IPv4.Prev()) }

func TestAnObedientUEWakesForDataAndPaging(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.Obedient())
	sendPing(ue)
	expectOutcome(t, ue, service.Completed)
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	l.Advance(10 * time.Second)
	ue.ExpectConnected()
	l.ExpectCount("SERVICE REQUEST", 2)
}

func TestAnObedientUEStopsAfterFiveAttempts(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.Obedient())
	l.Drop("Initial UE Message").Times(5)
	for range 5 {
		sendPing(ue)
		l.Advance(5 * time.Second)
	}
	l.Forget()
	sendPing(ue)
	expectOutcome(t, ue, service.HeldByAttempts)
	kit.Same(t, "the wait", l.AdvanceUntil("SERVICE REQUEST", time.Hour), time.Minute)
	ue.ExpectConnected()
	kit.Same(t, "the counter", ue.Service.Attempts(), 0)
	kit.Same(t, "the answers, to the last ping alone", ue.Pongs, 1)
}

func TestAnObedientUEWaitsOutT3346(t *testing.T) {
	l := lab.New(t, lab.Config("policy: {rules: [{name: busy, match: {}, action: reject, cause: 22, t3346: 2m}]}"))
	ue := l.IdleUE(lab.Obedient())
	sendPing(ue)
	ue.ExpectReject(nas.Congestion)
	sendPing(ue)
	kit.Same(t, "the wait", l.AdvanceUntil("SERVICE REQUEST", time.Hour), 2*time.Minute)
}

func TestAnObedientUEKeepsItsDataThroughBarringAndOverload(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.Obedient(), lab.LowPriority())
	l.ENB.Barred = []s1ap.RRCCause{s1ap.RRCDelayTolerant}
	sendPing(ue)
	expectOutcome(t, ue, service.HeldByBarring)
	l.ENB.Barred, l.ENB.Overload = nil, &s1ap.OverloadStart{Action: s1ap.RejectDelayTolerant}
	l.Advance(4 * time.Second)
	kit.Same(t, "T3346", ue.Service.Left(service.T3346), 5*time.Minute)
	l.ENB.Overload = nil
	l.ExpectNo("Initial UE Message")
	l.Advance(5 * time.Minute)
	l.Expect("G-PDU")
}

func TestAnObedientUEUpdatesBeforeItCalls(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Obedient(), lab.Combined())
	kit.Same(t, "having a LAI and a TMSI", ue.CS.LAI.LAC != 0 && ue.CS.TMSI != nil, true)
	ue.MoveTo(l.AddENB(lab.InTAC(9)))
	ue.Dial()
	l.Expect("TRACKING AREA UPDATE REQUEST", "EXTENDED SERVICE REQUEST")
	kit.Same(t, "the active flag", lab.Last[nas.TAURequest](l).Active, true)
	expectOutcome(t, ue, service.Completed)
	kit.Same(t, "the fallbacks", ue.CS.Fallbacks, 1)
}

func TestAnObedientUEAttachesAgainAfterCause9(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.Obedient())
	ue.Tamper(lab.BadMAC)
	sendPing(ue)
	l.Expect("SERVICE REJECT", "ATTACH COMPLETE")
	kit.Same(t, "the state", ue.Service.State(), service.Registered)
}

func TestAnObedientUETakesItsCallElsewhere(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Obedient(), lab.Combined())
	l.Drop("Initial UE Message")
	ue.Dial()
	l.Advance(10 * time.Second)
	expectOutcome(t, ue, service.Reselected)
	ue.ExpectIdle()
}

func TestAProfileSaysWhetherACallLeavesCongestion(t *testing.T) {
	for name, c := range map[string]struct {
		voiceCentric, onlyEUTRAN bool
		want                     service.Outcome
		reselections             int
	}{
		"data centric":  {want: service.HeldByT3346},
		"voice centric": {voiceCentric: true, want: service.Reselected, reselections: 1},
		"nowhere to go": {voiceCentric: true, onlyEUTRAN: true, want: service.Failed},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.WithVLR(), lab.Config("policy: {rules: [{name: busy, match: {}, action: reject, cause: 22, t3346: 2m}]}"))
			ue := l.IdleUE(lab.Obedient(), lab.Combined())
			ue.VoiceCentric, ue.OnlyEUTRAN = c.voiceCentric, c.onlyEUTRAN
			sendPing(ue)
			ue.Dial()
			expectOutcome(t, ue, c.want)
			kit.Same(t, "the reselections", ue.CS.Reselections, c.reselections)
		})
	}
}

func TestAnObedientUEWaitsAsItsReleaseSays(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.Obedient(), lab.LowPriority())
	l.ENB.WaitOnRelease, l.ENB.ExtendedWait = true, time.Minute
	sendPing(ue)
	ue.GoIdle()
	kit.Same(t, "T3346", ue.Service.Left(service.T3346), time.Minute)
}

func TestADualReceiverAnswersAPageOver1x(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.Obedient(), lab.OneX())
	paged := service.Need{Trigger: service.PagedOver1x}
	kit.Same(t, "with one receiver", ue.Need(paged), service.Inapplicable)
	ue.DualRx = true
	kit.Same(t, "with two", ue.Need(paged), service.Started)
	kit.Same(t, "the service type", lab.Last[nas.ExtendedServiceRequest](l).Type, nas.TerminatingCSFB)
}

func TestAnObedientUEDropsABearerThatTheRadioRefuses(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.Obedient())
	ue.ConnectPDN(sim.PDN{APN: "ims"})
	ue.ExpectBearers(5, 6)
	ue.GoIdle()
	l.ENB.RefuseBearers = 1 << 6
	sendPing(ue)
	ue.ExpectBearers(5)
}

func TestAnObedientUEWakesForAShortMessage(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Obedient(), lab.Combined())
	ue.SendSMS("12345", "hello")
	l.Expect("SERVICE REQUEST", "UPLINK NAS TRANSPORT")
	expectOutcome(t, ue, service.Completed)
}
