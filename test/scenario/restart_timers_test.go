package scenario

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Timers, restrictions and counts carry on through a restart, which takes a second.

func TestServiceGapOutlivesARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t)
		idle, detached := l.IdleUE(serviceGapOf(30*time.Minute)), l.IdleUE(serviceGapOf(30*time.Minute))
		detached.Detach()
		l.Advance(10*time.Minute - time.Second)
		restart(l)
		idle.ServiceRequest()
		kit.Same(t, "the reject", *lab.Last[nas.ServiceReject](l), nas.ServiceReject{Cause: nas.Congestion, T3346: new(nas.NewTimer(20 * time.Minute))})
		detached.Attach()
		detached.ExpectReject(nas.Congestion)
		l.Advance(20 * time.Minute)
		idle.Ping()
	})
}

func TestPagingRestrictionOutlivesARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t)
		ue, restriction := dualSIMPhone(l), &nas.PagingRestriction{Type: nas.RestrictAllButVoice}
		ue.Leave(restriction)
		restart(l)
		expectRestriction(t, ue, restriction)
		dataFor(l, ue, 5)
		l.ExpectNo("Paging")
		dataFor(l, ue, 6)
		ue.ExpectConnected()
	})
}

func TestReachabilityTimersOutliveARestart(t *testing.T) {
	for name, at := range map[string]time.Duration{"reachable": 2 * time.Minute, "unreachable": 200 * time.Second} {
		t.Run(name, func(t *testing.T) {
			forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
				l := lab.New(t, shortIdleTimers)
				l.IdleUE()
				l.Advance(at - time.Second)
				restart(l)
				kit.Same(t, "the implicit detach", at+l.AdvanceUntil("Delete Session Request", time.Hour), 4*time.Minute)
			})
		})
	}
}

func TestUnwrittenWakesDoNotShortenTheTimers(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	ue := l.IdleUE()
	l.Advance(150 * time.Second)
	for range 10 {
		wakeAndRest(ue)
		l.Advance(30 * time.Second)
	}
	crash(l)
	kit.Same(t, "the implicit detach", l.AdvanceUntil("Delete Session Request", time.Hour), 4*time.Minute-time.Second)
}

func TestLongOutageDetachesNobodyAtOnce(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	back := l.IdleUE()
	for range 20 {
		l.IdleUE()
	}
	l.StopMME()
	l.Advance(time.Hour)
	l.StartMME()
	l.Advance(time.Minute)
	l.SGW.DownlinkData(back)
	back.ExpectData(1)
	l.AdvanceUntil("Delete Session Request", time.Hour)
	if left := l.Metric("mme_ues"); left < 18 {
		t.Errorf("%v UEs are left as the first is detached", left)
	}
	l.Advance(3 * time.Minute)
	l.ExpectMetric(1, "mme_ues")
}

func TestSleepOutlivesARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t)
		ue := l.IdleUE(lab.PSM(10*time.Second, 0))
		l.Advance(2 * time.Minute)
		l.SGW.DownlinkData(ue)
		kit.Same(t, "buffering is asked for", lab.Last[gtpv2.DownlinkDataAcknowledge](l).BufferFor.Present, true)
		restart(l)
		l.Advance(time.Minute)
		l.ExpectNo("Paging", pagingFailure)
		ue.TAU()
		ue.ExpectData(1)
	})
}

func TestReportsAreCountedThroughARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t)
		ue := l.IdleUE(monitored(reachabilityMonitor))
		wakeAndRest(ue)
		restart(l)
		wakeAndRest(ue)
		expectReports(t, l, 1, 2, 3)
	})
}

func TestRadioCapabilityIDIsReplacedAfterARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t, racsOn)
		ue := l.IdleUE(racsUE)
		old := ue.RadioCapabilityID()
		restart(l)
		wakeAndRest(ue)
		expectRadioID(t, l, "")
		kit.Same(t, "the ID is another", ue.RadioCapabilityID() != old, true)
		ue.ServiceRequest()
		expectRadioID(t, l, ue.RadioCapabilityID())
	})
}

func TestSecondCrashDoesNotRestartTheTimers(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	l.ConnectedUE()
	crash(l)
	l.Advance(2*time.Minute - 2*time.Second)
	crash(l)
	kit.Same(t, "the implicit detach", l.AdvanceUntil("Delete Session Request", time.Hour), 2*time.Minute)
}
