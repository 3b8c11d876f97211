package service

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/test/kit"
)

func TestTriggers(t *testing.T) {
	for _, c := range []struct {
		trigger         Trigger
		idle, connected string
		otherwise       Outcome
		timer           Timer
	}{
		{Paging, "SR", "", Unnecessary, T3417},
		{Data, "SR", "", Unnecessary, T3417},
		{Signalling, "SR", "", Unnecessary, T3417},
		{OriginatingCall, "ESR0", "ESR0", "", T3417ext},
		{TerminatingCall, "ESR1", "ESR1", "", T3417ext},
		{Originating1x, "ESR0", "ESR0", "", T3417},
		{Terminating1x, "", "ESR1", Inapplicable, T3417},
		{CDMA2000, "SR", "", Unnecessary, T3417},
		{PagedOver1x, "ESR1", "ESR1", "", T3417},
		{SignallingOver1x, "ESR0", "ESR0", "", T3417},
		{DataAfterS101, "SR", "", Unnecessary, T3417},
		{Multicast, "", "", Inapplicable, ""},
	} {
		t.Run(string(c.trigger), func(t *testing.T) {
			for f, want := range map[*fake]string{newFake(t, dualRx): c.idle, newFake(t, dualRx, connected): c.connected} {
				if f.ask(c.trigger); want == "" {
					f.expect("", c.otherwise)
					continue
				}
				f.expect(want, Started)
				kit.Same(t, "the state", f.State(), Initiated)
				kit.Same(t, "the timer", f.Left(c.timer), map[Timer]time.Duration{T3417: 5 * time.Second, T3417ext: 10 * time.Second}[c.timer])
				kit.Same(t, "having a CSFB response", f.sent.Response != nil, c.trigger == TerminatingCall)
			}
		})
	}
}

func TestAFallbackMustBeConfigured(t *testing.T) {
	for _, trigger := range []Trigger{OriginatingCall, TerminatingCall, Originating1x, Terminating1x} {
		f := newFake(t, connected, func(f *fake) { f.is.CSFB, f.is.OneX = false, false })
		kit.Same(t, string(trigger), f.ask(trigger), Inapplicable)
	}
	for _, trigger := range []Trigger{PagedOver1x, SignallingOver1x} {
		kit.Same(t, string(trigger), newFake(t).ask(trigger), Inapplicable)
	}
}

func TestTheRequestSuitsTheNeed(t *testing.T) {
	f := newFake(t)
	f.Request(Need{Trigger: OriginatingCall, Emergency: true})
	f.expect("ESR2", Started)

	f = newFake(t)
	f.Request(Need{Trigger: TerminatingCall, Refused: true})
	f.expect("ESR1", Completed)
	kit.Same(t, "the response", *f.sent.Response, nas.CSFBRejected)

	f = newFake(t, lowPriority)
	f.ask(Data)
	f.expect("ESR8", Started)
	kit.Same(t, "low priority", f.sent.LowPriority, true)
}

func TestARequestWaitsUntilTheUEIsUpdated(t *testing.T) {
	f := newFake(t)
	f.is.InArea = false
	f.ask(OriginatingCall)
	f.expect("active-TAU", HeldByUpdate)
	f.is.InArea = true
	f.Registered(true)
	f.expect("ESR0", Started)

	f = newFake(t)
	f.is.InArea = false
	f.ask(Data)
	f.release()
	f.expect("active-TAU", Failed)
	f.ask(Data)
	f.Registered(true) // with a TAI list that still lacks the cell
	f.expect("active-TAU", Failed)
}

func TestARequestWaitsForAnotherProcedure(t *testing.T) {
	f := newFake(t, func(f *fake) { f.is.Busy = true })
	f.ask(Data)
	f.expect("", HeldByProcedure)
	f.is.Busy = false
	f.Registered(true)
	f.ask(OriginatingCall)
	f.expect("SR", HeldByProcedure)
	f.Served()
	f.expect("ESR0", Started)
}

func TestWhatCompletesARequest(t *testing.T) {
	for _, trigger := range []Trigger{Data, OriginatingCall, Originating1x} {
		f := newFake(t)
		wrong, right := f.Served, f.SystemChanged
		if trigger == Data {
			wrong, right = right, wrong
		}
		f.ask(trigger)
		wrong()
		kit.Same(t, "the state", f.State(), Initiated)
		right()
		f.clock.Advance(time.Minute)
		kit.Same(t, "the outcome", f.Outcome(), Completed)
		kit.Same(t, "the state", f.State(), Registered)
	}
}

