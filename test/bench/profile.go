//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
	"time"

	"reveille/internal/sim/load"
)

// profile saves one of the daemon's profiles, if they are wanted.
func (s *site) profile(ctx context.Context, name, path string) error {
	if s.bench.profiles == "" {
		return nil
	}
	file, err := create(filepath.Join(s.bench.profiles, name+".pprof"))
	if err != nil {
		return err
	}
	return errors.Join(get(ctx, s.http, "/debug/pprof/"+path, file), file.Close())
}

// profileCPU starts a CPU profile, and returns the wait for its end.
func (s *site) profileCPU(ctx context.Context, name string, d time.Duration) (wait func() error) {
	done := make(chan error, 1)
	go func() { done <- s.profile(ctx, name, fmt.Sprintf("profile?seconds=%.0f", d.Seconds())) }()
	return func() error { return <-done }
}

// profileCycles takes a run of its own, so that the profiler's cost is in no
// figure. It profiles the load generator too.
func (s *site) profileCycles(ctx context.Context) error {
	if s.bench.profiles == "" {
		return nil
	}
	own, err := create(filepath.Join(s.bench.profiles, "generator.pprof"))
	if err != nil {
		return err
	}
	defer own.Close()
	if err := pprof.StartCPUProfile(own); err != nil {
		return err
	}
	defer pprof.StopCPUProfile()
	d := 4 * s.bench.window
	wait := s.profileCPU(ctx, "cycle", d)
	_, err = flawless(s.Run(ctx, load.Plan{Duration: d}))
	return errors.Join(err, wait())
}

func create(path string) (*os.File, error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return nil, err
	}
	return os.Create(path)
}
