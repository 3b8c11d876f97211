package gtpv2

import (
	"encoding/binary"
	"fmt"

	"reveille/internal/lte"
)

// PTI is the procedure transaction identity of the UE's request (8.35).
type PTI uint8

// SelectionMode tells where an APN came from (8.58).
type SelectionMode uint8

// The selection modes.
const (
	SubscribedAPN SelectionMode = iota
	UnverifiedUEAPN
	UnverifiedNetworkAPN
)

func (m SelectionMode) String() string {
	switch m {
	case SubscribedAPN:
		return "subscription verified"
	case UnverifiedUEAPN:
		return "from the UE, not verified"
	case UnverifiedNetworkAPN:
		return "from the network, not verified"
	}
	return fmt.Sprintf("selection mode %d", uint8(m))
}

// MarshalText writes the name.
func (m SelectionMode) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

var (
	ebi            = octet[lte.EBI](IEEBI, 0x0f)
	pdnType        = octet[lte.PDNType](IEPDNType, 0x07)
	pti            = octet[PTI](IEPTI, 0xff)
	ratType        = octet[lte.RAT](IERATType, 0xff)
	recovery       = zeroable(octet[uint8](IERecovery, 0xff))
	apnRestriction = zeroable(octet[uint8](IEAPNRestriction, 0xff))
	selectionMode  = zeroable(octet[SelectionMode](IESelectionMode, 0x03))
)

const (
	pco  = opaque(IEPCO)
	epco = opaque(IEExtendedPCO)
	tft  = opaque(IETFT)
	tad  = opaque(IETAD)
)

// octet is an IE of one octet, whose bits outside mask are spare.
func octet[T ~uint8](ie IEType, mask T) format[T] {
	return format[T]{ie, 1,
		func(dst []byte, v T) []byte { return append(dst, byte(v&mask)) },
		func(b []byte) (T, bool) { return T(b[0]) & mask, true },
	}
}

// cause is the Cause IE of a request or of one bearer.
var cause = format[Cause]{IECause, 1,
	func(dst []byte, c Cause) []byte { return append(dst, byte(c), 0) },
	func(b []byte) (Cause, bool) { return Cause(b[0]), b[0] != 0 },
}

// verdict is the whole of a reply's Cause IE.
type verdict struct {
	cause     Cause
	offending IE
}

var replyCause = format[verdict]{IECause, 1,
	func(dst []byte, v verdict) []byte {
		dst = append(dst, byte(v.cause), 0)
		if v.offending != (IE{}) {
			dst = append(dst, byte(v.offending.Type), 0, 0, v.offending.Instance)
		}
		return dst
	},
	func(b []byte) (verdict, bool) {
		v := verdict{cause: Cause(b[0])}
		if len(b) >= 2+ieHeader {
			v.offending = identify(b[2:])
		}
		return v, v.cause != 0
	},
}

// ChargingID names a bearer in the gateways' charging records (8.29).
type ChargingID uint32

var chargingID = format[ChargingID]{IEChargingID, 4,
	func(dst []byte, id ChargingID) []byte { return binary.BigEndian.AppendUint32(dst, uint32(id)) },
	func(b []byte) (ChargingID, bool) { return ChargingID(binary.BigEndian.Uint32(b)), true },
}

// packetCount is an Integer Number, which takes as many octets as it needs.
var packetCount = format[uint16]{IEIntegerNumber, 1,
	func(dst []byte, n uint16) []byte {
		if n <= 0xff {
			return append(dst, byte(n))
		}
		return binary.BigEndian.AppendUint16(dst, n)
	},
	func(b []byte) (uint16, bool) {
		n := 0
		for _, digit := range b {
			n = min(n<<8|int(digit), 0xffff)
		}
		return uint16(n), true
	},
}
