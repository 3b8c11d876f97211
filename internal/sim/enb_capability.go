package sim

import (
	"bytes"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// mappings is what an eNodeB knows of UE radio capability IDs (TS 23.401 5.11.3a).
type mappings struct {
	known map[string]lte.Octets
	asked []*connection // that wait for a mapping
}

// stumblesOn returns the failure with which an eNodeB without RACS answers a
// request that has an ID, and whether it does (TS 36.413 10.3.4.2).
func (e *ENB) stumblesOn(ids s1ap.IDs, id lte.Octets) (s1ap.UEFailure, bool) {
	if !e.WithoutRACS || len(id) == 0 {
		return s1ap.UEFailure{}, false
	}
	report := s1ap.Diagnostics{IEs: []s1ap.IEFault{s1ap.RadioCapabilityIDNotUnderstood}}
	return s1ap.UEFailure{IDs: ids, Cause: s1ap.CauseAbstractSyntaxReject, Diagnostics: s1ap.Some(report)}, true
}

// takeCapability checks what the MME says of the UE's radio, first asking what
// an ID stands for if the eNodeB does not know (8.22).
func (c *connection) takeCapability(capability, id lte.Octets) {
	e := c.enb
	c.checkCapability(capability)
	switch known, ok := e.mappings.known[string(id)]; {
	case len(id) == 0:
	case e.NBIoT:
		e.ran.violation(e, "%s is given a UE radio capability ID in NB-IoT", c.ue)
	case ok:
		c.checkCapability(known)
	default:
		e.mappings.asked = append(e.mappings.asked, c)
		e.send(&s1ap.UERadioCapabilityIDMappingRequest{RadioCapabilityID: id})
	}
}

// answered returns the connection that has waited longest, or nil. The answers
// come in order, on one stream.
func (m *mappings) answered() *connection {
	if len(m.asked) == 0 {
		return nil
	}
	c := m.asked[0]
	m.asked = m.asked[1:]
	return c
}

func (e *ENB) mapped(m *s1ap.UERadioCapabilityIDMappingResponse) {
	id := string(m.RadioCapabilityID)
	if known, ok := e.mappings.known[id]; ok && !bytes.Equal(known, m.RadioCapability) {
		e.ran.violation(e, "UE radio capability ID %s now stands for other capabilities", m.RadioCapabilityID)
	}
	e.mappings.known[id] = bytes.Clone(m.RadioCapability)
	if c := e.mappings.answered(); c != nil {
		c.checkCapability(m.RadioCapability)
	}
}

// notMapped asks the UE itself, if an Error Indication is the MME's answer.
func (e *ENB) notMapped(m *s1ap.ErrorIndication) {
	mapping := s1ap.HeaderOf(&s1ap.UERadioCapabilityIDMappingRequest{}).Procedure
	if m.Diagnostics.Value.Procedure != s1ap.Some(mapping) {
		return
	}
	if c := e.mappings.answered(); c != nil && c.onAir() {
		c.reportCapability()
	}
}

func (c *connection) checkCapability(stored []byte) {
	if len(stored) > 0 && !bytes.Equal(stored, c.ue.RadioCapability) {
		c.enb.ran.violation(c.enb, "the radio capability given for %s is not the one that it has", c.ue)
	}
}

func (c *connection) reportCapability() {
	if ue := c.ue; len(ue.RadioCapability) > 0 {
		c.enb.send(&s1ap.UECapabilityInfoIndication{
			IDs: c.IDs, RadioCapability: ue.RadioCapability, PagingCapability: ue.PagingCapability, LTEM: ue.LTEM,
		})
	}
}
