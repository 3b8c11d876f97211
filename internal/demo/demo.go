// Package demo runs the daemon beside a simulated eNodeB and UEs, over real
// sockets on the loopback interface, and draws what they say to each other. It
// needs no privilege, and leaves nothing behind but the capture, if one is asked
// for.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"

	"go.uber.org/zap"

	"reveille/internal/daemon"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sctp"
	"reveille/internal/sim"
	"reveille/internal/sim/live"
	"reveille/internal/sim/loopback"
)

// Options says how to run the demo.
type Options struct {
	Out io.Writer
	Log *zap.Logger // the daemon's
	// Capture, if set, takes the messages shown as a pcap file.
	Capture io.Writer
	// Keep goes on waking UEs until the context ends.
	Keep bool
}

// demo is the network while it runs.
type demo struct {
	Options
	daemon   *daemon.Daemon
	ran      *live.RAN
	enb      *live.ENB
	ues      []*live.UE
	recorder *recorder
}

// Run shows the call flows.
func Run(ctx context.Context, o Options) error { return run(ctx, o, loopback.ChooseHosts()) }

func run(ctx context.Context, o Options, at loopback.Hosts) error {
	dir, err := os.MkdirTemp("", "reveille-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	config, enbPort, err := configure(dir, at, o.Keep)
	if err != nil {
		return err
	}
	if o.Capture != nil { // Wireshark cannot decipher NAS
		config.Security.Ciphering = []nas.EEA{nas.EEA0}
	}

	d := &demo{Options: o, recorder: newRecorder(at.MME)}
	if d.daemon, err = daemon.Start(config, daemon.Options{Log: o.Log, TapS11: d.recorder.tapS11, ENodeBPort: enbPort}); err != nil {
		return err
	}
	defer d.daemon.Close()
	d.ran = live.New(live.Options{Transport: sctp.UDP, UserPort: enbPort, GatewayPort: d.daemon.Gateway().UserAddr().Port(), Tap: d.recorder.add})
	defer d.ran.Close()

	fmt.Fprintf(d.Out, "The MME serves %s on %s (SCTP in UDP). Its HSS and gateway are the built-in ones;\n"+
		"the eNodeB and the UE are simulated, and check every key and MAC.\n", config.MME.PLMN, d.daemon.S1Addr())
	err = d.play(ctx, sim.Cell{ID: 1, Name: enbName, PLMNs: []lte.PLMN{config.MME.PLMN}, TAC: config.MME.TACs[0], Addr: at.ENB})
	if err = errors.Join(err, d.recorder.finish(o.Capture)); err != nil || !o.Keep {
		return err
	}
	if err := d.keep(ctx); ctx.Err() == nil {
		return err
	}
	return nil
}

// newUE returns the UE that holds the nth of the demo's SIMs.
func (d *demo) newUE(n int) *live.UE {
	p := sim.Profile{IMSI: firstIMSI + lte.IMSI(n)}
	p.USIM.Credentials = credentials
	return d.enb.NewUE(p)
}

func (d *demo) gateway() netip.Addr { return d.daemon.Gateway().Address().IPv4 }