func TestTheAttemptCounterIsReset(t *testing.T) {
	for name, c := range map[string]struct {
		event func(*fake)
		want  int
	}{
		"by an attach or update": {func(f *fake) { f.Registered(false) }, 0},
		"by packet services":     {func(f *fake) { f.ask(Data); f.Served() }, 0},
		"by a reject":            {func(f *fake) { f.ask(Data); f.reject(nas.NetworkFailure) }, 0},
		"by an emergency":        {func(f *fake) { f.Request(Need{Trigger: Signalling, Emergency: true}) }, 0},
		"not by a fallback":      {func(f *fake) { f.ask(OriginatingCall); f.SystemChanged() }, 3},
	} {
		f := newFake(t)
		f.timeOut(3)
		c.event(f)
		kit.Same(t, name, f.Attempts(), c.want)
	}
}

func TestFiveAttemptsBarTheUEForAMinute(t *testing.T) {
	f := newFake(t)
	f.timeOut(4)
	kit.Same(t, "T3325 after four", f.Running(T3325), false)
	f.timeOut(1)
	f.ask(Data)
	f.clock.Advance(59 * time.Second)
	f.expect("", HeldByAttempts)
	f.clock.Advance(time.Second)
	f.expect("SR", Started)
	f.clock.Advance(5 * time.Second)
	kit.Same(t, "T3325 after six", f.Left(T3325), time.Minute)
}

func TestPagingAndEmergenciesPassTheBarUncounted(t *testing.T) {
	for need, want := range map[Need]int{{Trigger: Paging}: 5, {Trigger: Data, Emergency: true}: 0} {
		f := newFake(t)
		f.timeOut(5)
		f.Request(need)
		f.clock.Advance(5 * time.Second)
		f.expect("SR", Failed)
		kit.Same(t, "the counter", f.Attempts(), want)
	}
}

func TestT3346HoldsARequestUntilItExpires(t *testing.T) {
	f := newFake(t)
	f.congest(time.Minute)
	f.clock.Advance(59 * time.Second)
	f.expect("", HeldByT3346)
	f.clock.Advance(time.Second)
	f.expect("SR", Started)
}

func TestWhatEscapesT3346(t *testing.T) {
	data := Need{Trigger: Data}
	for name, c := range map[string]struct {
		before, after func(*fake)
		need          Need
		did           string
		outcome       Outcome
	}{
		"not data":                {plain, plain, data, "", HeldByT3346},
		"paging":                  {plain, plain, Need{Trigger: Paging}, "SR", Started},
		"CS paging":               {plain, plain, Need{Trigger: TerminatingCall}, "ESR1", Started},
		"access class 11":         {plain, func(f *fake) { f.is.HighPriority = true }, data, "SR", Started},
		"an emergency PDN":        {plain, func(f *fake) { f.is.EmergencyPDN = true }, data, "SR", Started},
		"a new emergency PDN":     {plain, plain, Need{Trigger: Signalling, Emergency: true}, "SR", Started},
		"an emergency call":       {plain, plain, Need{Trigger: OriginatingCall, Emergency: true}, "ESR2", Started},
		"an emergency 1x call":    {plain, plain, Need{Trigger: Originating1x, Emergency: true}, "ESR2", Started},
		"a normal PDN":            {lowPriority, func(f *fake) { f.is.NormalPriorityPDN = true }, data, "ESR8", Started},
		"a new normal PDN":        {lowPriority, plain, Need{Trigger: Signalling, NormalPriority: true}, "ESR8", Started},
		"not if all are held":     {plain, plain, Need{Trigger: Signalling, NormalPriority: true}, "", HeldByT3346},
		"a call in mode 1":        {voiceCentric, plain, Need{Trigger: OriginatingCall}, "to-3G", Reselected},
		"not without a cell":      {voiceCentric, noCells, Need{Trigger: OriginatingCall}, "", Failed},
		"not a call in mode 2":    {plain, plain, Need{Trigger: OriginatingCall}, "", HeldByT3346},
		"a short message, mode 1": {voiceCentric, plain, Need{Trigger: Signalling, SMS: true}, "to-3G", Reselected},
		"a 1x call":               {plain, plain, Need{Trigger: Originating1x}, "to-1x", Reselected},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFake(t, c.before)
			f.congest(time.Minute)
			c.after(f)
			f.Request(c.need)
			f.expect(c.did, c.outcome)
			kit.Same(t, "T3346 running", f.Running(T3346), !c.need.Trigger.paged())
		})
	}
}

func TestEachNeedHearsItsOwnOutcome(t *testing.T) {
	f, heard := newFake(t), map[Trigger]Outcome{}
	f.OnOutcome = func(n Need, o Outcome) { heard[n.Trigger] = o }
	f.ask(Data)
	f.ask(OriginatingCall)
	f.Served()
	kit.Same(t, "the outcomes", heard, map[Trigger]Outcome{Data: Completed, OriginatingCall: Started})
}
