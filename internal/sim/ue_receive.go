package sim

import (
	"reveille/internal/nas"
)

func (ue *UE) receive(pdu []byte) {
	m := ue.open(pdu)
	if m == nil || ue.OnReceive != nil && !ue.OnReceive(m) {
		return
	}
	switch m := m.(type) {
	case *nas.IdentityRequest:
		ue.identify(m)
	case *nas.AuthenticationRequest:
		ue.authenticate(m)
	case *nas.AuthenticationReject:
		ue.Procedure, ue.Rejection = None, m
		if ue.forgetIdentity(); ue.Service != nil {
			ue.tellRejection(m)
		}
	case *nas.SecurityModeCommand:
		ue.takeSecurityMode(m, pdu)
	case *nas.AttachAccept:
		ue.attachAccepted(m)
	case *nas.AttachReject:
		ue.rejected(Attaching, m, m.Cause)
	case *nas.TAUAccept:
		ue.updateAccepted(m)
	case *nas.TAUReject:
		ue.rejected(Updating, m, m.Cause)
	case *nas.ServiceAccept:
		ue.serviceAccepted(m)
	case *nas.ServiceReject:
		ue.rejected(RequestingService, m, m.Cause)
	case *nas.GUTIReallocationCommand:
		ue.reallocate(m)
	case *nas.NetworkDetachRequest:
		ue.detachedByNetwork(m)
	case *nas.DetachAccept:
		ue.detachAccepted()
	case nas.ESMMessage:
		ue.receiveESM(m)
	case *nas.DownlinkNASTransport:
		ue.receiveSMS(m.Container)
	case *nas.CSServiceNotification:
		ue.CS.Notification = m
		ue.called()
	case *nas.EMMInformation, *nas.EMMStatus:
		// These need no answer.
	default:
		ue.ran.violation(ue, "%s is not a message for a UE", m.MessageType())
		ue.send(&nas.EMMStatus{Cause: nas.MessageTypeNonExistent})
	}
}

// open applies TS 24.301 4.4.4.2, and returns nil for a PDU that it discards.
// SECURITY MODE COMMAND is verified later, with the keys that it names.
func (ue *UE) open(pdu []byte) nas.Message {
	h, plain, err := nas.ReadHeader(pdu)
	if err == nil && h.Type != nas.Plain && h.Type != nas.IntegrityNewContext {
		plain, _, err = ue.Security.Open(nil, pdu)
	}
	var m nas.Message
	if err == nil {
		m, err = nas.Decode(plain, nas.Downlink)
	}
	_, command := m.(*nas.SecurityModeCommand)
	switch {
	case err != nil:
		ue.ran.violation(ue, "a NAS message is discarded: %v", err)
	case command != (h.Type == nas.IntegrityNewContext), h.Type > nas.IntegrityNewContext:
		ue.ran.violation(ue, "%s came with security header type %d", m.MessageType(), h.Type)
	case h.Type == nas.Plain && (ue.secured || !mayBePlain(m)):
		ue.ran.violation(ue, "%s came without integrity protection", m.MessageType())
	case h.Type == nas.Integrity && ue.secured:
		ue.ran.violation(ue, "%s came without ciphering", m.MessageType())
	default:
		ue.secured = ue.secured || h.Type == nas.Ciphered
		return m
	}
	return nil
}

// mayBePlain lists what a network may have to send before it has keys.
func mayBePlain(m nas.Message) bool {
	trusted := func(c nas.EMMCause) bool { return c != nas.NotAuthorisedForCSG && c != nas.PLMNNotAllowedAtLocation }
	switch m := m.(type) {
	case *nas.AuthenticationRequest, *nas.AuthenticationReject, *nas.DetachAccept:
		return true
	case *nas.IdentityRequest:
		return m.Type == nas.IdentityIMSI
	case *nas.AttachReject:
		return trusted(m.Cause)
	case *nas.TAUReject:
		return trusted(m.Cause)
	case *nas.ServiceReject:
		return trusted(m.Cause)
	}
	return false
}

// rejected does to the registration what a cause says (5.5.1.2.5, 5.5.3.2.5,
// 5.6.1.5). A reject of a request that the UE did not make, as when bytes were
// sent in its name, changes nothing.
func (ue *UE) rejected(p Procedure, m nas.Message, cause nas.EMMCause) {
	if ue.Rejection = m; ue.Procedure != p {
		return
	}
	if ue.Procedure = None; p == Attaching {
		clear(ue.requests)
	}
	if ue.heedCause(cause); ue.Service != nil {
		ue.tellRejection(m)
	}
	ue.dropWaiting()
}

func (ue *UE) heedCause(cause nas.EMMCause) {
	switch cause {
	case nas.IllegalUE, nas.IllegalME, nas.EPSServicesNotAllowed, nas.EPSAndNonEPSServicesNotAllowed,
		nas.UEIdentityCannotBeDerived, nas.PLMNNotAllowed, nas.TrackingAreaNotAllowed,
		nas.EPSServicesNotAllowedInPLMN, nas.ServiceOptionNotAuthorised, nas.SevereNetworkFailure:
		ue.forgetIdentity()
	case nas.ImplicitlyDetached, nas.NoBearerContextActivated:
		ue.deregister()
	}
}
