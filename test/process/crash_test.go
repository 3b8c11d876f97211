package process

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"net/netip"
	"syscall"
	"testing"
	"time"

	simload "reveille/internal/sim/load"
)

var (
	crashRounds = flag.Int("crash.rounds", 2, "how often TestCrashUnderLoad kills the daemon")
	crashUEs    = flag.Int("crash.ues", 200, "how many UEs it serves meanwhile")
)

// siege is a daemon, and a crowd that outlives it.
type siege struct {
	*simload.Crowd
	site   *site
	daemon *daemon

	served, authenticated int
}

// newSiege has the daemon use its own HSS, whose SQNs must survive too.
func newSiege(t *testing.T, ownGateway bool) *siege {
	t.Helper()
	s := newSite(t, ownAddress())
	config := simload.Config{
		MMEs: []netip.AddrPort{s.s1}, Transport: s.transport, UEs: *crashUEs, ENBs: 4,
		Heartbeat: 100 * time.Millisecond, Patience: time.Second, GiveUp: patience, RecordKeys: true,
	}
	if !ownGateway {
		config.SGW = s.gateway
		s.gateway = netip.AddrPortFrom(s.gateway.Addr(), s.gateway.Port()+1)
		s.keys["s11.sgw"] = config.SGW
	}
	s.keys["subscribers.file"] = save(t, "sims.yaml", config.Subscribers())
	crowd, err := simload.Open(config)
	must(t, err)
	t.Cleanup(crowd.Close)
	g := &siege{Crowd: crowd, site: s, daemon: s.start()}
	must(t, crowd.Connect(t.Context()))
	return g
}

// judge fails unless all were served, with no second attach, repeated key or SQN, and
// no sign to the SGW that contexts were lost.
func (g *siege) judge(r *simload.Report, err error) {
	t := g.site.t
	t.Helper()
	if err = errors.Join(err, r.Err()); err != nil || r.Resynchronised > 0 || r.ContextLosses > 0 {
		t.Fatalf("%v\n%s", err, r)
	}
	g.served, g.authenticated = g.served+r.Served(), g.authenticated+r.Authenticated
}

// during runs a phase, and interferes each time that so many more tasks are served.
// The phase's context ends after that many again.
func (g *siege) during(phase func(context.Context) (*simload.Report, error), endless bool, tasks []int, interfere func()) {
	t := g.site.t
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var report *simload.Report
	ended := make(chan error, 1)
	go func() {
		var err error
		report, err = phase(ctx)
		ended <- err
	}()
	await := func(n int) {
		eventually(t, func() error {
			if served, _ := g.Progress(); served < n {
				return fmt.Errorf("%d tasks are served, want %d", served, n)
			}
			return nil
		})
	}
	from := 0
	for _, n := range tasks {
		await(from + n)
		interfere()
		from, _ = g.Progress()
	}
	if endless {
		await(from + *crashUEs)
		stop()
	}
	err := <-ended
	g.judge(report, err)
}

func (g *siege) crash() {
	g.daemon.crash()
	g.daemon = g.site.start()
}

func TestCrashUnderLoad(t *testing.T) {
	for name, ownGateway := range map[string]bool{"an SGW of its own": false, "the built-in gateway": true} {
		t.Run(name, func(t *testing.T) {
			g, plan := newSiege(t, ownGateway), simload.Plan{Paging: 0.2}
			if ownGateway {
				plan.Paging = 0 // the crowd cannot send it data
			}
			g.during(g.Attach, false, []int{*crashUEs / 4}, g.crash)

			// Short lives end while most UEs are still stale, and long ones once none is.
			var lives []int
			for round := range *crashRounds {
				lives = append(lives, *crashUEs*(1+round%2*7)/4)
			}
			g.during(func(ctx context.Context) (*simload.Report, error) { return g.Run(ctx, plan) }, true, lives, g.crash)
			g.judge(g.WakeAll(t.Context()))
			if !ownGateway {
				g.crash()
				must(t, g.Connect(t.Context()))
				g.judge(g.PageAll(t.Context()))
			}
			g.site.expectMetrics(fmt.Sprintf(`mme_ues{state="idle"} %d`, *crashUEs))
			t.Logf("%d UEs, %d rounds: %d tasks served, %d authentications", *crashUEs, *crashRounds, g.served, g.authenticated)
		})
	}
}

func TestStopKeepsUEsAndTheirKeys(t *testing.T) {
	g := newSiege(t, false)
	g.judge(g.Attach(t.Context()))
	g.authenticated = 0
	g.during(func(ctx context.Context) (*simload.Report, error) { return g.Run(ctx, simload.Plan{Paging: 0.2}) }, true, []int{*crashUEs}, func() {
		g.daemon.stop(syscall.SIGTERM)
		g.daemon = g.site.start()
	})
	g.judge(g.PageAll(t.Context()))
	if g.authenticated > 0 {
		t.Errorf("%d UEs were authenticated again", g.authenticated)
	}
}
