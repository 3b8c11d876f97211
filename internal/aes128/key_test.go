package aes128

import (
	"crypto/aes"
	"math/rand/v2"
	"testing"

	"reveille/internal/lte"
)

func TestBothWaysAgreeWithTheStandardLibrary(t *testing.T) {
	random := rand.NewChaCha8([32]byte{})
	for range 2000 {
		var key lte.Key128
		var plain, want Block
		_, _ = random.Read(key[:])
		_, _ = random.Read(plain[:])
		library, _ := aes.NewCipher(key[:])
		library.Encrypt(want[:], plain[:])
		for way, expand := range []func(*Key, *lte.Key128){(*Key).Expand, (*Key).useLibrary} {
			var ours Key
			got := plain
			expand(&ours, &key)
			if ours.Encrypt(&got); got != want {
				t.Fatalf("way %d: key %x gives %x, want %x", way, key[:], got, want)
			}
		}
	}
}
