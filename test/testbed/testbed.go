//go:build peers && linux

package testbed

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// Tap is the namespace's end of the link to the guest.
const Tap = "tap0"

// The addresses on that link, from the ranges kept for documentation.
var (
	Host   = netip.MustParseAddr("192.0.2.1")
	Host6  = netip.MustParseAddr("2001:db8::1")
	Guest  = netip.MustParseAddr("192.0.2.2")
	Guest2 = netip.MustParseAddr("192.0.2.3")
	Guest6 = netip.MustParseAddr("2001:db8::2")
)

// place is where a copy of the test binary finds itself.
type place string

const (
	placeVariable = "TESTBED_PLACE"

	outside   place = ""
	namespace place = "namespace"
	guest     place = "guest"
)

func here() place { return place(os.Getenv(placeVariable)) }

// InNamespace runs body in a new network namespace, which has loopback, Tap
// and no way out.
func InNamespace(t *testing.T, body func()) {
	t.Helper()
	if here() == outside {
		cmd := again(t, namespace, os.Args[0])
		cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
		expectPass(t, Start(t, cmd))
		return
	}
	for _, args := range []string{
		"link set lo up",
		"tuntap add " + Tap + " mode tap",
		fmt.Sprintf("address add %v/24 dev %s", Host, Tap),
		fmt.Sprintf("address add %v/64 dev %s nodad", Host6, Tap),
		"link set " + Tap + " up",
	} {
		Run(t, "ip", strings.Fields(args)...)
	}
	body()
}

// InGuest runs body on a kernel that has SCTP, and only loopback.
func InGuest(t *testing.T, body func()) {
	t.Helper()
	if here() == guest {
		body()
		return
	}
	expectPass(t, startInGuest(t, again(t, guest, binaryForGuest(t)), ""))
}

// Across runs host in a new namespace and, at the same time, inGuest on a
// kernel that has SCTP. The guest starts later, and can signal to host by
// printing what host awaits. Both must pass.
func Across(t *testing.T, host func(guest *Process), inGuest func()) {
	t.Helper()
	if here() == guest {
		inGuest()
		return
	}
	InNamespace(t, func() {
		p := StartInGuest(t, again(t, guest, binaryForGuest(t)))
		// Otherwise host would wait for a dead guest until the test times out, and never say why.
		defer context.AfterFunc(p.ended, func() {
			if p.err != nil {
				panic(fmt.Sprintf("the guest failed (%v):\n%s", p.err, p.Output()))
			}
		})()
		host(p)
		expectPass(t, p)
	})
}

// StartInGuest is Start on a kernel that has SCTP, at the other end of Tap.
// Call it within InNamespace, for one guest at a time.
func StartInGuest(tb testing.TB, cmd *exec.Cmd) *Process {
	tb.Helper()
	if _, err := net.InterfaceByName(Tap); err != nil || here() != namespace {
		tb.Fatal("StartInGuest is for use within InNamespace")
	}
	return startInGuest(tb, cmd, Tap)
}

func startInGuest(tb testing.TB, cmd *exec.Cmd, tap string) *Process {
	tb.Helper()
	root := filepath.Dir(strings.TrimSpace(Run(tb, "go", "env", "GOMOD")))
	wrapper := exec.Command(filepath.Join(root, "test", "tools", "with-kernel-sctp"), append([]string{cmd.Path}, cmd.Args[1:]...)...)
	wrapper.Dir, wrapper.Stdout = cmd.Dir, cmd.Stdout
	wrapper.Env = append(cmd.Environ(), "TAP="+tap, fmt.Sprintf("ADDR=%v/24 %v/24 %v/64", Guest, Guest2, Guest6))
	return Start(tb, wrapper)
}

// again is the command that runs only t, somewhere else.
func again(t *testing.T, at place, binary string) *exec.Cmd {
	t.Helper()
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	cmd := exec.Command(binary, "-test.run", pattern, "-test.v", "-test.timeout", "4m")
	cmd.Env = append(os.Environ(), placeVariable+"="+string(at))
	return cmd
}

// binaryForGuest is this test binary, rebuilt if it has the race detector.
func binaryForGuest(t *testing.T) string {
	t.Helper()
	if build, ok := debug.ReadBuildInfo(); !ok || !slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		return os.Args[0]
	}
	binary := filepath.Join(t.TempDir(), "guest.test")
	Run(t, "go", "test", "-c", "-race=false", "-tags", "peers", "-o", binary)
	return binary
}

func expectPass(t *testing.T, p *Process) {
	t.Helper()
	if err := p.Wait(); err != nil || !strings.Contains(p.Output(), "--- PASS: "+t.Name()+" ") {
		t.Fatalf("the copy of this test did not pass (%v)", err)
	}
	t.Log(p.Output())
}
