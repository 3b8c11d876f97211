package lte

import (
	"fmt"
	"net/netip"
)

// PDNType is the IP version of a PDN connection, numbered as NAS and GTP do.
// IPv4v6 is the two others' bits together.
type PDNType uint8

// The IP PDN types.
const (
	IPv4   PDNType = 1
	IPv6   PDNType = 2
	IPv4v6 PDNType = 3
)

func (t PDNType) String() string {
	switch t {
	case IPv4:
		return "ipv4"
	case IPv6:
		return "ipv6"
	case IPv4v6:
		return "ipv4v6"
	}
	return fmt.Sprintf("PDN type %d", uint8(t))
}

// MarshalText writes the name.
func (t PDNType) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// PDNAddress is a UE's address on a PDN. IPv6 holds the /64 prefix and the
// interface identifier; NAS carries the identifier alone.
type PDNAddress struct {
	IPv4 netip.Addr `json:"ipv4,omitzero"`
	IPv6 netip.Addr `json:"ipv6,omitzero"`
}

// Type tells which addresses are set; it is zero when neither is.
func (a PDNAddress) Type() PDNType {
	var t PDNType
	if a.IPv4.IsValid() {
		t |= IPv4
	}
	if a.IPv6.IsValid() {
		t |= IPv6
	}
	return t
}

func (a PDNAddress) String() string {
	switch a.Type() {
	case IPv4:
		return a.IPv4.String()
	case IPv6:
		return a.IPv6.String()
	case IPv4v6:
		return a.IPv4.String() + " and " + a.IPv6.String()
	}
	return "none"
}
