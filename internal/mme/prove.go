package mme

import (
	"bytes"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// claim is a request that names one of our UEs, but cannot be verified: it is an
// update with a wrong MAC, or that UE's keys are stale. The stranger that sent it is
// authenticated, and only then does the UE get the connection, the new keys and the
// request (TS 24.301 4.4.4.3). So a replay or a forgery changes nothing.
type claim struct {
	kind   kind
	as     lte.MTMSI
	ksi    nas.KSI // that the UE is using
	plain  []byte
	failed func(u *ue, why *policy.Reason)
	// shed is the request for congestion control, before it costs a vector. A
	// detach has none.
	shed *policy.Request
	// emergency is set once the UE that it names is found, and exempts it.
	emergency bool
	// update is set for a TAU REQUEST, which may bring other capabilities.
	update *nas.TAURequest
	serve  func(known *ue, complete *nas.SecurityModeComplete)
}

func (u *ue) prove(c *claim) {
	if u.repeats(c.kind, c.plain) {
		return
	}
	p := &procedure{kind: c.kind, request: bytes.Clone(c.plain), failed: c.failed}
	u.begin(p)
	s := &securing{ue: u, owner: p, ksi: nextKSI(c.ksi), inferred: true}
	known, code, cause := u.m.byMTMSI.Get(c.as), u.conn.namedCode, u.conn.RRCCause
	if known == nil {
		u.askPool(c, s, ctx.Claim{}, policy.UnknownUE)
		return
	}
	u.later(func() {
		var here ctx.Claim
		var stale, named, emergency bool
		known.event(func() {
			s.imsi, s.algorithms, s.additional = known.IMSI, known.Algorithms, known.AdditionalSecurity.AppendTo(nil)
			here, stale, named = known.grounds(), known.stale(), known.answersTo(code, c.as)
			emergency = c.isEmergency(&known.UE, cause)
		})
		u.resume(p, func() {
			switch {
			case !named:
				u.askPool(c, s, ctx.Claim{}, policy.UnknownUE)
			case s.imsi == 0 || !stale && c.update == nil:
				u.askPool(c, s, here, policy.BadMAC)
			default:
				c.emergency = emergency
				u.challengeClaim(c, s, known)
			}
		})
	})
}

// isEmergency takes the claim's word for which UE it is from, as it does for its RRC cause.
func (c *claim) isEmergency(named *ctx.UE, cause s1ap.RRCCause) bool {
	return c.shed != nil && (&policy.Request{Type: c.shed.Type, UE: named, Connection: &ctx.Connection{RRCCause: cause}}).Emergency()
}

func (u *ue) shedClaim(c *claim) *policy.Reason {
	if c.shed == nil || c.emergency {
		return nil
	}
	return u.shedStranger(c.shed.Type, c.shed.LowPriority)
}

// challengeClaim needs no known UE in a pool, where it is fetched afterwards.
func (u *ue) challengeClaim(c *claim, s *securing, known *ue) {
	if why := u.shedClaim(c); why != nil {
		u.conclude(why)
		return
	}
	if m := c.update; m != nil {
		if s.additional = m.AdditionalSecurity; m.Capability != nil {
			s.algorithms = m.Capability.Security(m.MSNetworkCapability)
		}
	}
	imsi := s.imsi
	s.done = func(complete *nas.SecurityModeComplete) {
		become := func(known *ue) { u.becomes(known, c.as, func() { c.serve(known, complete) }) }
		switch {
		case u.m.pooled():
			u.fetch(c, s.imsi, become)
		case s.imsi == imsi:
			become(known)
		default: // an honest UE, with a GUTI that is no longer its own
			u.conclude(policy.UnknownUE)
		}
	}
	u.procedure.securing = s
	s.authenticate(nil)
}

// becomes passes a stranger's connection and keys to the UE that it proved to be.
func (u *ue) becomes(known *ue, as lte.MTMSI, serve func()) {
	old, keys, coverage := u.conn, u.Security, u.ExtendedCoverage
	u.procedure, u.conn = nil, nil
	old.close()
	c := &conn{bulk: new(bulk), ue: known, ids: old.ids, parting: old.parting}
	c.Cell, c.RRCCause, c.PresentedID = old.Cell, old.RRCCause, old.PresentedID
	u.later(func() {
		known.event(func() {
			known.m.connections.put(c)
			if known.connect(c, old.enb, c.ids.ENB, old.location) {
				known.Security, known.ServedWithKeys, known.keysInDoubt = keys, 0, false
				known.raiseEpoch()
				known.ExtendedCoverage = coverage
				known.keyFromRequest()
				known.heardFrom(as)
				known.heardInCS()
				serve()
			}
		})
	})
}
