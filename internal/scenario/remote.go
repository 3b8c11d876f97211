package scenario

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/netip"
	"strings"
	"sync/atomic"
	"time"

	"reveille/internal/gtpu"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/hss"
	"reveille/internal/lab/hssd"
	"reveille/internal/s11"
	"reveille/internal/s6a/diameter"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/live"
	"reveille/internal/subscribers"
)

// Remote is an MME that someone else runs, and the SGW and HSS that are played
// for it. Those last from one scenario to the next, as the MME does.
type Remote struct {
	mme       netip.AddrPort
	transport sctp.Transport
	local     netip.Addr

	gateway  *gateway.Server
	hss      *hss.HSS
	hssd     *hssd.Server
	recorder atomic.Pointer[recorder]
}

// NewRemote opens the SGW and the HSS at local, on their standard ports. The
// cells take the addresses that follow it.
func NewRemote(mme netip.AddrPort, transport sctp.Transport, local netip.Addr) (*Remote, error) {
	r := &Remote{mme: mme, transport: transport, local: local}
	r.recorder.Store(new(recorder))
	nobody, err := subscribers.NewSet()
	if err != nil {
		return nil, err
	}
	config := gateway.ConfigOf(settings.Default())
	config.TUN = settings.TUNOff
	config.Listen, config.UserPlane = netip.AddrPortFrom(local, s11.Port), netip.AddrPortFrom(local, gtpu.Port)
	config.S11.RestartCounter = uint8(time.Now().Unix()) // so that the MME sees that it has restarted
	config.S11.Tap = func(d s11.Direction, peer netip.AddrPort, datagram []byte) {
		r.recorder.Load().between(flow.GTPv2(datagram), peer.Addr(), flow.Node{Name: nodeSGW, Addr: local}, d != s11.Received)
	}
	if r.gateway, err = gateway.Open(config); err != nil {
		return nil, err
	}
	r.hss = hss.New(nobody, hss.InMemory, rand.Reader)
	r.hssd, err = hssd.Listen(r.hss, hssd.Config{Listen: netip.AddrPortFrom(local, diameter.Port)})
	if err != nil {
		r.gateway.Close()
		return nil, fmt.Errorf("the HSS: %w", err)
	}
	return r, nil
}

// Close stops the SGW and the HSS.
func (r *Remote) Close() {
	r.hssd.Close()
	r.gateway.Close()
}

// Needs says how the MME must be configured for some scenarios.
func (r *Remote) Needs(all []*Scenario) string {
	var out strings.Builder
	fmt.Fprintf(&out, "The MME at %s needs this SGW, and this HSS (hss.localdomain in the realm localdomain, over TCP):\n"+
		"  s11: {sgw: %q}\n  s6a: {peer: %q}\n", r.mme, r.gateway.ControlAddr(), r.hssd.Addr())
	usual := settings.Default().MME
	fmt.Fprintf(&out, "Unless a scenario says otherwise, it must serve the PLMN %s and TAC %d.\n", usual.PLMN, usual.TACs[0])
	for _, s := range all {
		if len(s.Settings) > 0 {
			fmt.Fprintf(&out, "For %s, it needs what these Reveille settings say:\n  %s\n", s.Name, strings.Join(s.Settings, "\n  "))
		}
	}
	return out.String()
}

// Await waits until the MME has connected to the HSS.
func (r *Remote) Await(ctx context.Context) error { return r.hssd.AwaitMME(ctx) }

func (r *Remote) join(run *run) (*sockets, error) {
	r.hss.SetSubscribers(run.scenario.sims)
	r.gateway.Reserve(run.scenario.sims.StaticAddresses())
	r.recorder.Store(run.recorder)
	run.gateway = r.gateway.Gateway
	ran := live.New(live.Options{Transport: r.transport, Patience: run.patience, Tap: run.recorder.add})
	n := &sockets{ran: ran, recorder: run.recorder, patience: run.patience, mme: r.mme, nextCell: r.local.Next()}
	n.finish = func() {
		ran.Do(func() { // so that the next scenario finds the MME as this one did
			for _, ue := range run.ues {
				if ue.Registered {
					ue.SwitchOff()
				}
			}
		})
		_ = n.settle(run.ctx, always) // the verdict is in
		ran.Close()
	}
	return n, n.pass(run.ctx, quiet)
}
