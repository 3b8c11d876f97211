package mme

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
)

// outageGrace is how long a UE has to be heard from, if its timer ran out while no
// MME could hear it. It tries again every 12 minutes (T3402, TS 24.301 10.2).
const outageGrace = 15 * time.Minute

// Expect makes room for so many calls of Restore.
func (m *MME) Expect(ues int) {
	m.byIMSI.Expect(ues)
	m.byMTMSI.Expect(ues)
	m.byTEID.Expect(ues)
	m.kept.Expect(ues)
}

// Restore takes back a context of an earlier run, and its slices with it. Unless
// that run stopped cleanly, the caller sets Stale. Nothing is sent until Resume.
func (m *MME) Restore(s *ctx.Stored) {
	if u := m.restore(s); u != nil && s.State == ctx.Registered {
		m.restoration.add(u, s)
	}
}

// restore makes a stored context an idle UE, or returns nil if its IMSI is taken.
func (m *MME) restore(s *ctx.Stored) *ue {
	u := &ue{UE: s.UE, m: m}
	u.mu.Lock() // and not lock, since it is too early to settle
	defer u.mu.Unlock()
	now := m.clock.Now()
	if u.Named = 0; s.Connected {
		u.IdleSince = ctx.At(now)
	}
	if s.Stale {
		u.distrust()
	}
	if u.IMSI != 0 && !m.byIMSI.Add(u.IMSI, u) {
		return nil
	}
	m.byMTMSI.Add(u.GUTI.MTMSI, u)
	m.byMTMSI.Add(u.Offered.MTMSI, u)
	m.byTEID.Add(u.TEID, u)
	u.kept = keeping{key: u.StoreKey(), digest: u.digest(), sought: s.Sought, owed: s.Sought, restored: true, sgwRestarts: s.SGWRestarts}
	u.kept.due = s.Connected && !m.pooled() // or each later crash would start its timers again
	m.kept.Swap(u.kept.key, u)
	if u.State != ctx.Registered {
		u.startTimer(&u.idleTimer, max(rememberDetached, u.GapUntil.Sub(now)), step((*ue).forgetAfterGap))
		return u
	}
	m.gateways.learnFrom(&u.UE)
	u.takeSeat(u.IMSI, true)
	u.account()
	u.gateway.connected = true // a wake is not written, so any UE may have been
	if u.Suspended {
		u.gateway.suspension = &suspension{pdns: u.DefaultEBIs()}
	}
	if u.knownToVLR() { // a reset would have the VLR drop its side (TS 29.118 5.8)
		m.vlr.knowsUs.Store(true)
	}
	u.resumeIdleTimer(now)
	return u
}

// distrust throws away keys whose COUNTs may be behind, so that nothing can be
// accepted or sent under them. A UE that was never authenticated cannot be given
// others, but its null algorithms protect nothing: any key will do for its KeNB
// (TS 33.401 15.2.2.2).
func (u *ue) distrust() {
	old := u.Security
	u.Security = security.Context{KSI: old.KSI}
	if u.IMSI == 0 {
		u.m.draw(old.KASME[:])
		u.Security = security.New(security.MME, old.KSI, old.KASME, nas.Algorithms{})
		return
	}
	u.HSSForgot = !u.Limited() // its last orders may be lost too
}

// stale reports whether an honest UE's request could fail its integrity check.
func (u *ue) stale() bool { return !u.Security.IsValid() || u.keysInDoubt }

// resumeIdleTimer runs what is left of the mobile reachable or implicit detach timer.
func (u *ue) resumeIdleTimer(now time.Time) {
	length, next := u.reachableFor(), step((*ue).missedUpdate)
	if u.Unreachable {
		length, next = length+u.m.config.Timers.ImplicitDetach, (*ue).outOfReach
	}
	left := min(u.IdleSince.Add(length).Sub(now), length) // the clock may have been set back
	if left <= 0 {
		const parts = 1 << 10 // TEIDs are random, and spread the expiries
		grace := min(length, outageGrace)
		left = grace + grace/parts*time.Duration(u.TEID>>4%parts)
	}
	u.startTimer(&u.idleTimer, left, next)
}
