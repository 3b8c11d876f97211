package gateway

import (
	"cmp"
	"slices"

	"reveille/internal/lte"
)

// Session is a copy of what the gateway holds for one UE.
type Session struct {
	IMSI     lte.IMSI   `json:"imsi,omitzero"`
	IMEI     lte.IMEI   `json:"imei,omitzero"` // only without an IMSI
	TEID     lte.TEID   `json:"teid"`          // the gateway's, on S11
	MME      lte.Tunnel `json:"mme"`
	PDNs     []PDN      `json:"pdns"`
	Buffered int        `json:"buffered_packets"`
	// Forwarding holds the targets of its indirect forwarding tunnels.
	Forwarding []lte.Tunnel `json:"forwarding,omitempty"`
}

// PDN is one PDN connection of a Session.
type PDN struct {
	APN     lte.APN        `json:"apn"`
	Address lte.PDNAddress `json:"address"`
	AMBR    lte.Rates      `json:"ambr"`
	Bearers []Bearer       `json:"bearers"` // the default one first
	Heard   Heard          `json:"heard"`
}

// Bearer is one bearer of a PDN. While the UE is idle it has neither ENodeB nor MME.
type Bearer struct {
	EBI              lte.EBI    `json:"ebi"`
	QoS              lte.QoS    `json:"qos"`
	Filters          []Filter   `json:"filters,omitempty"`
	Gateway          lte.Tunnel `json:"gateway"`
	ENodeB           lte.Tunnel `json:"enodeb,omitzero"`
	MME              lte.Tunnel `json:"mme,omitzero"` // S11-U
	MarkedForRemoval bool       `json:"marked_for_removal,omitzero"`
}

// Bearer finds a bearer in any of the PDN connections.
func (s Session) Bearer(ebi lte.EBI) (Bearer, bool) {
	for _, p := range s.PDNs {
		for _, b := range p.Bearers {
			if b.EBI == ebi {
				return b, true
			}
		}
	}
	return Bearer{}, false
}

// Session returns one UE's session.
func (g *Gateway) Session(imsi lte.IMSI) (Session, bool) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if u := g.known[identity{imsi: imsi}]; u != nil {
		return g.snapshot(u), true
	}
	return Session{}, false
}

// Sessions returns every UE's session, in order of TEID.
func (g *Gateway) Sessions() []Session {
	g.mu.Lock()
	all := make([]Session, 0, len(g.ues))
	for _, u := range g.ues {
		all = append(all, g.snapshot(u))
	}
	g.mu.Unlock()
	slices.SortFunc(all, func(a, b Session) int { return cmp.Compare(a.TEID, b.TEID) })
	return all
}

func (g *Gateway) snapshot(u *ue) Session {
	s := Session{IMSI: u.imsi, IMEI: u.imei, TEID: u.teid, MME: lte.Tunnel{Addr: u.mme.Addr(), TEID: u.mmeTEID}, Buffered: len(u.packets)}
	for _, b := range u.bearers {
		if b.isDefault() {
			s.PDNs = append(s.PDNs, g.snapshotPDN(b.pdn))
		}
	}
	for _, teid := range u.relays {
		s.Forwarding = append(s.Forwarding, g.relays[teid])
	}
	return s
}

func (g *Gateway) snapshotPDN(p *pdn) PDN {
	s := PDN{APN: p.apn, Address: p.address, AMBR: p.ambr, Heard: p.heard}
	for _, b := range p.ue.bearers {
		if b.pdn != p {
			continue
		}
		view := Bearer{EBI: b.ebi, QoS: b.qos, Filters: slices.Clone(b.filters), Gateway: g.userTunnel(b.teid), MarkedForRemoval: b.doomed}
		if b.viaMME {
			view.MME = b.peer
		} else {
			view.ENodeB = b.peer
		}
		s.Bearers = append(s.Bearers, view)
	}
	return s
}
