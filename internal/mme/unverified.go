package mme

import (
	"bytes"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
)

// unverifiedTAU needs to name one of our UEs. Any other must attach, since there is
// no S10 to fetch its context over.
func (u *ue) unverifiedTAU(m *nas.TAURequest, plain []byte) {
	plain = bytes.Clone(plain)
	u.prove(&claim{
		kind: kindTAU, as: u.m.own(&m.OldGUTI), ksi: m.KSI, plain: plain, failed: (*ue).rejectTAU, update: m,
		shed:  &policy.Request{Type: policy.TAU, LowPriority: m.LowPriority},
		serve: func(known *ue, complete *nas.SecurityModeComplete) { known.tauRequest(replayed(complete, m), plain) },
	})
}

// unverifiedService is a service request of any kind, which is refused unless the
// UE's keys are stale.
func (u *ue) unverifiedService(c *claim, serve step) {
	c.serve = func(known *ue, _ *nas.SecurityModeComplete) { serve(known) }
	c.failed = func(u *ue, why *policy.Reason) {
		if why.EMM != 0 && u.conn != nil {
			u.turnAway(why, serviceReject(why))
		}
	}
	u.prove(c)
}

func (u *ue) unverifiedServiceRequest(header nas.Header, pdu []byte, as lte.MTMSI) {
	c := &claim{kind: kindService, as: as, ksi: header.KSI, plain: pdu, shed: &policy.Request{Type: policy.Service}}
	u.unverifiedService(c, (*ue).serviceRequest)
}

// unverifiedExtended drops what would do lasting harm if it had been altered: unlike
// an update, a service request is not vouched for by security mode control.
func (u *ue) unverifiedExtended(m *nas.ExtendedServiceRequest, plain []byte, as lte.MTMSI) {
	m.BearerStatus, m.MUSIM, plain = nil, unproved(m.MUSIM), bytes.Clone(plain)
	c := &claim{kind: kindExtendedService, as: as, ksi: m.KSI, plain: plain, shed: &policy.Request{Type: requestTypeOf(m), LowPriority: m.LowPriority}}
	u.unverifiedService(c, func(known *ue) { known.extendedServiceRequest(m, plain) })
}

// unproved blanks a paging restriction, so that the UE hears it rejected.
func unproved(wish nas.MUSIM) nas.MUSIM {
	if wish.Restriction != nil {
		wish.Restriction = new(nas.PagingRestriction)
	}
	return wish
}

// unverifiedControlPlane also drops the containers, which are under the old keys
// and may have been delivered before.
func (u *ue) unverifiedControlPlane(m *nas.ControlPlaneServiceRequest, plain []byte, as lte.MTMSI) {
	carried := m.ESM != nil || m.Container != nil
	m.BearerStatus, m.MUSIM, m.ESM, m.Container, plain = nil, unproved(m.MUSIM), nil, nil, bytes.Clone(plain)
	c := &claim{kind: kindControlPlaneService, as: as, ksi: m.KSI, plain: plain, shed: &policy.Request{Type: policy.ControlPlane, LowPriority: m.LowPriority}}
	u.unverifiedService(c, func(known *ue) {
		if carried {
			known.m.metrics.drop("nas", "stale_container")
		}
		known.controlPlaneServiceRequest(m, plain)
	})
}

// unverifiedDetach detaches only the stranger, unless it can be proved. A UE that
// is switching off does not stay for that, and is left to its timers.
func (u *ue) unverifiedDetach(m *nas.DetachRequest, plain []byte, as lte.MTMSI) {
	if m.SwitchOff {
		u.detachRequest(m)
		return
	}
	u.prove(&claim{
		kind: kindDetach, as: as, ksi: m.KSI, plain: plain,
		failed: func(u *ue, why *policy.Reason) {
			if why.EMM != 0 {
				u.sendNAS(&nas.DetachAccept{})
			}
		},
		serve: func(known *ue, _ *nas.SecurityModeComplete) { known.detachRequest(m) },
	})
}
