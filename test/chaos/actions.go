package chaos

import (
	"errors"
	"net/netip"
	"slices"

	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

// action is something that one UE does, or that is done to it.
type action struct {
	name   string
	weight int
	can    func(*device) bool // nil: always
	do     func(*world, *device)
}

// essentialActions is how many of the first actions every plan has.
const essentialActions = 4

var actions = []action{
	{"attaches", 8, detached, func(_ *world, d *device) { d.Attach() }},
	{"wakes", 6, idle, func(w *world, d *device) { w.ping(d) }},
	{"goes idle", 5, established, func(_ *world, d *device) { d.GoIdle() }},
	{"is sent data", 4, nil, (*world).sendData},

	{"wakes by an extended request", 1, idle, func(_ *world, d *device) { d.ExtendedServiceRequest(nas.PacketServices) }},
	{"updates", 2, ready, func(_ *world, d *device) { d.TAU() }},
	{"updates and stays", 1, idle, func(_ *world, d *device) { d.TAU(sim.Active) }},
	{"updates periodically", 1, idle, func(_ *world, d *device) { d.TAU(sim.Periodic) }},
	{"asks for a CS call", 1, idle, func(_ *world, d *device) { d.ExtendedServiceRequest(nas.OriginatingCSFB) }},
	{"leaves for another SIM", 3, musim, func(w *world, d *device) {
		byUpdate := func(r *nas.PagingRestriction) { d.TAU(sim.Leaving(r)) }
		oneOf(w.dice, d.Leave, d.RejectPaging, byUpdate)(oneOf(w.dice, nil, &nas.PagingRestriction{Type: nas.RestrictAll}))
	}},
	{"detaches", 1, ready, func(_ *world, d *device) { d.Detach() }},
	{"switches off", 1, ready, func(_ *world, d *device) { d.SwitchOff() }},
	{"reboots", 1, nil, func(w *world, d *device) {
		if d.MoveTo(w.anyCell().ENB); d.free() {
			d.Attach()
		}
	}},
	{"is replayed", 2, nil, (*world).replay},

	{"moves", 2, nil, func(w *world, d *device) { d.MoveTo(w.anyCell().ENB) }},
	{"fades", 1, established, func(_ *world, d *device) { d.Release(s1ap.CauseRadioConnectionLost) }},
	{"is handed over by X2", 3, (*device).served, func(w *world, d *device) {
		if c := w.anyCell(); c.up() && c.ENB.ENB != d.ENB && !w.inHandover(d) {
			d.HandOverX2(c.ENB)
		}
	}},
	{"is handed over by S1", 3, (*device).served, func(w *world, d *device) {
		if !w.inHandover(d) {
			d.HandOverS1(w.anyCell().ENB, func(m *s1ap.HandoverRequired) { m.DirectForwarding = w.chance(0.5) })
		}
	}},
	{"has its handover cancelled", 1, (*device).served, func(_ *world, d *device) { d.CancelHandover() }},

	{"opens a PDN connection", 2, ready, func(_ *world, d *device) { d.ConnectPDN(imsPDN) }},
	{"closes a PDN connection", 1, ready, func(w *world, d *device) { d.DisconnectPDN(w.anyBearer()) }},
	{"loses a radio bearer", 1, (*device).served, func(w *world, d *device) {
		ebi := w.anyBearer()
		if _, up := d.RadioBearer(ebi); up {
			d.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, ebi)
		}
	}},
	// The gateway refuses to ask about a bearer that it lacks, which is as good as no action.
	{"is given a bearer", 2, nil, func(w *world, d *device) {
		filters := []gateway.Filter{{Precedence: 1, LocalPorts: gateway.Port(5004)}}
		_ = w.SGW.Gateway.CreateBearer(d.IMSI, w.anyBearer(), oneOf(w.dice, voice, gaming), filters, d.heard)
	}},
	{"has a bearer changed", 1, nil, func(w *world, d *device) {
		_ = w.SGW.Gateway.UpdateBearer(d.IMSI, w.anyBearer(), oneOf(w.dice, gateway.Change{AMBR: w.anyRates()}, gateway.Change{QoS: gaming}), d.heard)
	}},
	{"has a bearer deleted", 1, nil, (*world).deleteBearer},

	{"has its subscription changed", 1, nil, func(w *world, d *device) {
		faster := imsProfile
		faster.AMBR = w.anyRates()
		changes := []subscription.Change{{APNs: []subscription.APN{faster}}, {DeleteAPNs: []subscription.ContextID{imsProfile.ID}}}
		if w.cuts[mmeName] == 0 {
			change := oneOf(w.dice, changes...)
			d.imsWithdrawn = d.imsWithdrawn || change.DeleteAPNs != nil
			_ = w.HSS.ChangeSubscription(d.UE, change) // the MME may not have the UE
		}
	}},
	{"is cancelled by the HSS", 1, nil, func(w *world, d *device) {
		if w.cuts[mmeName] == 0 {
			w.HSS.CancelLocation(d.UE, subscription.Cancellation{})
		}
	}},
}

