package chaos

import (
	"time"

	"reveille/internal/ctx"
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
		if d.doubted, d.imsWithdrawn = false, false; !d.Registered || d.Pongs == 0 {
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
