package scenario

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

func reauthenticatingIf(wanted bool) lab.Option {
	if wanted {
		return lab.Config("policy: {reauthenticate: {every: 2}}")
	}
	return lab.Config("")
}

// anyRestriction may be nil, for none.
func anyRestriction(random *rand.Rand) *nas.PagingRestriction {
	r := &nas.PagingRestriction{Type: nas.RestrictionType(random.IntN(5))}
	if r.Type >= nas.RestrictAllButPDNs {
		r.Allowed = lte.EBISet(random.Uint32()) &^ 1
	}
	if r.Type == 0 {
		return nil
	}
	return r
}

// A MUSIM UE with a service gap calls, leaves and is sought at random. By its own
// T3447 and the restriction that it was granted, it can tell every answer.
func TestRandomAdmissions(t *testing.T) {
	for seed := range uint64(30) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			l := lab.New(t, reauthenticatingIf(seed%2 == 1), lab.Config("timers: {t3412: 3h}"))
			w := &admissionWalk{t: t, l: l, random: rand.New(rand.NewPCG(seed, 0))}
			w.ue = l.IdleUE(lab.MUSIM(), runsT3447, serviceGapOf(6*time.Minute))
			steps := []func(){w.call, w.call, w.seek, w.seek, w.leave, w.leave, w.update, w.pause, w.pause}
			for range 40 {
				l.Forget()
				if !w.ue.Registered {
					w.wait(time.Minute)
					w.ask(func() { w.ue.Attach() })
					continue
				}
				steps[w.random.IntN(len(steps))]()
			}
		})
	}
}

type admissionWalk struct {
	t           *testing.T
	l           *lab.Lab
	ue          *lab.UE
	random      *rand.Rand
	restriction *nas.PagingRestriction
}

func (w *admissionWalk) idle() {
	if w.ue.Connected() {
		w.ue.GoIdle()
	}
}

func (w *admissionWalk) wait(d time.Duration) {
	w.idle()
	w.l.Advance(d)
}

func (w *admissionWalk) pause() { w.wait(time.Duration(w.random.IntN(90)) * time.Second) }

func (w *admissionWalk) call() {
	w.ask([]func(){
		w.ue.ServiceRequest, func() { w.ue.ExtendedServiceRequest(nas.PacketServices) },
		func() { w.ue.TAU(sim.Active) }, func() { w.ue.Attach() },
	}[w.random.IntN(4)])
}

// ask makes a request that the gap applies to.
func (w *admissionWalk) ask(request func()) {
	const margin = 4 * time.Minute
	w.idle()
	early := w.ue.GapLeft() > margin
	request()
	w.restriction = nil
	if kit.Same(w.t, "served", w.ue.Connected(), !early); early {
		w.ue.ExpectReject(nas.Congestion)
	} else {
		w.ue.Ping()
	}
}

func (w *admissionWalk) seek() {
	w.idle()
	r := w.restriction
	reachable := r == nil || r.Allowed.Has(5)
	w.l.SGW.DownlinkData(w.ue)
	if kit.Same(w.t, "paged", len(w.l.Records("Paging")) > 0, reachable); reachable {
		w.ue.ExpectData(1)
		w.restriction = nil
	}
}

func (w *admissionWalk) leave() {
	if w.restriction = anyRestriction(w.random); w.random.IntN(2) == 0 {
		w.ue.Leave(w.restriction)
	} else {
		w.ue.TAU(sim.Leaving(w.restriction))
	}
	w.ue.ExpectIdle()
	expectRestriction(w.t, w.ue, w.restriction)
}

func (w *admissionWalk) update() {
	w.ue.TAU()
	w.restriction = nil
	w.l.Expect("TRACKING AREA UPDATE ACCEPT")
}
