package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// S1 handover (TS 23.401 5.5.1.2). The simulator checks the keys and containers.

const (
	createForwarding = "Create Indirect Data Forwarding Tunnel"
	deleteForwarding = "Delete Indirect Data Forwarding Tunnel"
)

// expectNoHandoverLeft waits out every guard. At most the UE's own connection remains.
func expectNoHandoverLeft(t *testing.T, l *lab.Lab, ue *lab.UE) {
	t.Helper()
	l.Advance(30 * time.Second)
	kit.Same(t, "forwarding tunnels", len(l.SGW.SessionOf(ue).Forwarding), 0)
	l.ExpectMetric(float64(len(l.Records("Handover Required"))), "mme_procedures_total", "procedure=handover")
	if ue.Connected() {
		ue.Ping()
		ue.GoIdle()
	}
	l.ExpectAtRest(1)
}

func TestS1HandoverWithDirectForwarding(t *testing.T) {
	l := lab.New(t)
	ue, target := l.ConnectedUE(), l.AddENB()
	ue.HandOverS1(target, sim.DirectForwarding)
	l.ExpectFlow(
		"Handover Required", "Handover Request", "Handover Request Acknowledge", "Handover Command",
		"eNB Status Transfer", "Handover Notify", "MME Status Transfer", "Modify Bearer Request", "Modify Bearer Response",
	)
	kit.Same(t, "forwarded to", lab.Last[s1ap.HandoverCommand](l).Forwarded[0].Forwarding,
		lab.Last[s1ap.HandoverRequestAcknowledge](l).Bearers[0].Forwarding)
	kit.Same(t, "the cell", ue.Context().Location.ECGI, target.ECGI())
	l.Advance(time.Second)
	l.ExpectFlow("UE Context Release Command", "UE Context Release Complete")
	kit.Same(t, "the release's cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseSuccessfulHandover)
	ue.ExpectBearers(5)
	expectNoHandoverLeft(t, l, ue)
}

func TestS1HandoverWithIndirectForwarding(t *testing.T) {
	for name, config := range map[string]string{
		"IPv4": "{}",
		"IPv6": `{s11: {listen: "[fd00::2]:2123"}, gateway: {listen: "[fd00::3]:2123"}}`,
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config(config))
			ue := busyPhone(l)
			arrival := l.Hold("Handover Notify")
			ue.HandOverS1(l.AddENB())
			l.Expect("Handover Request Acknowledge", createForwarding+" Request", createForwarding+" Response", "Handover Command")
			l.SGW.DownlinkData(ue) // by way of the source
			ue.ExpectData(1)
			arrival.Release()
			l.Advance(time.Second)
			l.Expect("UE Context Release Complete", deleteForwarding+" Request")
			ue.ExpectBearers(5, 6, 7)
			expectNoHandoverLeft(t, l, ue)
		})
	}
}

func TestS1HandoverGoesOnWithoutForwarding(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Drop(createForwarding + " Response")
	ue.HandOverS1(l.AddENB())
	l.AdvanceUntil("Handover Notify", 10*time.Second)
	kit.Same(t, "forwarded bearers", len(lab.Last[s1ap.HandoverCommand](l).Forwarded), 0)
	expectNoHandoverLeft(t, l, ue)
}

func TestS1HandoverStraightBackKeepsItsForwarding(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.HandOverS1(l.AddENB())
	arrival := l.Hold("Handover Notify")
	ue.HandOverS1(l.ENB)
	l.Advance(2 * time.Second) // the first handover is tidied away
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
	arrival.Release()
	expectNoHandoverLeft(t, l, ue)
}

func TestS1HandoverNotifyOvertakesStatusTransfer(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	status := l.Hold("eNB Status Transfer")
	ue.HandOverS1(l.AddENB())
	status.Release()
	l.Expect("Handover Notify", "MME Status Transfer")
}

