package scenario

import (
	"context"
	"net/netip"
	"time"

	"go.uber.org/zap"

	"reveille/internal/daemon"
	"reveille/internal/s11"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/live"
	"reveille/internal/sim/loopback"
)

// quiet is the silence after which an action is taken to have run its course.
const quiet = 50 * time.Millisecond

// sockets is a network on real sockets and the machine's clock.
type sockets struct {
	ran      *live.RAN
	recorder *recorder
	patience time.Duration
	mme      netip.AddrPort
	nextCell netip.Addr // each has an address of its own, for GTP-U has one port
	finish   func()
}

func (n *sockets) addCell(ctx context.Context, c sim.Cell) (*sim.ENB, error) {
	c.Addr, n.nextCell = n.nextCell, n.nextCell.Next()
	enb, err := n.ran.AddENB(ctx, n.mme, c)
	if err != nil {
		return nil, err
	}
	return enb.Sim, nil
}

func (n *sockets) do(f func()) error {
	n.ran.Do(f)
	return n.ran.Fault()
}

func (n *sockets) settle(ctx context.Context, done func() bool) error {
	for deadline := time.Now().Add(n.patience); time.Now().Before(deadline); {
		var over bool
		n.ran.Do(func() { over = done() })
		before := len(n.recorder.all())
		if !over {
			if err := n.pass(ctx, n.tick()); err != nil {
				return err
			}
		} else if err := n.pass(ctx, quiet); err != nil || len(n.recorder.all()) == before {
			return err
		}
	}
	return nil
}

func (n *sockets) pass(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return n.ran.Fault()
	}
}

func (n *sockets) tick() time.Duration { return 5 * time.Millisecond }
func (n *sockets) close()              { n.finish() }

// startDaemon runs an MME with its built-in neighbours, out of any other's way.
func startDaemon(run *run, config *settings.Config, log *zap.Logger) (*sockets, error) {
	at := loopback.ChooseHosts()
	enbPort, err := at.Place(config)
	if err != nil {
		return nil, err
	}
	config.HTTP.Listen = netip.AddrPortFrom(at.MME, 0)
	d, stop, err := loopback.Start(config, daemon.Options{
		Log: log, Subscribers: run.scenario.sims, ENodeBPort: enbPort,
		TapS11: func(d s11.Direction, peer netip.AddrPort, datagram []byte) {
			run.recorder.between(flow.GTPv2(datagram), at.MME, flow.Node{Name: nodeSGW, Addr: peer.Addr()}, d == s11.Received)
		},
		TapSGs: func(sent bool, peer netip.AddrPort, pdu []byte) {
			run.recorder.between(flow.SGs(pdu), at.MME, flow.Node{Name: nodeVLR, Addr: peer.Addr()}, !sent)
		},
		TapS102: func(sent bool, peer netip.AddrPort, datagram []byte) {
			run.recorder.between(flow.S102(datagram), at.MME, flow.Node{Name: nodeIWS, Addr: peer.Addr()}, !sent)
		},
	})
	if err != nil {
		return nil, err
	}
	run.gateway, run.vlr, run.iws = d.Gateway(), d.VLR(), d.IWS()
	ran := live.New(live.Options{
		Transport: sctp.UDP, UserPort: enbPort, GatewayPort: config.Gateway.UserPlane.Port(), Patience: run.patience, Tap: run.recorder.add,
	})
	n := &sockets{ran, run.recorder, run.patience, d.S1Addr(), at.ENB, func() {
		ran.Close()
		stop()
	}}
	if run.vlr != nil { // the MME greets it as soon as their link is up
		_ = n.settle(run.ctx, func() bool { return len(run.recorder.all()) > 0 }) // a step will show what is amiss
	}
	return n, nil
}
