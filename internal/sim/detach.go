package sim

import "reveille/internal/nas"

// Detach starts a detach from all that the UE is registered for (TS 24.301
// 5.5.2.2.1).
func (ue *UE) Detach(changes ...func(*nas.DetachRequest)) {
	m := &nas.DetachRequest{Type: nas.EPSDetach, KSI: ue.ksi(), Identity: ue.identity()}
	if ue.Combined {
		m.Type = nas.CombinedDetach
	}
	if altered(m, changes); ue.Service != nil && m.Type != nas.IMSIDetach {
		ue.Service.Detached()
	}
	ue.Send(m)
}

// SwitchOff is a detach that waits for no answer.
func (ue *UE) SwitchOff() { ue.Detach(func(m *nas.DetachRequest) { m.SwitchOff = true }) }

func (ue *UE) beginDetach(m *nas.DetachRequest) {
	ue.begin(Detaching)
	if ue.detachType = m.Type; m.SwitchOff {
		ue.detached()
	}
}

func (ue *UE) detachAccepted() {
	if ue.Procedure == Detaching {
		ue.detached()
	}
}

func (ue *UE) detached() {
	if ue.Procedure, ue.Combined = None, false; ue.detachType != nas.IMSIDetach {
		ue.deregister()
	}
}

// detachedByNetwork is 5.5.2.3.2. Attaching again is left to the scenario, or to
// the state machine.
func (ue *UE) detachedByNetwork(m *nas.NetworkDetachRequest) {
	ue.send(&nas.DetachAccept{})
	if ue.Rejection, ue.Combined = m, false; ue.Service != nil {
		defer ue.Service.DetachRequested(m)
	}
	if m.Type == nas.NetworkIMSIDetach || m.Type == nas.ReattachNotRequired && m.Cause == nas.IMSIUnknownInHSS {
		return
	}
	ue.Procedure = None
	ue.deregister()
	if m.Type == nas.ReattachNotRequired {
		ue.heedCause(m.Cause)
	}
}
