package settings

import (
	"cmp"
	"net/netip"
	"slices"
	"time"
	_ "time/tzdata" // a container may have no zone files

	"reveille/internal/lte"
	uf "reveille/internal/userfile"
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

// BuiltInGateway reports whether the built-in gateway must run.
func (c *Config) BuiltInGateway() bool { return !c.S11.SGW.IsValid() }

// ChooseGateways returns the SGW and PGW for a PDN connection: each from the
// first rule that matches and names one, else the default.
func (c *Config) ChooseGateways(apn lte.APN, tac lte.TAC) (sgw netip.AddrPort, pgw netip.Addr) {
	for _, rule := range c.S11.Gateways {
		if (rule.APN == "" || rule.APN.Is(apn)) && (len(rule.TACs) == 0 || slices.Contains(rule.TACs, tac)) {
			sgw, pgw = cmp.Or(sgw, rule.SGW), cmp.Or(pgw, rule.PGW)
		}
	}
	sgw = cmp.Or(sgw, c.S11.SGW, c.Gateway.Listen)
	return sgw, cmp.Or(pgw, c.S11.PGW, sgw.Addr())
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

var gatewayRule = uf.Record(func(r *GatewayRule) []uf.Field {
	return []uf.Field{
		uf.Bind("apn", &r.APN, uf.Optional(uf.APN)),
		uf.Bind("tacs", &r.TACs, uf.List(tac, 0, maxTACs)),
		uf.Bind("sgw", &r.SGW, sgw),
		uf.Bind("pgw", &r.PGW, optionalAddress),
	}
}).Checked(func(v uf.Value, r *GatewayRule) {
	if !r.SGW.IsValid() && !r.PGW.IsValid() {
		v.Fail("the rule names no gateway; add sgw, pgw or both")
	}
})

var localNetwork = uf.Record(func(n *LocalNetwork) []uf.Field {
	return []uf.Field{
		uf.Bind("lhn", &n.LHN, caseless(`[a-z0-9][a-z0-9._-]{0,255}`, "a Local Home Network ID, such as campus")).Required(),
		uf.Bind("sgw", &n.SGW, sgw),
		uf.Bind("pgw", &n.PGW, uf.Address).Required(),
	}
})

// delayUnit is that of a Delay Value, which is one octet (TS 29.274 8.27).
const delayUnit = 50 * time.Millisecond

var notificationDelay = uf.Duration(0, 255*delayUnit).Syntax().Checked(func(v uf.Value, d *time.Duration) {
	if *d%delayUnit != 0 {
		v.Fail("%s cannot be sent to a gateway; write a multiple of %s", uf.FormatDuration(*d), delayUnit)
	}
})
