package mme

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
)

// offerGUTI returns a new GUTI to send. The old one stays valid until the UE
// shows that it has the new (TS 24.301 5.4.1.4).
func (u *ue) offerGUTI() lte.GUTI {
	own := &u.m.config.MME
	if u.m.byMTMSI.Get(u.Offered.MTMSI) != u { // none, or another member's that is taken here
		u.Offered.MTMSI = drawKey(u, &u.m.byMTMSI, ^lte.MTMSI(0))
	}
	u.Offered.GUMMEI = lte.GUMMEI{PLMN: u.Location.TAI.PLMN, Group: own.Group, Code: own.Code}
	u.conn.renewGUTI = false
	u.commit()
	return u.Offered
}

func (u *ue) confirmGUTI() {
	if u.Offered.MTMSI != 0 {
		u.m.byMTMSI.Remove(u.GUTI.MTMSI, u)
		u.GUTI, u.Offered, u.GUTISince = u.Offered, lte.GUTI{}, ctx.At(u.now())
	}
}

// gutiIsDue reports whether the GUTI is too old or another member's, an offer went
// unanswered, or a UE radio capability ID is to go with a new one.
func (u *ue) gutiIsDue(now time.Time) bool {
	lifetime := u.m.config.Timers.GUTILifetime
	return u.Offered.MTMSI != 0 || u.GUTI.Code != u.m.config.MME.Code ||
		lifetime > 0 && !u.GUTISince.Add(lifetime).After(now) || u.lacksRadioID()
}

// reallocateGUTI is TS 24.301 5.4.1.
func (u *ue) reallocateGUTI() {
	u.begin(&procedure{kind: kindGUTIReallocation})
	command := &nas.GUTIReallocationCommand{RadioCapabilityID: u.assignRadioID(), GUTI: u.offerGUTI()}
	u.ask(command, u.m.config.Timers.T3450, func(nas.Message) {
		u.confirmGUTI()
		u.succeed()
	}, nas.TypeGUTIReallocationComplete)
}
