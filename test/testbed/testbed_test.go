//go:build peers && linux

package testbed

import (
	"errors"
	"net"
	"os/exec"
	"testing"

	"reveille/test/kit"
)

func TestNamespaceHasNoWayOut(t *testing.T) {
	InNamespace(t, func() {
		devices, err := net.Interfaces()
		kit.Must(t, err)
		for _, d := range devices {
			if d.Flags&net.FlagUp != 0 && d.Name != "lo" && d.Name != Tap {
				t.Errorf("%s is up", d.Name)
			}
		}
	})
}

func TestGuestHasSCTP(t *testing.T) {
	InGuest(t, func() { Run(t, "test", "-d", "/proc/net/sctp") })
}

func TestStopReachesACommandInTheGuest(t *testing.T) {
	InNamespace(t, func() {
		p := StartInGuest(t, exec.Command("bash", "-c", `trap 'echo "it'\''s over"; exit 7' TERM; echo ready; sleep 100 & wait`))
		p.Await(t, "ready")
		if exit, ok := errors.AsType[*exec.ExitError](p.Stop()); !ok || exit.ExitCode() != 7 {
			t.Errorf("Stop = %v, want exit status 7", exit)
		}
		p.Await(t, "it's over")
	})
}

func TestKillEndsTheGroup(t *testing.T) {
	p := Start(t, exec.Command("bash", "-c", "sleep 100 & echo ready; wait"))
	p.Await(t, "ready")
	p.Kill()
	if err := p.Wait(); err == nil || err.Error() != "signal: killed" {
		t.Errorf("Wait = %v", err)
	}
}
