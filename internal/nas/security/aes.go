package security

import (
	"crypto/aes"
	"crypto/subtle"
	"encoding/binary"

	"reveille/internal/aes128"
	"reveille/internal/lte"
)

type block = aes128.Block

// eea2 is AES in counter mode (TS 33.401 B.1.3).
func eea2(key *lte.Key128, in input, data []byte) {
	var cipher aes128.Key
	var stream block
	cipher.Expand(key)
	count, rest := in.words()
	for n := uint64(0); len(data) > 0; n++ {
		binary.BigEndian.PutUint64(stream[:], uint64(count)<<32|uint64(rest))
		binary.BigEndian.PutUint64(stream[8:], n)
		cipher.Encrypt(&stream)
		data = data[subtle.XORBytes(data, data, stream[:]):]
	}
}

// eia2 is AES-CMAC (TS 33.401 B.2.3, NIST SP 800-38B).
func eia2(key *lte.Key128, in input, message []byte) uint32 {
	var cipher aes128.Key
	var x block
	cipher.Expand(key)
	cipher.Encrypt(&x)
	subkey := double(x)

	count, rest := in.words()
	x = block{}
	binary.BigEndian.PutUint64(x[:], uint64(count)<<32|uint64(rest))
	filled := 8 + copy(x[8:], message)
	for message = message[filled-8:]; len(message) > 0; message = message[filled:] {
		cipher.Encrypt(&x)
		filled = subtle.XORBytes(x[:], x[:], message)
	}
	if filled < aes.BlockSize {
		x[filled] ^= 0x80
		subkey = double(subkey)
	}
	subtle.XORBytes(x[:], x[:], subkey[:])
	cipher.Encrypt(&x)
	return binary.BigEndian.Uint32(x[:])
}

// double multiplies by x in CMAC's field.
func double(b block) block {
	high, low := binary.BigEndian.Uint64(b[:]), binary.BigEndian.Uint64(b[8:])
	binary.BigEndian.PutUint64(b[:], high<<1|low>>63)
	binary.BigEndian.PutUint64(b[8:], low<<1^high>>63*0x87)
	return b
}
