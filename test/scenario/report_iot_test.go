package scenario

import (
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// "UE available for signalling" and the MO exception data counter (TS 23.401 5.3.4.1 step 8).

var tolerantAPN = lab.GatewayConfig(func(c *gateway.Config) { c.DelayTolerant = []lte.APN{"internet"} })

// availability counts, for each PDN, how often the gateway was told that the UE is back.
func availability(l *lab.Lab, ue *lab.UE) (counts []int) {
	for _, pdn := range l.SGW.SessionOf(ue).PDNs {
		counts = append(counts, pdn.Heard.Available)
	}
	return counts
}

func TestPGWThatWasPutOffHearsThatTheUEIsBack(t *testing.T) {
	for request, ask := range map[string]func(*lab.Lab, *lab.UE, lte.EBI) *lab.Outcome{
		"creation": func(l *lab.Lab, ue *lab.UE, ebi lte.EBI) *lab.Outcome { return l.SGW.CreateBearer(ue, ebi, lastingQoS) },
		"update": func(l *lab.Lab, ue *lab.UE, ebi lte.EBI) *lab.Outcome {
			return l.SGW.UpdateBearer(ue, ebi, gateway.Change{AMBR: lte.Rates{Up: lte.Mbps, Down: lte.Mbps}})
		},
	} {
		for contact, wake := range map[string]func(*lab.UE){
			"a service request": func(ue *lab.UE) { ue.ServiceRequest(); ue.GoIdle() },
			"a periodic update": func(ue *lab.UE) { ue.TAU(sim.Periodic) },
		} {
			t.Run(request+", then "+contact, func(t *testing.T) {
				l := lab.New(t, tolerantAPN, announcesAccess)
				ue := l.ConnectedUE(lab.PSM(0, 0))
				ue.ConnectPDN(sim.PDN{APN: "ims"}) // which is not delay tolerant
				ue.GoIdle()
				for _, ebi := range []lte.EBI{5, 6} {
					kit.Same(t, "the cause", ask(l, ue, ebi).Cause, gtpv2.UEPowerSaving)
				}
				kit.Same(t, "the flag", ue.Context().PDNs[0].SignallingPending, true)
				for range 2 {
					wake(ue)
					kit.Same(t, "told", availability(l, ue), []int{1, 0})
					kit.Same(t, "the flag", ue.Context().PDNs[0].SignallingPending, false)
					ue.ExpectIdle()
				}
			})
		}
	}
}

func TestOtherRefusalsLeaveNoSignallingPending(t *testing.T) {
	l := lab.New(t, tolerantAPN, lab.Config("paging: {retries: 0}"))
	ue := l.IdleUE()
	l.Drop("Paging")
	outcome := l.SGW.CreateBearer(ue, 5, lastingQoS)
	l.AdvanceUntil("Create Bearer Response", time.Minute)
	kit.Same(t, "the cause", outcome.Cause, gtpv2.UENotResponding)
	kit.Same(t, "the flags", rewake(l, ue).Indication, 0)
}

func TestExceptionDataIsCountedOnlyOnNBIoT(t *testing.T) {
	for name, c := range map[string]struct {
		narrow bool
		cause  s1ap.RRCCause
		want   int
	}{
		"exception data on NB-IoT": {true, s1ap.RRCMOExceptionData, 3},
		"other data on NB-IoT":     {true, s1ap.RRCMOData, 0},
		"on a wideband cell":       {false, s1ap.RRCMOExceptionData, 0},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, announcesAccess, lab.FirstCell(func(cell *sim.Cell) { cell.NBIoT = c.narrow }))
			ue := l.NewUE(lab.ControlPlane())
			ue.RRCCause = c.cause
			ue.Attach()
			ue.GoIdle()
			ue.Ping()
			ue.ControlPlaneServiceRequest(withRadioBearers) // on the same connection
			ue.GoIdle()
			ue.ServiceRequest()
			kit.Same(t, "uses", l.SGW.SessionOf(ue).PDNs[0].Heard.Exceptions, c.want)
		})
	}
}

func TestExceptionCounterWaitsForTheNextException(t *testing.T) {
	l := lab.New(t, lab.FirstCell(lab.NBIoT))
	ue := l.IdleUE()
	ue.RRCCause = s1ap.RRCMOExceptionData
	since := gtpv2.TimestampAt(l.Now())
	failWake(l, ue)
	l.Advance(time.Minute)

	ue.RRCCause = s1ap.RRCMOData
	kit.Same(t, "with other data", rewake(l, ue).Exceptions, gtpv2.Counter{})
	ue.RRCCause = s1ap.RRCMOExceptionData
	kit.Same(t, "with the next", rewake(l, ue).Exceptions, gtpv2.Counter{Since: since, Count: 2})
	kit.Same(t, "afresh", rewake(l, ue).Exceptions, gtpv2.Counter{Since: since + 60, Count: 1})
}
