package scenario

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/test/kit"
	"reveille/test/lab"
)

func TestServiceRequestThroughASecondENB(t *testing.T) {
	l := lab.New(t)
	ue, second := l.ConnectedUE(), l.NewENB()
	second.Streams = 2 // fewer than the first has
	second.Reconnect()
	second.SetUp()
	old := ue.IDs()
	l.Forget()

	ue.MoveTo(second)
	ue.ServiceRequest()
	kit.Same(t, "released", lab.Last[s1ap.UEContextReleaseCommand](l).IDs, old)
	kit.Same(t, "set up at", l.Records("Initial Context Setup Request")[0].To.Name, second.Name)
	l.ExpectNo("Release Access Bearers Request")
	ue.ExpectBearers(5)
	ue.Ping()
	kit.Same(t, "connections", l.MME.Census().Connections, 1)
}

// The UE wakes again at each stage of an earlier wake and of its release.
func TestServiceRequestOvertakes(t *testing.T) {
	for _, late := range []string{
		"Initial Context Setup Response", "Modify Bearer Request", "Modify Bearer Response",
		"UE Context Release Request", "Release Access Bearers Request", "Release Access Bearers Response",
		"UE Context Release Command", "UE Context Release Complete",
	} {
		t.Run(late, func(t *testing.T) {
			l := lab.New(t)
			ue, second := l.IdleUE(), l.AddENB()
			held := l.Hold(late).Once()
			if ue.ServiceRequest(); held.Matched() == 0 {
				ue.GoIdle()
			}
			ue.MoveTo(second)
			ue.ServiceRequest()
			held.Release()

			ue.ExpectConnected()
			ue.ExpectBearers(5) // the gateway ends with the new tunnel
			ue.Ping()
			l.ExpectMetric(2, serviceRequests)
			kit.Same(t, "connections at the first eNodeB", l.ENB.Connections(), 0)
			ue.GoIdle()
			l.ExpectAtRest(1)
		})
	}
}

func TestModifyBearerFollowsALateRelease(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	held := l.Hold("Release Access Bearers Response")
	ue.GoIdle()
	ue.LoseRadio()
	ue.ServiceRequest()
	l.Expect("Initial Context Setup Response") // the radio does not wait
	l.ExpectNo("Modify Bearer Request")
	held.Release()
	l.Expect("Modify Bearer Response")
	ue.ExpectBearers(5)
}

func TestEarlierWakesFailureSparesTheNext(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	lab.Alter(l, func(m *gtpv2.ModifyBearerResponse) { m.Cause = gtpv2.SystemFailure })
	refusal := l.Hold("Modify Bearer Response").Once()
	ue.ServiceRequest()
	ue.LoseRadio()
	radio := l.Hold("Initial Context Setup Response")
	ue.ServiceRequest()
	refusal.Release()
	radio.Release()
	ue.ExpectConnected()
	ue.Ping()
}

func TestENBReusesAnIdentifier(t *testing.T) {
	l := lab.New(t)
	newcomer, stale := l.IdleUE(), l.ConnectedUE()
	l.ENB.NextID = stale.IDs().ENB
	newcomer.ServiceRequest()
	l.ExpectNo("UE Context Release Command") // it would name the new connection
	newcomer.Ping()
	stale.ExpectIdle()
	l.ExpectMetric(1, "mme_messages_dropped_total", "reason=stale_connection")

	l.ENB.NextID = newcomer.IDs().ENB
	newcomer.LoseRadio()
	newcomer.Ping() // and for the same UE
	newcomer.ExpectBearers(5)
}

func TestSecondServiceRequestOnOneConnection(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	held := l.Hold("Initial Context Setup Response")
	ue.ServiceRequest()
	replay := ue.LastPDU()
	ue.ServiceRequest()
	ue.SendPDU(replay)
	held.Release()
	l.ExpectCount("Initial Context Setup Request", 1)
	l.ExpectNo("SERVICE REJECT")
	for _, reason := range []string{"ok", "duplicate", "unverified"} {
		l.ExpectMetric(1, serviceRequests, "reason="+reason)
	}
	ue.ExpectBearers(5)
}

func TestServiceRequestDuringAttach(t *testing.T) {
	for late, cause := range map[string]nas.EMMCause{
		"SECURITY MODE COMPLETE":  nas.UEIdentityCannotBeDerived,
		"Update Location Answer":  nas.ImplicitlyDetached,
		"Create Session Response": nas.ImplicitlyDetached,
		"ATTACH COMPLETE":         nas.ImplicitlyDetached,
	} {
		t.Run(late, func(t *testing.T) {
			l := lab.New(t)
			ue, held := l.NewUE(), l.Hold(late).Once()
			ue.Attach()
			ue.ServiceRequest()
			kit.Same(t, "cause", lab.Last[nas.ServiceReject](l).Cause, cause)
			if cause == nas.UEIdentityCannotBeDerived { // only the UE has taken the keys into use
				l.ExpectViolation("without integrity protection")
			}
			held.Release()
			l.ExpectAtRest(0)
			ue.Attach()
			ue.Ping()
		})
	}
}

// TS 24.301 5.5.1.2.7 g has an update rejected in this way.
func TestServiceRequestAfterALostAttachComplete(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	l.Drop("ATTACH COMPLETE")
	ue.Attach()
	ue.LoseRadio()
	ue.ServiceRequest()
	ue.ExpectReject(nas.ImplicitlyDetached)
	l.ExpectAtRest(0)
}

func TestDetachOvertakesAWake(t *testing.T) {
	for late, modified := range map[string]int{"Initial Context Setup Response": 0, "Modify Bearer Response": 1} {
		t.Run(late, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			held := l.Hold(late, "UE Context Release Command")
			ue.ServiceRequest()
			ue.Detach()
			held.Release()
			l.ExpectCount("Modify Bearer Request", modified)
			l.ExpectMetric(1, serviceRequests, []string{"reason=detached", "reason=ok"}[modified])
			ue.ExpectDetached()
			l.ExpectAtRest(0)
		})
	}
}

func TestReleaseOvertakesAWake(t *testing.T) {
	for late, counted := range map[string]string{
		"Initial Context Setup Response": "reason=connection_lost",
		"Modify Bearer Request":          "reason=ok", // the UE has had its bearers
		"Modify Bearer Response":         "reason=ok",
	} {
		t.Run(late, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			held := l.Hold(late)
			ue.ServiceRequest()
			ue.Release(s1ap.CauseRadioConnectionLost)
			l.Advance(time.Second)
			held.Release()
			ue.ExpectIdle() // the gateway ends with no tunnel
			l.ExpectMetric(1, serviceRequests, counted)
			l.ExpectAtRest(1)
		})
	}
}
