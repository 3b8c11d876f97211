package lte

import "strings"

// Alphabet gives the character of each half octet in a string of packed digits.
// The last is the filler that follows an odd number of them.
type Alphabet string

// The alphabets.
const (
	TBCD    Alphabet = "0123456789abcdef" // of identities
	Dialled Alphabet = "0123456789*#abcf" // TS 24.008 10.5.4.7
)

// Append packs two digits to an octet, the first in the low half.
func (a Alphabet) Append(dst []byte, digits string) []byte {
	for i := range len(digits) {
		half := byte(strings.IndexByte(string(a), digits[i]))
		if i%2 == 0 {
			dst = append(dst, filler<<4|half)
		} else {
			dst[len(dst)-1] &= half<<4 | filler
		}
	}
	return dst
}

// Read undoes Append.
func (a Alphabet) Read(b []byte) string {
	digits := make([]byte, 0, 32)
	for _, pair := range b {
		digits = append(digits, a[pair&0xf], a[pair>>4])
	}
	return strings.TrimSuffix(string(digits), string(a[filler:]))
}

// AppendMobileIdentity writes at least one digit, the first of them beside the
// type of identity and the odd flag (TS 24.008 10.5.1.4).
func AppendMobileIdentity(dst []byte, kind uint8, digits string) []byte {
	odd := byte(len(digits) % 2)
	return TBCD.Append(append(dst, (digits[0]-'0')<<4|odd<<3|kind), digits[1:])
}

// MobileIdentityDigits reads one octet or more. It goes by the filler, and not by
// the odd flag.
func MobileIdentityDigits(b []byte) string { return TBCD.Read(b)[1:] }
