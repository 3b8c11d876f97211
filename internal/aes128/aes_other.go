//go:build !amd64 || purego

package aes128

import "reveille/internal/lte"

// Without assembly the standard library does the work, and neither function is called.
const hasAES = false

func expandKey(*lte.Key128, *roundKeys) {}
func encryptBlock(*roundKeys, *Block)   {}
