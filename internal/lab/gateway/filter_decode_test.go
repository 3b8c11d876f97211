package gateway

import (
	"net/netip"
	"slices"
	"testing"
)

func FuzzTFT(f *testing.F) {
	seed, _ := encodeTFT([]Filter{{Protocol: 17, Remote: netip.MustParsePrefix("192.0.2.0/24")}, {LocalPorts: Ports{1, 2}, RemotePorts: Port(3)}})
	f.Add([]byte(seed))
	f.Fuzz(func(t *testing.T, tft []byte) {
		filters := decodeTFT(tft)
		for i := range filters {
			filters[i].Remote = filters[i].Remote.Masked()
		}
		if again, err := encodeTFT(filters); err == nil && !slices.Equal(decodeTFT(again), filters) {
			t.Errorf("%v became %v", filters, decodeTFT(again))
		}
	})
}
