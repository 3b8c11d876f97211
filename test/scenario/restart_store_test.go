package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What is written, and what waits for that.

func TestWakesAreNotWritten(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	cycle := func() (writes int) {
		before := l.Store.Writes
		for range 50 {
			wakeAndRest(ue)
			l.SGW.DownlinkData(ue)
			ue.GoIdle()
			l.Advance(time.Second)
		}
		return l.Store.Writes - before
	}
	kit.Same(t, "writes for 100 wakes", cycle(), 1) // that it has been paged
	kit.Same(t, "writes for 100 more", cycle(), 0)
	before := l.Store.Writes
	l.Advance(10 * time.Minute)
	kit.Same(t, "writes at rest", l.Store.Writes-before, 1)
}

func TestWhatAPeerReliesOnIsWrittenFirst(t *testing.T) {
	for name, c := range map[string]struct {
		act     func(*lab.Lab, *lab.UE)
		message string
		answer  string // which the MME does not live to hear
		bearers []lte.EBI
	}{
		"attach": {func(_ *lab.Lab, ue *lab.UE) { ue.Detach(); ue.Attach() }, "ATTACH ACCEPT", "ATTACH COMPLETE", []lte.EBI{5}},
		"new GUTI": {func(_ *lab.Lab, ue *lab.UE) { ue.GoIdle(); ue.TAU() },
			tauAccept, "TRACKING AREA UPDATE COMPLETE", []lte.EBI{5}},
		"PDN connection": {func(_ *lab.Lab, ue *lab.UE) { ue.ConnectPDN(imsPDN) },
			"ACTIVATE DEFAULT EPS BEARER CONTEXT REQUEST", "ACTIVATE DEFAULT EPS BEARER CONTEXT ACCEPT", []lte.EBI{5, 6}},
		"dedicated bearer": {func(l *lab.Lab, ue *lab.UE) { l.SGW.CreateBearer(ue, 5, gamingQoS) }, "Create Bearer Response", "", []lte.EBI{5, 6}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
			if c.answer != "" {
				l.Drop(c.answer).Once()
			}
			l.Store.Stall()
			c.act(l, ue)
			l.ExpectNo(c.message)
			l.Store.Resume()
			l.Expect(c.message)
			crash(l)
			ue.ServiceRequest()
			ue.ExpectBearers(c.bearers...)
			ue.Ping()
			l.ExpectNo("ATTACH REQUEST")
			kit.Same(t, "the GUTI", ue.Context().GUTI, ue.GUTI())
		})
	}
}

func TestSlowStoreDoesNotStopService(t *testing.T) {
	l := lab.New(t)
	old, fresh := l.IdleUE(), l.NewUE()
	l.Advance(5 * time.Minute)
	l.Store.Stall()
	old.Ping()
	fresh.Attach()
	kit.Same(t, "the wait", l.AdvanceUntil("ATTACH ACCEPT", time.Second), 200*time.Millisecond)
	fresh.Ping()
	l.ExpectMetric(1, "mme_store_waits_expired_total")
	l.Store.Resume()
	kit.Same(t, "stored contexts", l.Store.Len(), 2)
}

func TestAnAttachThatFailsWhileItWaitsForTheStore(t *testing.T) {
	l := lab.New(t)
	l.Store.Stall()
	l.NewUE().Attach()
	l.ENB.Disconnect()
	l.Store.Resume()
	kit.Same(t, "stored contexts", l.Store.Len(), 0)
	l.Advance(time.Minute)
	l.ExpectMetric(0, "mme_store_waits_expired_total")
	l.ExpectAtRest(0)
}

func TestTheStoreForgetsWhatTheMMEDoes(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	again, refused := l.ConnectedUE(), l.NewUE()
	again.LoseRadio()
	again.Attach()
	l.Drop("ATTACH COMPLETE")
	refused.Attach()
	kit.Same(t, "stored contexts", l.Store.Len(), 2)
	l.Advance(time.Minute)
	kit.Same(t, "after a failed attach", l.Store.Len(), 1)
	stored, _ := again.Stored()
	kit.Same(t, "the GUTI", stored.GUTI, again.GUTI())
	again.GoIdle()
	l.Advance(5 * time.Minute)
	kit.Same(t, "after an implicit detach", l.Store.Len(), 0)
}

func TestPowerCutLosesOnlyWhatWasNotSynced(t *testing.T) {
	l := lab.New(t)
	kept, moved := l.IdleUE(), l.IdleUE()
	l.Store.Sync()
	moved.TAU(sim.Active)
	restartBy(l, (*lab.Lab).CutPower)
	kept.Ping()
	l.ExpectNo("ATTACH REQUEST")
	moved.ServiceRequest() // under a GUTI that was lost
	moved.ExpectReject(nas.UEIdentityCannotBeDerived)
	moved.Attach()
	moved.Ping()
	l.ExpectMetric(2, "mme_ues")
}
