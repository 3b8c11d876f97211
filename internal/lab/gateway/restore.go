package gateway

import (
	"net/netip"
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/subscription"
)

// Expect has an empty gateway make room at once for the UEs that are to be restored.
func (g *Gateway) Expect(ues int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if len(g.ues) == 0 {
		g.ues, g.known = make(map[lte.TEID]*ue, ues), make(map[identity]*ue, ues)
		g.uplinks, g.addresses.holders = make(map[lte.TEID]*bearer, ues), make(map[netip.Addr]*pdn, ues)
	}
}

// Restore rebuilds a UE's session, as idle, from what its MME has kept: a gateway
// inside the daemon dies with it. It reports false for a session that is another
// gateway's or does not fit this one's present addresses.
func (g *Gateway) Restore(kept *ctx.UE, mme netip.AddrPort) bool {
	id := identityOf(kept.IMSI, kept.IMEISV)
	g.mu.Lock()
	defer g.mu.Unlock()
	g.skipTEIDs(kept)
	if g.known[id] != nil || !g.fits(kept) {
		return false
	}
	u := &ue{identity: id, teid: kept.SGW.TEID, mme: mme, mmeTEID: kept.TEID}
	g.ues[u.teid], g.known[id] = u, u
	for i := range kept.PDNs {
		g.restorePDN(u, &kept.PDNs[i])
	}
	if kept.Suspended {
		u.suspend(0, true)
	}
	return true
}

// skipTEIDs spares even a refused session's, which its MME uses until it hears of that.
func (g *Gateway) skipTEIDs(kept *ctx.UE) {
	g.lastTEID = max(g.lastTEID, kept.SGW.TEID)
	for i := range kept.PDNs {
		for j := range kept.PDNs[i].Bearers {
			g.lastTEID = max(g.lastTEID, kept.PDNs[i].Bearers[j].SGW.TEID)
		}
	}
}

func (g *Gateway) fits(kept *ctx.UE) bool {
	if len(kept.PDNs) == 0 || kept.SGW.Addr.Addr() != g.config.Listen.Addr() || g.ues[kept.SGW.TEID] != nil {
		return false
	}
	for i := range kept.PDNs {
		p := &kept.PDNs[i]
		if !g.mayKeep(kept, p.Address.IPv4, g.config.Pool) || !g.mayKeep(kept, p.Address.IPv6, g.config.Pool6) {
			return false
		}
		for _, b := range p.Bearers {
			if b.SGW != g.userTunnel(b.SGW.TEID) || g.uplinks[b.SGW.TEID] != nil {
				return false
			}
		}
	}
	return true
}

// mayKeep reports whether an address is free, and from the pool or the UE's own.
func (g *Gateway) mayKeep(kept *ctx.UE, addr netip.Addr, pool netip.Prefix) bool {
	if !addr.IsValid() {
		return true
	}
	among := func(a lte.PDNAddress) bool { return route(addr) == route(a.IPv4) || route(addr) == route(a.IPv6) }
	if g.addresses.holder(addr) != nil || among(g.addresses.own) {
		return false
	}
	return pool.Contains(addr) ||
		kept.Subscription != nil && slices.ContainsFunc(kept.Subscription.APNs, func(a subscription.APN) bool { return among(a.Address) })
}

func (g *Gateway) restorePDN(u *ue, kept *ctx.PDN) {
	told := &kept.Reported
	p := &pdn{
		ue: u, apn: kept.APN, address: kept.Address, ambr: kept.AMBR, offers: gtpv2.CRSI | gtpv2.CCRSI,
		heard: Heard{RAT: told.RAT, Location: told.Location, CSG: told.CSG, Network: told.Network, TimeZone: told.Zone},
	}
	for i := range kept.Bearers {
		k := &kept.Bearers[i]
		b := &bearer{pdn: p, ebi: k.EBI, qos: k.QoS, teid: k.SGW.TEID, filters: decodeTFT(k.TFT.AppendTo(nil))}
		if i == 0 {
			p.linked = b
		}
		u.bearers = append(u.bearers, b)
		g.uplinks[b.teid] = b
	}
	g.addresses.assign(p)
	g.stats.PDNs++
}
