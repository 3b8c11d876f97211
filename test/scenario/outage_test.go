package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// outage loses a request and all its repeats, and is then over for a minute.
func outage(l *lab.Lab, request string, act func()) {
	lost := l.Drop(request)
	act()
	l.Advance(15 * time.Second)
	lost.Release()
	l.Advance(time.Minute)
}

func TestReleaseIsRepeatedAfterAnOutage(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	outage(l, "Release Access Bearers Request", ue.GoIdle)
	l.ExpectAtRest(1)
	l.Forget()
	l.SGW.DownlinkData(ue)
	l.ExpectNo("GTP-U Error Indication")
	ue.ExpectData(1)
}

func TestDeletionIsRepeatedAfterAnOutage(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	outage(l, "Delete Session Request", func() { ue.Detach() })
	l.ExpectAtRest(0)
}

func TestRemindersEnd(t *testing.T) {
	const rounds, transmissions = 9, 4
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Drop("Delete Session Request")
	ue.Detach()
	l.Advance(2 * time.Hour)
	l.ExpectCount("Delete Session Request", rounds*transmissions)
	kit.Same(t, "timers", l.MME.Census().Timers, 0)
}

func TestRepeatedDeletionSparesANewSession(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	outage(l, "Delete Session Request", func() {
		ue.DisconnectPDN(6)
		ue.ConnectPDN(imsPDN)
	})
	l.ExpectCount("Delete Session Response", 0)
	ue.PingOn(6)
}

func TestLostBearerIsDeletedAfterAnOutage(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	outage(l, "Delete Bearer Command", func() { ue.LoseBearers(s1ap.CauseRadioConnectionLost, 6) })
	kit.Same(t, "bearers at the gateway", len(l.SGW.SessionOf(ue).PDNs[0].Bearers), 1)
}

// The command arrives before the gateway knows that the bearer was made.
func TestBearerIsDeletedAfterALostCreateBearerResponse(t *testing.T) {
	for answer, bearers := range map[string][]lte.EBI{"Delete Bearer Failure Indication": {6}, "Delete Bearer Request": {6, 7}} {
		l := lab.New(t)
		ue := l.ConnectedUE()
		for range bearers[1:] {
			l.SGW.CreateBearer(ue, 5, gamingQoS)
		}
		l.Drop("Create Bearer Response").Once()
		l.SGW.CreateBearer(ue, 5, voiceQoS)
		ue.LoseBearers(s1ap.CauseRadioConnectionLost, bearers...)
		l.Expect("Delete Bearer Command", answer)
		l.Advance(time.Minute)
		kit.Same(t, "bearers at the gateway", len(l.SGW.SessionOf(ue).PDNs[0].Bearers), 1)
	}
}

// The repeated response names a tunnel that the eNodeB no longer has.
func TestReleaseIsRepeatedAfterALostCreateBearerResponse(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Drop("Create Bearer Response").Once()
	l.SGW.CreateBearer(ue, 5, gamingQoS)
	ue.GoIdle()
	l.Advance(time.Minute)
	l.ExpectCount("Release Access Bearers Request", 2)
	bearer, found := l.SGW.SessionOf(ue).Bearer(6)
	kit.Same(t, "the bearer is there, and idle", found && !bearer.ENodeB.IsValid(), true)
	l.ExpectAtRest(1)
}

func TestGatewayThatLacksABearerIsAskedTwice(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	lost := l.Drop("Create Bearer Response")
	l.SGW.CreateBearer(ue, 5, voiceQoS)
	ue.LoseBearers(s1ap.CauseRadioConnectionLost, 6)
	l.Advance(5 * time.Minute)
	l.ExpectCount("Delete Bearer Command", 2)
	lost.Release()
	l.SGW.CreateBearer(ue, 5, voiceQoS)
	ue.ExpectBearers(5, 6)
}

func TestForwardingEndsAfterAnOutage(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	outage(l, "Delete Indirect Data Forwarding Tunnel Request", func() { ue.HandOverS1(l.AddENB()) })
	kit.Same(t, "forwarding tunnels", len(l.SGW.SessionOf(ue).Forwarding), 0)
}

// The first attach's request, when repeated, would displace the third's session.
func TestThirdAttachWaitsForTheFirst(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	l.Drop("Create Session Request").Once()
	for range 3 {
		ue.LoseRadio()
		ue.Attach()
	}
	l.Advance(10 * time.Second)
	ue.Ping()
}

func TestAttachWaitsForACancelledContext(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	l.Drop("Create Session Request").Once()
	ue.Attach()
	l.HSS.CancelLocation(ue, subscription.Cancellation{})
	ue.LoseRadio()
	ue.Attach()
	l.Advance(10 * time.Second)
	ue.Ping()
}

func TestNewPDNWaitsForAPathSwitch(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
	slow := l.Hold("Create Session Response")
	ue.ConnectPDN(imsPDN)
	ue.HandOverX2(l.AddENB())
	slow.Release()
	l.Expect("Path Switch Request Acknowledge", "E-RAB Setup Request")
	ue.ExpectBearers(5, 6)
}

// The one answer with the new restart counter is lost. Were the MME to learn of the
// restart only from Echo, it would detach a UE whose session is good.
func TestSessionMadeAfterARestartIsKept(t *testing.T) {
	l := lab.New(t)
	l.IdleUE()
	l.SGW.Restart()
	lost := l.Drop("Create Session Response")
	l.NewUE().Attach()
	l.Advance(15 * time.Second)
	lost.Release()
	ue := l.IdleUE()
	l.Advance(2 * time.Minute)
	ue.Ping()
}

func TestEDRXUEIsPagedWithEitherGUTI(t *testing.T) {
	for _, lost := range []string{"TRACKING AREA UPDATE ACCEPT", "TRACKING AREA UPDATE COMPLETE"} {
		l := lab.New(t)
		for range 8 { // each with windows of its own
			ue := l.IdleUE(lab.EDRX(nas.EDRX{CycleCode: 5}))
			l.Drop(lost).Once()
			ue.TAU()
			l.ENB.Reset()
			l.SGW.DownlinkData(ue)
			l.Advance(3 * time.Minute)
			ue.ExpectData(1)
		}
	}
}
