package settings

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // a container may have no zone files

	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11"
	"reveille/internal/s6a/diameter"
	"reveille/internal/sctp"
	uf "reveille/internal/userfile"
)

const (
	maxPLMNs   = 16 // the main one and 15 equivalents (TS 24.008 10.5.1.13)
	maxTAIList = 16 // TS 24.301 9.9.3.33
	maxTACs    = 4096

	maxGPRSTimer  = 31 * 6 * time.Minute // TS 24.008 10.5.7.3
	maxGPRSTimer3 = 31 * 320 * time.Hour // TS 24.008 10.5.7.4a
)

var (
	// An MME's name is an ASN.1 PrintableString (TS 36.413 9.1.8.5).
	mmeName       = uf.Pattern[string](`[A-Za-z0-9 '()+,./:=?-]{1,150}`, "1 to 150 letters A to Z, digits, spaces and '()+,-./:=?")
	networkName   = uf.Pattern[string](`\PC{0,32}`, "at most 32 characters on one line")
	domainName    = uf.Pattern[string](`[\w-]{1,63}(\.[\w-]{1,63}){0,15}`, "a domain name, such as epc.example.org")
	interfaceName = uf.Pattern[string](`\w[\w.-]{0,14}`, "1 to 15 letters, digits, dots, hyphens and underscores")
	pathName      = uf.Pattern[string](`\PC*`, "a path on one line")

	wait            = uf.Duration(10*time.Millisecond, 10*time.Minute)
	optionalAddress = uf.Optional(uf.Address)
	sgw             = uf.Optional(uf.Peer(s11.Port))
	diameterPeer    = uf.Optional(uf.Peer(diameter.Port))
	userPlane       = uf.Optional(hostListener(gtpu.Port))

	// A UE gives its attach or update up after 15 s (T3410, T3430). A longer wait
	// would let a silent VLR keep it from EPS service.
	vlrWait = uf.Duration(10*time.Millisecond, 12*time.Second)

	// EIA0 is not on offer: it is for unauthenticated emergency calls alone (TS 33.401 5.1.4.2).
	integrity = uf.List(uf.Named(lowerCase, nas.EIA1, nas.EIA2, nas.EIA3), 1, 3)
	ciphering = uf.List(uf.Named(lowerCase, nas.EEA0, nas.EEA1, nas.EEA2, nas.EEA3), 1, 4)
)

func lowerCase[T fmt.Stringer](value T) string { return strings.ToLower(value.String()) }

// The two halves of the main PLMN are keys of their own.
var (
	mcc = plmnHalf(uf.MCC, lte.PLMN.MCC, func(p lte.PLMN, mcc string) lte.PLMN { return lte.MustPLMN(mcc, p.MNC()) })
	mnc = plmnHalf(uf.MNC, lte.PLMN.MNC, func(p lte.PLMN, mnc string) lte.PLMN { return lte.MustPLMN(p.MCC(), mnc) })
)

func plmnHalf(digits uf.Word[string], get func(lte.PLMN) string, with func(lte.PLMN, string) lte.PLMN) uf.Syntax[lte.PLMN] {
	return uf.Syntax[lte.PLMN]{
		Read: func(v uf.Value, p *lte.PLMN) {
			half := get(*p)
			digits.Syntax().Read(v, &half)
			*p = with(*p, half)
		},
		Show: func(p lte.PLMN) string { return `"` + get(p) + `"` },
	}
}

// gprsTimer must fit exactly, or the UE would count differently from what was written.
func gprsTimer(least time.Duration) uf.Syntax[time.Duration] {
	return uf.Duration(least, maxGPRSTimer).Syntax().Checked(func(v uf.Value, d *time.Duration) {
		if nas.NewTimer(*d).Duration() != *d {
			v.Fail("%s cannot be sent to a UE; write a multiple of 2s up to 62s, of 1m up to 31m, or of 6m up to 186m", uf.FormatDuration(*d))
		}
	})
}

// emergencyNumbers must fit the 48 octets of TS 24.008 10.5.3.13.
var emergencyNumbers = uf.List(uf.Pattern[string](`\d{1,20}`, "up to 20 digits, such as 112"), 0, 16).
	Checked(func(v uf.Value, numbers *[]string) {
		octets := 0
		for _, number := range *numbers {
			octets += 2 + (len(number)+1)/2
		}
		if octets > 48 {
			v.Fail("the list takes %d octets, and a UE can be sent 48; remove a number", octets)
		}
	})

var causes = uf.Syntax[map[ResultCode]EMMCause]{
	Read: func(v uf.Value, dst *map[ResultCode]EMMCause) {
		*dst = map[ResultCode]EMMCause{}
		results := uf.Number[ResultCode](3000, 5999)
		for name, value := range v.Pairs("5001") {
			code, ok := results.Parse(name)
			if _, twice := (*dst)[code]; !ok {
				value.Fail("%s is not a Diameter error code; write %s", uf.Quote(name), results.Want)
			} else if twice {
				value.Fail("duplicate code %d; keep one", code)
			}
			var cause EMMCause
			uf.Number[EMMCause](2, 111).Syntax().Read(value, &cause)
			(*dst)[code] = cause
		}
	},
	Show: func(causes map[ResultCode]EMMCause) string {
		var pairs []string
		for _, code := range slices.Sorted(maps.Keys(causes)) {
			pairs = append(pairs, fmt.Sprintf("%d: %d", code, causes[code]))
		}
		return "{" + strings.Join(pairs, ", ") + "}"
	},
}

// Transport is a kind of SCTP.
var Transport = uf.Choice(sctp.Auto, sctp.Kernel, sctp.Raw, sctp.UDP)

// hostListener is for an address that is both bound and told to peers.
func hostListener(port uint16) uf.Word[netip.AddrPort] {
	w := uf.Peer(port)
	w.Parse = func(s string) (netip.AddrPort, bool) {
		at, ok := uf.Listener(port).Parse(s)
		return at, ok && !at.Addr().IsUnspecified()
	}
	return w
}

func pool(addressBits, shortest, longest int, example string) uf.Word[netip.Prefix] {
	return uf.Word[netip.Prefix]{
		Want: fmt.Sprintf("a network's first address and a length from /%d to /%d, such as %s", shortest, longest, example),
		Parse: func(s string) (netip.Prefix, bool) {
			p, err := netip.ParsePrefix(s)
			usable := p == p.Masked() && p.Addr().BitLen() == addressBits && p.Addr().IsGlobalUnicast()
			return p, err == nil && usable && p.Bits() >= shortest && p.Bits() <= longest
		},
		Format: netip.Prefix.String,
	}
}

// caseless is text that is kept, and matched, in lower case.
func caseless(expression, want string) uf.Word[string] {
	w := uf.Pattern[string](expression, want)
	exact := w.Parse
	w.Parse = func(s string) (string, bool) { return exact(strings.ToLower(s)) }
	return w
}
