package scenario

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lab/iws"
	"reveille/internal/lab/vlr"
	"reveille/internal/sim"
	"reveille/internal/sim/iu"
)

// network joins the simulator to an MME, and keeps its time.
type network interface {
	addCell(context.Context, sim.Cell) (*sim.ENB, error)
	// do calls f while nothing else touches the simulator. It returns the first
	// fault that the simulator has ever found.
	do(f func()) error
	// settle returns once done holds and the messages have ceased, or when it
	// is plain that they will not.
	settle(ctx context.Context, done func() bool) error
	// pass lets time go by.
	pass(context.Context, time.Duration) error
	// tick is a short time, after which things may have changed.
	tick() time.Duration
	close()
}

// always has settle wait only for the messages to cease.
func always() bool { return true }

// core is the MME's neighbours, whom the runner plays.
type core struct {
	gateway *gateway.Gateway
	vlr     *vlr.VLR // nil unless the settings ask for the built-in one
	iws     *iws.IWS // likewise
}

// run is a scenario under way.
type run struct {
	network
	core
	ctx      context.Context
	scenario *Scenario
	patience time.Duration
	recorder *recorder
	enbs     []*sim.ENB
	ues      []*sim.UE

	ms *iu.MS // in Iu mode, where every UE is nil

	window  int // the first message since the last action or wait
	claimed map[claim]bool
}

// populate sets the cells up, and has the UEs camp on them.
func (run *run) populate() error {
	if run.ms != nil {
		run.ues = []*sim.UE{nil}
		return nil
	}
	for _, c := range run.scenario.cells {
		enb, err := run.addCell(run.ctx, c)
		if err != nil {
			return fmt.Errorf("the cell %s: %w", c.Name, err)
		}
		run.enbs = append(run.enbs, enb)
	}
	return run.do(func() {
		for _, d := range run.scenario.ues {
			d.USIM.Credentials = credentials
			if known := run.scenario.sims.Lookup(d.IMSI); known != nil {
				d.USIM.Credentials = known.Credentials
			}
			ue := run.enbs[d.cell].NewUE(d.Profile)
			ue.IgnorePaging, ue.Calls = d.ignorePaging, d.calls
			if d.obeys {
				ue.Obey()
			}
			run.ues = append(run.ues, ue)
		}
	})
}

// act takes an action and lets it run its course. Whether that was the right
// one is for the expectations to say.
func (run *run) act(a action, ue *sim.UE) error {
	var refusal error
	if fault := run.do(func() { refusal = a.do(run, ue) }); fault != nil || refusal != nil {
		return cmp.Or(refusal, fault)
	}
	return run.settle(run.ctx, func() bool {
		return ue == nil || ue.Procedure == sim.None && !awaitsAnswer(ue) && (a.done == nil || a.done(run, ue))
	})
}

// awaitsAnswer leaves out what an idle UE holds back until a timer expires.
func awaitsAnswer(ue *sim.UE) bool { return ue.Connected() && ue.Requests() > 0 }

// eventually lets time pass until check is content, or patience runs out.
func (run *run) eventually(check func() error) error {
	for waited := time.Duration(0); ; waited += run.tick() {
		var unmet error
		if fault := run.do(func() { unmet = check() }); fault != nil {
			return fault
		}
		if unmet == nil || isMisspelling(unmet) || waited >= run.patience {
			return unmet
		}
		if err := run.pass(run.ctx, run.tick()); err != nil {
			return err
		}
	}
}
