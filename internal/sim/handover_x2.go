package sim

import "reveille/internal/s1ap"

// HandOverX2 moves a connected UE to target, which asks the MME to switch the
// path (TS 23.401 5.5.1.1.2). Until it has, the source forwards downlink data.
func (ue *UE) HandOverX2(target *ENB, changes ...func(*s1ap.PathSwitchRequest)) {
	defer ue.ran.flush()
	source := ue.withContext()
	if source == nil {
		return
	}
	c := target.newConnection(ue)
	c.MME, c.hasContext, c.previous = source.MME, true, source
	admitted, _ := c.addBearers(source.bearerSetups())
	if len(admitted) == 0 {
		c.previous = nil
		c.drop()
		ue.HandoverFailure = s1ap.CauseNoRadioResourcesInTarget
		return
	}
	for _, b := range admitted {
		source.bearers[b.EBI].forwardTo = b.Tunnel
	}
	ue.arrive(c)
	target.send(altered(&s1ap.PathSwitchRequest{
		ENB: c.ENB, SourceMME: source.MME, Bearers: admitted, Location: c.location(),
		Security: ue.radioAlgorithms(), CSG: target.CSG, Hybrid: target.Hybrid, LHN: target.LHN,
	}, changes))
}

// withContext returns the connection from which a handover can start.
func (ue *UE) withContext() *connection {
	if c := ue.connection; c != nil && c.hasContext {
		ue.HandoverFailure = 0
		return c
	}
	ue.ran.cannot(ue, "be handed over without radio bearers")
	return nil
}

func (c *connection) bearerSetups() (setups []s1ap.BearerSetup) {
	for _, b := range c.bearers {
		if b != nil {
			setups = append(setups, s1ap.BearerSetup{EBI: b.ebi, QoS: b.QoS, Tunnel: b.SGW})
		}
	}
	return setups
}

func (ue *UE) arrive(c *connection) {
	ue.ENB, ue.connection = c.enb, c
	ue.followRadioBearers()
}

// pathSwitched takes the acknowledgement (TS 36.413 8.4.4.2), and releases the
// source as X2 would.
func (c *connection) pathSwitched(m *s1ap.PathSwitchRequestAcknowledge) {
	if id, ok := m.NewMME.Get(); ok {
		c.MME = id
	}
	if told, ok := m.Security.Get(); ok {
		c.ue.checkRadioAlgorithms(told)
	}
	c.noteAMBR(m.AMBR)
	c.takeCapability(nil, m.RadioCapabilityID)
	if c.onAir() {
		c.ue.chain, _ = c.ue.follow(m.NextHop)
	}
	for _, moved := range m.Bearers {
		if b := c.bearer(moved.EBI); b != nil {
			b.SGW = moved.Tunnel
		}
	}
	for _, released := range m.Released {
		c.removeBearer(released.EBI)
	}
	if c.onAir() {
		c.ue.followRadioBearers()
	}
	if c.previous != nil {
		c.previous.drop()
		c.previous = nil
	}
}
