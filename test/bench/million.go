//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"syscall"
	"time"

	"reveille/internal/sim/load"
)

// attachesInFlight keeps the daemon busy, though each attach waits for the store and for
// five round trips.
const attachesInFlight = 256

// million attaches many UEs, weighs them, and restarts the daemon under them.
func (b *bench) million(ctx context.Context) ([]row, error) {
	s, err := b.open(ctx, b.many, attachesInFlight)
	if err != nil {
		return nil, err
	}
	defer s.close()
	empty, before := s.resident(), s.cpu()
	r, first, last, err := s.attachTimed(ctx)
	if err != nil {
		return nil, err
	}
	cost := float64((s.cpu() - before).Microseconds()) / float64(b.many)
	time.Sleep(b.window) // for the store to catch up
	each := (s.resident() - empty) / float64(b.many)
	rows := []row{
		{fmt.Sprintf("Resident memory per idle UE, at %d", b.many), fmt.Sprintf("%.2f KB", each/1000), "at most 1.8 KB", met(each <= 1800)},
		{"Attach, with the built-in HSS", fmt.Sprintf("%.0f a second, at %.0f µs of CPU", r.Rate(), cost), "at least 10,000 a second", met(r.Rate() >= 10_000)},
		{"Attach, last fifth against first", fmt.Sprintf("%.2f times the rate", last/first), "flat: at least 0.8", met(last >= 0.8*first)},
	}
	if err := s.profile(ctx, "heap", "heap?gc=1"); err != nil {
		return rows, err
	}
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL} {
		restart, err := s.restart(ctx, signal)
		if err != nil {
			return rows, err
		}
		rows = append(rows, restart)
	}
	return rows, nil
}

// attachTimed also returns the rates of the first and the last fifth of the UEs, and
// profiles the last.
func (s *site) attachTimed(ctx context.Context) (r *load.Report, first, last float64, err error) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		r, err = flawless(s.Attach(ctx))
	}()
	var served int
	began, ues := time.Now(), s.bench.many
	profile := sync.OnceValue(func() func() error { return s.profileCPU(ctx, "attach", 3*s.bench.window) })
	for lastBegan, lastFrom := began, 0; ; {
		select {
		case <-done:
			last = float64(ues-lastFrom) / time.Since(lastBegan).Seconds()
			return r, first, last, errors.Join(err, profile()())
		case <-time.After(10 * time.Millisecond):
		}
		now, _ := s.Progress() // zero once the phase is over
		if served = max(served, now); served <= ues/5 {
			first = float64(served) / time.Since(began).Seconds()
		}
		if served <= ues-ues/5 {
			lastBegan, lastFrom = time.Now(), served
		} else {
			profile()
		}
	}
}

// restart times a new process from its start until it has served some UEs.
func (s *site) restart(ctx context.Context, signal syscall.Signal) (row, error) {
	const sample = 100
	s.stop(signal)
	began := time.Now()
	if err := s.start(ctx); err != nil {
		return row{}, err
	}
	r, err := s.Run(ctx, load.Plan{Cycles: sample})
	took := time.Since(began)
	value := fmt.Sprintf("serving after %.1f s", took.Seconds())
	if kept := r.Served() - r.Reattached; kept < sample {
		value = fmt.Sprintf("only %d of %d UEs were still served", kept, sample)
	}
	return row{
		fmt.Sprintf("Restart with %d UEs, after it was %s", s.bench.many, signal), value,
		"within 10 s", met(r.Err() == nil && took <= 10*time.Second),
	}, errors.Join(err, r.Faults.Err())
}
