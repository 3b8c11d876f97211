package s1ap

import "reveille/internal/lte"

// Forwarding is where a handover's source sends the data that it still holds.
type Forwarding struct {
	Downlink lte.Tunnel `json:"downlink,omitzero"`
	Uplink   lte.Tunnel `json:"uplink,omitzero"`
}

// halves says which of a tunnel's two optional components are there.
type halves struct{ address, teid bool }

// begin opens a SEQUENCE that ends with the forwarding tunnels.
func (f *Forwarding) begin(c *codec) (s sequence, down, up halves) {
	down = halves{f.Downlink.IsValid(), f.Downlink.IsValid()}
	up = halves{f.Uplink.IsValid(), f.Uplink.IsValid()}
	s = c.begin(&down.address, &down.teid, &up.address, &up.teid)
	return s, down, up
}

// code reads half a tunnel as none.
func (h halves) code(c *codec, v *lte.Tunnel) {
	switch {
	case h.address && h.teid:
		tunnel(c, v)
	case h.address:
		address(c, new(Address))
	case h.teid:
		teid(c, new(lte.TEID))
	}
}

// BearerForwarding is a bearer whose data is forwarded in a handover.
type BearerForwarding struct {
	EBI        lte.EBI    `json:"ebi"`
	Forwarding Forwarding `json:"forwarding,omitzero"`
}

func forwardedBearers(c *codec, v *[]BearerForwarding) {
	items(c, idERABDataForwardingItem, Ignore, v, func(c *codec, b *BearerForwarding) {
		s, down, up := b.Forwarding.begin(c)
		ebi(c, &b.EBI)
		down.code(c, &b.Forwarding.Downlink)
		up.code(c, &b.Forwarding.Uplink)
		c.end(s)
	})
}

// AdmittedBearer is a bearer that a handover's target has set up.
type AdmittedBearer struct {
	BearerTunnel
	Forwarding Forwarding `json:"forwarding,omitzero"`
}

func admittedBearers(c *codec, v *[]AdmittedBearer) {
	items(c, idERABAdmittedItem, Ignore, v, func(c *codec, b *AdmittedBearer) {
		s, down, up := b.Forwarding.begin(c)
		ebi(c, &b.EBI)
		dualTunnel(c, &b.Tunnel, &b.IPv6)
		down.code(c, &b.Forwarding.Downlink)
		up.code(c, &b.Forwarding.Uplink)
		c.end(s)
	})
}
