package daemon

import (
	"crypto/rand"
	"fmt"
	"testing"

	"reveille/internal/lab/hss"
	"reveille/internal/lte"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
	"reveille/test/lab"
)

// TestReloadOvertakesALocationUpdate has the reload visit a UE between the HSS's
// look-up in the old file and the arrival of that answer.
func TestReloadOvertakesALocationUpdate(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	file := func(msisdn lte.MSISDN) *subscribers.Set {
		set, err := subscribers.Parse("sims.yaml", fmt.Appendf(nil, "subscribers: [{imsi: %q, algorithm: xor, k: %032d, msisdn: %q}]", ue.IMSI, 1, msisdn))
		if err != nil {
			t.Fatal(err)
		}
		return set
	}
	d := &Daemon{mme: l.MME, tracer: l.MME.Tracer(), builtIn: hss.New(file("111"), hss.InMemory, rand.Reader)}
	d.sims.Store(file("111"))

	reloadingHSS{d}.UpdateLocation(subscription.LocationUpdate{IMSI: ue.IMSI, RAT: lte.EUTRAN}, func(old *subscription.Subscription, err error) {
		if err != nil {
			t.Fatal(err)
		}
		d.replaceSubscribers(file("222"))
		l.MME.ReplaceSubscription(ue.IMSI, old)
	})
	if got := ue.Context().Subscription.MSISDN; got != "222" {
		t.Errorf("the UE has the MSISDN %s, want that of the new file", got)
	}
}
