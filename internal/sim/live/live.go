// Package live runs the simulator over real sockets, against any MME: S1 on any
// SCTP transport, and GTP-U on UDP.
//
// A RAN has one lock. Its methods, and those of its eNodeBs and UEs, take it and
// may be called from any goroutine; the sim values inside are to be touched only
// within Do and Wait. Every wait ends with its context or after
// Options.Patience, and with the first violation that the simulator finds.
package live

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"reveille/internal/clock"
	"reveille/internal/gtpu"
	"reveille/internal/sctp"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
)

// DefaultPatience is the UE's T3410, the longest that it waits for an outcome.
const DefaultPatience = 15 * time.Second

// Options says how to reach the network.
type Options struct {
	Transport sctp.Transport
	SCTP      sctp.Options
	// UserPort is where eNodeBs take GTP-U, and GatewayPort where they send it.
	// Zero is the standard port.
	UserPort, GatewayPort uint16
	Patience              time.Duration
	// Tap, if set, sees every message of every eNodeB, under the lock.
	Tap func(flow.Message)
}

// RAN is a simulated radio network on the machine's clock.
type RAN struct {
	options Options
	readers sync.WaitGroup

	mu      sync.Mutex
	changed *sync.Cond
	sim     *sim.RAN
	enbs    []*ENB
	fault   error // the first
}

// New returns a RAN without eNodeBs.
func New(o Options) *RAN {
	o.UserPort, o.GatewayPort = cmp.Or(o.UserPort, gtpu.Port), cmp.Or(o.GatewayPort, gtpu.Port)
	o.Patience = cmp.Or(o.Patience, DefaultPatience)
	r := &RAN{options: o}
	r.changed = sync.NewCond(&r.mu)
	r.sim = sim.New(sim.Config{Clock: lockedClock{ran: r}, Report: r.report})
	return r
}

// Close ends every association, and waits until nothing runs.
func (r *RAN) Close() {
	r.sim.Close()
	var enbs []*ENB
	r.Do(func() { enbs = r.enbs })
	for _, e := range enbs {
		e.Close()
	}
	r.readers.Wait()
}

func (r *RAN) report(err error) { r.fault = cmp.Or(r.fault, err) }

// Fault is the first violation, or action that could not be taken, if there has been one.
func (r *RAN) Fault() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.fault
}

// Do calls f under the lock.
func (r *RAN) Do(f func()) {
	r.mu.Lock()
	defer r.mu.Unlock()
	defer r.changed.Broadcast()
	f()
}

// Wait calls done under the lock, after each event, until it reports true.
func (r *RAN) Wait(ctx context.Context, what string, done func() bool) error {
	ctx, cancel := context.WithTimeout(ctx, r.options.Patience)
	defer cancel()
	defer context.AfterFunc(ctx, func() { r.Do(func() {}) })()
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.fault == nil && !done() {
		if ctx.Err() != nil {
			return fmt.Errorf("waiting for %s: %w", what, ctx.Err())
		}
		r.changed.Wait()
	}
	return r.fault
}

// lockedClock runs the simulator's timers under the lock.
type lockedClock struct {
	clock.System
	ran *RAN
}

func (c lockedClock) Every(period time.Duration, f func()) (stop func()) {
	return c.System.Every(period, func() { c.ran.Do(f) })
}
