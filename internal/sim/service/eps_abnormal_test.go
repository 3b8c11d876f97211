package service

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/test/kit"
)

// ending is how a request for a trigger ends, in a UE of some kind.
type ending struct {
	trigger Trigger
	kind    func(*fake)
	did     string
	outcome Outcome
	state   State
}

// cancelled stands for a kind, and has the caller hang up after the request.
var cancelled func(*fake)

func expectEndings(t *testing.T, event func(*fake), endings ...ending) {
	t.Helper()
	for _, e := range endings {
		t.Run(string(e.trigger), func(t *testing.T) {
			f := newFake(t)
			if e.kind != nil {
				e.kind(f)
			}
			kit.Same(t, "the request", f.ask(e.trigger), Started)
			if f.did = nil; e.kind == nil {
				f.CancelCall()
			}
			event(f)
			f.expect(e.did, e.outcome)
			kit.Same(t, "the state", f.State(), e.state)
			kit.Same(t, "a guard timer running", f.Running(T3417) || f.Running(T3417ext), e.state == Initiated)
			if e.state == AttemptingToUpdate {
				kit.Same(t, "the update status", f.UpdateStatus(), NotUpdated)
			}
		})
	}
}

func TestAccessBarring(t *testing.T) {
	for _, c := range []struct {
		trigger Trigger
		barring Barring
		kind    func(*fake)
		did     string
		outcome Outcome
	}{
		{Paging, Barred, plain, "SR", Started},
		{Data, Barred, plain, "", HeldByBarring},
		{OriginatingCall, BarredForCSFB, plain, "", HeldByBarring},
		{OriginatingCall, Barred, plain, "to-3G", Reselected},
		{OriginatingCall, Barred, noCells, "", Failed},
		{OriginatingCall, Barred, connected, "ESR0", Started},
		{Originating1x, Barred, plain, "to-1x", Reselected},
	} {
		f := newFake(t, c.kind)
		f.barring = c.barring
		f.ask(c.trigger)
		f.expect(c.did, c.outcome)
		f.barring = NotBarred
		f.clock.Advance(4 * time.Second)
		kit.Same(t, "sending once access is granted", len(f.did) == 1, c.outcome == HeldByBarring)
	}
}

func TestARejectedConnectionIsTriedAgain(t *testing.T) {
	f := newFake(t)
	f.ask(Paging)
	f.AccessRejected()
	f.expect("SR", HeldByBarring)
	f.clock.Advance(4 * time.Second)
	f.expect("SR", Started)
}

func TestReleaseBeforeTheEnd(t *testing.T) {
	expectEndings(t, (*fake).release,
		ending{Data, plain, "", Failed, Registered},
		ending{OriginatingCall, plain, "to-3G", Reselected, Registered},
		ending{OriginatingCall, noCells, "", Failed, AttemptingToUpdate},
		ending{OriginatingCall, cancelled, "", Failed, AttemptingToUpdate},
		ending{Originating1x, plain, "to-1x", Reselected, Registered},
		ending{Originating1x, noCells, "", Failed, AttemptingToUpdate})
}

func TestT3417Expires(t *testing.T) {
	for f, attempts := range map[*fake]int{newFake(t): 1, newFake(t, connected): 0} {
		f.ask(Originating1x)
		f.clock.Advance(5 * time.Second)
		f.expect("ESR0", Failed)
		kit.Same(t, "the state", f.State(), Registered)
		kit.Same(t, "the counter", f.Attempts(), attempts)
		kit.Same(t, "being connected", f.is.Connected, attempts == 0)
	}
}

func TestT3417extExpires(t *testing.T) {
	expectEndings(t, func(f *fake) { f.clock.Advance(10 * time.Second) },
		ending{OriginatingCall, plain, "to-3G", Reselected, Registered},
		ending{OriginatingCall, noCells, "", Failed, Registered},
		ending{OriginatingCall, cancelled, "", Failed, AttemptingToUpdate},
		ending{TerminatingCall, plain, "", Failed, Registered})
	for f, stays := range map[*fake]bool{newFake(t): false, newFake(t, connected): true} {
		f.ask(TerminatingCall)
		f.clock.Advance(10 * time.Second)
		kit.Same(t, "being connected", f.is.Connected, stays)
	}
}

