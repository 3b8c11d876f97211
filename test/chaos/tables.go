package chaos

import (
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/mme"
)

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

func (w *world) isKnown(pdn gateway.PDN) bool { return !w.unheard[pdn.Bearers[0].Gateway.TEID] }

func (w *world) checkTunnels(d *device, u *ctx.UE) {
	session, _ := w.SGW.Session(d.IMSI)
	switch registered := u.State == ctx.Registered; {
	case !registered && !w.unheard[session.TEID] && slices.ContainsFunc(session.PDNs, w.isKnown):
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
