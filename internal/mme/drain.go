package mme

import (
	"go.uber.org/zap"

	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// Drain asks every eNodeB to bring no new UE here (TS 23.401 4.3.7.3, TS 36.413 8.7.5).
func (m *MME) Drain() {
	if m.pool.draining.Swap(true) {
		return
	}
	for _, a := range m.enbs.all() {
		a.send(nil, commonStream, &s1ap.MMEConfigurationUpdate{Capacity: s1ap.Some[uint8](0)})
	}
}

// capacity is the MME's weight in an eNodeB's choice.
func (m *MME) capacity() uint8 {
	if m.pool.draining.Load() {
		return 0
	}
	return m.config.MME.RelativeCapacity
}

// capacityRefused only logs: the eNodeB will lose its association soon enough.
func (a *Association) capacityRefused(m *s1ap.MMEConfigurationUpdateFailure) {
	a.m.log.Warn("the eNodeB has refused a capacity of zero", a.identify(zap.Stringer("cause", m.Cause))...)
}

// Offload releases a connected UE so that it registers with another member. One that
// is in a call or a procedure is left for later.
func (m *MME) Offload(imsi lte.IMSI) {
	if u := m.byIMSI.Get(imsi); u != nil {
		u.event(func() {
			if u.procedure == nil && !u.inCall() {
				u.release(s1ap.CauseLoadBalancingTAU)
			}
		})
	}
}

// sendElsewhere spares a UE that has been handed over from being taken back. It
// returns with an update that names no MME (TS 24.301 5.5.3.2.2), and updates are
// always served, so this cannot go on for ever.
func (u *ue) sendElsewhere() {
	u.conclude(policy.Draining)
	u.release(s1ap.CauseLoadBalancingTAU)
}

func (u *ue) inCall() bool {
	return u.conn != nil && (u.HasEmergencyPDN() || u.carriesVoice(u.EBIs()))
}

// Withdraw ends every association for good, so that eNodeBs take UEs with this MME's
// code elsewhere. While there are calls it only counts them.
func (m *MME) Withdraw() (calls int) {
	for _, c := range m.connections.all() {
		c.ue.event(func() {
			if c == c.ue.conn && c.ue.inCall() {
				calls++
			}
		})
	}
	if calls == 0 {
		m.pool.withdrawn.Store(true)
		for _, a := range m.enbs.all() {
			_ = a.link.Close() // it is of no more use either way
		}
	}
	return calls
}
