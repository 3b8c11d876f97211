package mme

import (
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/prefetch"
	"reveille/internal/s1ap"
)

// initialMessage opens a connection: for the UE that the message names if it
// passes that UE's integrity check, and otherwise for a stranger.
func (a *Association) initialMessage(m *s1ap.InitialUEMessage) {
	a.evict(m.ENB)
	header, inner, err := nas.ReadHeader(m.NAS)
	var named lte.STMSI
	if err == nil {
		named = a.m.claimed(header, inner, m.STMSI)
	}
	claim := named.MTMSI
	if err == nil && a.discards(m, header, inner, claim) {
		return
	}
	if u := a.m.byMTMSI.Get(claim); u != nil && u.verifyInitial(a, m, header, claim) {
		return
	}
	if full(int(a.strangers.Load()), a.m.strangerLimit(m.RRCCause), &a.m.refused.unauthenticated) {
		a.m.metrics.drop("s1ap", "stranger_limit")
		ids := s1ap.PartialIDs{ENB: s1ap.Some(m.ENB)}
		a.reply(ids, &s1ap.ErrorIndication{PartialIDs: ids, Cause: s1ap.CauseControlOverload})
		return
	}
	u := &ue{m: a.m, claimed: a.m.holder(claim)}
	u.lock()
	defer u.unlock()
	if u.open(a, m) {
		u.conn.stranger, u.conn.namedCode = true, named.Code
		a.strangers.Add(1)
		u.fromStranger(m.NAS, claim)
	}
}

// claimed is the S-TMSI of this MME's, or its pool's, that an initial message claims, or zero.
// An attach claims none: it always authenticates, and starts a new context.
func (m *MME) claimed(header nas.Header, inner []byte, radio s1ap.Optional[lte.STMSI]) lte.STMSI {
	if nas.TypeOf(inner) == nas.TypeAttachRequest {
		return lte.STMSI{}
	}
	if header.Type != nas.ServiceRequestHeader {
		message, _ := nas.Decode(inner, nas.Uplink) // it may be ciphered
		switch r := message.(type) {
		case *nas.TAURequest:
			return m.ownSTMSI(&r.OldGUTI)
		case *nas.DetachRequest:
			return m.ownSTMSI(r.Identity.GUTI)
		case *nas.ExtendedServiceRequest:
			if !radio.Present {
				return lte.STMSI{Code: m.config.MME.Code, MTMSI: r.MTMSI}
			}
		}
	}
	if radio.Present && m.ownsCode(radio.Value.Code) {
		return radio.Value
	}
	return lte.STMSI{}
}

// own returns the M-TMSI of a GUTI that this MME or its pool could have given, or zero.
func (m *MME) own(guti *lte.GUTI) lte.MTMSI { return m.ownSTMSI(guti).MTMSI }

func (m *MME) ownSTMSI(guti *lte.GUTI) lte.STMSI {
	if guti != nil && guti.Group == m.config.MME.Group && m.ownsCode(guti.Code) && slices.Contains(m.plmns, guti.PLMN) {
		return guti.STMSI()
	}
	return lte.STMSI{}
}

func (m *MME) ownsCode(code lte.MMECode) bool { return code == m.config.MME.Code || m.pooled() }

// verifyInitial serves the message if it is u's. If not, u is untouched.
func (u *ue) verifyInitial(a *Association, m *s1ap.InitialUEMessage, header nas.Header, claim lte.MTMSI) bool {
	prefetch.Value(u) // after its rest, none of it is in the processor's cache
	u.lock()
	defer u.unlock()
	prefetch.Slice(u.PDNs)
	plain, ok := u.verify(header, m.NAS)
	for i := range u.PDNs {
		prefetch.Slice(u.PDNs[i].Bearers)
	}
	if ok && u.open(a, m) {
		u.keyFromRequest() // waiting data gets a user plane, whatever the UE came for
		u.heardFrom(claim)
		u.fromUE(header, plain)
	}
	return ok
}

// open gives the UE the connection that an initial message asks for.
func (u *ue) open(a *Association, m *s1ap.InitialUEMessage) bool {
	c := a.newConn(u)
	c.Cell, c.RRCCause, u.ExtendedCoverage = cellOf(m), m.RRCCause, m.ExtendedCoverage
	return u.connect(c, a, m.ENB, m.Location)
}

// connect makes c the UE's connection. An earlier one is released: the UE has
// left it, whatever its eNodeB thinks.
func (u *ue) connect(c *conn, a *Association, id s1ap.ENBUEID, location lte.Location) bool {
	if !a.bind(c, id) {
		c.close()
		return false
	}
	if u.conn != nil {
		c.StartsGap = u.conn.StartsGap // it never went idle
		c.Paged = u.conn.answersPaging // and may still owe its answer
		u.disown(policy.Superseded).command()
	}
	if u.leaving != nil {
		u.leaving.command()
	}
	c.location = location
	u.conn, u.leaving, u.lane = c, nil, a.lane
	u.stopTimer(&u.idleTimer)
	return true
}

// heardFrom is what any verified contact means, whatever the UE wants.
func (u *ue) heardFrom(as lte.MTMSI) {
	c := u.conn
	c.Secured, u.Unreachable = true, false
	if as == u.Offered.MTMSI {
		u.confirmGUTI()
	}
	if u.paging != nil {
		c.Paged = true
		u.endPaging(u.m.metrics.pagingAnswered)
	}
	if u.State != ctx.Registered {
		return
	}
	if u.inDoubt() { // it is here, wherever the SGW thinks it is
		u.gateway.move = u.DefaultEBIs()
	}
	c.renewGUTI = u.gutiIsDue(u.now())
	u.dataWaiting = u.dataWaiting || u.BufferedUntil.After(u.now())
	u.tellHSS()
	u.noteContact()
}
