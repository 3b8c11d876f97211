package sim

import (
	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// connection is an S1 connection. It outlives the radio link when its UE has
// gone elsewhere without a word.
type connection struct {
	s1ap.IDs
	enb *ENB
	ue  *UE

	established bool          // the MME has named its end
	stream      sctp.Stream   // that the MME uses
	cause       s1ap.RRCCause // with which the UE asked for it
	fallingBack bool          // the UE is to leave for a CS network
	hasContext  bool          // radio security is on
	bearers     [lte.LastEBI + 1]*radioBearer

	handover *handover   // by S1, from here or to here
	previous *connection // at the source of an X2 handover, until the path has switched
}

func (e *ENB) newConnection(ue *UE) *connection {
	c := &connection{IDs: s1ap.IDs{ENB: e.NextID}, enb: e, ue: ue}
	e.NextID = (e.NextID + 1) & s1ap.MaxENBUEID
	if stale := e.connections[c.ENB]; stale != nil {
		stale.drop()
	}
	e.connections[c.ENB] = c
	return c
}

// onAir reports whether the UE is still at the other end.
func (c *connection) onAir() bool { return c.ue.connection == c }

// drop ends the connection without a message.
func (c *connection) drop() {
	if c.enb.connections[c.ENB] != c {
		return
	}
	delete(c.enb.connections, c.ENB)
	for ebi := range c.bearers {
		c.removeBearer(lte.EBI(ebi))
	}
	c.endHandover()
	if c.previous != nil {
		c.previous.drop()
	}
	if c.onAir() {
		c.ue.enterIdle()
	}
}

// released is the RRC release that the MME has ordered. It can send the UE to
// a CS network, or tell it to stay away (TS 36.331 5.3.8.3).
func (c *connection) released() {
	if c.onAir() {
		if c.fallingBack {
			c.ue.changedSystem()
		} else if wait := c.enb.extendedWait(c.cause); wait > 0 {
			c.ue.toldToWait(wait)
		}
	}
	c.drop()
}

func (c *connection) location() lte.Location {
	return lte.Location{TAI: c.ue.taiAt(c.enb), ECGI: c.enb.ECGI()}
}

// initialNAS opens the connection. The radio carries the S-TMSI of a UE that is
// registered in this tracking area, and else its MME's name (TS 24.301 5.3.1.1).
func (c *connection) initialNAS(pdu []byte, cause s1ap.RRCCause) {
	e, ue := c.enb, c.ue
	c.cause = cause
	m := &s1ap.InitialUEMessage{
		ENB: c.ENB, NAS: pdu, Location: c.location(), RRCCause: cause,
		CSG: e.CSG, Hybrid: e.Hybrid, LGW: e.LGW, SIPTOLGW: e.SIPTOLGW, LHN: e.LHN, ExtendedCoverage: e.ExtendedCoverage,
	}
	if ue.hasGUTI() && (ue.InArea() || ue.Procedure == RequestingService) {
		m.STMSI = s1ap.Some(ue.guti.STMSI())
	} else {
		m.GUMMEI = ue.guti.GUMMEI
	}
	e.send(m)
}

func (c *connection) uplinkNAS(pdu []byte) {
	e := c.enb
	if !c.established {
		e.ran.cannot(c.ue, "send more before the MME has answered its first message")
		return
	}
	e.send(&s1ap.UplinkNASTransport{IDs: c.IDs, NAS: pdu, Location: c.location(), LGW: e.LGW, SIPTOLGW: e.SIPTOLGW, LHN: e.LHN})
}

func (c *connection) downlinkNAS(m *s1ap.DownlinkNASTransport) {
	if !c.onAir() {
		cause := s1ap.CauseRadioConnectionLost
		if c.handover != nil {
			cause = s1ap.CauseS1IntraSystemHandover
		}
		c.enb.send(&s1ap.NASNonDeliveryIndication{IDs: c.IDs, NAS: m.NAS, Cause: cause})
		return
	}
	c.takeCapability(m.RadioCapability, m.RadioCapabilityID)
	if m.CapabilityRequested {
		c.reportCapability()
	}
	c.deliver(m.NAS)
}

func (c *connection) deliver(pdu []byte) {
	if len(pdu) > 0 && c.onAir() {
		c.ue.receive(pdu)
	}
}

func (ue *UE) established(action string) *connection {
	if c := ue.connection; c != nil && c.established {
		return c
	}
	ue.ran.cannot(ue, "%s without an S1 connection", action)
	return nil
}
