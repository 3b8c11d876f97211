package demo

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"reveille/internal/sim/live"
)

// beat is how often one UE changes between idle and connected.
const beat = 250 * time.Millisecond

// keep attaches the other UEs, and keeps all waking and falling idle.
func (d *demo) keep(ctx context.Context) error {
	for n := 1; n < sims; n++ {
		ue := d.newUE(n)
		if err := ue.Attach(ctx); err != nil {
			return err
		}
		d.ues = append(d.ues, ue)
	}
	d.ues = append(d.ues, d.newUE(sims))
	fmt.Fprintf(d.Out, "\n%d UEs are attached, and wake now and then. One more is no subscriber, and keeps trying. Stop with Ctrl-C.\n"+
		"  Console  http://%[2]s/\n  Metrics  http://%[2]s/metrics\n", sims, d.daemon.HTTPAddr())
	ticker := time.NewTicker(beat)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-ticker.C:
		}
		err := d.stir(ctx, d.ues[rand.N(len(d.ues))])
		if _, rejected := errors.AsType[*live.Rejected](err); err != nil && !rejected && ctx.Err() == nil {
			fmt.Fprintln(d.Out, err) // an order from the console can cut a procedure short, which is no reason to stop
		}
	}
}

// stir attaches a detached UE, releases a connected one, and wakes an idle one from either side.
func (d *demo) stir(ctx context.Context, ue *live.UE) error {
	var registered, connected bool
	d.ran.Do(func() { registered, connected = ue.Sim.Registered, ue.Sim.Connected() })
	switch {
	case !registered:
		return ue.Attach(ctx)
	case connected:
		return ue.GoIdle(ctx)
	case rand.N(3) == 0:
		return d.page(ctx, ue)
	}
	return ue.Ping(ctx, d.gateway())
}
