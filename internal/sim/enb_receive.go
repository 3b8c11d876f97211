package sim

import (
	"errors"

	"reveille/internal/s1ap"
	"reveille/internal/sctp"
)

// Receive handles one message from the MME to its end.
func (e *ENB) Receive(in sctp.Message) {
	if in.PPID != s1ap.PPID {
		e.ran.violation(e, "a message has PPID %d, not %d", in.PPID, s1ap.PPID)
	}
	m, err := e.decoder.Decode(in.Data)
	if fault, ok := errors.AsType[*s1ap.Error](err); ok {
		e.refuse(fault)
		return
	}
	e.checkStream(m, in.Stream)
	switch m := m.(type) {
	case *s1ap.S1SetupResponse:
		e.setUpDone(in.Data)
	case *s1ap.S1SetupFailure:
		e.Refusal = m.Cause
	case *s1ap.ENBConfigurationUpdateFailure:
		e.Refusal = m.Cause
	case *s1ap.Reset:
		e.resetByMME(m)
	case *s1ap.ErrorIndication:
		e.errorIndicated(m)
		e.notMapped(m)
	case *s1ap.UERadioCapabilityIDMappingResponse:
		e.mapped(m)
	case *s1ap.Paging:
		e.page(m)
	case *s1ap.OverloadStart:
		e.startOverload(m)
	case *s1ap.OverloadStop:
		e.stopOverload(m)
	case *s1ap.HandoverRequest:
		e.admit(m, in.Stream)
	case s1ap.UEMessage:
		if c := e.connectionFor(m, in.Stream); c != nil {
			c.receive(m)
		}
	case *s1ap.ENBConfigurationUpdateAcknowledge, *s1ap.ResetAcknowledge, *s1ap.MMEConfigurationTransfer:
		// These need no answer.
	default:
		e.refuse(s1ap.Unexpected(m))
	}
}

func (c *connection) receive(m s1ap.UEMessage) {
	switch m := m.(type) {
	case *s1ap.DownlinkNASTransport:
		c.downlinkNAS(m)
	case *s1ap.DownlinkS1CDMA2000Tunnelling:
		c.downlinkCDMA2000(m)
	case *s1ap.ConnectionEstablishmentIndication:
		c.takeCapability(m.RadioCapability, m.RadioCapabilityID)
	case *s1ap.InitialContextSetupRequest:
		c.setUpContext(m)
	case *s1ap.UEContextModificationRequest:
		c.modifyContext(m)
	case *s1ap.UEContextReleaseCommand:
		c.released()
		c.enb.send(&s1ap.UEContextReleaseComplete{IDs: c.IDs})
	case *s1ap.ERABSetupRequest:
		c.setUpBearers(m)
	case *s1ap.ERABModifyRequest:
		c.modifyBearers(m)
	case *s1ap.ERABReleaseCommand:
		c.releaseBearers(m)
	case *s1ap.PathSwitchRequestAcknowledge:
		c.pathSwitched(m)
	case *s1ap.PathSwitchRequestFailure: // X2 does not release the source, which is left to its own timer
		c.ue.HandoverFailure, c.previous = m.Cause, nil
	case *s1ap.HandoverCommand:
		c.handoverCommanded(m)
	case *s1ap.HandoverPreparationFailure:
		c.ue.HandoverFailure = m.Cause
		c.endHandover()
	case *s1ap.MMEStatusTransfer:
		c.statusTransferred(m)
	case *s1ap.HandoverCancelAcknowledge, *s1ap.UEContextResumeFailure:
		// These need no answer.
	default:
		c.enb.refuse(s1ap.Unexpected(m))
	}
}

func (e *ENB) refuse(fault *s1ap.Error) {
	e.ran.violation(e, "a message cannot be used: %v", fault)
	if answer := fault.Answer(); answer != nil {
		e.send(answer)
	}
}

// checkStream holds the MME to TS 36.412 7. An Error Indication may answer a
// message that was too faulty to tell which kind it was.
func (e *ENB) checkStream(m s1ap.Message, stream sctp.Stream) {
	if _, either := m.(*s1ap.ErrorIndication); either || e.link == nil || e.link.Streams() < 2 {
		return
	}
	if _, forUE := connectionID(m); forUE == (stream == 0) {
		e.ran.violation(e, "%s came on stream %d; stream 0 is for all that concerns no UE, and for that alone", s1ap.Name(m), stream)
	}
}

// connectionFor finds a message's connection, or answers as TS 36.413 10.6
// says. That is no violation, for the message may have crossed a release.
func (e *ENB) connectionFor(m s1ap.UEMessage, stream sctp.Stream) *connection {
	ids := m.UE()
	named, cause := ids.Partial(), s1ap.CauseUnknownIDPair
	if release, ok := m.(*s1ap.UEContextReleaseCommand); ok && release.MMEOnly {
		named.ENB, cause = s1ap.Optional[s1ap.ENBUEID]{}, s1ap.CauseUnknownMMEUEID
	}
	c := e.find(named)
	switch {
	case c == nil:
		e.send(&s1ap.ErrorIndication{PartialIDs: named, Cause: cause})
	case !c.established:
		c.MME, c.stream, c.established = ids.MME, stream, true
	case stream != c.stream:
		e.ran.violation(e, "%s came on stream %d, but its connection is on stream %d", s1ap.Name(m), stream, c.stream)
	}
	return c
}

// find returns the connection that agrees with every identifier given.
func (e *ENB) find(ids s1ap.PartialIDs) *connection {
	if id, ok := ids.ENB.Get(); ok {
		if c := e.connections[id]; c != nil && (!c.established || !ids.MME.Present || c.MME == ids.MME.Value) {
			return c
		}
		return nil
	}
	var newest *connection
	for _, c := range e.connections {
		if c.established && s1ap.Some(c.MME) == ids.MME && (newest == nil || c.ENB > newest.ENB) {
			newest = c
		}
	}
	return newest
}

// errorIndicated drops a connection that the MME does not know (TS 36.413 10.6).
func (e *ENB) errorIndicated(m *s1ap.ErrorIndication) {
	switch m.Cause {
	case s1ap.CauseUnknownMMEUEID, s1ap.CauseUnknownENBUEID, s1ap.CauseUnknownIDPair:
		if c := e.find(m.PartialIDs); c != nil {
			c.drop()
		}
	}
}
