package gateway

import (
	"net/netip"
	"slices"

	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// identity is an IMSI or, for an emergency call without one, the device's.
type identity struct {
	imsi lte.IMSI
	imei lte.IMEI
}

func identityOf(imsi lte.IMSI, imei lte.IMEI) identity {
	if imsi == 0 {
		return identity{imei: imei}
	}
	return identity{imsi: imsi}
}

// ue is all that the gateway holds for one UE. It lasts as long as its PDN
// connections do, and they share its S11 tunnel.
type ue struct {
	identity
	teid    lte.TEID
	mme     netip.AddrPort // where the MME's requests come from
	mmeTEID lte.TEID

	bearers []*bearer  // of every PDN connection, oldest first
	relays  []lte.TEID // its indirect forwarding tunnels
	waiting            // its downlink data
}

// pdn is a PDN connection.
type pdn struct {
	ue      *ue
	apn     lte.APN
	address lte.PDNAddress
	ambr    lte.Rates
	linked  *bearer // the default one
	// suspended drops the downlink, while the UE is in a CS call.
	suspended bool

	offers gtpv2.Indication // the reports that the MME can give
	asked  gtpv2.Reporting
	heard  Heard
}

type bearer struct {
	pdn     *pdn
	ebi     lte.EBI
	qos     lte.QoS
	filters []Filter
	teid    lte.TEID   // ours, for S1-U and S11-U alike
	peer    lte.Tunnel // where the downlink goes; none while the UE is idle
	viaMME  bool       // peer is the MME's end of S11-U
	opening bool       // the MME has yet to name its first peer, and needs no notification
	doomed  bool       // marked for removal: its data is dropped
}

func (b *bearer) isDefault() bool { return b.pdn.linked == b }

func (u *ue) bearer(ebi lte.EBI) *bearer {
	for _, b := range u.bearers {
		if b.ebi == ebi {
			return b
		}
	}
	return nil
}

// exists reports whether b has outlived a wait for the MME.
func (b *bearer) exists() bool { return slices.Contains(b.pdn.ue.bearers, b) }

// newBearer opens a bearer's uplink. It is not yet among its UE's bearers.
func (g *Gateway) newBearer(p *pdn, qos lte.QoS) *bearer {
	b := &bearer{pdn: p, qos: qos, teid: g.newTEID()}
	g.uplinks[b.teid] = b
	return b
}

// connect points a bearer's downlink at a peer, or at none.
func (g *Gateway) connect(b *bearer, peer lte.Tunnel, viaMME bool) {
	if g.downlinks[b.peer] == b {
		delete(g.downlinks, b.peer)
	}
	b.peer, b.viaMME, b.opening = peer, viaMME, false
	if peer.IsValid() {
		g.downlinks[peer] = b
	}
}

// removeBearer removes a dedicated bearer alone, a default bearer with its PDN
// connection, and the last of those with the UE.
func (g *Gateway) removeBearer(b *bearer) {
	u := b.pdn.ue
	g.unlink(b)
	if len(u.bearers) == 0 {
		g.removeUE(u)
	}
}

// unlink is removeBearer, except that it keeps the UE.
func (g *Gateway) unlink(b *bearer) {
	u := b.pdn.ue
	u.bearers = slices.DeleteFunc(u.bearers, func(other *bearer) bool {
		goes := other == b || other.pdn.linked == b
		if goes {
			g.connect(other, lte.Tunnel{}, false)
			delete(g.uplinks, other.teid)
			other.doomed = true
		}
		return goes
	})
	if b.isDefault() {
		g.addresses.release(b.pdn)
		g.stats.PDNs--
	}
	g.flush(u)
}

func (g *Gateway) removeUE(u *ue) {
	for len(u.bearers) > 0 {
		g.unlink(u.bearers[0])
	}
	g.giveUp(u)
	g.endForwarding(u)
	delete(g.ues, u.teid)
	delete(g.known, u.identity)
}
