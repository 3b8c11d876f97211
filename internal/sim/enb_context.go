package sim

import (
	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// setUpContext is Initial Context Setup (TS 36.413 8.3.1).
func (c *connection) setUpContext(m *s1ap.InitialContextSetupRequest) {
	e, ue := c.enb, c.ue
	fail := func(cause s1ap.Cause) { e.send(&s1ap.InitialContextSetupFailure{IDs: c.IDs, Cause: cause}) }
	switch failure, stumbles := e.stumblesOn(c.IDs, m.RadioCapabilityID); {
	case stumbles:
		e.send(new(s1ap.InitialContextSetupFailure(failure)))
		return
	case c.hasContext:
		e.ran.violation(e, "a second Initial Context Setup Request came for %s", ue)
		fail(s1ap.CauseMessageNotCompatible)
		return
	case !c.onAir():
		fail(s1ap.CauseRadioConnectionLost)
		return
	case c.refusesFallback(m.CSFallback, m.RegisteredLAI):
		fail(fallbackRefusal)
		return
	case !ue.takeKeNB(m.Key):
		fail(s1ap.CauseRadioProcedureFailure)
		return
	}
	if e.Hybrid && m.Membership == "" { // 8.3.1.4
		e.ran.violation(e, "a hybrid cell is not told whether %s is a member", ue)
	}
	ue.checkRadioAlgorithms(m.Security)
	c.takeCapability(m.RadioCapability, m.RadioCapabilityID)
	added, failed := c.addBearers(m.Bearers)
	if len(added) == 0 {
		fail(s1ap.CauseRadioResourcesNotAvailable)
		return
	}
	c.hasContext, ue.UEAMBR = true, m.AMBR
	if len(m.RadioCapability)+len(m.RadioCapabilityID) == 0 {
		c.reportCapability()
	}
	e.send(&s1ap.InitialContextSetupResponse{IDs: c.IDs, Bearers: added, Failed: failed})
	c.deliverWithBearers(m.Bearers, added)
	ue.userPlaneReady()
	c.fallBack(m.CSFallback)
}

// modifyContext is UE Context Modification (8.3.4).
func (c *connection) modifyContext(m *s1ap.UEContextModificationRequest) {
	if failure, stumbles := c.enb.stumblesOn(c.IDs, m.RadioCapabilityID); stumbles {
		c.enb.send(new(s1ap.UEContextModificationFailure(failure)))
		return
	}
	if key, ok := m.Key.Get(); !c.onAir() || ok && !c.ue.takeKeNB(key) {
		c.enb.send(&s1ap.UEContextModificationFailure{IDs: c.IDs, Cause: s1ap.CauseRadioProcedureFailure})
		return
	}
	if c.refusesFallback(m.CSFallback, m.RegisteredLAI) {
		c.enb.send(&s1ap.UEContextModificationFailure{IDs: c.IDs, Cause: fallbackRefusal})
		return
	}
	c.noteAMBR(m.AMBR)
	c.takeCapability(nil, m.RadioCapabilityID)
	c.enb.send(&s1ap.UEContextModificationResponse{IDs: c.IDs})
	c.fallBack(m.CSFallback)
}

func (c *connection) noteAMBR(ambr s1ap.Optional[lte.Rates]) {
	if ambr.Present {
		c.ue.UEAMBR = ambr.Value
	}
}

// GoIdle has the eNodeB ask for a release because the UE is inactive.
func (ue *UE) GoIdle() { ue.Release(s1ap.CauseUserInactivity) }

// Release has the eNodeB ask for a release (8.3.2).
func (ue *UE) Release(cause s1ap.Cause) {
	defer ue.ran.flush()
	if c := ue.established("be released"); c != nil {
		c.fallingBack = c.fallingBack && cause != s1ap.CauseUserInactivity // it never moved the UE
		c.enb.send(&s1ap.UEContextReleaseRequest{IDs: c.IDs, Cause: cause})
	}
}