// Old PDCP counts would put the third eNodeB out of step with the UE.
func TestStatusTransferIsNotRelayedAfterASecondHandover(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	status := l.Hold("eNB Status Transfer").Once()
	ue.HandOverS1(l.AddENB())
	ue.HandOverS1(l.AddENB())
	status.Release()
	l.ExpectCount("MME Status Transfer", 1)
}

func TestS1HandoverOfSomeBearers(t *testing.T) {
	for refused, left := range map[lte.EBI][]lte.EBI{7: {5, 6}, 6: {5, 7}, 5: {6}} {
		l := lab.New(t)
		ue, target := busyPhone(l), l.AddENB()
		target.RefuseBearers = 1 << refused
		ue.HandOverS1(target)
		kit.Same(t, "released", lab.Last[s1ap.HandoverCommand](l).Released,
			[]s1ap.BearerCause{{EBI: refused, Cause: s1ap.CauseNoRadioResourcesInTarget}})
		ue.ExpectBearers(left...)
		expectNoHandoverLeft(t, l, ue)
	}
}

func TestS1HandoverRefusedByTheTarget(t *testing.T) {
	for name, c := range map[string]struct {
		refused lte.EBISet
		cause   s1ap.Cause
	}{
		"every bearer":         {1<<5 | 1<<6 | 1<<7, s1ap.CauseNoRadioResourcesInTarget},
		"every default bearer": {1<<5 | 1<<6, s1ap.CauseHandoverFailureInTarget},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue, target := busyPhone(l), l.AddENB()
			target.RefuseBearers = c.refused
			ue.HandOverS1(target)
			kit.Same(t, "the cause", ue.HandoverFailure, c.cause)
			kit.Same(t, "connections at the target", target.Connections(), 0)
			ue.ExpectBearers(5, 6, 7)
			expectNoHandoverLeft(t, l, ue)
		})
	}
}

func TestS1HandoverCancelled(t *testing.T) {
	for _, late := range []string{"Handover Request Acknowledge", createForwarding + " Response", "Handover Command"} {
		t.Run("before "+late, func(t *testing.T) {
			l := lab.New(t)
			ue, target := l.ConnectedUE(), l.AddENB()
			held := l.Hold(late)
			ue.PrepareHandover(target)
			ue.CancelHandover()
			held.Release()
			l.Expect("Handover Cancel", "UE Context Release Command", "Handover Cancel Acknowledge")
			l.ExpectNo("Handover Preparation Failure")
			kit.Same(t, "connections at the target", target.Connections(), 0)
			expectNoHandoverLeft(t, l, ue)
		})
	}
}

func TestS1HandoverGivenUpByTheTarget(t *testing.T) {
	l := lab.New(t)
	ue, target := l.ConnectedUE(), l.AddENB()
	ue.PrepareHandover(target)
	ids := lab.Last[s1ap.HandoverRequestAcknowledge](l).IDs
	l.ENB.Send(&s1ap.HandoverFailure{MME: ids.MME, Cause: s1ap.CauseRadioUnspecified}) // not its to send
	l.ExpectMetric(0, "mme_procedures_total", "procedure=handover")
	target.Send(&s1ap.UEContextReleaseRequest{IDs: ids, Cause: s1ap.CauseRadioUnspecified})
	kit.Same(t, "connections at the target", target.Connections(), 0)
	expectNoHandoverLeft(t, l, ue)
}

// A target that saw a key must not see it used elsewhere, yet the NCC has only three bits.
func TestNextHopAfterManyFailedHandovers(t *testing.T) {
	l := lab.New(t)
	ue, target := l.ConnectedUE(), l.AddENB()
	ue.HandOverS1(target)
	keys := map[lte.Key256]bool{}
	for range 20 {
		ue.PrepareHandover(l.ENB)
		keys[lab.Last[s1ap.HandoverRequest](l).NextHop.NH] = true
		ue.CancelHandover()
	}
	kit.Same(t, "distinct keys", len(keys), 7)
	ue.HandOverX2(l.ENB)
	ue.HandOverX2(target)
	ue.HandOverS1(l.ENB)
	kit.Same(t, "the failure", ue.HandoverFailure, 0)
	expectNoHandoverLeft(t, l, ue)
}

