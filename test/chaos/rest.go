package chaos

import (
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/mme"
	"reveille/internal/sim"
)

const (
	// calmTime outlasts an outage, and then the Echo that finds a restart.
	calmTime = 2 * time.Minute
	// pagingTime outlasts a cycle of extended DRX.
	pagingTime = 30 * time.Second
)

// rest lets a storm die down, and checks what it has left.
func (w *world) rest() {
	w.note(nil, "calm")
	w.pass(calmTime)
	w.ghost.LoseRadio()
	w.checkOutcomes()
	w.checkTables()

	w.pageAll()
	w.serveAll()
	w.checkOutcomes()
	w.checkTables()
}

// everyUE has every UE act that can, and waits.
func (w *world) everyUE(wait time.Duration, name string, can func(*device) bool, do func(*world, *device)) {
	for _, d := range w.devices {
		w.act(d, action{name: name, can: can, do: do})
	}
	w.pass(wait)
}

// inStep reports whether the UE and the MME share a registration. A message lost
// with the radio can part them, and the UE then has to attach again.
func (w *world) inStep(d *device) bool {
	u, _, _ := w.MME.Inspect(d.IMSI)
	known := d.GUTI() == u.GUTI || d.GUTI() == u.Offered
	provable := !u.Security.IsValid() || u.Security.KASME == d.Security.KASME
	return d.Registered && u.State == ctx.Registered && known && provable && d.Bearers()&u.DefaultEBIs() == u.DefaultEBIs()
}

// pageAll checks that data reaches every UE that listens, with no help from it.
func (w *world) pageAll() {
	var sought []*device
	w.everyUE(pagingTime, "is sought", func(d *device) bool {
		u, _, _ := w.MME.Inspect(d.IMSI)
		return w.inStep(d) && !d.doubted && !u.Power.PSM && u.Restriction.Type == 0
	}, func(w *world, d *device) {
		d.Inbox, sought = nil, append(sought, d)
		w.sendData(d)
	})
	for _, d := range sought {
		if len(d.Inbox) == 0 {
			w.fail(d, service, "downlink data does not reach %s", d)
		}
	}
}

// serveAll has every UE call, and attach if it must. All then agree, whatever
// they had missed.
func (w *world) serveAll() {
	w.everyUE(time.Second, "goes idle", established, func(_ *world, d *device) { d.GoIdle() })
	kept := map[*device]bool{}
	w.everyUE(time.Second, "wakes", idle, func(w *world, d *device) {
		kept[d] = w.inStep(d) && !d.doubted
		w.ping(d)
	})
	w.everyUE(time.Second, "goes idle", established, func(_ *world, d *device) { d.GoIdle() })
	w.everyUE(time.Second, "updates", idle, func(_ *world, d *device) { d.TAU(sim.Active) })
	w.everyUE(time.Second, "attaches", detached, func(w *world, d *device) {
		if kept[d] {
			w.fail(d, service, "%s has to attach again", d)
		}
		d.Attach()
	})
	w.everyUE(time.Second, "pings", ready, func(w *world, d *device) {
		d.Pongs = 0
		w.ping(d)
	})
	for _, d := range w.devices {
		u, _, _ := w.MME.Inspect(d.IMSI)
		if d.doubted = false; !d.Registered || d.Pongs == 0 {
			w.fail(d, service, "%s cannot ping", d)
		}
		if u.EBIs() != d.Bearers() {
			w.fail(d, agreement, "%s has bearers %v, and the MME %v", d, d.Bearers(), u.EBIs())
		}
	}
}

// empty has every UE leave. Only their identities may then remain.
func (w *world) empty() {
	w.everyUE(time.Second, "detaches", ready, func(_ *world, d *device) { d.Detach() })
	w.checkTables()
	if census := w.MME.Census(); census.Registered+census.Connections > 0 {
		w.fail(nil, noLeak, "with every UE gone, the MME has %+v", census)
	}
}

// checkTables compares the nodes, and accounts for every entry in the MME's tables.
func (w *world) checkTables() {
	want := mme.Census{ENBs: len(w.cells)}
	for _, d := range w.devices {
		u, connected, found := w.MME.Inspect(d.IMSI)
		if connected != d.Connected() {
			w.fail(d, agreement, "%s is connected: %v; to the MME: %v", d, d.Connected(), connected)
		}
		w.checkTunnels(d, &u)
		want.Contexts += count(found)
		want.Registered += count(u.State == ctx.Registered)
		want.TEIDs += count(u.State == ctx.Registered)
		want.MTMSIs += count(u.GUTI.MTMSI != 0) + count(u.Offered.MTMSI != 0)
		want.Connections += count(connected)
		want.Timers += count(found && !connected)
	}
	if got := w.MME.Census(); got != want {
		w.fail(nil, noLeak, "the MME has %+v, and its UEs account for %+v", got, want)
	}
	for _, c := range w.cells {
		if left := c.Abandoned(); len(left) > 0 {
			w.fail(w.aliases[connection{c.Name, left[0].ENB}.String()], noLeak, "%s still has %v", c, left)
		}
	}
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (w *world) checkTunnels(d *device, u *ctx.UE) {
	session, _ := w.SGW.Session(d.IMSI)
	known := func(pdn gateway.PDN) bool { return !w.unheard[pdn.Bearers[0].Gateway.TEID] }
	switch registered := u.State == ctx.Registered; {
	case !registered && !w.unheard[session.TEID] && slices.ContainsFunc(session.PDNs, known):
		w.fail(d, noLeak, "the SGW keeps the session of %s, which is detached", d)
	case !registered || d.doubted:
		return
	case session.TEID != u.SGW.TEID || session.MME.TEID != u.TEID:
		w.fail(d, agreement, "%s has S11 tunnel %v-%v, and at the SGW %v-%v", d, u.TEID, u.SGW.TEID, session.MME.TEID, session.TEID)
	case len(session.Forwarding) > 0 && !w.unheard[session.Forwarding[0].TEID]:
		w.fail(d, noLeak, "the SGW keeps the forwarding tunnels of %s", d)
	}
	for ebi := lte.FirstEBI; ebi <= lte.LastEBI; ebi++ {
		atSGW, _ := session.Bearer(ebi)
		w.checkBearer(d, u, ebi, atSGW)
	}
}

func (w *world) checkBearer(d *device, u *ctx.UE, ebi lte.EBI, atSGW gateway.Bearer) {
	var atMME ctx.Bearer
	if _, b := u.Bearer(ebi); b != nil {
		atMME = *b
	}
	radio, up := d.RadioBearer(ebi)
	switch {
	case atMME.EBI == 0 && w.unheard[atSGW.Gateway.TEID]:
	case atMME.SGW != atSGW.Gateway:
		w.fail(d, agreement, "bearer %d of %s ends at %v, and to the MME at %v", ebi, d, atSGW.Gateway, atMME.SGW)
	case atSGW.ENodeB != radio.ENB:
		w.fail(d, agreement, "the SGW sends bearer %d of %s to %v, and the eNodeB awaits it at %v", ebi, d, atSGW.ENodeB, radio.ENB)
	case up && (radio.SGW != atSGW.Gateway || radio.ENB != atMME.ENB):
		w.fail(d, agreement, "bearer %d of %s is %+v at the eNodeB, and %+v at the MME", ebi, d, radio, atMME)
	case atSGW.MME.IsValid() && !d.Connected():
		w.fail(d, agreement, "the SGW sends bearer %d of %s, which is idle, to the MME", ebi, d)
	}
}
