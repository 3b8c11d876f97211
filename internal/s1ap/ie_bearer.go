package s1ap

import (
	"net/netip"

	"reveille/internal/lte"
)

func ebi(c *codec, v *lte.EBI) {
	c.inRoot()
	integer(c, v, 0, 15)
}

// dualTunnel is an address and a TEID. When the address is of both versions,
// the tunnel has the IPv4 one and ipv6 the other.
func dualTunnel(c *codec, v *lte.Tunnel, ipv6 *netip.Addr) {
	a := AddressOf(v.Addr)
	if a.IPv4.IsValid() {
		a.IPv6 = *ipv6
	}
	address(c, &a)
	if c.decoding {
		v.Addr = a.Addr()
		if a.IPv4.IsValid() {
			*ipv6 = a.IPv6
		}
	}
	teid(c, &v.TEID)
}

// tunnel is dualTunnel where one address is enough.
func tunnel(c *codec, v *lte.Tunnel) { dualTunnel(c, v, new(netip.Addr)) }

func teid(c *codec, v *lte.TEID) { fixed(c, v, 32) }

// BearerSetup is a bearer for the eNodeB to set up.
type BearerSetup struct {
	EBI    lte.EBI    `json:"ebi"`
	QoS    lte.QoS    `json:"qos"`
	Tunnel lte.Tunnel `json:"tunnel"` // the SGW's end
	// NAS is mandatory in E-RAB Setup, optional in Initial Context Setup, and
	// not sent in a handover.
	NAS lte.Octets `json:"nas,omitzero"`
	// The local gateway's S5 TEID, for LIPA or for SIPTO at the local network
	// (9.2.1.80). Neither is sent in a handover.
	Correlation      Optional[lte.TEID] `json:"correlation_id,omitzero"`
	SIPTOCorrelation Optional[lte.TEID] `json:"sipto_correlation_id,omitzero"`
	NonIP            bool               `json:"non_ip,omitzero"`
	NoForwarding     bool               `json:"no_forwarding,omitzero"` // only in a handover
}

func (b *BearerSetup) code(c *codec, s sequence, withNAS bool) {
	ebi(c, &b.EBI)
	qos(c, &b.QoS)
	tunnel(c, &b.Tunnel)
	if withNAS {
		octets(c, &b.NAS)
	}
	c.endWith(s, func() {
		maybe(c, idCorrelationID, Ignore, &b.Correlation, teid)
		maybe(c, idSIPTOCorrelationID, Ignore, &b.SIPTOCorrelation, teid)
		flag(c, idBearerType, Reject, &b.NonIP)
	})
}

func contextBearers(c *codec, v *[]BearerSetup) {
	items(c, idERABToBeSetupItemCtxtSUReq, Reject, v, func(c *codec, b *BearerSetup) {
		withNAS := len(b.NAS) > 0
		s := c.begin(&withNAS)
		b.code(c, s, withNAS)
	})
}

func newBearers(c *codec, v *[]BearerSetup) {
	items(c, idERABToBeSetupItemBearerSUReq, Reject, v, func(c *codec, b *BearerSetup) { b.code(c, c.begin(), true) })
}

func handoverBearers(c *codec, v *[]BearerSetup) {
	items(c, idERABToBeSetupItemHOReq, Reject, v, func(c *codec, b *BearerSetup) {
		s := c.begin()
		ebi(c, &b.EBI)
		tunnel(c, &b.Tunnel)
		qos(c, &b.QoS)
		c.endWith(s, func() {
			flag(c, idDataForwardingNotPossible, Ignore, &b.NoForwarding)
			flag(c, idBearerType, Reject, &b.NonIP)
		})
	})
}

// BearerTunnel is the sender's end of a bearer's S1-U tunnel.
type BearerTunnel struct {
	EBI    lte.EBI    `json:"ebi"`
	Tunnel lte.Tunnel `json:"tunnel"`
	IPv6   netip.Addr `json:"also_ipv6,omitzero"` // set when the sender offers it beside an IPv4 address
}

// bearerTunnels is a list of BearerTunnel whose items have this id.
func bearerTunnels(id IEID, criticality Criticality) func(*codec, *[]BearerTunnel) {
	return func(c *codec, v *[]BearerTunnel) { items(c, id, criticality, v, bearerTunnel) }
}

func bearerTunnel(c *codec, b *BearerTunnel) {
	s := c.begin()
	ebi(c, &b.EBI)
	dualTunnel(c, &b.Tunnel, &b.IPv6)
	c.end(s)
}

// BearerCause is a bearer that failed or is released, with the reason.
type BearerCause struct {
	EBI   lte.EBI `json:"ebi"`
	Cause Cause   `json:"cause"`
}

// bearerCauses is E-RABList.
func bearerCauses(c *codec, v *[]BearerCause) { items(c, idERABItem, Ignore, v, bearerCause) }

func bearerCause(c *codec, b *BearerCause) {
	s := c.begin()
	ebi(c, &b.EBI)
	cause(c, &b.Cause)
	c.end(s)
}

// BearerID is an item of a list that only names bearers.
type BearerID struct {
	EBI lte.EBI `json:"ebi"`
}

// bearerIDs is a list of BearerID whose items have this id.
func bearerIDs(id IEID) func(*codec, *[]BearerID) {
	return func(c *codec, v *[]BearerID) {
		items(c, id, Ignore, v, func(c *codec, b *BearerID) {
			s := c.begin()
			ebi(c, &b.EBI)
			c.end(s)
		})
	}
}

// BearerModification is a bearer's new QoS.
type BearerModification struct {
	EBI lte.EBI    `json:"ebi"`
	QoS lte.QoS    `json:"qos"`
	NAS lte.Octets `json:"nas"`
	// Tunnel is a new SGW end. With it, the eNodeB ignores QoS and NAS (8.2.2.2).
	Tunnel lte.Tunnel `json:"tunnel,omitzero"`
}

func bearerModifications(c *codec, v *[]BearerModification) {
	items(c, idERABToBeModifiedItemBearerModReq, Reject, v, func(c *codec, b *BearerModification) {
		s := c.begin()
		ebi(c, &b.EBI)
		qos(c, &b.QoS)
		octets(c, &b.NAS)
		c.endWith(s, func() { optional(c, idTransportInformation, Reject, &b.Tunnel, transportInformation) })
	})
}

// transportInformation is a SEQUENCE without iE-Extensions.
func transportInformation(c *codec, v *lte.Tunnel) {
	var s sequence
	c.bit(&s.additions)
	tunnel(c, v)
	c.end(s)
}
