package chaos

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/sim"
	"reveille/test/lab"
)

// The size of a run.
const (
	storms    = 2
	stormTime = 30 * time.Second
	faultPace = 8 * time.Second // the mean time between faults
)

// world is one run.
type world struct {
	*lab.Lab
	t    testing.TB
	dice *rand.Rand
	plan plan

	cells   []*cell
	devices []*device
	ghost   *lab.UE // replays what it has overheard
	stalls  int     // of the store, that have yet to end

	// unheard is the SGW's TEIDs that the MME cannot know of: every answer that
	// named them was lost, or the MME stopped while they were being made or ended.
	unheard map[lte.TEID]bool

	agenda []event // in order of time, and then of scheduling
	network
	journal
	outcomes
	keys
}

type event struct {
	at  time.Time
	run func()
}

func newWorld(tb testing.TB, seed uint64, ues int) *world {
	tb.Helper()
	dice := rand.New(rand.NewPCG(seed, 0))
	w := &world{t: tb, dice: dice, plan: newPlan(dice), network: newNetwork(), outcomes: newOutcomes(), unheard: map[lte.TEID]bool{}, keys: newKeys()}
	w.Lab = lab.New(tb, w.plan.options...)
	w.journal = newJournal(w.Now())
	for _, e := range []*lab.ENB{w.ENB, w.AddENB(), w.AddENB(lab.InTAC(8))} {
		w.cells = append(w.cells, &cell{ENB: e})
	}
	for range ues {
		w.devices = append(w.devices, w.newDevice())
	}
	w.ghost = w.newGhost()
	w.OnReport = w.reported
	w.Divert(w.carry)
	w.every(time.Second, w.supervise)
	w.every(time.Second, w.Store.Sync)
	return w
}

// run takes the world through its storms, and then empties it.
func (w *world) run() {
	w.note(nil, "plan: %v", w.plan)
	for range storms {
		w.storm()
		w.rest()
	}
	w.empty()
}

func (w *world) storm() {
	w.weather = w.plan.weather
	between := w.plan.pace / time.Duration(len(w.devices))
	for end := w.Now().Add(stormTime); w.Now().Before(end); {
		if len(w.plan.faults) > 0 && w.chance(float64(between)/float64(faultPace)) {
			w.inflict(oneOf(w.dice, w.plan.faults...))
		}
		w.act(oneOf(w.dice, w.devices...), oneOf(w.dice, w.plan.actions...))
		w.pass(w.upTo(2 * between))
	}
	w.weather = weather{}
}

// reported takes what the simulated radio network has to say. An action that it
// cannot take is one that the storm has overtaken, which is nobody's fault.
func (w *world) reported(err error) {
	about := w.subject
	if v, broken := errors.AsType[*sim.Violation](err); broken {
		if i := slices.IndexFunc(w.devices, func(d *device) bool { return d.String() == v.Witness }); i >= 0 {
			about = w.devices[i]
		}
		if !w.keysParted(about, err) {
			w.fail(about, protocol, "%v", err)
		}
	}
	w.note(about, "%v", err)
}

func (w *world) chance(p float64) bool { return p > 0 && w.dice.Float64() < p }

func (w *world) upTo(d time.Duration) time.Duration {
	return time.Duration(w.dice.Int64N(int64(d) + 1))
}

func (w *world) after(d time.Duration, run func()) {
	at := w.Now().Add(d)
	i, _ := slices.BinarySearchFunc(w.agenda, at, func(e event, at time.Time) int {
		if e.at.After(at) {
			return 1
		}
		return -1
	})
	w.agenda = slices.Insert(w.agenda, i, event{at, run})
}

func (w *world) every(d time.Duration, run func()) {
	w.after(d, func() {
		run()
		w.every(d, run)
	})
}

// pass lets time go by. It stops at each tick of the nodes' timers, since what
// they send may be due before the next event on the agenda.
func (w *world) pass(d time.Duration) {
	for end := w.Now().Add(d); ; {
		now := w.Now()
		step := min(end.Sub(now), now.Truncate(clock.Resolution).Add(clock.Resolution).Sub(now))
		if len(w.agenda) > 0 {
			next := w.agenda[0]
			if !next.at.After(now) {
				w.agenda = w.agenda[1:]
				next.run()
				continue
			}
			step = min(step, next.at.Sub(now))
		}
		if step == 0 {
			return
		}
		w.Advance(step)
	}
}
