package scenario

import (
	"slices"
	"testing"
	"time"

	"reveille/internal/sim/service"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A crowd wakes at once, and each of its applications tries every second until it
// gets through. Only the UE's timers stand between them and the MME.
func TestRejectStormSpreadsOut(t *testing.T) {
	const crowdSize, rate, burst = 200, 4, 20
	l := lab.New(t, emergencyService, lab.Config("congestion: {rate: 4, burst: 20, t3346_min: 10s, t3346_max: 1m}"))
	var waiting []*lab.UE
	for range crowdSize {
		waiting = append(waiting, l.IdleUE(lab.Obedient()))
		l.Advance(time.Second / rate)
	}
	caller := l.ConnectedUE(lab.Obedient())
	caller.ConnectPDN(emergencyPDN)
	caller.GoIdle()
	l.Advance(time.Minute)

	var arrivals []int // in each second
	for len(waiting) > 0 {
		if len(arrivals) == 300 {
			t.Fatalf("%d UEs are still waiting; requests came at %v", len(waiting), arrivals)
		}
		l.Forget()
		waiting = slices.DeleteFunc(waiting, func(ue *lab.UE) bool {
			if !ue.Connected() && !ue.Service.Pending() {
				ue.Need(service.Need{Trigger: service.Data})
			}
			return ue.Connected()
		})
		caller.PingOn(6)
		caller.GoIdle()
		l.Advance(time.Second)
		arrivals = append(arrivals, len(l.Records("SERVICE REQUEST"))-1) // but for the caller's
	}

	t.Log("requests in each second:", arrivals)
	kit.Same(t, "the first second", arrivals[0], crowdSize)
	kit.Same(t, "the busiest second within the shortest T3346", slices.Max(arrivals[1:9]), 0)
	if peak := slices.Max(arrivals[1:]); peak > burst {
		t.Errorf("%d retries came in one second", peak)
	}
	shed := l.Metric(serviceRequests, "reason=over_rate")
	if shed < crowdSize-burst || shed > 2*crowdSize {
		t.Errorf("%v requests were shed, want one or two for each UE", shed)
	}
	l.ExpectMetric(float64(crowdSize+len(arrivals)), serviceRequests, "result=accepted")
}
