package subscribers

import (
	"encoding/hex"
	"fmt"
	"net/netip"
	"strconv"
	"strings"

	"reveille/internal/aka"
	"reveille/internal/lte"
	uf "reveille/internal/userfile"
)

// IMSI insists on a length that real SIMs have, and that a spreadsheet does not
// leave when it drops the zeros of a test network's 001.
var IMSI = uf.Word[lte.IMSI]{
	Want: "all 15 digits (or 14); a spreadsheet drops leading zeros and rounds unless the column is text",
	Parse: func(s string) (lte.IMSI, bool) {
		imsi, err := lte.ParseIMSI(s)
		return imsi, err == nil && imsi.Len() >= 14
	},
	Format: lte.IMSI.String,
}

var key = uf.Word[lte.Key128]{
	Want:   "32 hex digits",
	Secret: true,
	Parse: func(s string) (lte.Key128, bool) {
		b, err := hex.DecodeString(strings.ReplaceAll(withoutHexPrefix(s), " ", ""))
		if err != nil || len(b) != len(lte.Key128{}) {
			return lte.Key128{}, false
		}
		return lte.Key128(b), true
	},
	Format: func(k lte.Key128) string { return fmt.Sprint(k) },
}

var (
	amf = hexNumber[aka.AMF](4, "8000")
	sqn = hexNumber[aka.SQN](12, "000000000020")
)

func hexNumber[T interface {
	~uint16 | ~uint64
	fmt.Stringer
}](digits int, example string) uf.Word[T] {
	return uf.Word[T]{
		Want: fmt.Sprintf("up to %d hex digits, such as %s", digits, example),
		Parse: func(s string) (T, bool) {
			n, err := strconv.ParseUint(withoutHexPrefix(s), 16, 4*digits)
			return T(n), err == nil
		},
		Format: T.String,
	}
}

func withoutHexPrefix(s string) string { return strings.TrimPrefix(strings.ToLower(s), "0x") }

// algorithm also takes srsEPC's short name.
var algorithm = func() uf.Word[aka.Algorithm] {
	full := uf.Choice(aka.Milenage, aka.XOR)
	w := full
	w.Parse = func(s string) (aka.Algorithm, bool) {
		if strings.EqualFold(s, "mil") {
			return aka.Milenage, true
		}
		return full.Parse(s)
	}
	return w
}()

var (
	staticIPv4 = staticAddress(32, "an IPv4 address, such as 172.16.0.2")
	staticIPv6 = staticAddress(128, "an IPv6 address, such as 2001:db8:0:1::1")
)

func staticAddress(bits int, want string) uf.Word[netip.Addr] {
	return uf.Optional(uf.Word[netip.Addr]{
		Want: want,
		Parse: func(s string) (netip.Addr, bool) {
			addr, ok := uf.Address.Parse(s)
			return addr, ok && addr.BitLen() == bits && addr.IsGlobalUnicast() && addr.Zone() == ""
		},
		Format: netip.Addr.String,
	})
}
