//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"reveille/internal/s11"
	"reveille/internal/s1ap"
	"reveille/internal/sim/load"
	"reveille/internal/sim/loopback"
)

const (
	enbs     = 4
	httpPort = 9412
	// longest is how long the daemon may take to start, or to serve one UE.
	longest = 2 * time.Minute
)

// site is the real binary in a process of its own, with its store, its metrics,
// its usual log level and its built-in HSS, and a crowd that plays the rest.
type site struct {
	*load.Crowd
	bench       *bench
	binary, dir string
	http        netip.AddrPort
	daemon      *exec.Cmd
	ended       chan struct{}
}

// open returns a site whose eNodeBs are set up.
func (b *bench) open(ctx context.Context, ues, inFlight int) (_ *site, err error) {
	mme := loopback.ChooseHosts().MME
	local := mme.Next()
	config := load.Config{
		MMEs: []netip.AddrPort{netip.AddrPortFrom(mme, s1ap.Port)}, Transport: b.transport,
		Local: local, SGW: netip.AddrPortFrom(local, s11.Port), UEs: ues, ENBs: enbs, InFlight: inFlight, GiveUp: longest,
		Patience: b.flooding + b.window, // or retries would add to the load that is offered
	}
	s := &site{bench: b, http: netip.AddrPortFrom(mme, httpPort)}
	if s.binary, err = b.build(ctx); err != nil {
		return nil, err
	}
	if s.dir, err = os.MkdirTemp(b.dir, ""); err != nil {
		return nil, err
	}
	for name, text := range map[string]string{"mme.yaml": config.Settings(), "subscribers.yaml": config.Subscribers()} {
		if err := os.WriteFile(filepath.Join(s.dir, name), []byte(text), 0o600); err != nil {
			return nil, err
		}
	}
	if s.Crowd, err = load.Open(config); err != nil {
		return nil, err
	}
	if err := s.start(ctx); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// attached returns a site whose UEs are idle, and whose daemon is warm.
func (b *bench) attached(ctx context.Context, ues int) (*site, error) {
	s, err := b.open(ctx, ues, load.DefaultInFlight)
	if err != nil {
		return nil, err
	}
	if _, err = flawless(s.Attach(ctx)); err == nil {
		_, err = flawless(s.WakeAll(ctx))
	}
	if err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

// flawless makes sure that what was measured is whole procedures.
func flawless(r *load.Report, err error) (*load.Report, error) { return r, errors.Join(err, r.Err()) }

func (s *site) start(ctx context.Context) error {
	log, err := os.Create(filepath.Join(s.dir, "mme.log"))
	if err != nil {
		return err
	}
	defer log.Close()
	daemon, ended := exec.Command(s.binary, "run", "--config", filepath.Join(s.dir, "mme.yaml")), make(chan struct{})
	daemon.Env = append(os.Environ(), "MME_STORE_DIR="+filepath.Join(s.dir, "state"), "MME_HTTP_LISTEN="+s.http.String())
	daemon.Stderr = log
	if err := daemon.Start(); err != nil {
		return err
	}
	s.daemon, s.ended = daemon, ended
	go func() {
		_ = daemon.Wait() // its log tells
		close(ended)
	}()
	ctx, cancel := context.WithTimeout(ctx, longest)
	defer cancel()
	for get(ctx, s.http, "/readyz", io.Discard) != nil {
		select {
		case <-ended:
			said, _ := os.ReadFile(log.Name())
			return fmt.Errorf("the daemon has ended:\n%s", said)
		case <-ctx.Done():
			return fmt.Errorf("the daemon is not ready: %w", ctx.Err())
		case <-time.After(10 * time.Millisecond):
		}
	}
	return s.Connect(ctx)
}

func (s *site) stop(signal syscall.Signal) {
	if s.daemon != nil {
		_ = s.daemon.Process.Signal(signal) // fails if it has ended
		<-s.ended
	}
}

func (s *site) close() {
	s.Close()
	s.stop(syscall.SIGKILL)
	_ = os.RemoveAll(s.dir) // the whole run's directory goes later
}

func (s *site) cpu() time.Duration { return cpuOf(s.daemon.Process) }

// cpuOf is a process's user and system time, from its CPU clock (clock_getcpuclockid(3)).
func cpuOf(p *os.Process) time.Duration {
	const processClock, pidShift = 2, 3
	var used unix.Timespec
	_ = unix.ClockGettime(int32(^p.Pid<<pidShift|processClock), &used) // a dead process fails the run
	return time.Duration(used.Nano())
}

// resident is the daemon's memory in bytes.
func (s *site) resident() float64 {
	var size, pages int
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", s.daemon.Process.Pid)) // likewise
	_, _ = fmt.Sscan(string(text), &size, &pages)
	return float64(pages * os.Getpagesize())
}

// client has no proxy, whatever the environment says.
var client = http.Client{Transport: &http.Transport{DisableKeepAlives: true}}

func get(ctx context.Context, from netip.AddrPort, path string, body io.Writer) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+from.String()+path, nil)
	if err != nil {
		return err
	}
	response, err := client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("%s: %s", path, response.Status)
	}
	_, err = io.Copy(body, response.Body)
	return err
}
