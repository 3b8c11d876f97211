package service

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/test/kit"
)

func TestEveryRejectCause(t *testing.T) {
	for _, c := range []struct {
		causes []nas.EMMCause
		state  State
		update UpdateStatus
		did    string
		next   Outcome
	}{
		{[]nas.EMMCause{3, 6, 7, 8, 11, 12, 14, 35}, Deregistered, RoamingNotAllowed, "", NotRegistered},
		{[]nas.EMMCause{9}, Deregistered, NotUpdated, "attach", NotRegistered},
		{[]nas.EMMCause{10, 40}, Deregistered, Updated, "attach", NotRegistered},
		{[]nas.EMMCause{13}, PLMNSearch, RoamingNotAllowed, "", HeldByCell},
		{[]nas.EMMCause{15}, LimitedService, RoamingNotAllowed, "", HeldByCell},
		{[]nas.EMMCause{42}, Deregistered, NotUpdated, "", NotRegistered},
		{[]nas.EMMCause{17, 22, 25, 31, 38, 78, 96, 111}, Registered, Updated, "", Started},
	} {
		for _, cause := range c.causes {
			t.Run(cause.String(), func(t *testing.T) {
				f := newFake(t)
				f.ask(Data)
				f.did = nil
				f.reject(cause)
				f.release()
				f.expect(c.did, Failed)
				kit.Same(t, "the state", f.State(), c.state)
				kit.Same(t, "the update status", f.UpdateStatus(), c.update)
				kit.Same(t, "the USIM being invalid", f.InvalidUSIM, cause <= 8)
				kit.Same(t, "the PLMN being forbidden", len(f.ForbiddenPLMNs) == 1, cause == 11 || cause == 14 || cause == 35)
				kit.Same(t, "the next request", f.ask(Data), c.next)
			})
		}
	}
}

func TestARejectedCallGoesElsewhere(t *testing.T) {
	expectEndings(t, func(f *fake) { f.reject(nas.NetworkFailure); f.release() },
		ending{OriginatingCall, plain, "to-3G", Reselected, Registered},
		ending{OriginatingCall, noCells, "", Failed, Registered},
		ending{OriginatingCall, cancelled, "", Failed, Registered},
		ending{Originating1x, plain, "to-1x", Reselected, Registered},
		ending{Originating1x, dualRx, "to-1x TAU", Reselected, Registered})
	expectEndings(t, func(f *fake) { f.reject(nas.ImplicitlyDetached); f.release() },
		ending{OriginatingCall, plain, "to-3G", Reselected, Deregistered})
}

func TestAForbiddenAreaIsLeftByAnUpdate(t *testing.T) {
	f := newFake(t)
	f.ask(Data)
	f.reject(nas.NoSuitableCells)
	f.release()
	f.ask(Data)
	f.is.Area.TAC++
	f.Retry()
	f.expect("SR active-TAU", HeldByUpdate)
}

func TestCause18LastsUntilACombinedUpdate(t *testing.T) {
	f := newFake(t, connected)
	f.ask(OriginatingCall)
	f.reject(nas.CSDomainNotAvailable)
	f.Registered(false)
	kit.Same(t, "a call", f.ask(OriginatingCall), CSUnavailable)
	f.Registered(true)
	kit.Same(t, "a call", f.ask(OriginatingCall), Started)
}

func TestT3442(t *testing.T) {
	call := Need{Trigger: OriginatingCall}
	for name, c := range map[string]struct {
		t3442 nas.Timer
		event func(*fake)
		need  Need
		want  Outcome
	}{
		"bars a call":          {0x21, func(f *fake) { f.clock.Advance(59 * time.Second) }, call, CSUnavailable},
		"expires":              {0x21, func(f *fake) { f.clock.Advance(time.Minute) }, call, Started},
		"ends with an update":  {0x21, func(f *fake) { f.Update(); f.Registered(true) }, call, Started},
		"may be zero":          {0, plain, call, Started},
		"spares an emergency":  {0x21, plain, Need{Trigger: OriginatingCall, Emergency: true}, Started},
		"spares being called":  {0x21, plain, Need{Trigger: TerminatingCall}, Started},
		"spares packet access": {0x21, plain, Need{Trigger: Data}, Started},
	} {
		f := newFake(t)
		f.Request(call)
		f.Rejected(&nas.ServiceReject{Cause: nas.CSServiceTemporarilyNotAvailable, T3442: &c.t3442}, true)
		f.release()
		kit.Same(t, "the update status", f.UpdateStatus(), Updated)
		c.event(f)
		kit.Same(t, "T3442 "+name+", but the outcome", f.Request(c.need), c.want)
	}
}

func TestAnUnprotectedT3346IsNotBelieved(t *testing.T) {
	f := newFake(t)
	f.ask(Data)
	f.Rejected(&nas.ServiceReject{Cause: nas.Congestion, T3346: new(nas.NewTimer(3 * time.Hour))}, false)
	if left := f.Left(T3346); left < 15*time.Minute || left > 30*time.Minute {
		t.Errorf("T3346 is %v", left)
	}
}

func TestTheAllowedCSGList(t *testing.T) {
	f := newFake(t, func(f *fake) { f.is.ClosedCSG = new(lte.CSGID(7)) })
	kit.Same(t, "the list's length after an accept", len(f.AllowedCSGs), 1)
	f.ask(Data)
	f.Rejected(&nas.ServiceReject{Cause: nas.NotAuthorisedForCSG}, false)
	kit.Same(t, "the state after an unprotected #25", f.State(), Initiated)
	f.reject(nas.NotAuthorisedForCSG)
	f.release()
	kit.Same(t, "the list's length after #25", len(f.AllowedCSGs), 0)
	kit.Same(t, "the state", f.State(), LimitedService)
	f.ask(Data)
	f.expect("SR", HeldByCell)

	for id := range lte.CSGID(2 * maxListed) {
		f.is.ClosedCSG = &id
		f.Registered(true)
	}
	kit.Same(t, "the length of a full list", len(f.AllowedCSGs), maxListed)
}

func TestARejectedUpdateHoldsOrFailsWhatWaited(t *testing.T) {
	for cause, want := range map[nas.EMMCause]Outcome{nas.Congestion: HeldByT3346, nas.NetworkFailure: Failed} {
		f := newFake(t)
		f.is.InArea = false
		f.ask(Data)
		f.RegistrationRejected(cause, new(nas.NewTimer(time.Minute)), true)
		f.release()
		f.expect("active-TAU", want)
		kit.Same(t, "the state", f.State(), AttemptingToUpdate)
	}
}
