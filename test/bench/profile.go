//go:build linux

package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
	"strings"
	"time"

	"reveille/internal/sim/load"
)

// profiler is added to the daemon's main package, so that the product need not
// have a door for profiles.
const profiler = `package main

import (
	"net/http"
	_ "net/http/pprof"
	"os"
)

func init() { go http.ListenAndServe(os.Getenv("` + profilerVariable + `"), nil) }
`

const profilerVariable = "BENCH_PROFILER"

// overlay writes what go build needs to add the profiler, if profiles are wanted.
func (b *bench) overlay(ctx context.Context) (path string, _ error) {
	if b.profiles == "" {
		return "", nil
	}
	dir, err := output(ctx, "go", "list", "-f", "{{.Dir}}", daemonPackage)
	if err != nil {
		return "", err
	}
	path, source := filepath.Join(b.dir, "overlay.json"), filepath.Join(b.dir, "profiler.go")
	text, err := json.Marshal(map[string]map[string]string{"Replace": {filepath.Join(strings.TrimSpace(string(dir)), "profiler.go"): source}})
	return path, errors.Join(err, os.WriteFile(source, []byte(profiler), 0o600), os.WriteFile(path, text, 0o600))
}

// profile saves one of the daemon's profiles, if they are wanted.
func (s *site) profile(ctx context.Context, name, path string) error {
	if s.bench.profiles == "" {
		return nil
	}
	file, err := create(filepath.Join(s.bench.profiles, name+".pprof"))
	if err != nil {
		return err
	}
	return errors.Join(get(ctx, s.profiler, "/debug/pprof/"+path, file), file.Close())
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
