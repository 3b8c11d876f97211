package process

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

// stopLimit is the time that Docker leaves between SIGTERM and SIGKILL.
const stopLimit = 10 * time.Second

// daemon is `mme run`. Unless the test ends it, it must last until the test's
// end and then stop cleanly.
type daemon struct {
	t       *testing.T
	cmd     *exec.Cmd
	logFile string
	ended   context.Context

	mayLogErrors bool
}

// start returns once the daemon has all its sockets.
func (s *site) start() *daemon {
	s.t.Helper()
	return startDaemon(s.t, nil, s.arguments()...)
}

func startDaemon(t *testing.T, environment []string, args ...string) *daemon {
	t.Helper()
	d := &daemon{t: t, cmd: command(context.WithoutCancel(t.Context()), args...), logFile: save(t, "mme.log", "")}
	log, err := os.OpenFile(d.logFile, os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	defer log.Close()
	d.cmd.Stdout, d.cmd.Stderr, d.cmd.Env = log, log, append(d.cmd.Env, environment...)
	must(t, d.cmd.Start())

	var end context.CancelFunc
	d.ended, end = context.WithCancel(context.WithoutCancel(t.Context()))
	go func() {
		_ = d.cmd.Wait() // ProcessState tells
		end()
	}()
	t.Cleanup(d.finish)
	d.awaitLog("Reveille is running")
	return d
}

func (d *daemon) log() string { return load(d.t, d.logFile) }

func (d *daemon) awaitLog(phrase string) {
	d.t.Helper()
	eventually(d.t, func() error {
		switch ended := d.ended.Err() != nil; {
		case strings.Contains(d.log(), phrase):
			return nil
		case ended:
			d.t.Fatalf("the daemon ended without logging %q", phrase)
		}
		return errors.New("the daemon has not logged " + phrase)
	})
}

// stop sends a signal, which must end the daemon promptly and with status 0.
func (d *daemon) stop(signal os.Signal) {
	d.t.Helper()
	_ = d.cmd.Process.Signal(signal) // fails if it has ended
	select {
	case <-d.ended.Done():
	case <-time.After(stopLimit):
		_ = d.cmd.Process.Signal(syscall.SIGQUIT) // which logs where it is stuck
		<-d.ended.Done()
	}
	if !d.cmd.ProcessState.Success() {
		d.t.Errorf("the daemon ended with %v", d.cmd.ProcessState)
	}
	d.cmd = nil
}

// crash gives the daemon no chance to tidy up.
func (d *daemon) crash() {
	d.t.Helper()
	must(d.t, d.cmd.Process.Kill())
	<-d.ended.Done()
	d.cmd = nil
}

func (d *daemon) finish() {
	if d.cmd != nil {
		d.stop(syscall.SIGTERM)
	}
	if !d.mayLogErrors && strings.Contains(d.log(), "\terror\t") { // as a recovered panic is
		d.t.Error("the daemon logged an error")
	}
	if d.t.Failed() {
		d.t.Logf("the daemon's log:\n%s", d.log())
	}
}
