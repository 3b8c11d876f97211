package scenario

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Whatever the VLR and a caller do, and however late the answers are, the UE has
// its data and its calls afterwards, and nothing is left behind.
func TestDisorderInTheCSDomain(t *testing.T) {
	late := []string{locationAccepted, "SGsAP-PAGING-REQUEST", "SGsAP-DOWNLINK-UNITDATA", "SGsAP-EPS-DETACH-ACK",
		"Modify Bearer Response", "Release Access Bearers Response", "Suspend Acknowledge", releaseComplete}
	for seed := range uint64(20) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			l := lab.New(t, lab.WithVLR(), reauthenticatingIf(seed%2 == 1), lab.Config(fmt.Sprintf("csfb: {accept_combined: %v}", seed%3 == 0)))
			ue := l.IdleUE(lab.Combined())
			delay := l.Hold(late...).Where(func(*lab.Record) bool { return random.IntN(5) == 0 }).Optional()
			afresh := func(act func()) func() {
				return func() {
					if ue.MoveTo(l.ENB); ue.Registered {
						act()
					} else {
						ue.Attach()
					}
				}
			}
			known := func(act func(*lab.UE)) func() {
				return func() {
					if l.VLR.Registered(ue) {
						act(ue)
					}
				}
			}
			steps := []func(){
				afresh(ue.Dial), afresh(ue.DialEmergency), afresh(ue.AnswerCall), afresh(ue.RefuseCall), afresh(ue.ServiceRequest),
				afresh(func() { ue.Attach() }), afresh(func() { ue.Detach(func(m *nas.DetachRequest) { m.Type = nas.EPSDetach }) }),
				afresh(func() { ue.TAU(combinedUpdate) }), afresh(func() { ue.TAU(sim.Periodic) }),
				known(l.VLR.Call), known(l.VLR.Call),
				func() { l.VLR.Send(&sgsap.ServiceAbortRequest{IMSI: ue.IMSI}) },
				known(func(ue *lab.UE) { l.VLR.SendSMS(ue, "hello") }),
				l.VLR.Restart, l.VLR.Down, l.VLR.Up, l.VLR.Up, delay.Flush,
				func() { l.ENB.OnFallback = sim.FallbackAction(random.IntN(int(sim.FallbackRefuse) + 1)) },
				func() { ue.Calls = sim.CallAnswer(random.IntN(int(sim.IgnoreCalls) + 1)) },
				func() { l.Advance(time.Duration(random.IntN(6000)) * time.Millisecond) },
			}
			for range 40 {
				steps[random.IntN(len(steps))]()
			}
			delay.Release()
			l.VLR.Up()
			l.Advance(2 * time.Minute)

			l.ENB.OnFallback, ue.Calls = sim.FallbackSuspend, sim.AcceptCalls
			ue.LoseRadio()
			ue.Attach()
			before := l.ENB.Fallbacks
			l.VLR.Call(ue)
			kit.Same(t, "fallbacks", l.ENB.Fallbacks, before+1)
			ue.Ping()
			ue.Detach()
			l.ExpectAtRest(0)
		})
	}
}
