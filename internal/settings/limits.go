package settings

import (
	"net/netip"
	"slices"

	uf "reveille/internal/userfile"
)

// Limits bound what peers and files can make the daemon hold. Sizes are in bytes.
type Limits struct {
	ENBs, HalfOpen, UEs    int
	Unauthenticated        int // connections at one eNodeB
	MessageSize, Nesting   int
	SendQueue              int // for one eNodeB
	S11Pending, S6aPending int
	UEProcedures           int // that wait for one UE
	UEPackets              int // likewise
	ConfigFile             int
	SubscriberFile         int
	StoreSize              int // the context log
	LogRate                int // lines of one kind in a second
}

// configFileLimit comes from the environment, since the file is yet to be read.
// A mistake in it is reported with the others, later.
func configFileLimit(environ []string) int {
	l := newLoader(environ)
	l.readEnvironment()
	return l.Limits.ConfigFile
}

func (l *loader) checkLimits() {
	if l.Limits.SendQueue < l.Limits.MessageSize {
		l.fail("one message could fill the queue; make limits.send_queue at least limits.message_size", "limits.send_queue", "limits.message_size")
	}
}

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

// SGWs returns the address of every SGW that the configuration names.
func (c *Config) SGWs() []netip.Addr {
	addrs := []netip.Addr{c.S11.SGW.Addr()}
	if c.BuiltInGateway() {
		addrs = append(addrs, c.Gateway.Listen.Addr(), c.Gateway.UserPlane.Addr())
	}
	for _, rule := range c.S11.Gateways {
		addrs = append(addrs, rule.SGW.Addr())
	}
	for _, local := range c.S11.LocalNetworks {
		addrs = append(addrs, local.SGW.Addr())
	}
	return slices.DeleteFunc(addrs, func(a netip.Addr) bool { return !a.IsValid() })
}
