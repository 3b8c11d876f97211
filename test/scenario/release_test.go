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

func TestReleaseGivesItsCause(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	for cause, indication := range map[s1ap.Cause]gtpv2.Indication{s1ap.CauseUserInactivity: 0, s1ap.CauseRadioConnectionLost: gtpv2.ARRL} {
		ue.ServiceRequest()
		ue.Release(cause)
		kit.Same(t, "to the eNodeB", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, cause)
		kit.Same(t, "to the gateway", lab.Last[gtpv2.ReleaseAccessBearersRequest](l).Indication, indication)
		ue.ExpectIdle()
	}
}

func TestReleaseDoesNotWaitLongForTheGateway(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Drop("Release Access Bearers Response").Times(4)
	ue.GoIdle()
	kit.Same(t, "wait", l.AdvanceUntil("UE Context Release Command", time.Minute), time.Second)
	l.Advance(time.Minute)
	l.ExpectCount("UE Context Release Command", 1)
	l.ExpectAtRest(1)
	ue.Ping()
}

func TestReleaseThatIsNeverConfirmed(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Drop("UE Context Release Complete")
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	kit.Same(t, "wait", l.AdvanceUntil("Paging", time.Minute), 5*time.Second)
	ue.ExpectData(1)
	kit.Same(t, "connections", l.MME.Census().Connections, 1)
}

func TestReleaseIsRequestedTwice(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Duplicate("UE Context Release Request")
	ue.GoIdle()
	l.ExpectCount("Release Access Bearers Request", 1)
	l.ExpectCount("UE Context Release Command", 1)
	l.ExpectAtRest(1)
}

func TestDetachGivesItsCause(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.Detach()
	kit.Same(t, "to the eNodeB", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseDetach)
	deletion := lab.Last[gtpv2.DeleteSessionRequest](l)
	kit.Same(t, "to the gateway", *deletion, gtpv2.DeleteSessionRequest{LinkedEBI: 5, Location: ue.Context().Location, Indication: gtpv2.OI})
	l.ExpectMetric(1, "mme_procedures_total", "procedure=detach", "result=accepted")
	l.ExpectMetric(0, "mme_ues")
}

func TestDetachDoesNotWaitForTheGateway(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Drop("Delete Session Response")
	ue.Detach()
	l.Expect("DETACH ACCEPT", "UE Context Release Complete")
	ue.Attach() // waits its turn, which comes within T3410
	l.Advance(10 * time.Second)
	ue.Ping()
}

func TestDetachFromTheCSDomainAlone(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.Detach(func(m *nas.DetachRequest) { m.Type = nas.IMSIDetach })
	l.ExpectFlow("DETACH REQUEST", "DETACH ACCEPT")
	ue.ExpectConnected()
	ue.Ping()
}

func TestDetachDuringAttach(t *testing.T) {
	for _, late := range []string{"AUTHENTICATION RESPONSE", "Update Location Answer", "Create Session Response", "ATTACH COMPLETE"} {
		t.Run(late, func(t *testing.T) {
			l := lab.New(t)
			ue, held := l.NewUE(), l.Hold(late)
			ue.Attach()
			ue.SwitchOff()
			held.Release()
			ue.ExpectDetached()
			l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason=detached")
			l.ExpectAtRest(0)
		})
	}
}
