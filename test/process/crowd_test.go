package process

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	server "reveille/internal/daemon"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/settings"
	"reveille/internal/sim/live"
)

const (
	// A district is two eNodeBs. Each has a simulator of its own, so that they run side by side.
	districts       = 6
	uesInDistrict   = 40
	crowd           = districts * uesInDistrict
	betweenReloads  = 20 * time.Millisecond
	betweenAttempts = time.Second
)

// TestACrowdWhileReloading runs the daemon in this process, so that the race
// detector and the search for goroutines see all of it.
func TestACrowdWhileReloading(t *testing.T) {
	before := goleak.IgnoreCurrent()
	t.Cleanup(func() { goleak.VerifyNone(t, before) })

	s := newSite(t, ownAddress())
	files := [2]string{
		s.crowdConfig("groups: [early], ambr: {uplink: 1Mbps, downlink: 1Mbps}", "[{name: renew, match: {rrc_cause: mt-access}, action: reauthenticate}]"),
		s.crowdConfig("groups: [late]", "[{name: trial, match: {group: late}, action: reject, cause: illegal_ue, shadow: true}]"),
	}
	config, err := settings.Load(files[0], nil)
	must(t, err)
	core, faults := observer.New(zap.ErrorLevel)
	source := &server.Source{}
	d, err := server.Start(config, server.Options{Log: zap.New(core), Source: source})
	must(t, err)
	t.Cleanup(d.Close)

	var walkers []*walker
	for district := range districts {
		r := s.connectCell(s1ap.ENBID(2*district+1), s.otherAddress(), live.Options{Transport: s.transport})
		cells := [2]*live.ENB{r.enb, r.addNeighbour(s1ap.ENBID(2*district+2), 7)}
		for range uesInDistrict {
			n := len(walkers)
			walkers = append(walkers, &walker{UE: r.newUE(n), ran: r.RAN, cells: cells, gateway: d.Gateway(), random: rand.New(rand.NewPCG(1, uint64(n)))})
		}
	}

	walking, stop := context.WithCancelCause(t.Context())
	var reloader, all sync.WaitGroup
	reloader.Go(func() {
		for n, tick := 1, time.Tick(betweenReloads); walking.Err() == nil; n++ {
			source.Path = files[n%2]
			if _, err := d.Reload(); err != nil {
				stop(err)
			}
			<-tick
		}
	})
	for _, w := range walkers {
		all.Go(func() {
			if err := w.walk(walking); err != nil {
				stop(fmt.Errorf("%s: %w", w.Sim, err))
			}
		})
	}
	all.Wait()
	err = context.Cause(walking)
	stop(nil)
	reloader.Wait()
	for _, fault := range faults.All() {
		t.Error(fault.Message, fault.ContextMap())
	}
	must(t, err)

	// What is left is each UE's detached context, and the timer that will forget it.
	s.expectMetrics(completed("attach", 2*crowd), completed("path_switch", crowd), completed("handover", crowd), completed("detach", crowd),
		fmt.Sprint("mme_contexts ", crowd), fmt.Sprint("mme_timers ", crowd),
		`mme_ues{state="connected"} 0`, `mme_ues{state="idle"} 0`, `mme_s1_connections 0`, `mme_s11_pending_requests 0`,
		`mme_gateway_pdns 0`, `mme_gateway_buffered_bytes 0`, `mme_panics_total 0`, reloads("refused", 0))
	if left := d.Gateway().Stats(); left.UEs != 0 || left.Tunnels != 0 {
		t.Errorf("the gateway is left with %+v", left)
	}
}

// crowdConfig writes a configuration file with these rules, and these further keys for every SIM.
func (s *site) crowdConfig(subscribed string, rules unquoted) string {
	s.keys["subscribers.file"], s.keys["policy.rules"] = save(s.t, "sims.yaml", simList(fmt.Sprintf("count: %d, %s", crowd, subscribed))), rules
	return s.arguments()[2]
}

// walker is a UE that takes every step once, in an order of its own. Before and
// after each, it is connected and its user plane works.
type walker struct {
	*live.UE
	ran     *live.RAN
	cells   [2]*live.ENB // the first is where it is
	gateway *gateway.Gateway
	random  *rand.Rand
}

func (w *walker) walk(ctx context.Context) error {
	steps := []func(context.Context) error{w.attach, w.release, w.awaitCall, w.leaveDuringCall, w.switchPath, w.handOver, w.attachElsewhere}
	later := steps[1:]
	w.random.Shuffle(len(later), func(i, j int) { later[i], later[j] = later[j], later[i] })
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
		if err := w.Ping(ctx, gatewayAddress); err != nil {
			return err
		}
	}
	return w.Detach(ctx)
}

func (w *walker) attach(ctx context.Context) error { return w.Attach(ctx) }

func (w *walker) release(ctx context.Context) error { return w.releaseAnd(ctx, func() {}) }

// leaveDuringCall has downlink data cross the release.
func (w *walker) leaveDuringCall(ctx context.Context) error { return w.releaseAnd(ctx, w.call) }

// releaseAnd waits for the connection's end and not for idleness, since a page may follow at once.
func (w *walker) releaseAnd(ctx context.Context, meanwhile func()) error {
	var old s1ap.IDs
	w.ran.Do(func() {
		old = w.Sim.IDs()
		w.Sim.GoIdle()
	})
	meanwhile()
	return w.ran.Wait(ctx, "a release", func() bool { return w.Sim.IDs() != old })
}

// call sends the UE a packet that asks for no answer.
func (w *walker) call() {
	var address lte.PDNAddress
	w.ran.Do(func() { address = w.Sim.Bearer(firstBearer).Address })
	_ = w.gateway.Downlink(packet.AppendEcho(nil, gatewayAddress, address.IPv4, packet.Echo{Reply: true})) // a loss shows in the wait
}

func (w *walker) awaitCall(ctx context.Context) error {
	if err := w.release(ctx); err != nil {
		return err
	}
	w.ran.Do(func() { w.Sim.Inbox = nil })
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		w.call()
		attempt, cancel := context.WithTimeout(ctx, betweenAttempts)
		err := w.ran.Wait(attempt, "downlink data", func() bool { return len(w.Sim.Inbox) > 0 })
		cancel()
		if ctx.Err() != nil || !errors.Is(err, context.DeadlineExceeded) {
			return err
		}
	}
}

// move returns the other cell, and takes it for the UE's own from now on.
func (w *walker) move() *live.ENB {
	w.cells[0], w.cells[1] = w.cells[1], w.cells[0]
	return w.cells[0]
}

func (w *walker) switchPath(ctx context.Context) error { return w.HandOverX2(ctx, w.move()) }

// handOver waits for the gateway too. Forwarding answers a ping before the MME has
// read Handover Notify, and the next step could then overtake that.
func (w *walker) handOver(ctx context.Context) error {
	target := w.move()
	if err := insist(func() error { return w.HandOverS1(ctx, target) }); err != nil {
		return err
	}
	return w.ran.Wait(ctx, "the downlink's switch", func() bool {
		session, _ := w.gateway.Session(w.Sim.IMSI)
		bearer, _ := session.Bearer(firstBearer)
		return bearer.ENodeB.Addr == target.Sim.Addr // the source's release is an event that follows it
	})
}

// attachElsewhere leaves a connection and a session behind, as a UE that restarts does.
func (w *walker) attachElsewhere(ctx context.Context) error {
	w.ran.Do(func() { w.Sim.MoveTo(w.move().Sim) })
	return w.Attach(ctx)
}
