package sim

import (
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
)

// keyChain is a link of the chain of next hops (TS 33.401 7.2.8), which starts
// at KeNB.
type keyChain struct {
	context security.Context
	key     lte.Key256
	ncc     uint8
}

// unauthenticated reports whether the two ends share no key to compare.
func unauthenticated(c *security.Context) bool {
	return c.IsValid() && c.Algorithms.Integrity == nas.EIA0
}

// takeKeNB reports whether radio security can start with the eNodeB's key.
func (ue *UE) takeKeNB(key lte.Key256) bool {
	follows := func(c *security.Count) bool { return c != nil && ue.Security.IsValid() && key == ue.Security.KeNB(*c) }
	if !unauthenticated(&ue.Security) && !follows(&ue.keyCount) && !follows(ue.crossedCount) {
		ue.ran.violation(ue, "the eNodeB's KeNB is not the one for uplink COUNT %d", ue.keyCount)
		return false
	}
	ue.chain, ue.secured = keyChain{context: ue.Security, key: key}, true
	return true
}

// follow walks the chain to a hop that the MME gave an eNodeB. A hop that has
// been used before is thus wrong.
func (ue *UE) follow(hop s1ap.SecurityContext) (keyChain, bool) {
	const counts = 8
	next := ue.chain
	for range counts {
		next.key, next.ncc = next.context.NH(next.key), (next.ncc+1)%counts
		if next.ncc == hop.NCC && (next.key == hop.NH || unauthenticated(&next.context)) {
			return next, true
		}
	}
	ue.ran.violation(ue, "the eNodeB's NH is not the one for NCC %d, after NCC %d", hop.NCC, ue.chain.ncc)
	return ue.chain, false
}

// NCC is the chaining count of the last next hop that an eNodeB was given.
func (ue *UE) NCC() uint8 { return ue.chain.ncc }

func (ue *UE) radioAlgorithms() s1ap.SecurityCapabilities {
	return s1ap.CapabilitiesFromNAS(ue.algorithms.Octets[0], ue.algorithms.Octets[1])
}

// checkRadioAlgorithms allows an unauthenticated UE to be held to the null ones.
func (ue *UE) checkRadioAlgorithms(told s1ap.SecurityCapabilities) {
	if told != ue.radioAlgorithms() && !unauthenticated(&ue.Security) {
		ue.ran.violation(ue, "the eNodeB is told of algorithms %v, not %v", told, ue.radioAlgorithms())
	}
}
