package gtpv2

import (
	"math/bits"

	"reveille/internal/lte"
)

var imsi = format[lte.IMSI]{IEIMSI, 1,
	func(dst []byte, v lte.IMSI) []byte { return appendDigits(dst, v.String()) },
	func(b []byte) (lte.IMSI, bool) {
		s, valid := digits[string](b)
		v, err := lte.ParseIMSI(s)
		return v, valid && err == nil
	},
}

var (
	msisdn = format[lte.MSISDN]{IEMSISDN, 1, appendDigits[lte.MSISDN], digits[lte.MSISDN]}
	mei    = format[lte.IMEI]{IEMEI, 1, appendDigits[lte.IMEI], digits[lte.IMEI]}
)

const (
	filler    = 0xf
	maxDigits = 16 // an IMEISV
)

// appendDigits writes TBCD (8.3).
func appendDigits[T ~string](dst []byte, s T) []byte { return lte.TBCD.Append(dst, string(s)) }

func digits[T ~string](b []byte) (T, bool) {
	s := make([]byte, 0, maxDigits)
	for i := range 2 * len(b) {
		digit := b[i/2] >> (i % 2 * 4) & 0xf
		if digit == filler {
			break
		}
		if digit > 9 || len(s) == maxDigits {
			return "", false
		}
		s = append(s, '0'+digit)
	}
	return T(s), len(s) > 0
}

var apn = format[lte.APN]{IEAPN, 0,
	func(dst []byte, v lte.APN) []byte { return v.AppendLabels(dst) },
	func(b []byte) (lte.APN, bool) {
		v, err := lte.DecodeAPN(b)
		return v, err == nil
	},
}

var servingNetwork = format[lte.PLMN]{IEServingNetwork, 3,
	func(dst []byte, v lte.PLMN) []byte { return append(dst, v[:]...) },
	func(b []byte) (lte.PLMN, bool) { return lte.PLMN(b), true },
}

// The identities of a ULI come in the order of their flags (8.21).
const (
	uliLegacy = 0x07 // CGI, SAI and RAI, which are skipped
	uliTAI    = 0x08
	uliECGI   = 0x10

	legacySize = 7
)

var uli = format[lte.Location]{IEULI, 1, appendLocation, location}

func appendLocation(dst []byte, l lte.Location) []byte {
	flags := len(dst)
	dst = append(dst, 0)
	if l.TAI != (lte.TAI{}) {
		dst[flags] |= uliTAI
		dst = l.TAI.Append(dst)
	}
	if l.ECGI != (lte.ECGI{}) {
		dst[flags] |= uliECGI
		dst = l.ECGI.Append(dst)
	}
	return dst
}

func location(b []byte) (l lte.Location, valid bool) {
	flags, at := b[0], 1+legacySize*bits.OnesCount8(b[0]&uliLegacy)
	if flags&uliTAI != 0 {
		if len(b) < at+lte.AreaLen {
			return l, false
		}
		l.TAI = lte.ReadTAI(b[at:])
		at += lte.AreaLen
	}
	if flags&uliECGI != 0 {
		if len(b) < at+lte.ECGILen {
			return l, false
		}
		l.ECGI = lte.ReadECGI(b[at:])
	}
	return l, true
}
