package lte

import "fmt"

// PLMN is a network's MCC and MNC in the nibble order of TS 24.008 10.5.1.3,
// which NAS, GTP and Diameter put on the wire unchanged. S1AP orders a
// three-digit MNC differently: see S1AP and SetS1AP.
type PLMN [3]byte

const filler = 0xf

// NewPLMN builds a PLMN from digit strings, so that MNC "01" and "001" differ.
func NewPLMN(mcc, mnc string) (PLMN, error) {
	if len(mcc) != 3 || !allDigits(mcc) {
		return PLMN{}, fmt.Errorf("MCC %q is not three digits", mcc)
	}
	if len(mnc) < 2 || len(mnc) > 3 || !allDigits(mnc) {
		return PLMN{}, fmt.Errorf("MNC %q is not two or three digits", mnc)
	}
	third := byte(filler)
	if len(mnc) == 3 {
		third = mnc[2] - '0'
	}
	return PLMN{
		nibbles(mcc[1]-'0', mcc[0]-'0'),
		nibbles(third, mcc[2]-'0'),
		nibbles(mnc[1]-'0', mnc[0]-'0'),
	}, nil
}

// MustPLMN is NewPLMN for constants.
func MustPLMN(mcc, mnc string) PLMN {
	p, err := NewPLMN(mcc, mnc)
	if err != nil {
		panic(err)
	}
	return p
}

// SetS1AP reads the digit order of TS 36.413 9.2.3.8. It works in place, since
// copies of the array would cost a tenth of a message's decoding.
func (p *PLMN) SetS1AP(b []byte) {
	p[0], p[1], p[2] = b[0], b[1], b[2]
	if b[1]>>4 != filler {
		p[1], p[2] = b[2]&0xf0|b[1]&0xf, b[2]<<4|b[1]>>4
	}
}

// S1AP returns the PLMN in the digit order of TS 36.413 9.2.3.8.
func (p PLMN) S1AP() [3]byte {
	if p[1]>>4 == filler {
		return p
	}
	return [3]byte{p[0], nibbles(p[2], p[1]), nibbles(p[1]>>4, p[2]>>4)}
}

// MCC returns the three digits of the country code.
func (p PLMN) MCC() string { return fmt.Sprintf("%x%x%x", p[0]&0xf, p[0]>>4, p[1]&0xf) }

// MNC returns the two or three digits of the network code.
func (p PLMN) MNC() string {
	if p[1]>>4 == filler {
		return fmt.Sprintf("%x%x", p[2]&0xf, p[2]>>4)
	}
	return fmt.Sprintf("%x%x%x", p[2]&0xf, p[2]>>4, p[1]>>4)
}

func (p PLMN) String() string { return p.MCC() + "/" + p.MNC() }

// MarshalText writes the PLMN as "001/01".
func (p PLMN) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

func nibbles(high, low byte) byte { return high<<4 | low&0xf }

func allDigits(s string) bool {
	for i := range len(s) {
		if s[i] < '0' || s[i] > '9' {
			return false
		}
	}
	return true
}
