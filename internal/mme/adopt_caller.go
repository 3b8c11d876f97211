package mme

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// askPool goes on with a claim that no UE here bears out. It may be another
// member's UE, or one that another has authenticated since this one did.
// refusal is the outcome if it is neither.
func (u *ue) askPool(c *claim, s *securing, here ctx.Claim, refusal *policy.Reason) {
	p, named := u.procedure, lte.STMSI{Code: u.conn.namedCode, MTMSI: c.as}
	if !u.m.pooled() || c.as == 0 {
		u.conclude(refusal)
		return
	}
	u.later(func() {
		u.m.pool.FindSTMSI(named, func(found *ctx.Stored, err error) {
			u.resume(p, func() {
				switch {
				case err != nil:
					u.conclude(policy.PoolBusy)
				case found == nil || found.IMSI == here.IMSI && !found.KeysSince.After(here.Epoch):
					u.conclude(refusal)
				case u.m.pool.draining.Load() && c.kind == kindService && u.conn.RRCCause != s1ap.RRCEmergency:
					u.sendElsewhere()
				default:
					s.imsi, s.algorithms, s.additional = found.IMSI, found.Algorithms, found.AdditionalSecurity.AppendTo(nil)
					c.emergency = c.isEmergency(&found.UE, u.conn.RRCCause)
					u.challengeClaim(c, s, nil)
				}
			})
		})
	})
}

// fetch finds the context of a stranger that has proved its IMSI. Only now may the
// UE be taken from another member. The pool is asked again, since the context may
// have changed or moved during the authentication.
func (u *ue) fetch(c *claim, imsi lte.IMSI, then func(known *ue)) {
	m, p := u.m, u.procedure
	u.later(func() {
		m.pool.FindIMSI(imsi, func(found *ctx.Stored, err error) {
			defer m.contain()
			known := m.byIMSI.Get(imsi)
			if found != nil && known == nil && !c.fits(m, found) {
				m.refused.ues.Add(1)
				u.resume(p, func() { u.conclude(policy.UELimit.WithTimers(policy.Timers{T3346: waitForSeat()})) })
				return
			}
			if found != nil {
				known, _ = m.take(found)
			}
			held := false
			if known != nil {
				known.event(func() {
					if held = m.byIMSI.Get(imsi) == known; held {
						known.raiseEpoch()
					}
				})
			}
			u.resume(p, func() {
				switch {
				case held:
					then(known)
				case err != nil || found != nil:
					u.conclude(policy.PoolBusy)
				default:
					u.conclude(policy.UnknownUE)
				}
			})
		})
	})
}

// fits reports whether limits.ues lets the caller be taken. It always does for an
// emergency and for a detach.
func (c *claim) fits(m *MME, s *ctx.Stored) bool {
	return m.Room() > 0 || s.State != ctx.Registered || c.emergency || c.kind == kindDetach
}

// raiseEpoch notes an authentication. It outranks the last even if that was timed
// by a clock that is ahead of ours.
func (u *ue) raiseEpoch() {
	next := u.KeysSince.Add(time.Millisecond)
	if u.KeysSince = ctx.At(u.now()); !u.m.pooled() {
		return
	}
	if u.kept.due = true; next.After(u.now()) {
		u.KeysSince = next
	}
}

// answersTo reports whether the UE may be using an S-TMSI with this code. An
// adopted UE is filed by its M-TMSI alone, which another member may have given too.
func (u *ue) answersTo(code lte.MMECode, mtmsi lte.MTMSI) bool {
	named := lte.STMSI{Code: code, MTMSI: mtmsi}
	return !u.m.pooled() || u.GUTI.STMSI() == named || u.Offered.STMSI() == named
}