func TestAnUpdateDisplacesARequest(t *testing.T) {
	update := func(f *fake) {
		f.Update()
		f.is.UserPlane = true
		f.Registered(true)
	}
	expectEndings(t, update,
		ending{Data, plain, "active-TAU", Unnecessary, Registered},
		ending{OriginatingCall, plain, "active-TAU ESR0", Started, Initiated},
		ending{Originating1x, plain, "active-TAU ESR0", Started, Initiated})
}

func TestSwitchOffDisplacesARequest(t *testing.T) {
	expectEndings(t, func(f *fake) { f.Detached() }, ending{Data, plain, "", Failed, Deregistered})
}

func TestDetachCollision(t *testing.T) {
	detach := func(r nas.NetworkDetachRequest) func(*fake) { return func(f *fake) { f.DetachRequested(&r) } }
	expectEndings(t, func(f *fake) { detach(nas.NetworkDetachRequest{Type: nas.ReattachRequired})(f); f.release() },
		ending{Data, plain, "attach", Failed, Deregistered})
	expectEndings(t, detach(nas.NetworkDetachRequest{Type: nas.ReattachNotRequired}),
		ending{OriginatingCall, plain, "", Failed, Deregistered},
		ending{Originating1x, plain, "", Failed, Deregistered})
	for _, r := range []nas.NetworkDetachRequest{{Type: nas.NetworkIMSIDetach}, {Type: nas.ReattachNotRequired, Cause: nas.IMSIUnknownInHSS}} {
		expectEndings(t, detach(r),
			ending{OriginatingCall, plain, "", Failed, Registered},
			ending{Data, plain, "", Started, Initiated})
		f := newFake(t)
		f.Request(Need{Trigger: OriginatingCall, Emergency: true})
		f.DetachRequested(&r)
		kit.Same(t, "the state of an emergency call", f.State(), Initiated)
	}
}

func TestTransmissionFailure(t *testing.T) {
	expectEndings(t, func(f *fake) { f.TransmissionFailed() },
		ending{Data, plain, "SR", Started, Initiated},
		ending{OriginatingCall, connected, "ESR0", Started, Initiated})
	elsewhere := func(f *fake) {
		f.is.InArea = false
		f.TransmissionFailed()
		f.is.InArea, f.is.UserPlane = true, true
		f.Registered(true)
	}
	expectEndings(t, elsewhere,
		ending{Data, plain, "active-TAU", Unnecessary, Registered},
		ending{OriginatingCall, plain, "active-TAU ESR0", Started, Initiated})
}

func TestExtendedWait(t *testing.T) {
	wait := func(f *fake) { f.ExtendedWait(time.Minute) }
	withoutESR := func(f *fake) { f.is.LowPriority = true }
	expectEndings(t, wait,
		ending{Data, plain, "", Failed, Registered},
		ending{Data, lowPriority, "", HeldByT3346, Registered},
		ending{OriginatingCall, voiceCentric, "to-3G", Reselected, Registered},
		ending{OriginatingCall, plain, "", Failed, Registered},
		ending{Originating1x, plain, "to-1x", Reselected, Registered})
	expectEndings(t, func(f *fake) { wait(f); f.clock.Advance(time.Minute) },
		ending{Data, lowPriority, "ESR8", Started, Initiated},
		ending{Data, withoutESR, "SR", Started, Initiated})
	for need, did := range map[Need]string{
		{Trigger: OriginatingCall, Emergency: true}: "ESR2 to-3G",
		{Trigger: Originating1x, Emergency: true}:   "ESR2 to-1x",
		{Trigger: Signalling, SMS: true}:            "SR to-3G",
	} {
		f := newFake(t, func(f *fake) { f.is.VoiceCentric = need.SMS })
		f.Request(need)
		wait(f)
		f.expect(did, Reselected)
		kit.Same(t, "T3346 running", f.Running(T3346), false)
	}
}
