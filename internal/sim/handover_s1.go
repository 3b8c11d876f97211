package sim

import (
	"bytes"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// handover is an S1 handover (TS 23.401 5.5.1.2), as both eNodeBs see it.
type handover struct {
	source, target *connection // no target until it has admitted the UE
	container      string      // from source to target
	status         []byte
	chain          keyChain
	automatic      bool // the UE moves as soon as it is told to
	commanded      bool
}

// DirectForwarding changes a Handover Required to say that the two eNodeBs can
// reach each other. Without it, data is forwarded through the SGW.
func DirectForwarding(m *s1ap.HandoverRequired) { m.DirectForwarding = true }

// HandOverS1 moves a connected UE to target by way of the MME.
func (ue *UE) HandOverS1(target *ENB, changes ...func(*s1ap.HandoverRequired)) {
	ue.requireHandover(target, true, changes)
}

// PrepareHandover is HandOverS1 as far as Handover Command, after which the UE
// waits for ExecuteHandover or CancelHandover.
func (ue *UE) PrepareHandover(target *ENB, changes ...func(*s1ap.HandoverRequired)) {
	ue.requireHandover(target, false, changes)
}

func (ue *UE) requireHandover(target *ENB, automatic bool, changes []func(*s1ap.HandoverRequired)) {
	defer ue.ran.flush()
	c := ue.withContext()
	if c == nil {
		return
	}
	c.endHandover()
	ue.ran.tickets++
	container := sourceToTarget(c.enb.ECGI(), target.ECGI(), ue.ran.tickets)
	c.handover = &handover{source: c, container: string(container), automatic: automatic}
	ue.ran.handovers[c.handover.container] = c.handover
	c.enb.send(altered(&s1ap.HandoverRequired{
		IDs: c.IDs, Type: s1ap.IntraLTE, Cause: s1ap.CauseHandoverForRadioReason,
		Target:    s1ap.Target{ENB: target.GlobalID(), TAI: ue.taiAt(target)},
		Container: container, CSG: target.CSG, Hybrid: target.Hybrid,
	}, changes))
}

// admit is the target's answer to Handover Request (TS 36.413 8.4.2).
func (e *ENB) admit(m *s1ap.HandoverRequest, stream sctp.Stream) {
	fail := func(cause s1ap.Cause) { e.send(&s1ap.HandoverFailure{MME: m.MME, Cause: cause}) }
	h := e.ran.handovers[string(m.Container)]
	if h == nil || !h.source.onAir() { // the source has given up or lost the UE, or the container was changed
		fail(s1ap.CauseHandoverFailureInTarget)
		return
	}
	if failure, stumbles := e.stumblesOn(s1ap.IDs{}, m.RadioCapabilityID); stumbles {
		e.send(&s1ap.HandoverFailure{MME: m.MME, Cause: failure.Cause, Diagnostics: failure.Diagnostics})
		return
	}
	ue := h.source.ue
	entitled := m.CSG == e.CSG && (m.Membership == s1ap.Member || ue.hasEmergencyPDN())
	if e.CSG.Present && !e.Hybrid && !entitled { // 8.4.2.4
		fail(s1ap.CauseInvalidCSGID)
		return
	}
	ue.checkRadioAlgorithms(m.Security)
	chain, ok := ue.follow(m.NextHop)
	if !ok {
		fail(s1ap.CauseHandoverFailureInTarget)
		return
	}
	c := e.newConnection(ue)
	c.MME, c.stream, c.established, c.hasContext = m.MME, stream, true, true
	added, failed := c.addBearers(m.Bearers)
	if len(added) == 0 {
		c.drop()
		fail(s1ap.CauseNoRadioResourcesInTarget)
		return
	}
	c.takeCapability(nil, m.RadioCapabilityID)
	c.handover, h.target, h.chain = h, c, chain
	answer := &s1ap.HandoverRequestAcknowledge{IDs: c.IDs, Failed: failed, Container: targetToSource, CSG: e.CSG, Hybrid: e.Hybrid}
	for _, tunnel := range added {
		forwarding := e.newTunnel(c.bearers[tunnel.EBI])
		c.bearers[tunnel.EBI].forwarded = forwarding.TEID
		answer.Bearers = append(answer.Bearers, s1ap.AdmittedBearer{BearerTunnel: tunnel, Forwarding: s1ap.Forwarding{Downlink: forwarding}})
	}
	e.send(answer)
}

// handoverCommanded takes Handover Command, unless it crossed a cancellation.
func (c *connection) handoverCommanded(m *s1ap.HandoverCommand) {
	h := c.handover
	if h == nil || h.source != c {
		return
	}
	if h.target == nil || !bytes.Equal(m.Container, targetToSource) {
		c.enb.ran.violation(c.enb, "Handover Command for %s does not hold the target's container", c.ue)
		return
	}
	for _, f := range m.Forwarded {
		if b := c.bearer(f.EBI); b != nil {
			b.forwardTo = f.Forwarding.Downlink
		}
	}
	if h.commanded = true; h.automatic && c.onAir() {
		c.ue.ExecuteHandover()
	}
}

// ExecuteHandover moves the UE to the target of a prepared handover: the source
// transfers its status, and the target notifies the MME. If the target has let
// the UE go meanwhile, the UE loses the radio.
func (ue *UE) ExecuteHandover() {
	defer ue.ran.flush()
	source := ue.connection
	if source == nil || source.handover == nil || source.handover.source != source || !source.handover.commanded {
		ue.ran.cannot(ue, "execute a handover without a Handover Command")
		return
	}
	h := source.handover
	var ebis []lte.EBI
	for _, b := range source.bearerSetups() {
		ebis = append(ebis, b.EBI)
	}
	h.status = statusContainer(ebis)
	source.enb.send(&s1ap.ENBStatusTransfer{IDs: source.IDs, Container: h.status})

	c := h.target
	if c.enb.connections[c.ENB] != c {
		ue.enterIdle()
		return
	}
	ue.chain = h.chain
	ue.arrive(c)
	c.enb.send(&s1ap.HandoverNotify{IDs: c.IDs, Location: c.location(), LHN: c.enb.LHN})
}

func (c *connection) statusTransferred(m *s1ap.MMEStatusTransfer) {
	if h := c.handover; h != nil && h.target == c && !bytes.Equal(m.Container, h.status) {
		c.enb.ran.violation(c.enb, "MME Status Transfer for %s does not hold the source's container", c.ue)
	}
}

// CancelHandover has the source withdraw a handover (8.4.5).
func (ue *UE) CancelHandover() {
	defer ue.ran.flush()
	if c := ue.established("cancel a handover"); c != nil {
		c.endHandover()
		c.enb.send(&s1ap.HandoverCancel{IDs: c.IDs, Cause: s1ap.CauseHandoverCancelled})
	}
}

func (c *connection) endHandover() {
	if h := c.handover; h != nil && h.source == c {
		delete(c.enb.ran.handovers, h.container)
	}
	c.handover = nil
}
