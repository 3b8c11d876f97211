package mme

import (
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// pdnConnectivityRequest opens a further PDN connection (TS 23.401 5.10.2).
func (u *ue) pdnConnectivityRequest(m *nas.PDNConnectivityRequest) {
	s := &newSession{ue: u, request: m}
	u.takeRequest(m.ESMHeader, &errand{
		procedure: procedure{kind: kindPDNConnect, pti: m.PTI, failed: s.fail},
		run:       func() { s.create(s.activate) },
	})
}

// takeRequest queues a UE's session management request. One that arrives while
// the UE is being detached must not run afterwards.
func (u *ue) takeRequest(header nas.ESMHeader, e *errand) {
	switch why := checkTransaction(header); {
	case !why.OK():
		u.finish(&e.procedure, why)
	case u.State != ctx.Registered:
		u.record(e.kind, policy.NotRegistered)
		u.sendNAS(&nas.ESMStatus{ESMHeader: header, Cause: nas.ESMMessageNotCompatible})
	default:
		u.enqueue(e)
	}
}

// activate is steps 7 to 12.
func (s *newSession) activate() {
	u, bearer := s.ue, &s.pdn.Bearers[0]
	if u.conn.switching { // the acknowledgement would release a bearer that the MME does not yet have
		u.procedure.next = func(*ue) { s.activate() }
		return
	}
	u.procedure.promised = &s.pdn
	u.commit()
	x := u.newExchange(s.activated)
	pdu := x.toUE(s.activation, u.m.config.Timers.T3485, nas.TypeActivateDefaultBearerAccept, nas.TypeActivateDefaultBearerReject)
	if u.hasERABs() {
		setup := u.bearerSetup(&s.pdn, bearer)
		setup.NAS = pdu
		x.setUpERABs([]s1ap.BearerSetup{setup}, s.pdn.AMBR)
	} else {
		u.sendPDU(pdu)
	}
}

// activated is step 13.
func (s *newSession) activated(x *exchange) {
	u, bearer := s.ue, &s.pdn.Bearers[0]
	outcome := &x.bearers[bearer.EBI]
	if outcome.failure != nil {
		u.conclude(outcome.failure)
		return
	}
	bearer.ENB = facing(bearer.SGW, outcome.tunnel)
	u.PDNs = append(u.PDNs, s.pdn)
	u.gateway.modify |= lte.EBISet(0).With(bearer.EBI)
	u.succeed()
	s.established()
}

// fail deletes what the gateway has made, and answers a UE that is still waiting.
func (s *newSession) fail(u *ue, why *policy.Reason) {
	if s.activation != nil {
		u.deleteSession(u.SGW, s.pdn.ID())
	}
	if u.State == ctx.Registered && !why.Is(policy.UERefused) && !why.Is(policy.UESilent) {
		u.sendNAS(s.reject(why))
	}
}
