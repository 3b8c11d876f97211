package gateway

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"time"

	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/settings"
)

// What a zero field of Config stands for.
const (
	DefaultMTU           = 1400
	DefaultTUNName       = "reveille0"
	DefaultMaxPDNs       = 1 << 21
	DefaultBufferPackets = 64
	DefaultBufferBytes   = 64 << 20
	DefaultBufferTime    = 5 * time.Minute
)

// Config describes a gateway. It needs Listen, UserPlane and one pool.
type Config struct {
	// Listen is the S11 address, and UserPlane that of S1-U and S11-U. Peers
	// are told both. Given port 0, Open picks a free one.
	Listen, UserPlane netip.AddrPort
	// An F-TEID has no port, so these say where eNodeBs and the MME's S11-U
	// listen. Zero is gtpu.Port.
	ENodeBPort, MMEUserPort uint16

	// Pool gives each PDN connection an address, and Pool6 a /64. The first of
	// each is the gateway's own.
	Pool, Pool6 netip.Prefix
	// Reserved lists the subscribers' static addresses, so that a pool does not
	// give one away before its owner attaches.
	Reserved []netip.Addr

	// What a UE is told if it asks. Each list takes up to four addresses.
	DNS, PCSCF []netip.Addr
	MTU        uint16

	// TUN and TUNName concern Open alone. The zero mode is settings.TUNOff.
	TUN     settings.TUNMode
	TUNName string

	MaxPDNs       int
	BufferPackets int           // for one UE, unless the MME suggests a count
	BufferBytes   int           // for all UEs together
	BufferTime    time.Duration // unless the MME asks for extended buffering

	// ModifyAccessBearers has the gateway announce that procedure, and serve it.
	ModifyAccessBearers bool
	// Reporting is what it asks to be told of each UE's moves.
	Reporting gtpv2.Reporting
	// DelayTolerant lists the APNs whose signalling can wait for a sleeping UE.
	DelayTolerant []lte.APN

	// OnUplink, if set, sees the content of every G-PDU that arrives on a
	// bearer, once it has been dealt with.
	OnUplink func(Uplink)

	// S11 tunes the GTPv2-C endpoint, which takes the Clock and Logger below.
	// Its restart counter must differ from run to run.
	S11    s11.Config
	Clock  clock.Clock
	Logger *zap.Logger
}

// ConfigOf is the gateway that a configuration file describes.
func ConfigOf(s *settings.Config) Config {
	g := &s.Gateway
	return Config{
		Listen: g.Listen, UserPlane: g.UserPlane, MMEUserPort: s.S11.UserPlane.Port(),
		Pool: g.Pool, Pool6: g.Pool6, DNS: g.DNS, PCSCF: g.PCSCF, MTU: g.MTU, TUN: g.TUN, TUNName: g.TUNName,
	}
}

// Uplink is a packet from a UE. Packet is valid until OnUplink returns.
type Uplink struct {
	IMSI   lte.IMSI
	EBI    lte.EBI
	Packet []byte
}

// maxServers keeps the answer to any PCO within the 253 octets of its IE.
const maxServers = 4

func (c Config) withDefaults() Config {
	c.ENodeBPort = cmp.Or(c.ENodeBPort, gtpu.Port)
	c.MMEUserPort = cmp.Or(c.MMEUserPort, gtpu.Port)
	c.Pool, c.Pool6 = c.Pool.Masked(), c.Pool6.Masked()
	c.MTU = cmp.Or(c.MTU, DefaultMTU)
	c.TUN = cmp.Or(c.TUN, settings.TUNOff)
	c.TUNName = cmp.Or(c.TUNName, DefaultTUNName)
	c.MaxPDNs = cmp.Or(c.MaxPDNs, DefaultMaxPDNs)
	c.BufferPackets = cmp.Or(c.BufferPackets, DefaultBufferPackets)
	c.BufferBytes = cmp.Or(c.BufferBytes, DefaultBufferBytes)
	c.BufferTime = cmp.Or(c.BufferTime, DefaultBufferTime)
	if c.Clock == nil {
		c.Clock = clock.System{}
	}
	if c.Logger == nil {
		c.Logger = zap.NewNop()
	}
	c.S11.Clock, c.S11.Logger = c.Clock, c.Logger
	if c.ModifyAccessBearers {
		c.S11.Features |= gtpv2.MABR
	}
	return c
}

func (c Config) check() error {
	switch {
	case !reachable(c.Listen):
		return fmt.Errorf("gateway: S11 needs an address that the MME can reach, not %s", c.Listen)
	case !reachable(c.UserPlane):
		return fmt.Errorf("gateway: the user plane needs an address that eNodeBs can reach, not %s", c.UserPlane)
	case !c.Pool.IsValid() && !c.Pool6.IsValid():
		return errors.New("gateway: no address pool is set")
	case c.Pool.IsValid() && (!c.Pool.Addr().Is4() || c.Pool.Bits() > 30):
		return fmt.Errorf("gateway: pool %s is not an IPv4 prefix of /30 or shorter", c.Pool)
	case c.Pool6.IsValid() && (!c.Pool6.Addr().Is6() || c.Pool6.Bits() < 16 || c.Pool6.Bits() >= prefixBits):
		return fmt.Errorf("gateway: pool %s is not an IPv6 prefix from /16 to /63", c.Pool6)
	case len(c.DNS) > maxServers || len(c.PCSCF) > maxServers:
		return fmt.Errorf("gateway: at most %d DNS servers and %[1]d P-CSCFs can be given to a UE", maxServers)
	case c.TUN != settings.TUNAuto && c.TUN != settings.TUNOn && c.TUN != settings.TUNOff:
		return fmt.Errorf("gateway: TUN mode %q is not auto, on or off", c.TUN)
	}
	return nil
}

func reachable(a netip.AddrPort) bool { return a.IsValid() && !a.Addr().IsUnspecified() }
