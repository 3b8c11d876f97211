package scenario

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A fallback order crosses an X2 handover.

// dialDuringHandover has the eNodeB miss so many orders, which it is for the test to refuse.
func dialDuringHandover(t *testing.T, orders int) (*lab.Lab, *lab.UE) {
	t.Helper()
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	l.Drop(contextChange).Times(orders)
	ue.Dial()
	return l, ue
}

func refuseForHandover(l *lab.Lab) {
	l.ENB.Send(&s1ap.UEContextModificationFailure{IDs: lab.Last[s1ap.UEContextModificationRequest](l).IDs, Cause: s1ap.CauseX2Handover})
}

func TestFallbackFollowsAnX2Handover(t *testing.T) {
	for name, source := range map[string]func(*lab.Lab){"the source refuses": refuseForHandover, "the source is silent": func(*lab.Lab) {}} {
		t.Run(name, func(t *testing.T) {
			l, ue := dialDuringHandover(t, 1)
			target := l.AddENB()
			source(l)
			ue.HandOverX2(target)
			l.Expect(contextChange, "Path Switch Request Acknowledge", contextChange)
			l.ExpectNo("SERVICE REJECT")
			kit.Same(t, "orders at the target", target.Fallbacks, 1)
			expectFallbacks(l, 1)
			l.ExpectAtRest(1)
		})
	}
}

func TestFallbackOutlastsAFailedX2Handover(t *testing.T) {
	l, _ := dialDuringHandover(t, 1)
	refuseForHandover(l)
	l.Advance(3 * time.Second)
	kit.Same(t, "orders at the source", l.ENB.Fallbacks, 1)
	expectFallbacks(l, 1)
}

func TestFallbackIsNotRepeatedForEver(t *testing.T) {
	l, ue := dialDuringHandover(t, 4)
	for range 3 {
		refuseForHandover(l)
		l.AdvanceUntil(contextChange, 3*time.Second)
	}
	refuseForHandover(l)
	ue.ExpectReject(nas.CSServiceTemporarilyNotAvailable)
}
