// Package aes128 encrypts blocks under a key that serves one message.
//
// The standard library expands a key onto the heap: half a kilobyte, which a UE cannot
// afford to keep, and which would be most of the garbage of a wake. Here it stays on the
// stack if the processor is an amd64 with AES instructions. Elsewhere the library does the work.
package aes128

import (
	"crypto/aes"
	"crypto/cipher"

	"reveille/internal/lte"
)

// Block is what AES works on.
type Block = [aes.BlockSize]byte

type roundKeys [11]Block

// Key is of use after Expand, to one goroutine at a time.
type Key struct {
	rounds  roundKeys
	library cipher.Block
	buffer  *Block // whatever is passed to a cipher.Block escapes
}

// Expand sets the key.
func (k *Key) Expand(key *lte.Key128) {
	if hasAES {
		expandKey(key, &k.rounds)
	} else {
		k.useLibrary(key)
	}
}

func (k *Key) useLibrary(key *lte.Key128) {
	k.library, _ = aes.NewCipher(key[:]) // fails only for a key of another size
	k.buffer = new(Block)
}

// Encrypt works in place.
func (k *Key) Encrypt(b *Block) {
	if hasAES && k.library == nil {
		encryptBlock(&k.rounds, b)
		return
	}
	*k.buffer = *b
	k.library.Encrypt(k.buffer[:], k.buffer[:])
	*b = *k.buffer
}
