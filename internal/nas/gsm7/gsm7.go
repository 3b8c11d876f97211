// Package gsm7 is the 7-bit text of TS 23.038, in which network names and short
// messages are written.
package gsm7

// Alphabet is the default one, by septet (6.2.1).
var Alphabet = []rune("@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ\x1bÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?" +
	"¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà")

// Pack appends septets from the low bit up (6.1.2.1.1). Spare bits are zeros.
func Pack(dst, septets []byte) []byte {
	var pending uint
	var n int
	for _, s := range septets {
		pending |= uint(s) << n
		if n += 7; n >= 8 {
			dst, pending, n = append(dst, byte(pending)), pending>>8, n-8
		}
	}
	if n > 0 {
		dst = append(dst, byte(pending))
	}
	return dst
}

// Unpack returns the first count septets of b, which must hold so many.
func Unpack(b []byte, count int) []byte {
	septets := make([]byte, count)
	for i := range 7 * count {
		septets[i/7] |= b[i/8] >> (i % 8) & 1 << (i % 7)
	}
	return septets
}