func TestS1HandoverRequiredAgain(t *testing.T) {
	l := lab.New(t)
	ue, first, second := l.ConnectedUE(), l.AddENB(), l.AddENB()
	l.Drop("Handover Request Acknowledge").Once()
	ue.PrepareHandover(first)
	ue.HandOverS1(second)
	kit.Same(t, "the cell", ue.Context().Location.ECGI, second.ECGI())
	kit.Same(t, "connections at the first target", first.Connections(), 0)
	expectNoHandoverLeft(t, l, ue)
}

func TestS1HandoverTimesOut(t *testing.T) {
	for lost, c := range map[string]struct {
		answer, reason string
	}{
		"Handover Request": {"Handover Preparation Failure", "enb_silent"},
		"Handover Notify":  {"Release Access Bearers Request", "ue_silent"},
	} {
		t.Run(lost, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			l.Drop(lost)
			ue.HandOverS1(l.AddENB())
			kit.Same(t, "the wait", l.AdvanceUntil(c.answer, time.Minute), l.Settings.Timers.Handover)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=handover", "reason="+c.reason)
			expectNoHandoverLeft(t, l, ue)
			ue.Ping()
		})
	}
}

func TestS1HandoverLosesAnENB(t *testing.T) {
	for _, stage := range []string{
		"Handover Request Acknowledge", createForwarding + " Response", "Handover Command", "Handover Notify", "Modify Bearer Response",
	} {
		for i, role := range []string{"source", "target"} {
			for how, lose := range map[string]func(*lab.ENB){"gone": (*lab.ENB).Disconnect, "reset": func(e *lab.ENB) { e.Reset() }} {
				t.Run(role+" "+how+" before "+stage, func(t *testing.T) {
					l := lab.New(t)
					ue, cells := l.ConnectedUE(), []*lab.ENB{l.ENB, l.AddENB()}
					held := l.Hold(stage).Once()
					ue.HandOverS1(cells[1])
					lose(cells[i])
					held.Release()
					l.Advance(30 * time.Second)
					ue.MoveTo(cells[1-i])
					ue.Ping()
					expectNoHandoverLeft(t, l, ue)
					kit.Same(t, "connections at the other", cells[1-i].Connections(), 0)
				})
			}
		}
	}
}

func TestS1HandoverInterruptedByDetach(t *testing.T) {
	for name, detach := range map[string]func(*lab.Lab, *lab.UE){
		"of the UE": func(_ *lab.Lab, ue *lab.UE) { ue.Detach() },
		"of the HSS": func(l *lab.Lab, ue *lab.UE) {
			l.HSS.CancelLocation(ue, subscription.Cancellation{Type: subscription.SubscriptionWithdrawn})
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue, target := l.ConnectedUE(), l.AddENB()
			ue.PrepareHandover(target)
			detach(l, ue)
			ue.ExpectDetached()
			kit.Same(t, "connections at the target", target.Connections(), 0)
			l.ExpectAtRest(0)
		})
	}
}

func TestBearerWaitsForS1Handover(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.PrepareHandover(l.AddENB())
	l.SGW.CreateBearer(ue, 5, lastingQoS)
	l.ExpectNo("E-RAB Setup Request")
	ue.ExecuteHandover()
	ue.ExpectBearers(5, 6)
}

func TestS1HandoverWaitsForTAU(t *testing.T) {
	l := lab.New(t)
	ue, target := l.ConnectedUE(), l.AddENB()
	complete := l.Hold(tauComplete)
	ue.TAU()
	ue.HandOverS1(target)
	kit.Same(t, "the cause", ue.HandoverFailure, s1ap.CauseInteractionWithOtherProcedure)
	complete.Release()
	ue.HandOverS1(target)
	kit.Same(t, "the cell", ue.Context().Location.ECGI, target.ECGI())
}
