package mme

import (
	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/internal/sgs/sgsap"
)

// fallback is what an eNodeB is told, to move a UE to a CS network (TS 23.272 6.2).
type fallback struct {
	indicator s1ap.CSFallback
	lai       lte.LAI // none for cdma2000 1x
	// restricted goes with high priority: whether the restriction list still applies.
	restricted s1ap.Optional[bool]
	// sent counts its UE Context Modification Requests.
	sent int
}

// fallbackRequest is an EXTENDED SERVICE REQUEST for a CS call.
func (u *ue) fallbackRequest(m *nas.ExtendedServiceRequest, plain []byte, request policy.Request) {
	state := u.csState(request.Type)
	if m.CSFBResponse != nil && *m.CSFBResponse == nas.CSFBRejected && request.Type == policy.TerminatingCSFB {
		state = policy.CSDeclined
		u.declineCall()
	}
	request.CS = policy.CSDomain{State: state, T3442: nas.NewTimer(u.m.config.CSFB.T3442)}
	u.admitService(kindExtendedService, plain, request, func(u *ue) {
		switch c := u.conn; {
		case state == policy.CSDeclined:
			u.succeed()
		case c.Plane == ctx.S1UPending || c.switching: // the eNodeB cannot take the order yet
			u.procedure.next = func(u *ue) { u.fallBack(request.Type, state) }
		default:
			u.fallBack(request.Type, state)
		}
	})
	if state == policy.CSDown && u.m.vlr.up.Load() { // it was promised service while the VLR was away
		u.askToRegisterAgain()
	}
}

// csState says which CS network, if any, can take the UE's call.
func (u *ue) csState(call policy.RequestType) policy.CSState {
	switch v := u.m.vlr; {
	case u.OneX && !u.CS.Associated:
		return policy.CSOverS102
	case u.RAT == lte.NBIoT || u.controlPlaneOnly():
		return policy.CSAbsent
	case call == policy.EmergencyFallback && v.peer != nil: // which needs no registration
		return policy.CSOverSGs
	case call == policy.EmergencyFallback || !u.CS.Promised || u.CS.SMSOnly:
		return policy.CSAbsent
	case call == policy.TerminatingCSFB && u.CS.CallCancelled:
		return policy.CSCancelled
	case !u.CS.Associated || !v.up.Load():
		return policy.CSDown
	}
	return policy.CSOverSGs
}

// fallBack orders the eNodeB to move the UE. The request is complete once the
// user plane is set up or, if there was one, once the eNodeB has redirected the UE
// (TS 24.301 5.6.1.1).
func (u *ue) fallBack(call policy.RequestType, state policy.CSState) {
	c, p := u.conn, u.procedure
	if call == policy.TerminatingCSFB && u.CS.CallCancelled { // during authentication
		u.refuseFallback(policy.CallCancelled)
		return
	}
	order := &fallback{indicator: s1ap.CSFallbackRequired}
	if emergency := call == policy.EmergencyFallback; emergency || c.RRCCause == s1ap.RRCHighPriority || u.csPage.priority() != 0 {
		order.indicator, order.restricted = s1ap.CSFallbackHighPriority, s1ap.Some(!emergency)
	}
	if state == policy.CSOverSGs && u.CS.Associated {
		order.lai = u.CS.LAI
		u.tellFallback(call)
	}
	if p.fallback = order; c.Plane != ctx.S1U {
		u.serveOverS1U()
		return
	}
	u.relayHeld()
	u.orderFallback()
}

// tellFallback lets the VLR know that the UE is on its way (TS 29.118 5.12, 5.15).
func (u *ue) tellFallback(call policy.RequestType) {
	if p := u.csPage; p.forCall() {
		if p.stage != pageAnnounced {
			u.tellInContact()
		}
		u.endCSPage()
	}
	if at := u.conn.location; call != policy.TerminatingCSFB {
		u.m.toVLR(&sgsap.MOCSFBIndication{IMSI: u.IMSI, TAI: at.TAI, ECGI: at.ECGI})
	}
}

// expire ends a fallback that the eNodeB never carried out. The UE has given up by
// now (T3417ext), and keeps its connection.
func (*fallback) expire(u *ue) { u.conclude(policy.ENBSilent) }

func (u *ue) fallingBack() bool { return u.procedure != nil && u.procedure.fallback != nil }

// contextNotModified takes the eNodeB's refusal of a change to the UE's context.
func (u *ue) contextNotModified(m *s1ap.UEContextModificationFailure) {
	switch {
	case u.conn.stumbledOnRadioID(m.Cause, m.Diagnostics):
	case u.fallingBack() && m.Cause == s1ap.CauseX2Handover:
		u.awaitHandover(m.Cause)
	case u.fallingBack():
		u.refuseFallback(refusedByENB(m.Cause))
	default:
		u.m.log.Info("the eNodeB refused a change to the UE's context", u.identify(zap.Stringer("cause", m.Cause))...)
	}
}

// refuseFallback spares the UE the wait for a fallback that will not come.
func (u *ue) refuseFallback(why *policy.Reason) {
	u.procedure.failed = nil
	u.conclude(why)
	u.sendNAS(serviceReject(why.WithoutWait()))
}

// redirects reports whether an eNodeB releases a UE because it has sent it to
// another radio access.
func redirects(cause s1ap.Cause) bool {
	return cause == s1ap.CauseCSFallbackTriggered || cause == s1ap.CauseInterRATRedirection || suspends(cause)
}

// suspends reports whether that one carries no packets (TS 23.272 6.3, B.2.2).
func suspends(cause s1ap.Cause) bool {
	return cause == s1ap.CauseUENotAvailableForPS || cause == s1ap.CauseRedirectionTo1xRTT
}
