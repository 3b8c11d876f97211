package gateway

import (
	"encoding/binary"
	"net/netip"

	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// prefixBits is the length of every UE's IPv6 prefix (TS 23.401 5.3.1.2.2).
const prefixBits = 64

// The interface identifiers at the two ends of every IPv6 link.
var (
	routerID = netip.MustParseAddr("::1")
	ueID     = netip.MustParseAddr("::2")
)

// addressPlan knows who has which address. Its maps are keyed by route.
type addressPlan struct {
	own      lte.PDNAddress
	v4, v6   pool
	holders  map[netip.Addr]*pdn
	reserved map[netip.Addr]bool
}

// pool goes round its range, so that a freed address rests before it is reused.
type pool struct {
	size, next uint64
	at         func(n uint64) netip.Addr
}

// route is what a packet is routed by: an IPv4 address, or the /64 of an IPv6 one.
func route(addr netip.Addr) netip.Addr {
	if addr.Is6() {
		return prefixOf(addr).Addr()
	}
	return addr
}

func prefixOf(addr netip.Addr) netip.Prefix { return netip.PrefixFrom(addr, prefixBits).Masked() }

func newAddressPlan(c Config) addressPlan {
	plan := addressPlan{holders: map[netip.Addr]*pdn{}, reserved: map[netip.Addr]bool{}}
	plan.reserve(c.Reserved)
	if c.Pool.IsValid() {
		plan.own.IPv4 = c.Pool.Addr().Next()
		first := binary.BigEndian.Uint32(plan.own.IPv4.Next().AsSlice())
		const unusable = 3 // the network's, ours and the broadcast address
		plan.v4 = pool{size: 1<<(32-c.Pool.Bits()) - unusable, at: func(n uint64) netip.Addr {
			var octets [4]byte
			binary.BigEndian.PutUint32(octets[:], first+uint32(n))
			return netip.AddrFrom4(octets)
		}}
	}
	if c.Pool6.IsValid() {
		plan.own.IPv6 = packet.InPrefix(c.Pool6, routerID)
		first := binary.BigEndian.Uint64(c.Pool6.Addr().AsSlice()) + 1
		plan.v6 = pool{size: 1<<(prefixBits-c.Pool6.Bits()) - 1, at: func(n uint64) netip.Addr {
			octets := ueID.As16()
			binary.BigEndian.PutUint64(octets[:], first+n)
			return netip.AddrFrom16(octets)
		}}
	}
	return plan
}

// choose finds addresses of type t: the wanted ones if they are static, and
// otherwise the next free ones.
func (plan *addressPlan) choose(t lte.PDNType, wanted lte.PDNAddress) (a lte.PDNAddress, cause gtpv2.Cause) {
	if t&lte.IPv4 != 0 {
		a.IPv4 = plan.pick(&plan.v4, wanted.IPv4, plan.own.IPv4)
	}
	if t&lte.IPv6 != 0 {
		a.IPv6 = plan.pick(&plan.v6, wanted.IPv6, plan.own.IPv6)
		// A static prefix comes without an identifier, and the router's is taken.
		if prefix := prefixOf(a.IPv6); prefix.IsValid() && (a.IPv6 == prefix.Addr() || a.IPv6 == prefix.Addr().Next()) {
			a.IPv6 = packet.InPrefix(prefix, ueID)
		}
	}
	if a.Type() != t {
		return lte.PDNAddress{}, gtpv2.AddressesOccupied
	}
	return a, gtpv2.Accepted
}

func (plan *addressPlan) pick(from *pool, static, own netip.Addr) netip.Addr {
	if static.IsValid() && !static.IsUnspecified() {
		if plan.holder(static) != nil || route(static) == route(own) {
			return netip.Addr{}
		}
		return static
	}
	for range from.size {
		addr := from.at(from.next)
		from.next = (from.next + 1) % from.size
		if plan.holder(addr) == nil && !plan.reserved[route(addr)] {
			return addr
		}
	}
	return netip.Addr{}
}

func (plan *addressPlan) holder(addr netip.Addr) *pdn { return plan.holders[route(addr)] }

func (plan *addressPlan) assign(p *pdn) {
	for _, addr := range [...]netip.Addr{p.address.IPv4, p.address.IPv6} {
		if addr.IsValid() {
			plan.holders[route(addr)] = p
		}
	}
}

func (plan *addressPlan) release(p *pdn) {
	delete(plan.holders, route(p.address.IPv4))
	delete(plan.holders, route(p.address.IPv6))
}

// Reserve replaces Config.Reserved. A UE that holds one of the addresses from a
// pool keeps it until its session ends.
func (g *Gateway) Reserve(static []netip.Addr) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.addresses.reserve(static)
}

func (plan *addressPlan) reserve(static []netip.Addr) {
	clear(plan.reserved)
	for _, addr := range static {
		plan.reserved[route(addr)] = true
	}
}
