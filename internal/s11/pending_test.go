package s11

import (
	"math/rand/v2"
	"net/netip"
	"testing"

	"reveille/internal/s11/gtpv2"
)

func TestPendingAgreesWithAMap(t *testing.T) {
	var p pending[int]
	want, dice := map[transactionKey]*transaction[int]{}, rand.New(rand.NewPCG(29, 274))
	for range 5000 {
		key := transactionKey{netip.AddrFrom4([4]byte{3: byte(dice.IntN(3))}), gtpv2.Sequence(dice.IntN(40)), origin(dice.IntN(2))}
		found := p.get(key)
		if found != want[key] || len(p.all()) != len(want) {
			t.Fatalf("%v gives %p, want %p; there are %d, want %d", key, found, want[key], len(p.all()), len(want))
		}
		if found == nil {
			want[key] = &transaction[int]{key: key}
			p.add(want[key])
		} else {
			p.remove(found)
			delete(want, key)
		}
	}
}
