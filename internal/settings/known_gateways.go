package settings

import (
	"cmp"
	"net/netip"
)

// NamesGateway reports whether a new session could be made at an SGW.
func (c *Config) NamesGateway(sgw netip.AddrPort) bool {
	named := sgw == cmp.Or(c.S11.SGW, c.Gateway.Listen)
	for _, rule := range c.S11.Gateways {
		named = named || rule.SGW == sgw
	}
	for _, network := range c.S11.LocalNetworks {
		named = named || network.SGW == sgw
	}
	return named
}
