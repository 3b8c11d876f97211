package iws

import (
	"net/netip"

	"reveille/internal/lte"
)

// Restore registers a UE that its MME has kept through a restart: an IWS inside
// the daemon dies with it.
func (w *IWS) Restore(imsi lte.IMSI, mme netip.AddrPort) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.mobiles) < MaxUEs {
		w.mobiles[imsi] = &Mobile{MME: mme}
	}
}
