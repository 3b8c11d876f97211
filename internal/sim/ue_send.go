package sim

import (
	"cmp"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
)

// Send sends any message, protected as the UE's state requires, and on a new
// connection if the UE is idle. A request starts its procedure.
func (ue *UE) Send(m nas.Message) {
	defer ue.ran.flush()
	ue.send(m)
}

// SendAs is Send under a security header of the caller's choice, nas.Plain
// included.
func (ue *UE) SendAs(header nas.SecurityHeader, m nas.Message) {
	defer ue.ran.flush()
	ue.sendAs(header, m)
}

// SendBytes protects any bytes as if they were a message, and sends them.
func (ue *UE) SendBytes(plain []byte) {
	defer ue.ran.flush()
	ue.transmit(ue.protect(ue.headerFor(nil), plain), nil, s1ap.RRCMOSignalling)
}

// SendPDU sends any bytes as they are. LastPDU gives some to replay.
func (ue *UE) SendPDU(pdu []byte) {
	defer ue.ran.flush()
	if h, _, err := nas.ReadHeader(pdu); err == nil && h.Type == nas.ServiceRequestHeader {
		ue.begin(RequestingService)
	}
	ue.transmit(pdu, nil, s1ap.RRCMOData)
}

// LastPDU is what the UE sent last, with its protection.
func (ue *UE) LastPDU() []byte { return ue.lastPDU }

func (ue *UE) send(m nas.Message) { ue.sendAs(ue.headerFor(m), m) }

// headerFor follows TS 24.301 4.4.5: nothing is ciphered as a whole until the
// network has shown, on this connection, that it has the keys.
func (ue *UE) headerFor(m nas.Message) nas.SecurityHeader {
	switch request, _ := m.(*nas.ControlPlaneServiceRequest); {
	case !ue.Security.IsValid():
		return nas.Plain
	case ue.secured:
		return nas.Ciphered
	case request != nil && len(request.ESM)+len(request.Container) > 0:
		return nas.PartlyCiphered
	}
	return nas.Integrity
}

func (ue *UE) sendAs(header nas.SecurityHeader, m nas.Message) {
	plain := ue.encode(m)
	if plain == nil {
		return
	}
	cause := ue.note(m, plain, header)
	ue.transmit(ue.protect(header, plain), m, cause)
}

func (ue *UE) encode(m nas.Message) []byte {
	if ue.OnSend != nil {
		ue.OnSend(m)
	}
	plain, err := nas.Append(nil, m)
	if err != nil {
		ue.ran.cannot(ue, "send: %w", err)
		return nil
	}
	return plain
}

func (ue *UE) protect(header nas.SecurityHeader, plain []byte) []byte {
	if header == nas.Plain {
		return plain
	}
	pdu, err := ue.Security.Protect(nil, header, plain)
	if err != nil {
		ue.ran.cannot(ue, "protect a message: %w", err)
	}
	return pdu
}

// note starts the procedure that a request asks for, remembers what the network
// must later echo, and returns the RRC cause that suits it (TS 24.301 annex D).
func (ue *UE) note(m nas.Message, plain []byte, header nas.SecurityHeader) s1ap.RRCCause {
	switch m := m.(type) {
	case *nas.AttachRequest:
		if ue.deregister(); ue.Service != nil {
			ue.Service.Detached()
		}
		ue.begin(Attaching)
		ue.request, ue.asked, ue.attachType = plain, m.Offer, m.Type
		ue.algorithms = m.Capability.Security(m.MSNetworkCapability)
		if esm, err := nas.Decode(m.ESM, nas.Uplink); err == nil {
			ue.noteESM(esm)
		}
		if m.Type == nas.EmergencyAttach {
			return s1ap.RRCEmergency
		}
	case *nas.TAURequest:
		ue.begin(Updating)
		ue.request, ue.asked, ue.wish = plain, m.Offer, m.MUSIM
		if m.Capability != nil {
			ue.algorithms = m.Capability.Security(m.MSNetworkCapability)
		}
	case *nas.ExtendedServiceRequest:
		ue.begin(RequestingService)
		if ue.wish = m.MUSIM; m.CSFBResponse != nil && *m.CSFBResponse == nas.CSFBRejected && m.UERequest == 0 {
			ue.Procedure = None // nothing answers it
		}
		return serviceCause(m.Type == nas.TerminatingCSFB || m.UERequest == nas.RejectPaging, m.Type == nas.EmergencyCSFB, m.LowPriority)
	case *nas.ControlPlaneServiceRequest:
		ue.begin(RequestingService)
		ue.wish = m.MUSIM
		return serviceCause(m.Terminating, false, m.LowPriority)
	case *nas.DetachRequest:
		ue.beginDetach(m)
	case *nas.SecurityModeComplete:
		if header != nas.Plain {
			ue.keyCount = ue.Security.Uplink
		}
	default:
		ue.noteESM(m)
	}
	return s1ap.RRCMOSignalling
}

func serviceCause(terminating, emergency, lowPriority bool) s1ap.RRCCause {
	switch {
	case terminating:
		return s1ap.RRCMTAccess
	case emergency:
		return s1ap.RRCEmergency
	case lowPriority:
		return s1ap.RRCDelayTolerant
	}
	return s1ap.RRCMOData
}

// begin is called before a request is protected. The next KeNB follows from
// that request's COUNT (TS 33.401 7.2.6.2).
func (ue *UE) begin(p Procedure) {
	if ue.crossedCount = nil; ue.Connected() && !ue.connection.hasContext {
		ue.crossedCount = new(ue.keyCount)
	}
	ue.Procedure, ue.Rejection, ue.keyCount = p, nil, ue.Security.Uplink
	ue.wish, ue.RestrictionResult = nas.MUSIM{}, 0
}

// transmit sends a PDU, which holds m unless that is nil. The UE's profile may
// override the cause.
func (ue *UE) transmit(pdu []byte, m nas.Message, cause s1ap.RRCCause) {
	if ue.Offer.LowPriority && (cause == s1ap.RRCMOSignalling || cause == s1ap.RRCMOData) {
		cause = s1ap.RRCDelayTolerant
	}
	if cause != s1ap.RRCMTAccess {
		cause = cmp.Or(ue.RRCCause, cause)
	}
	ue.transmitFor(pdu, m, cause)
}

func (ue *UE) transmitFor(pdu []byte, m nas.Message, cause s1ap.RRCCause) {
	if ue.OnPDU != nil {
		pdu = ue.OnPDU(pdu)
	}
	ue.lastPDU = append([]byte(nil), pdu...)
	if ue.Connected() {
		ue.connection.uplinkNAS(pdu)
		return
	}
	if outcome, wait := ue.ENB.requestAccess(ue, cause); outcome != accessGranted {
		ue.deniedAccess(outcome, wait)
		return
	}
	ue.noteGapCause(m, cause)
	ue.connection = ue.ENB.newConnection(ue)
	ue.connection.initialNAS(pdu, cause)
}
