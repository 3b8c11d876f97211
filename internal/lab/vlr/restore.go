package vlr

import "reveille/internal/lte"

// Restore registers a UE that the MME has kept through a restart: a VLR inside the
// daemon dies with it. Its TMSI is not known, so it gets another at its next update.
func (v *VLR) Restore(imsi lte.IMSI, lai lte.LAI) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.subscribers[imsi] = &subscriber{Subscriber: Subscriber{LAI: lai}, imsi: imsi}
}
