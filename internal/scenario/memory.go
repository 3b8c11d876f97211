package scenario

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/hss"
	"reveille/internal/mme"
	"reveille/internal/s11"
	"reveille/internal/settings"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/wire"
)

// memory is a network on a fake clock. Its randomness is seeded.
type memory struct {
	*wire.Network
	mme   *mme.MME
	node  flow.Node // the MME's
	ran   *sim.RAN
	enbs  []*wire.Station
	fault error // the first
}

func emptyMemory(r *recorder) *memory {
	n := new(memory)
	n.Network = wire.New(func(p wire.Parcel) {
		r.add(p.Message)
		n.Deliver(&p)
	}, n.report)
	return n
}

func (n *memory) report(err error) { n.fault = cmp.Or(n.fault, err) }

func (n *memory) listen(name string, addr netip.AddrPort, read func([]byte) flow.Message) *wire.Socket {
	return n.Listen(flow.Node{Name: name, Addr: addr.Addr()}, addr, read)
}

func newMemory(run *run, config *settings.Config, log *zap.Logger) (*memory, error) {
	n := emptyMemory(run.recorder)
	n.node, n.ran = flow.Node{Name: nodeMME, Addr: config.S11.Advertise}, sim.New(sim.Config{Clock: n, Report: n.report})

	sgw := gateway.ConfigOf(config)
	sgw.Reserved, sgw.Clock, sgw.S11 = run.scenario.sims.StaticAddresses(), n, s11.Config{RestartCounter: 1, FirstSequence: 1}
	control, user := n.listen(nodeSGW, sgw.Listen, flow.GTPv2), n.listen(nodeSGW, sgw.UserPlane, flow.GTPU)
	var err error
	if run.gateway, err = gateway.New(sgw, gateway.Links{Control: control, User: user}); err != nil {
		return nil, err
	}
	control.Receive, user.Receive = run.gateway.ReceiveControl, run.gateway.ReceiveUser

	control, user = n.listen(nodeMME, config.S11.Listen, flow.GTPv2), n.listen(nodeMME, config.S11.UserPlane, flow.GTPU)
	random := rand.NewChaCha8([32]byte{})
	deps := mme.Deps{
		Settings: config, Clock: n, Random: random, Log: log, Metrics: prometheus.NewRegistry(),
		HSS: hss.New(run.scenario.sims, hss.InMemory, random), S11: control, S11U: user, RestartCounter: 1,
	}
	if config.SGs.Enabled() {
		run.vlr, deps.VLR = n.newVLR()
	}
	if config.S102.Enabled() {
		run.iws, deps.IWS = n.newIWS(&config.S102)
	}
	n.mme = mme.New(deps)
	control.Receive, user.Receive = n.mme.ReceiveS11, n.mme.ReceiveS11U
	if run.vlr != nil {
		n.mme.VLRChanged(true)
	}
	return n, n.do(func() {})
}

func (n *memory) do(f func()) error {
	f()
	n.Settle()
	for _, e := range n.enbs {
		if !e.Associated() {
			n.report(fmt.Errorf("%s has closed its association with %s", nodeMME, e))
		}
	}
	return n.fault
}

func (n *memory) settle(ctx context.Context, _ func() bool) error { return cmp.Or(n.fault, ctx.Err()) }

func (n *memory) pass(ctx context.Context, d time.Duration) error {
	for ; d > 0 && n.fault == nil && ctx.Err() == nil; d -= time.Minute {
		n.Advance(min(d, time.Minute))
	}
	return cmp.Or(n.fault, ctx.Err())
}

func (n *memory) tick() time.Duration { return clock.Resolution }

// close has nothing to release: the timers stop with their clock.
func (n *memory) close() {}

func (n *memory) addCell(_ context.Context, c sim.Cell) (*sim.ENB, error) {
	c.Addr = netip.AddrFrom4([4]byte{127, 1, 0, byte(c.ID)})
	enb := n.NewStation(n.ran, c)
	enb.Associate(n.mme, n.node)
	n.enbs = append(n.enbs, enb)
	if err := n.do(func() { enb.SetUp() }); err != nil || enb.MME != nil {
		return enb.ENB, err
	}
	return nil, fmt.Errorf("the MME refuses %s: %s", enb, enb.Refusal)
}