var (
	voiceRates = lte.Rates{Up: 64_000, Down: 64_000}
	voice      = lte.QoS{QCI: 1, ARP: lte.ARP{Priority: 9}, MBR: voiceRates, GBR: voiceRates}
	gaming     = lte.QoS{QCI: 7, ARP: lte.ARP{Priority: 9}}
)

func detached(d *device) bool { return d.free() && !d.Registered && !d.Connected() }
func ready(d *device) bool    { return d.free() && d.Registered }
func idle(d *device) bool     { return ready(d) && !d.Connected() && d.InArea() }
func musim(d *device) bool {
	return ready(d) && d.InArea() && d.Capability.Has(nas.CanConnectionRelease)
}
func established(d *device) bool { return d.IDs().MME != 0 }

func (w *world) act(d *device, a action) {
	if a.can == nil || a.can(d) {
		w.note(d, "%s %s", d, a.name)
		w.on(d, func() { a.do(w, d) })
	}
}

func (w *world) anyBearer() lte.EBI { return lte.FirstEBI + lte.EBI(w.dice.IntN(4)) }

func (w *world) anyRates() lte.Rates {
	return lte.Rates{Up: lte.BitRate(1+w.dice.IntN(9)) * lte.Mbps, Down: lte.Mbps}
}

func (w *world) ping(d *device) { d.SendPing(d.FirstBearer(), w.SGW.Address().IPv4) }

func (w *world) sendData(d *device) {
	const discard = 9
	session, _ := w.SGW.Session(d.IMSI)
	u, _, _ := w.MME.Inspect(d.IMSI)
	inUse := func(p gateway.PDN) bool {
		return w.isKnown(p) && !w.unheard[session.TEID] || u.PDN(p.Bearers[0].EBI) != nil
	}
	if i := slices.IndexFunc(session.PDNs, func(p gateway.PDN) bool { return p.Address.IPv4.IsValid() && inUse(p) }); i >= 0 {
		from, to := netip.AddrPortFrom(w.SGW.Address().IPv4, discard), netip.AddrPortFrom(session.PDNs[i].Address.IPv4, discard)
		// A UE that is long out of reach fills its buffer, which is no fault.
		if err := w.SGW.Downlink(packet.AppendUDP(nil, from, to, []byte("wake up"))); !errors.Is(err, gateway.ErrBufferFull) {
			kit.Must(w.t, err)
		}
		w.Settle()
	}
}

// deleteBearer excuses a new bearer that has taken the identity while the request was
// being repeated, or from one that the MME never knew: it cannot tell which is meant.
func (w *world) deleteBearer(d *device) {
	ebi, asked := w.anyBearer(), w.Now()
	before, _ := w.SGW.Session(d.IMSI)
	meant, _ := before.Bearer(ebi)
	unknown := w.unheard[meant.Gateway.TEID]
	_ = w.SGW.Gateway.DeleteBearer(d.IMSI, ebi, 0, func(r gateway.Result) {
		d.heard(r)
		repeated := w.Now().Sub(asked) >= s11.DefaultT3
		w.after(0, func() {
			session, _ := w.SGW.Session(d.IMSI)
			if successor, found := session.Bearer(ebi); found && (repeated || unknown) && r.Err == nil {
				w.unheard[successor.Gateway.TEID] = true
			}
		})
	})
}

func (d *device) heard(r gateway.Result) { d.doubted = d.doubted || r.Err != nil }
