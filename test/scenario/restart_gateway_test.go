package scenario

import (
	"net/netip"
	"testing"
	"time"

	"reveille/internal/clock"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A restarted MME and its neighbours.

const releaseBearers = "Release Access Bearers Request"

func TestRestoredUEsAreReleasedAtAPace(t *testing.T) {
	l := lab.New(t)
	for range 260 {
		l.IdleUE()
	}
	l.Advance(2 * time.Minute)
	connected, early := l.ConnectedUE(), l.ConnectedUE()
	l.KillMME()
	l.StartMME()
	early.ServiceRequest()
	l.Forget()
	l.Advance(clock.Resolution)
	l.ExpectCount(releaseBearers, 1) // first those in use, unless they are back
	connected.ExpectIdle()
	l.Forget()
	l.Advance(clock.Resolution)
	l.ExpectCount(releaseBearers, 250)
	l.Advance(time.Minute)
	early.ExpectConnected()
	early.ExpectBearers(5)
}

func TestDataThatWaitedThroughARestartIsDelivered(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t)
		ue := l.IdleUE()
		ue.IgnorePaging = true
		l.SGW.DownlinkData(ue)
		restart(l)
		ue.IgnorePaging = false
		l.AdvanceUntil("Paging", 5*time.Second)
		ue.ExpectData(1)
	})
}

func TestDataThatComesWhileTheMMEIsDown(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.KillMME()
	l.SGW.DownlinkData(ue)
	l.StartMME()
	l.Advance(time.Minute)
	ue.ExpectData(1)
}

func TestNotificationLostInAPowerCut(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.Store.Sync()
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	restartBy(l, (*lab.Lab).CutPower)
	l.AdvanceUntil(pagingFailure, time.Minute)
	ue.IgnorePaging = false
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
}

func TestGatewayWorkForAStaleUE(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	crash(l)
	outcome := l.SGW.CreateBearer(ue, 5, gamingQoS)
	l.Expect("Paging", challenge, "ACTIVATE DEDICATED EPS BEARER CONTEXT REQUEST")
	kit.Same(t, "the answer", outcome.Cause, gtpv2.Accepted)
	ue.ExpectBearers(5, 6)
}

func TestGatewayRestartsWhileTheMMEIsDown(t *testing.T) {
	for name, end := range endings {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			l.IdleUE()
			end(l)
			l.SGW.Restart()
			l.StartMME()
			l.Advance(time.Second)
			l.Expect("Paging", "DETACH REQUEST")
			kit.Same(t, "the detach", lab.Last[nas.NetworkDetachRequest](l).Type, nas.ReattachRequired)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=network_detach", "reason=session_lost")
		})
	}
}

// A restarted SGW may give a restored UE's TEID to another, whose downlink it would then take.
func TestNoTunnelIsUsedAfterAnSGWRestartThatTheMMEMissed(t *testing.T) {
	for name, end := range endings {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			ue.IgnorePaging = true
			end(l)
			l.SGW.Restart()
			l.StartMME()
			ue.ServiceRequest() // before its turn to be released
			l.Advance(time.Second)
			l.ExpectNo("Modify Bearer Request", "Modify Access Bearers Request", releaseBearers)
			ue.ExpectDetached()
		})
	}
}

func TestCrashSoonAfterAnSGWRestartLosesOnlyTheOldSessions(t *testing.T) {
	for _, oldComesFirst := range []bool{true, false} {
		l := lab.New(t)
		old, fresh := l.NewUE(), l.NewUE()
		if !oldComesFirst {
			old, fresh = fresh, old
		}
		old.Attach()
		old.GoIdle()
		putBack := l.Store.Remember(old)
		l.SGW.Restart()
		fresh.Attach()
		fresh.GoIdle()
		l.KillMME()
		putBack() // its deletion was still to be written
		l.Forget()
		l.StartMME()
		kit.Same(t, "the wait for the eNodeBs", l.AdvanceUntil("Paging", time.Minute).Round(time.Second), 3*time.Second)
		l.Advance(time.Minute)
		l.ExpectAtRest(1)
		fresh.Ping()
	}
}

func TestRestartWithAnotherGateway(t *testing.T) {
	for name, c := range map[string]struct {
		moved bool
		left  float64
	}{"replaced": {true, 0}, "only silent": {false, 1}} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			l.IdleUE()
			l.StopMME()
			if c.moved {
				l.Settings.S11.SGW = netip.MustParseAddrPort("127.0.0.33:2123")
			}
			l.Drop(releaseBearers)
			l.StartMME()
			l.Advance(time.Minute)
			l.ExpectMetric(c.left, "mme_ues")
		})
	}
}

func TestRestartWithAnotherCode(t *testing.T) {
	l := lab.New(t)
	l.IdleUE()
	l.StopMME()
	l.Settings.MME.Code++
	l.StartMME()
	l.Advance(time.Second)
	l.ExpectMetric(1, "mme_procedures_total", "reason=mme_renamed")
	l.ExpectAtRest(0)
	kit.Same(t, "stored contexts", l.Store.Len(), 0)
}

func TestSGsAssociationOutlivesARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l := lab.New(t, lab.WithVLR())
		ue := l.IdleUE(lab.Combined())
		restart(l)
		kit.Same(t, "resets", l.Metric("mme_sgs_messages_total", "direction=sent"), 0)
		l.VLR.SendSMS(ue, "hello")
		kit.Same(t, "texts received", len(ue.SMS.Received), 1)
		ue.GoIdle()
		ue.TAU(sim.Periodic)
		l.ExpectNo(locationUpdate)
	})
}

func TestSuspensionOutlivesARestart(t *testing.T) {
	forEachEnding(t, func(t *testing.T, restart func(*lab.Lab)) {
		l, ue := aboutToCall(t)
		ue.Dial()
		restart(l)
		ue.TAU(combinedUpdate)
		l.Expect(resumeNotice)
		l.SGW.DownlinkData(ue)
		ue.ExpectData(1)
	})
}
