package nas

import (
	"encoding/json"
	"fmt"

	"reveille/internal/lte"
)

// KSI is a NAS key set identifier (9.9.3.21), with the mapped flag in bit 4.
type KSI uint8

// NoKey is the KSI of a UE that has no security context.
const NoKey KSI = 7

// HasKey reports whether the KSI names a context.
func (k KSI) HasKey() bool { return k&7 != NoKey }

// Next returns a native KSI that differs from k, for new keys (5.4.2.2).
func (k KSI) Next() KSI {
	if !k.HasKey() {
		return 0
	}
	return (k&7 + 1) % NoKey
}

type (
	// EIA is an integrity algorithm (TS 33.401 5.1.4.2).
	EIA uint8
	// EEA is a ciphering algorithm (TS 33.401 5.1.3.2).
	EEA uint8
)

// The integrity algorithms: null, SNOW 3G, AES and ZUC.
const (
	EIA0 EIA = iota
	EIA1
	EIA2
	EIA3
)

// The ciphering algorithms: null, SNOW 3G, AES and ZUC.
const (
	EEA0 EEA = iota
	EEA1
	EEA2
	EEA3
)

func (a EIA) String() string { return fmt.Sprintf("EIA%d", uint8(a)) }
func (a EEA) String() string { return fmt.Sprintf("EEA%d", uint8(a)) }

// MarshalText writes the name.
func (a EIA) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// MarshalText writes the name.
func (a EEA) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// Algorithms is the pair that protects a UE's NAS (9.9.3.23).
type Algorithms struct {
	Integrity EIA `json:"integrity"`
	Ciphering EEA `json:"ciphering"`
}

// SecurityCapability is the algorithms that a UE has (9.9.3.36): an octet each
// for EEA, EIA, UEA, UIA and GEA. It can be compared with ==.
type SecurityCapability struct {
	Octets [5]byte
	Len    uint8
}

// HasEEA reports whether the UE can cipher with a.
func (s SecurityCapability) HasEEA(a EEA) bool { return s.Octets[0]&(0x80>>a) != 0 }

// HasEIA reports whether the UE can protect with a.
func (s SecurityCapability) HasEIA(a EIA) bool { return s.Octets[1]&(0x80>>a) != 0 }

// MarshalJSON lists the algorithms.
func (s SecurityCapability) MarshalJSON() ([]byte, error) { return json.Marshal(s.names()) }

func (s SecurityCapability) names() []string {
	names := []string{}
	for i, family := range []string{"EEA", "EIA", "UEA", "UIA", "GEA"} {
		for n := range 8 {
			if s.Octets[i]&(0x80>>n) != 0 {
				names = append(names, fmt.Sprint(family, n))
			}
		}
	}
	return names
}

// MSNetworkCapability is what a UE can do in GPRS (TS 24.008 10.5.5.12).
type MSNetworkCapability []byte

// MarshalText writes hex.
func (m MSNetworkCapability) MarshalText() ([]byte, error) { return lte.Octets(m).MarshalText() }

// gea gathers GEA1, and GEA2 to GEA7, into bits 7 to 1.
func (m MSNetworkCapability) gea() byte {
	var first [2]byte
	copy(first[:], m)
	return first[0]&0x80>>1 | first[1]&0x7e>>1
}

var (
	ksi                 = octet[KSI](0xf)
	msNetworkCapability = opaque[MSNetworkCapability](1, 8)

	algorithms = &coding[Algorithms]{
		min: 1, max: 1,
		put: func(dst []byte, a Algorithms) []byte { return append(dst, byte(a.Ciphering)<<4|byte(a.Integrity)) },
		get: func(b []byte) (Algorithms, error) { return Algorithms{EIA(b[0] & 7), EEA(b[0] >> 4 & 7)}, nil },
	}

	securityCapability = &coding[SecurityCapability]{
		min: 2, max: 5,
		put: func(dst []byte, s SecurityCapability) []byte { return append(dst, s.Octets[:min(s.Len, 5)]...) },
		get: func(b []byte) (s SecurityCapability, _ error) {
			s.Len = uint8(copy(s.Octets[:], b))
			return s, nil
		},
	}
)
