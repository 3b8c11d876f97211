package ctx_test

import (
	"math/rand/v2"
	"testing"

	"reveille/internal/ctx"
	"reveille/internal/lte"
)

func TestIndexKeepsASuccessorsEntry(t *testing.T) {
	var index ctx.Index[lte.TEID, string]
	first, second := new("first"), new("second")

	if index.Add(0, first) || !index.Add(7, first) || index.Add(7, second) {
		t.Fatal("Add must take a free key, and neither a taken one nor zero")
	}
	if displaced := index.Swap(7, second); displaced != first {
		t.Fatalf("Swap displaced %v", displaced)
	}
	index.Remove(7, first)
	if index.Get(7) != second || index.Len() != 1 || len(index.Values()) != 1 {
		t.Fatal("removing the displaced value took its successor")
	}
	index.Remove(7, second)
	if index.Get(7) != nil || index.Len() != 0 {
		t.Fatal("the entry is still there")
	}
}

func TestIndexAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, keys := range []uint32{500, 5000} {
		var index ctx.Index[lte.TEID, int]
		model := map[lte.TEID]*int{}
		for step := range 100_000 {
			key := lte.TEID(1 + random.Uint32N(keys))
			if index.Get(key) != model[key] || index.Len() != len(model) {
				t.Fatalf("step %d: key %d, or the length, is wrong", step, key)
			}
			switch v := new(step); {
			case step == 50_000:
				index.Expect(2 * int(keys))
			case random.IntN(3) == 0:
				index.Remove(key, model[key])
				delete(model, key)
			default:
				index.Swap(key, v)
				model[key] = v
			}
		}
		if len(index.Values()) != len(model) {
			t.Errorf("%d values, want %d", len(index.Values()), len(model))
		}
	}
}
