package demo

import (
	"context"
	"fmt"
	"net/netip"

	"reveille/internal/lab/packet"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/live"
)

const enbName = "eNodeB"

var ladder = flow.NewLadder([]string{enbName, live.MME, live.SGW}, 50, 46)

// scene is one call flow.
type scene struct {
	title string
	act   func() error
	until []string // the messages that may come after act has returned
}

func (d *demo) play(ctx context.Context, cell sim.Cell) (err error) {
	if d.enb, err = d.ran.AddENB(ctx, d.daemon.S1Addr(), cell); err != nil {
		return err
	}
	ue := d.newUE(0)
	d.ues = append(d.ues, ue)
	idle := func() error { return ue.GoIdle(ctx) }
	released := []string{"Release Access Bearers Response"}
	for i, s := range []scene{
		{"Attach: the eNodeB sets up, and a UE registers and gets a bearer",
			func() error { return ue.Attach(ctx) }, []string{"Modify Bearer Response", "EMM INFORMATION"}},
		{"Idle: the UE falls silent, and its radio connection is released", idle, released},
		{"Uplink wake: the UE has a ping to send (TS 23.401 5.3.4.1)",
			func() error { return d.wakeToPing(ctx, ue) }, nil},
		{"Idle again", idle, released},
		{"Paged wake: a ping arrives for the idle UE (TS 23.401 5.3.4.3)",
			func() error { return d.page(ctx, ue) }, []string{"Modify Bearer Response", pingReply}},
	} {
		if err = s.act(); err == nil {
			err = d.recorder.await(ctx, s.until...)
		}
		fmt.Fprintf(d.Out, "\n%d. %s\n\n%s", i+1, s.title, ladder.Draw(d.recorder.take()))
		if err != nil {
			return err
		}
	}
	d.ran.Do(func() {
		fmt.Fprintf(d.Out, "\n%s, at %s, woke twice, and both pings were answered.\n", ue.Sim, ue.Sim.Bearer(ue.Sim.FirstBearer()).Address)
	})
	return nil
}

// wakeToPing holds the ping back until the gateway has the new tunnel. A real
// one often overtakes, which is harmless but makes the flow harder to follow.
func (d *demo) wakeToPing(ctx context.Context, ue *live.UE) error {
	if err := ue.ServiceRequest(ctx); err != nil {
		return err
	}
	if err := d.recorder.await(ctx, "Modify Bearer Response"); err != nil {
		return err
	}
	return ue.Ping(ctx, d.gateway())
}

// page pings an idle UE from the network, and waits until it has woken.
func (d *demo) page(ctx context.Context, ue *live.UE) error {
	var address netip.Addr
	d.ran.Do(func() { address = ue.Sim.Bearer(ue.Sim.FirstBearer()).Address.IPv4 })
	if !address.IsValid() {
		return fmt.Errorf("%s has just been detached", ue.Sim)
	}
	return ue.AwaitPaging(ctx, func() error {
		return d.daemon.Gateway().Downlink(packet.AppendEcho(nil, d.gateway(), address, packet.Echo{ID: 2, Sequence: 1}))
	})
}
