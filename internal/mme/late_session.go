package mme

import (
	"net/netip"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// LateSession deletes a session that a slow gateway made after the UE was refused.
func (h s11Handler) LateSession(u *ue, peer netip.AddrPort, m *gtpv2.CreateSessionResponse) {
	tunnel := m.Sender.Tunnel(h.m.config.S11.Advertise)
	if !m.Cause.OK() || !tunnel.IsValid() || len(m.Bearers) == 0 {
		return
	}
	sgw, id := gatewayAt(tunnel, peer), m.Bearers[0].EBI
	u.event(func() {
		// A newer session displaces it (TS 29.274 7.2.1), and may have its TEID.
		successor, p := h.m.byIMSI.Get(u.IMSI), u.procedure
		switch creating := p != nil && (p.kind == kindAttach || p.kind == kindPDNConnect); {
		case successor != nil && successor != u:
			u.later(func() { successor.event(func() { successor.oweUnlessAttached(sgw, id) }) })
		case creating:
			u.oweUnlessAttached(sgw, id)
		case !u.EBIs().Has(id):
			u.deleteSession(sgw, id)
		}
	})
}

// oweUnlessAttached has a session deleted in a while, unless an attach displaces it first.
// In a pool that attach could be at another member, unseen, so the session is left.
func (u *ue) oweUnlessAttached(sgw ctx.Gateway, id lte.EBI) {
	if len(u.PDNs) == 0 && !u.m.pooled() {
		u.oweSession(owedSession{sgw, id, u.m.gatewayEra.Load()})
	}
}
