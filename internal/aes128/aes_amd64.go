//go:build !purego

package aes128

import (
	"golang.org/x/sys/cpu"

	"reveille/internal/lte"
)

var hasAES = cpu.X86.HasAES && cpu.X86.HasSSSE3

//go:noescape
func expandKey(key *lte.Key128, into *roundKeys)

//go:noescape
func encryptBlock(keys *roundKeys, b *Block)
