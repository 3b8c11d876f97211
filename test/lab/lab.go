package lab

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"reveille/internal/clock"
	"reveille/internal/mme"
	"reveille/internal/settings"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/wire"
)

var showFlow = flag.Bool("lab.flow", false, "log every scenario's call flow and the MME's log")

// Lab is one network.
type Lab struct {
	Settings *settings.Config
	MME      *mme.MME
	Store    *Store
	HSS      *HSS
	SGW      *Gateway
	VLR      *VLR // nil unless the configuration names one; see WithVLR
	IWS      *IWS // likewise; see WithIWS
	ENB      *ENB // "enb1", set up in the first tracking area
	Logs     *observer.ObservedLogs
	// Waiting is how long the MME believes that messages wait for it.
	Waiting time.Duration
	// OnReport, if set, takes what the simulator reports, which then fails no test.
	OnReport func(error)

	t          testing.TB
	start      time.Time
	metrics    *prometheus.Registry
	ran        *sim.RAN
	node       flow.Node // the MME's
	deps       mme.Deps
	run        *run
	runs       int
	gateways   []*Gateway
	allENBs    []*ENB
	associated []*ENB // when the MME stopped
	enbs, ues  int
	violations []error
	reports    reports
	network
}

// New returns a network with one eNodeB and no UE. It has the default settings,
// but serves TACs 7, 8 and 9.
func New(tb testing.TB, options ...Option) *Lab {
	tb.Helper()
	plan := newPlan(options)
	core, logs := observer.New(zap.DebugLevel)
	l := &Lab{t: tb, Settings: plan.settings(tb), Logs: logs, metrics: prometheus.NewRegistry()}
	l.wire = wire.New(l.record, l.wireFailed)
	l.start = l.Now()
	l.node = flow.Node{Name: "MME", Addr: l.Settings.S11.Advertise}
	tb.Cleanup(l.finish)

	l.ran = sim.New(sim.Config{Clock: l.wire, Report: l.report, Flush: l.Settle})
	l.HSS = newHSS(l)
	l.SGW = l.newGateway("SGW", plan.gatewayConfig(l.Settings))
	deps := mme.Deps{
		Settings: l.Settings, Clock: l.wire, Log: zap.New(core),
		HSS: hssLink{l.HSS}, Events: &l.reports, RestartCounter: 1, Waiting: func() time.Duration { return l.Waiting },
		S11: l.listen(l.node, netip.AddrPortFrom(l.node.Addr, l.Settings.S11.Listen.Port()), flow.GTPv2,
			func(datagram []byte, from netip.AddrPort) { l.MME.ReceiveS11(datagram, from) }),
		S11U: l.listen(l.node, l.Settings.S11.UserPlane, flow.GTPU,
			func(datagram []byte, from netip.AddrPort) { l.MME.ReceiveS11U(datagram, from) }),
	}
	if l.Settings.SGs.Enabled() {
		l.VLR = newVLR(l)
		deps.VLR = vlrLink{l.VLR}
	}
	l.IWS, deps.IWS = newIWS(l)
	l.deps, l.Store = deps, &Store{lab: l, kernel: records{}}
	l.launch()
	l.ENB = l.AddENB(plan.cell...)
	l.Forget()
	return l
}

func seeded(name string) *rand.ChaCha8 {
	var seed [32]byte
	copy(seed[:], name)
	return rand.NewChaCha8(seed)
}

// Now is the time on the fake clock.
func (l *Lab) Now() time.Time { return l.wire.Now() }

// Advance lets time pass. Timers expire on multiples of clock.Resolution.
func (l *Lab) Advance(d time.Duration) {
	l.Settle()
	l.wire.Advance(d)
}

// AdvanceUntil lets time pass until a message is sent, which must be within
// limit. It returns how long that took, and leaves the message unclaimed.
func (l *Lab) AdvanceUntil(name string, limit time.Duration) time.Duration {
	l.t.Helper()
	l.checkNames(name)
	l.Settle()
	for from, seen := l.Now(), len(l.records); l.Now().Sub(from) < limit; seen = len(l.records) {
		l.wire.Advance(clock.Resolution)
		if slices.ContainsFunc(l.records[seen:], func(r *Record) bool { return r.Is(name) }) {
			return l.Now().Sub(from)
		}
	}
	l.t.Fatalf("no %s was sent in %v", name, limit)
	return limit
}

func (l *Lab) report(err error) {
	if l.OnReport != nil {
		l.OnReport(err)
	} else if violation := (*sim.Violation)(nil); errors.As(err, &violation) {
		l.violations = append(l.violations, fmt.Errorf("%s: %w", testLine(), err))
	} else {
		l.t.Fatalf("%s: %v", testLine(), err)
	}
}

// testLine finds the scenario's line from deep inside the simulator.
func testLine() string {
	for depth := 2; ; depth++ {
		_, file, line, ok := runtime.Caller(depth)
		if !ok || strings.HasSuffix(file, "_test.go") {
			return fmt.Sprintf("%s:%d", filepath.Base(file), line)
		}
	}
}

// ExpectViolation claims the violations that hold some text. There must be one.
func (l *Lab) ExpectViolation(text string) {
	l.t.Helper()
	before := len(l.violations)
	l.violations = slices.DeleteFunc(l.violations, func(err error) bool { return strings.Contains(err.Error(), text) })
	if len(l.violations) == before {
		l.t.Fatalf("the simulator found no violation with %q", text)
	}
}

func (l *Lab) finish() {
	for _, violation := range l.violations {
		l.t.Errorf("the network broke a rule at %v", violation)
	}
	if l.MME != nil && l.Metric("mme_panics_total") > 0 {
		l.t.Error("the MME recovered from a panic; its log has the stack")
	}
	for _, r := range l.rules {
		if r.matched == 0 && !r.optional && !l.t.Failed() {
			l.t.Errorf("%s met no message", r.what)
		}
	}
	if l.t.Failed() || *showFlow {
		l.t.Logf("call flow:\n%s\nlog:\n%s", l.describe(l.records), l.logText())
	}
	l.noteRejections()
	dissect(l)
}
