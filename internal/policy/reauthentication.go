package policy

import (
	"time"

	"reveille/internal/ctx"
)

// Reauthentication is when a UE gets new keys. The zero value is never.
type Reauthentication struct {
	Every int           // service requests
	Age   time.Duration // of the keys
}

// staleKeys asks for new keys when they are due, or a COUNT is about to wrap
// (TS 24.301 4.4.3.5).
func staleKeys(r *Request, rules *Rules, plan *Plan) *Reason {
	u, due := r.UE, &rules.Reauthenticate
	served := int(u.ServedWithKeys)
	if r.Type.IsService() {
		served++
	}
	stale := due.Every > 0 && served >= due.Every || due.Age > 0 && !u.KeysSince.Add(due.Age).After(r.Now)
	plan.Reauthenticate = mayReauthenticate(r) && (stale && !r.Emergency() || u.Security.NearWrap())
	return nil
}

// mayReauthenticate is false where the keys are new or not real, for a UE that is
// served whatever the result (TS 24.301 5.4.2.5), and while the radio is using the
// old ones.
func mayReauthenticate(r *Request) bool {
	return r.Type != Attach && r.UE.IMSI != 0 && !r.UE.RLOS && !r.emergencyBearers() && r.Connection.Plane == ctx.NoPlane
}
