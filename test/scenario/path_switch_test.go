package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/test/kit"
	"reveille/test/lab"
)

// X2 handover (TS 23.401 5.5.1.1). The simulator checks every NH.

func TestPathSwitch(t *testing.T) {
	l := lab.New(t)
	ue, target := busyPhone(l), l.AddENB()
	ue.HandOverX2(target)
	l.ExpectFlow(
		"Path Switch Request",
		"Modify Bearer Request", "Modify Bearer Response", "Modify Bearer Request", "Modify Bearer Response",
		"Path Switch Request Acknowledge",
	)
	kit.Same(t, "the cell", ue.Context().Location.ECGI, target.ECGI())
	l.ExpectMetric(1, "mme_procedures_total", "procedure=path_switch", "result=accepted")

	l.ENB.Reset(ue.IDs().Partial()) // the source has no more say
	l.ENB.Disconnect()
	ue.ExpectBearers(5, 6, 7)
	ue.PingOn(6)
	confirmBearers(l)
	ue.GoIdle()
	l.ExpectAtRest(1)
}

func TestNextHopChainOverManyHandovers(t *testing.T) {
	l := lab.New(t)
	ue, cells := l.ConnectedUE(), []*lab.ENB{l.AddENB(), l.AddENB(), l.ENB}
	for hop := range 40 {
		if target := cells[hop%3]; hop%5 < 3 {
			ue.HandOverX2(target)
		} else {
			ue.HandOverS1(target)
		}
		kit.Same(t, "the NCC", ue.NCC(), uint8(hop+2)%8)
		ue.ExpectBearers(5)
		ue.Ping()
	}
	ue.GoIdle()
	l.Advance(2 * time.Second)
	l.ExpectAtRest(1)
}

func TestPathSwitchOfSomeBearers(t *testing.T) {
	for name, c := range map[string]struct {
		refused, released lte.EBISet
		left              []lte.EBI
	}{
		"without a dedicated one": {1 << 7, 0, []lte.EBI{5, 6}},
		"without a default one":   {1 << 5, 1 << 7, []lte.EBI{6}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue, target := busyPhone(l), l.AddENB()
			target.RefuseBearers = c.refused
			ue.HandOverX2(target)
			var released lte.EBISet
			for _, b := range lab.Last[s1ap.PathSwitchRequestAcknowledge](l).Released {
				released = released.With(b.EBI)
			}
			kit.Same(t, "released", released, c.released)
			ue.ExpectBearers(c.left...)
			ue.Ping()
		})
	}
}

func TestPathSwitchWithoutADefaultBearer(t *testing.T) {
	l := lab.New(t)
	ue, target := busyPhone(l), l.AddENB()
	target.RefuseBearers = 1<<5 | 1<<6
	ue.HandOverX2(target)
	l.Expect("Path Switch Request Failure", "UE Context Release Complete")
	l.ExpectAtRest(0)
}

func TestPathSwitchRefusals(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*s1ap.PathSwitchRequest)
		cause  s1ap.Cause
	}{
		"an unknown UE": {func(m *s1ap.PathSwitchRequest) { m.SourceMME += 9 }, s1ap.CauseUnknownMMEUEID},
		"another MME's UE": {func(m *s1ap.PathSwitchRequest) {
			m.SourceGUMMEI = lte.GUMMEI{PLMN: m.Location.TAI.PLMN, Group: 1, Code: 9}
		}, s1ap.CauseUnknownMMEUEID},
		"an area not served": {func(m *s1ap.PathSwitchRequest) { m.Location.TAI.TAC = 99 }, s1ap.CauseHandoverTargetNotAllowed},
		"a bearer twice":     {func(m *s1ap.PathSwitchRequest) { m.Bearers = append(m.Bearers, m.Bearers[0]) }, s1ap.CauseMultipleERABIDs},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			before := ue.Context()
			ue.HandOverX2(l.AddENB(), c.change)
			l.ExpectFlow("Path Switch Request", "Path Switch Request Failure")
			kit.Same(t, "the cause", ue.HandoverFailure, c.cause)
			kit.Same(t, "the stored UE", ue.Context(), before)
			ue.LoseRadio()
			ue.Ping()
		})
	}
}

