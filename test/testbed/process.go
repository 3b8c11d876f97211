//go:build peers && linux

package testbed

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"reveille/test/kit"
)

const (
	// patience is how long Await waits. A guest boots slowly on a busy machine.
	patience = 2 * time.Minute
	// grace is the time between SIGTERM and SIGKILL.
	grace = 15 * time.Second
)

// Process is a child that ends with its test, at the latest.
type Process struct {
	cmd    *exec.Cmd
	output transcript
	ended  context.Context
	err    error // set before ended is done
}

// Start starts cmd, and collects whichever of its outputs is not yet taken.
// If the test fails, they are logged.
func Start(tb testing.TB, cmd *exec.Cmd) *Process {
	tb.Helper()
	p := &Process{cmd: cmd, output: transcript{grown: make(chan struct{})}}
	if cmd.Stdout == nil {
		cmd.Stdout = &p.output
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &p.output
	}
	if cmd.SysProcAttr == nil {
		cmd.SysProcAttr = &syscall.SysProcAttr{}
	}
	cmd.SysProcAttr.Setpgid = true
	cmd.SysProcAttr.Pdeathsig = syscall.SIGTERM // a test that times out runs no cleanups
	cmd.WaitDelay = grace
	kit.Must(tb, cmd.Start())
	var end context.CancelFunc
	p.ended, end = context.WithCancel(context.Background())
	go func() {
		p.err = cmd.Wait()
		end()
	}()
	tb.Cleanup(func() {
		if err := p.Stop(); tb.Failed() {
			tb.Logf("%s ended with error %v, and wrote:\n%s", cmd, err, p.Output())
		}
	})
	return p
}

// Run runs a command to its end and returns its output. It must succeed.
func Run(tb testing.TB, name string, args ...string) string {
	tb.Helper()
	out, err := exec.CommandContext(tb.Context(), name, args...).CombinedOutput()
	if err != nil {
		tb.Fatalf("%s %s: %v\n%s", name, strings.Join(args, " "), err, out)
	}
	return string(out)
}

// Output is what the process has written so far.
func (p *Process) Output() string {
	text, _ := p.output.read()
	return text
}

// Await returns once the process has written text, and fails the test if it never does.
func (p *Process) Await(tb testing.TB, text string) {
	tb.Helper()
	timeout := time.After(patience)
	for {
		ended := p.ended.Err() != nil
		output, grown := p.output.read()
		if strings.Contains(output, text) {
			return
		} else if ended {
			tb.Fatalf("%s ended without writing %q", p.cmd, text)
		}
		select {
		case <-grown:
		case <-p.ended.Done():
		case <-timeout:
			tb.Fatalf("%s has not written %q in %v", p.cmd, text, patience)
		}
	}
}

// AwaitRest returns once none of the process's threads has work to do.
func (p *Process) AwaitRest(tb testing.TB) {
	tb.Helper()
	kit.Eventually(tb, func() error {
		threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", p.cmd.Process.Pid))
		for _, thread := range threads {
			if status, _ := os.ReadFile(thread); bytes.Contains(status, []byte("(running)")) { // or it has just ended
				return fmt.Errorf("%s is still at work", p.cmd)
			}
		}
		return err
	})
}

// Wait waits for the process to end, and returns what exec.Cmd.Wait does.
func (p *Process) Wait() error {
	<-p.ended.Done()
	return p.err
}

// Stop sends SIGTERM, kills the process if that does not end it, and returns as Wait.
func (p *Process) Stop() error {
	_ = p.cmd.Process.Signal(syscall.SIGTERM) // fails if it has ended
	select {
	case <-p.ended.Done():
	case <-time.After(grace):
		p.Kill()
	}
	return p.Wait()
}

// Kill ends the process and its group as a crash would. Use Stop for a guest.
func (p *Process) Kill() {
	if p.ended.Err() == nil {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL) // fails if it has just ended
	}
	<-p.ended.Done()
}

// transcript is output that can be read while it grows.
type transcript struct {
	mu    sync.Mutex
	text  strings.Builder
	grown chan struct{} // closed and replaced by each Write
}

func (t *transcript) Write(b []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	close(t.grown)
	t.grown = make(chan struct{})
	return t.text.Write(b)
}

func (t *transcript) read() (text string, grown <-chan struct{}) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.text.String(), t.grown
}
