package nas

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode/utf16"

	"reveille/internal/nas/gsm7"
)

// NetworkName is a name for a phone to show (TS 24.008 10.5.3.5a). It is sent
// in the GSM 7-bit alphabet if it can be, and otherwise in UCS2.
type NetworkName string

// The first octet of the IE, less the count of spare bits.
const (
	nameInGSM  = 0x80
	nameInUCS2 = 0x90
	nameScheme = 0x70
)

const escape = 0x1b

// gsmExtension is what follows an escape (TS 23.038 6.2.1.1).
var gsmExtension = [128]rune{
	0x0a: '\f', 0x14: '^', 0x28: '{', 0x29: '}', 0x2f: '\\', 0x3c: '[', 0x3d: '~', 0x3e: ']', 0x40: '|', 0x65: '€',
}

var networkName = &coding[NetworkName]{
	min: 1, max: math.MaxUint8,
	put: func(dst []byte, name NetworkName) []byte {
		if septets, ok := toSeptets(make([]byte, 0, 32), name); ok {
			return appendSeptets(dst, septets)
		}
		dst = append(dst, nameInUCS2)
		for _, unit := range utf16.Encode([]rune(name)) {
			dst = binary.BigEndian.AppendUint16(dst, unit)
		}
		return dst
	},
	get: func(b []byte) (NetworkName, error) {
		switch scheme := b[0] & nameScheme; scheme {
		case nameInGSM & nameScheme:
			return readSeptets(b[1:], int(b[0]&7)), nil
		case nameInUCS2 & nameScheme:
			return readUCS2(b[1:])
		default:
			return "", fmt.Errorf("coding scheme %d is reserved", scheme>>4)
		}
	},
}

func toSeptets(septets []byte, name NetworkName) (_ []byte, ok bool) {
	for _, r := range name {
		if int(r) < len(gsm7.Alphabet) && gsm7.Alphabet[r] == r && r != escape { // as in ASCII
			septets = append(septets, byte(r))
		} else if i := slices.Index(gsm7.Alphabet, r); i >= 0 && i != escape {
			septets = append(septets, byte(i))
		} else if i := slices.Index(gsmExtension[:], r); i > 0 {
			septets = append(septets, escape, byte(i))
		} else {
			return nil, false
		}
	}
	return septets, true
}

func appendSeptets(dst, septets []byte) []byte {
	spareBits := len(septets) % 8
	if spareBits == 7 { // a UE that ignores the count would show seven zeros as "@"
		septets = append(septets, '\r')
	}
	return gsm7.Pack(append(dst, nameInGSM|byte(spareBits)), septets)
}

func readSeptets(b []byte, spareBits int) NetworkName {
	var name []rune
	escaped := false
	for _, s := range gsm7.Unpack(b, max(8*len(b)-spareBits, 0)/7) {
		switch {
		case s == escape:
		case escaped && gsmExtension[s] != 0:
			name = append(name, gsmExtension[s])
		default:
			name = append(name, gsm7.Alphabet[s])
		}
		escaped = s == escape
	}
	return NetworkName(name)
}

func readUCS2(b []byte) (NetworkName, error) {
	if len(b)%2 != 0 {
		return "", errors.New("a UCS2 character is cut short")
	}
	var units []uint16
	for pair := range slices.Chunk(b, 2) {
		units = append(units, binary.BigEndian.Uint16(pair))
	}
	return NetworkName(utf16.Decode(units)), nil
}
