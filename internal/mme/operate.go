package mme

import (
	"errors"
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// Why an operator's order cannot be carried out.
var (
	ErrNoSuchUE      = errors.New("this MME has no context for the UE")
	ErrNotRegistered = errors.New("the UE is not registered")
	ErrConnected     = errors.New("the UE is connected already")
	ErrIdle          = errors.New("the UE is idle already")
	errCutShort      = errors.New("a bug stopped the order; the log has more")
)

// Page wakes an idle UE as downlink data would. The outcome goes into its history.
func (m *MME) Page(id Identity) error {
	return m.order(id, func(u *ue) error {
		switch {
		case u.State != ctx.Registered:
			return ErrNotRegistered
		case u.conn != nil:
			return ErrConnected
		case !slices.ContainsFunc(u.errands, func(e *errand) bool { return e.kind == kindPage }):
			u.enqueue(&errand{procedure: procedure{kind: kindPage}, run: u.succeed})
		}
		return nil
	})
}

// Release sends a connected UE idle (TS 23.401 5.3.5).
func (m *MME) Release(id Identity) error {
	return m.order(id, func(u *ue) error {
		if u.conn == nil {
			return ErrIdle
		}
		u.record(kindRelease, policy.OK)
		u.releaseRequested(s1ap.CauseOMIntervention)
		return nil
	})
}

// Detach ends a UE's registration, and may ask it to attach again (TS 23.401 5.3.8.3).
func (m *MME) Detach(id Identity, reattach bool) error {
	return m.order(id, func(u *ue) error {
		switch {
		case u.State != ctx.Registered:
			return ErrNotRegistered
		case reattach:
			u.dismiss(policy.ByOperator, nas.ReattachRequired)
		default:
			u.dismiss(policy.ByOperator, nas.ReattachNotRequired)
		}
		return nil
	})
}

func (m *MME) order(id Identity, carryOut func(*ue) error) error {
	u, err := m.find(id), errCutShort
	if u == nil {
		return ErrNoSuchUE
	}
	u.event(func() { err = carryOut(u) })
	return err
}

// Identity names a UE by its IMSI, or else by an M-TMSI.
type Identity struct {
	IMSI  lte.IMSI
	MTMSI lte.MTMSI
}

func (m *MME) find(id Identity) *ue {
	if id.IMSI != 0 {
		return m.byIMSI.Get(id.IMSI)
	}
	return m.byMTMSI.Get(id.MTMSI)
}
