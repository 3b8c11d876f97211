package chaos

import (
	"bytes"
	"flag"
	"fmt"
	"slices"
	"testing"
	"testing/synctest"
)

var (
	seeds = flag.Uint64("seeds", 32, "how many seeds to run")
	first = flag.Uint64("first", 0, "the first seed")
	ues   = flag.Int("ues", 12, "the size of the crowd")
)

// Each run has a bubble of its own, which fails if a goroutine outlives it.
func TestChaos(t *testing.T) {
	for seed := *first; seed < *first+*seeds; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			defer func() {
				if t.Failed() {
					t.Logf("replay: go test ./test/chaos -run TestChaos -first %d -seeds 1 -ues %d", seed, *ues)
				}
			}()
			synctest.Test(t, func(t *testing.T) { newWorld(t, seed, *ues).run() })
		})
	}
}

// Map order, or randomness that is not the seed's, would show in some octet or time.
func TestASeedReplaysExactly(t *testing.T) {
	for seed := *first; seed < *first+*seeds/8; seed++ {
		var runs [2][]entry
		for i := range runs {
			w := newWorld(t, seed, *ues)
			w.run()
			runs[i] = slices.DeleteFunc(w.entries, func(e entry) bool { return e.message == nil })
		}
		if len(runs[0]) != len(runs[1]) {
			t.Errorf("seed %d gives %d events, and then %d", seed, len(runs[0]), len(runs[1]))
		}
		for i := range min(len(runs[0]), len(runs[1])) {
			if a, b := runs[0][i], runs[1][i]; a.at != b.at || a.message.String() != b.message.String() || !bytes.Equal(a.message.Data, b.message.Data) {
				t.Fatalf("seed %d gives\n%v\nand then\n%v", seed, a, b)
			}
		}
	}
}
