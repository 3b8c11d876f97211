package s1ap

import (
	"errors"
	"net/netip"
)

// Address is a transport layer address: IPv4, IPv6 or both (TS 36.414 5.3).
type Address struct {
	IPv4 netip.Addr `json:"ipv4,omitzero"`
	IPv6 netip.Addr `json:"ipv6,omitzero"`
}

// AddressOf returns the Address that holds only addr.
func AddressOf(addr netip.Addr) Address {
	if addr = addr.Unmap(); addr.Is4() {
		return Address{IPv4: addr}
	}
	return Address{IPv6: addr}
}

// IsValid reports whether there is an address.
func (a Address) IsValid() bool { return a.IPv4.IsValid() || a.IPv6.IsValid() }

// Addr returns the IPv4 address, or failing that the IPv6 address.
func (a Address) Addr() netip.Addr {
	if a.IPv4.IsValid() {
		return a.IPv4
	}
	return a.IPv6
}

const (
	ipv4Bits = 32
	ipv6Bits = 128
)

var errNoAddress = errors.New("no IP address, or one of the wrong version")

func address(c *codec, v *Address) {
	c.inRoot()
	if c.decoding {
		*v = c.readAddress()
		return
	}
	if !v.IsValid() || v.IPv4.Is6() || v.IPv6.Is4() {
		c.fail(errNoAddress)
		return
	}
	c.w.Int(uint64(v.IPv4.BitLen()+v.IPv6.BitLen()), 1, ipv4Bits+ipv6Bits)
	if v.IPv4.IsValid() {
		b := v.IPv4.As4()
		c.w.Octets(b[:])
	}
	if v.IPv6.IsValid() {
		b := v.IPv6.As16()
		c.w.Octets(b[:])
	}
}

func (c *codec) readAddress() (a Address) {
	n := c.r.Int(1, ipv4Bits+ipv6Bits)
	if n != ipv4Bits && n != ipv6Bits && n != ipv4Bits+ipv6Bits {
		c.fail(errNotUnderstood)
	}
	if n != ipv6Bits {
		a.IPv4, _ = netip.AddrFromSlice(c.r.Octets(ipv4Bits / 8))
	}
	if n != ipv4Bits {
		a.IPv6, _ = netip.AddrFromSlice(c.r.Octets(ipv6Bits / 8))
	}
	return a
}
