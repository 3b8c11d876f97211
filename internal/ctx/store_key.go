package ctx

import "reveille/internal/lte"

// StoreKey names a stored context. A later one for the same key replaces it.
type StoreKey uint64

// withoutIMSI is a bit that no IMSI has.
const withoutIMSI StoreKey = 1 << 63

// StoreKey is the IMSI or, for a UE that has not proved one, its S11 TEID.
func (u *UE) StoreKey() StoreKey {
	if u.IMSI != 0 {
		return StoreKey(u.IMSI)
	}
	return withoutIMSI | StoreKey(u.TEID)
}

// IMSI is zero for the key of a UE without one.
func (k StoreKey) IMSI() lte.IMSI {
	if k&withoutIMSI != 0 {
		return 0
	}
	return lte.IMSI(k)
}