func TestPathSwitchCorrectsTheAlgorithms(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.HandOverX2(l.AddENB(), func(m *s1ap.PathSwitchRequest) { m.Security = s1ap.SecurityCapabilities{} })
	kit.Same(t, "the true ones are sent", lab.Last[s1ap.PathSwitchRequestAcknowledge](l).Security.Present, true)
	l.ExpectLog("wrong security capabilities")
}

func TestPathSwitchWithASilentGateway(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	lost := l.Drop("Modify Bearer Request")
	ue.HandOverX2(l.AddENB())
	l.Advance(20 * time.Second)
	l.Expect("Path Switch Request Failure", "UE Context Release Complete")
	l.ExpectMetric(1, "mme_procedures_total", "procedure=path_switch", "reason=gateway_unavailable")
	l.ExpectAtRest(1)
	lost.Release()
	ue.Ping()
}

func TestPathSwitchInterrupted(t *testing.T) {
	for name, c := range map[string]struct {
		act        func(*lab.Lab, *lab.UE, *lab.ENB)
		registered int
	}{
		"the target is lost": {func(_ *lab.Lab, _ *lab.UE, target *lab.ENB) { target.Disconnect() }, 1},
		"the source is lost": {func(l *lab.Lab, _ *lab.UE, _ *lab.ENB) { l.ENB.Disconnect() }, 1},
		"the UE moves on":    {func(l *lab.Lab, ue *lab.UE, _ *lab.ENB) { ue.HandOverX2(l.AddENB()) }, 1},
		"the UE starts anew": {func(l *lab.Lab, ue *lab.UE, _ *lab.ENB) { ue.MoveTo(l.ENB); ue.ServiceRequest() }, 1},
		"the session ends":   {func(l *lab.Lab, ue *lab.UE, _ *lab.ENB) { l.SGW.DeleteBearer(ue, 5, 0) }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue, target := l.ConnectedUE(), l.AddENB()
			answer := l.Hold("Modify Bearer Response").Once()
			ue.HandOverX2(target)
			c.act(l, ue, target)
			answer.Release()
			l.Advance(time.Minute)
			l.ExpectMetric(float64(len(l.Records("Path Switch Request"))), "mme_procedures_total", "procedure=path_switch")
			if ue.Connected() {
				ue.ExpectBearers(5)
				ue.GoIdle()
			}
			l.ExpectAtRest(c.registered)
		})
	}
}

func TestHandoverOvertakesABearerProcedure(t *testing.T) {
	for name, handOver := range map[string]func(*lab.UE, *lab.ENB){
		"X2": func(ue *lab.UE, target *lab.ENB) { ue.HandOverX2(target) },
		"S1": func(ue *lab.UE, target *lab.ENB) { ue.HandOverS1(target) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			l.Drop("E-RAB Setup Request").Once()
			outcome := l.SGW.CreateBearer(ue, 5, lastingQoS)
			handOver(ue, l.AddENB())
			kit.Same(t, "the handover's failure", ue.HandoverFailure, 0)
			kit.Same(t, "the gateway is told", outcome.Cause, gtpv2.MobilityInProgress)
			ue.ExpectBearers(5)
			l.SGW.CreateBearer(ue, 5, lastingQoS)
			ue.ExpectBearers(5, 6)
		})
	}
}

func TestConfigurationTransferBetweenENBs(t *testing.T) {
	l := lab.New(t)
	peer, tai := l.AddENB(), lte.TAI{PLMN: l.ENB.PLMNs[0], TAC: 7}
	son := s1ap.SONTransfer{Source: s1ap.TargetENB{ENB: l.ENB.GlobalID(), TAI: tai}, Target: s1ap.TargetENB{ENB: peer.GlobalID(), TAI: tai}}
	l.ENB.Send(&s1ap.ENBConfigurationTransfer{SON: s1ap.Some(son)})
	kit.Same(t, "relayed", lab.Last[s1ap.MMEConfigurationTransfer](l).SON, lab.Last[s1ap.ENBConfigurationTransfer](l).SON)
	kit.Same(t, "to", l.Records()[1].To.Name, peer.Name)

	peer.Disconnect()
	l.ENB.Send(&s1ap.ENBConfigurationTransfer{SON: s1ap.Some(son)}) // which has no failure message
	l.ExpectMetric(1, "mme_messages_dropped_total", "reason=unknown_target")
}
