package userfile

import (
	"fmt"
	"math/big"
	"net/netip"
	"regexp"
	"strings"

	"reveille/internal/lte"
)

// Address is the IP address of one host.
var Address = Word[netip.Addr]{
	Want: "one host's IP address, such as 192.0.2.1 or 2001:db8::1, without a port",
	Parse: func(s string) (netip.Addr, bool) {
		addr, err := netip.ParseAddr(s)
		return addr.Unmap(), err == nil && isHost(addr.Unmap())
	},
	Format: netip.Addr.String,
}

func isHost(addr netip.Addr) bool { return !addr.IsUnspecified() && !addr.IsMulticast() }

// Peer is a host's address and port. The port may be left out.
func Peer(port uint16) Word[netip.AddrPort] {
	return endpoint(port, "one host's IP address", func(at netip.AddrPort) bool { return isHost(at.Addr()) && at.Port() != 0 })
}

// Listener is like Peer, but may stand for every address, or for any free port.
func Listener(port uint16) Word[netip.AddrPort] {
	return endpoint(port, "an IP address", func(at netip.AddrPort) bool { return !at.Addr().IsMulticast() })
}

func endpoint(port uint16, what string, valid func(netip.AddrPort) bool) Word[netip.AddrPort] {
	return Word[netip.AddrPort]{
		Want: fmt.Sprintf(`%s (not a name) and a port up to 65535, such as "192.0.2.1:%d" or "[2001:db8::1]:%[2]d" with the quotes`, what, port),
		Parse: func(s string) (netip.AddrPort, bool) {
			at, err := netip.ParseAddrPort(s)
			if addr, bare := netip.ParseAddr(s); bare == nil {
				at, err = netip.AddrPortFrom(addr, port), nil
			} else if strings.HasPrefix(s, ":") {
				at, err = netip.ParseAddrPort("0.0.0.0" + s)
			}
			at = netip.AddrPortFrom(at.Addr().Unmap(), at.Port())
			return at, err == nil && valid(at)
		},
		Format: netip.AddrPort.String,
	}
}

// APN is an access point name.
var APN = Word[lte.APN]{
	Want: "an APN: letters, digits and hyphens between dots, such as internet",
	Parse: func(s string) (lte.APN, bool) {
		apn, err := lte.ParseAPN(s)
		return apn, err == nil
	},
	Format: func(apn lte.APN) string { return string(apn) },
}

// The parts of a default bearer's QoS.
var (
	// DefaultQCI leaves out the classes with a guaranteed bit rate, which a
	// default bearer cannot have (TS 23.401 4.7.2.1, TS 23.203 6.1.7.2).
	DefaultQCI = Word[lte.QCI]{
		Want: "a QCI without a guaranteed bit rate: 5 to 10, 69, 70, 79, 80, or 128 to 254",
		Parse: func(s string) (lte.QCI, bool) {
			q, ok := anyQCI.Parse(s)
			return q, ok && (q <= 10 || q == 69 || q == 70 || q == 79 || q == 80 || q >= 128)
		},
		Format: anyQCI.Format,
	}
	Priority = Number[lte.Priority](1, 15)

	anyQCI = Number[lte.QCI](5, 254)
)

// CSG is the identity of a closed subscriber group.
var CSG = Number(0, lte.MaxCSGID)

// The parts of a PLMN.
var (
	MCC = Pattern[string](`\d{3}`, "three digits, such as 001")
	MNC = Pattern[string](`\d{2,3}`, "two or three digits, as on the SIM: 01 and 001 are different networks")
)

// PLMN is {mcc, mnc}.
var PLMN = Syntax[lte.PLMN]{
	Read: func(v Value, dst *lte.PLMN) {
		var mcc, mnc string
		v.ReadFields([]Field{Bind("mcc", &mcc, MCC).Required(), Bind("mnc", &mnc, MNC).Required()})
		*dst, _ = lte.NewPLMN(mcc, mnc) // a mistake has been reported
	},
	Show: func(p lte.PLMN) string {
		if p == (lte.PLMN{}) {
			return ""
		}
		return fmt.Sprintf("{mcc: %q, mnc: %q}", p.MCC(), p.MNC())
	},
}

// Rates is {uplink, downlink}.
var Rates = Record(func(r *lte.Rates) []Field {
	return []Field{Bind("uplink", &r.Up, bitRate), Bind("downlink", &r.Down, bitRate)}
})

// maxBitRate is the most that S1AP's BitRate holds (TS 36.413 9.2.1.19).
const maxBitRate = 10 * lte.Gbps

var (
	rateForm  = regexp.MustCompile(`^(\d{1,11}(?:\.\d{1,2})?) ?([kKmMgG])(?:bps|bit/s)$`)
	rateUnits = map[string]lte.BitRate{"k": lte.Kbps, "m": lte.Mbps, "g": lte.Gbps}
)

// bitRate takes at most two decimals, for 1.000 is a thousand to many people,
// and whole kbit/s, which is what GTP and NAS carry.
var bitRate = Word[lte.BitRate]{
	Want: "a rate from 1kbps to 10Gbps with its unit, such as 256kbps or 1.5Mbps",
	Parse: func(s string) (lte.BitRate, bool) {
		parts := rateForm.FindStringSubmatch(s)
		if parts == nil {
			return 0, false
		}
		exact, _ := new(big.Rat).SetString(parts[1])
		exact.Mul(exact, big.NewRat(int64(rateUnits[strings.ToLower(parts[2])]), 1))
		rate := lte.BitRate(exact.Num().Uint64())
		return rate, exact.Num().IsUint64() && rate > 0 && rate <= maxBitRate && rate%lte.Kbps == 0
	},
	Format: func(rate lte.BitRate) string {
		switch {
		case rate%lte.Gbps == 0:
			return fmt.Sprintf("%dGbps", rate/lte.Gbps)
		case rate%lte.Mbps == 0:
			return fmt.Sprintf("%dMbps", rate/lte.Mbps)
		}
		return fmt.Sprintf("%dkbps", rate/lte.Kbps)
	},
}
