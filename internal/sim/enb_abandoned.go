package sim

import (
	"cmp"
	"slices"

	"reveille/internal/s1ap"
)

// Abandoned names the connections whose UE is not at the other end: it has lost
// the radio, or is being handed over. A real eNodeB would time them out.
func (e *ENB) Abandoned() (all []s1ap.IDs) {
	for _, c := range e.connections {
		if !c.onAir() {
			all = append(all, c.IDs)
		}
	}
	slices.SortFunc(all, func(a, b s1ap.IDs) int { return cmp.Compare(a.ENB, b.ENB) })
	return all
}
