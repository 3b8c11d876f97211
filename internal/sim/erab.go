package sim

import (
	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// radioBearer is an E-RAB.
type radioBearer struct {
	RadioBearer
	ebi        lte.EBI
	connection *connection
	forwardTo  lte.Tunnel // once its UE has been handed over
	forwarded  lte.TEID   // takes what the source of a handover forwards
}

// RadioBearer is what an eNodeB holds for one of a UE's bearers.
type RadioBearer struct {
	QoS      lte.QoS
	ENB, SGW lte.Tunnel
}

// RadioBearer returns an E-RAB of the UE's present connection.
func (ue *UE) RadioBearer(ebi lte.EBI) (RadioBearer, bool) {
	if c := ue.connection; c != nil && c.bearer(ebi) != nil {
		return c.bearers[ebi].RadioBearer, true
	}
	return RadioBearer{}, false
}

func (e *ENB) newTunnel(b *radioBearer) lte.Tunnel {
	e.lastTEID++
	e.tunnels[e.lastTEID] = b
	return lte.Tunnel{Addr: e.Addr, TEID: e.lastTEID}
}

func (c *connection) addBearers(wanted []s1ap.BearerSetup) (added []s1ap.BearerTunnel, failed []s1ap.BearerCause) {
	e := c.enb
	for _, w := range wanted {
		switch {
		case w.EBI > lte.LastEBI || c.bearers[w.EBI] != nil:
			e.ran.violation(e, "E-RAB %d of %s cannot be set up: the identity is taken or out of range", w.EBI, c.ue)
			failed = append(failed, s1ap.BearerCause{EBI: w.EBI, Cause: s1ap.CauseMultipleERABIDs})
		case e.RefuseBearers.Has(w.EBI):
			failed = append(failed, s1ap.BearerCause{EBI: w.EBI, Cause: s1ap.CauseRadioResourcesNotAvailable})
		default:
			b := &radioBearer{RadioBearer: RadioBearer{QoS: w.QoS, SGW: w.Tunnel}, ebi: w.EBI, connection: c}
			b.ENB, c.bearers[w.EBI] = e.newTunnel(b), b
			added = append(added, s1ap.BearerTunnel{EBI: w.EBI, Tunnel: b.ENB})
		}
	}
	return added, failed
}

func (c *connection) bearer(ebi lte.EBI) *radioBearer {
	if ebi > lte.LastEBI {
		return nil
	}
	return c.bearers[ebi]
}

func (c *connection) removeBearer(ebi lte.EBI) bool {
	b := c.bearer(ebi)
	if b == nil {
		return false
	}
	delete(c.enb.tunnels, b.ENB.TEID)
	delete(c.enb.tunnels, b.forwarded)
	c.bearers[ebi] = nil
	return true
}

// deliverWithBearers passes on the NAS of the bearers that were set up, and not
// of those that failed (TS 36.413 8.2.1.2).
func (c *connection) deliverWithBearers(wanted []s1ap.BearerSetup, added []s1ap.BearerTunnel) {
	for _, w := range wanted {
		if len(added) > 0 && added[0].EBI == w.EBI {
			added = added[1:]
			c.deliver(w.NAS)
		}
	}
}

// setUpBearers is E-RAB Setup (8.2.1).
func (c *connection) setUpBearers(m *s1ap.ERABSetupRequest) {
	if !c.hasContext {
		c.enb.ran.violation(c.enb, "E-RAB Setup Request came for %s before Initial Context Setup", c.ue)
	}
	answer := &s1ap.ERABSetupResponse{IDs: c.IDs}
	if c.hasContext && c.onAir() {
		c.noteAMBR(m.AMBR)
		answer.Bearers, answer.Failed = c.addBearers(m.Bearers)
	} else {
		for _, w := range m.Bearers {
			answer.Failed = append(answer.Failed, s1ap.BearerCause{EBI: w.EBI, Cause: s1ap.CauseRadioConnectionLost})
		}
	}
	c.enb.send(answer)
	c.deliverWithBearers(m.Bearers, answer.Bearers)
}

// modifyBearers is E-RAB Modify (8.2.2).
func (c *connection) modifyBearers(m *s1ap.ERABModifyRequest) {
	c.noteAMBR(m.AMBR)
	answer := &s1ap.ERABModifyResponse{IDs: c.IDs}
	var pdus [][]byte
	for _, w := range m.Bearers {
		switch b := c.bearer(w.EBI); {
		case b == nil:
			answer.Failed = append(answer.Failed, s1ap.BearerCause{EBI: w.EBI, Cause: s1ap.CauseUnknownERABID})
			continue
		case c.enb.RefuseBearers.Has(w.EBI) || !c.onAir():
			answer.Failed = append(answer.Failed, s1ap.BearerCause{EBI: w.EBI, Cause: s1ap.CauseRadioResourcesNotAvailable})
			continue
		case w.Tunnel.IsValid():
			b.SGW = w.Tunnel
		default:
			b.QoS, pdus = w.QoS, append(pdus, w.NAS)
		}
		answer.Bearers = append(answer.Bearers, s1ap.BearerID{EBI: w.EBI})
	}
	c.enb.send(answer)
	for _, pdu := range pdus {
		c.deliver(pdu)
	}
}

// releaseBearers is E-RAB Release (8.2.3.2.1).
func (c *connection) releaseBearers(m *s1ap.ERABReleaseCommand) {
	c.noteAMBR(m.AMBR)
	answer := &s1ap.ERABReleaseResponse{IDs: c.IDs}
	for _, w := range m.Bearers {
		if c.removeBearer(w.EBI) {
			answer.Bearers = append(answer.Bearers, s1ap.BearerID{EBI: w.EBI})
		} else {
			answer.Failed = append(answer.Failed, s1ap.BearerCause{EBI: w.EBI, Cause: s1ap.CauseUnknownERABID})
		}
	}
	c.enb.send(answer)
	c.deliver(m.NAS)
	if c.onAir() {
		c.ue.followRadioBearers()
	}
}

// LoseBearers has the eNodeB drop E-RABs and tell the MME (8.2.3.2.2).
func (ue *UE) LoseBearers(cause s1ap.Cause, ebis ...lte.EBI) {
	defer ue.ran.flush()
	c := ue.established("lose bearers")
	if c == nil {
		return
	}
	m := &s1ap.ERABReleaseIndication{IDs: c.IDs}
	for _, ebi := range ebis {
		c.removeBearer(ebi)
		m.Bearers = append(m.Bearers, s1ap.BearerCause{EBI: ebi, Cause: cause})
	}
	ue.followRadioBearers()
	c.enb.send(m)
}

// followRadioBearers deactivates locally each bearer that the radio no longer
// carries (TS 24.301 5.6.1.4.1, 6.4.4.6).
func (ue *UE) followRadioBearers() {
	var kept lte.EBISet
	for ebi := range ue.Bearers().All() {
		if ue.bearers[ebi].ControlPlaneOnly || ue.connection.bearers[ebi] != nil {
			kept = kept.With(ebi)
		}
	}
	ue.keepBearers(kept)
}
