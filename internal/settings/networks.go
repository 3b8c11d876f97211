package settings

import (
	"net/netip"
	"slices"

	uf "reveille/internal/userfile"
)

// Networks is a list of addresses and prefixes.
type Networks []netip.Prefix

// Contains reports whether addr is in any of them.
func (n Networks) Contains(addr netip.Addr) bool {
	addr = addr.Unmap().WithZone("")
	return slices.ContainsFunc(n, func(p netip.Prefix) bool { return p.Contains(addr) })
}

var networks = uf.Via(uf.List(network, 0, 4096),
	func(list []netip.Prefix) Networks { return list },
	func(n Networks) []netip.Prefix { return n })

var network = uf.Word[netip.Prefix]{
	Want: "an IP address, or a network's first address and its length, such as 192.0.2.0/24",
	Parse: func(s string) (netip.Prefix, bool) {
		if addr, ok := uf.Address.Parse(s); ok {
			return netip.PrefixFrom(addr, addr.BitLen()), true
		}
		p, err := netip.ParsePrefix(s)
		return p, err == nil && p == p.Masked() && !p.Addr().Is4In6()
	},
	Format: netip.Prefix.String,
}
