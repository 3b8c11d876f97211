package subscription

import (
	"slices"
	"testing"
)

func TestEqualPlansAreKeptOnce(t *testing.T) {
	var plans Plans
	for id := range ContextID(3 * len(plans.recent)) { // so that many displace another
		sent := []APN{{ID: 1, Name: "internet"}, {ID: id, Name: "ims"}}
		first, second := plans.Share(slices.Clone(sent)), plans.Share(slices.Clone(sent))
		if !slices.Equal(first, sent) || &first[0] != &second[0] {
			t.Fatalf("%v became %v at %p, and then %v at %p", sent, first, first, second, second)
		}
	}
}
