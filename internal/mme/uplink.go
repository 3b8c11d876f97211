package mme

import (
	"errors"

	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// uplink takes a NAS PDU from an open connection (TS 24.301 4.4.4.3).
func (u *ue) uplink(m *s1ap.UplinkNASTransport) {
	c, pdu := u.conn, m.NAS
	header, _, err := nas.ReadHeader(pdu)
	switch p := u.procedure; {
	case err == nil && header.Type == nas.CipheredNewContext && p != nil && p.securing != nil && p.securing.fresh.IsValid():
		p.securing.complete(pdu)
	case !c.Secured:
		u.fromStranger(pdu, 0)
	case err != nil:
		u.m.metrics.drop("nas", "malformed")
	default:
		plain, ok := u.verify(header, pdu)
		if !ok {
			u.discard(header)
			return
		}
		c.moveWithin(m)
		if c.Admitted && c.location != u.Location && c.location.TAI == u.Location.TAI {
			u.locate() // another cell of its eNodeB, which a PGW may want to hear of
		}
		u.fromUE(header, plain)
	}
}

// verify checks a PDU against the UE's keys, and returns the plain message in
// it. Only success uses up a COUNT.
func (u *ue) verify(header nas.Header, pdu []byte) (plain []byte, ok bool) {
	if header.Type == nas.ServiceRequestHeader {
		_, err := u.Security.VerifyServiceRequest(pdu)
		return nil, err == nil
	}
	plain, _, err := u.Security.Open(nil, pdu)
	return plain, err == nil
}

func (u *ue) discard(header nas.Header) {
	u.m.metrics.drop("nas", policy.Unverified.Name)
	if header.Type == nas.ServiceRequestHeader {
		u.record(kindService, policy.Unverified)
	}
}

// fromUE handles a verified message.
func (u *ue) fromUE(header nas.Header, plain []byte) {
	u.keysInDoubt = u.keysInDoubt && u.procedure != nil && u.procedure.securing != nil
	u.heardInCS()
	if header.Type == nas.ServiceRequestHeader {
		u.serviceRequest()
		return
	}
	message, err := nas.Decode(plain, nas.Uplink)
	if err != nil {
		u.malformed(err)
		return
	}
	switch m := message.(type) {
	case *nas.ExtendedServiceRequest:
		u.extendedServiceRequest(m, plain)
	case *nas.ControlPlaneServiceRequest:
		u.controlPlaneServiceRequest(m, plain)
	case *nas.TAURequest:
		u.tauRequest(m, plain)
	case *nas.AttachRequest:
		u.attachRequest(m, plain)
	case *nas.DetachRequest:
		u.detachRequest(m)
	default:
		// Only a message that can open a connection may come unciphered (4.4.5).
		if !header.Type.IsCiphered() && u.Security.Algorithms.Ciphering != nas.EEA0 {
			u.discard(header)
			return
		}
		u.inDialogue(message)
	}
}

// inDialogue handles a message that needs a connection to be open already.
func (u *ue) inDialogue(message nas.Message) {
	if u.answer(message) {
		return
	}
	switch m := message.(type) {
	case *nas.EMMStatus:
		u.m.log.Info("the UE reports an error", u.identify(zap.Stringer("cause", m.Cause))...)
	case *nas.SecurityModeComplete: // to a command sent twice; KeNB follows from the last (TS 33.401 7.2.6.2)
		u.keyFromRequest()
	case *nas.UplinkNASTransport:
		u.uplinkSMS(m)
	case nas.ESMMessage:
		u.sessionManagement(m)
	default: // most often a second answer to a request that was sent twice
		u.m.metrics.drop("nas", "unexpected")
	}
}

func (u *ue) sessionManagement(message nas.ESMMessage) {
	_, status := message.(*nas.ESMStatus)
	attaching := u.procedure != nil && u.procedure.kind == kindAttach
	if u.State != ctx.Registered && !attaching && !status {
		u.sendNAS(&nas.ESMStatus{ESMHeader: *message.Header(), Cause: nas.ESMMessageNotCompatible})
		return
	}
	admitted := func(k kind) bool {
		why := u.admitUnasked(message)
		if !why.OK() {
			u.record(k, why)
			u.sendNAS(esmRefusal(message.MessageType(), *message.Header(), why.ESM))
		}
		return why.OK()
	}
	switch m := message.(type) {
	case *nas.PDNConnectivityRequest:
		if admitted(kindPDNConnect) {
			u.pdnConnectivityRequest(m)
		}
	case *nas.PDNDisconnectRequest:
		if admitted(kindPDNDisconnect) {
			u.pdnDisconnectRequest(m)
		}
	case *nas.ESMDataTransport:
		if admitted(kindControlPlaneService) {
			u.uplinkData(m)
		}
	case *nas.BearerAllocationRequest, *nas.BearerModificationRequest:
		u.record(kindBearerResource, policy.NotOffered)
		u.sendNAS(esmRefusal(message.MessageType(), *message.Header(), policy.NotOffered.ESM))
	case *nas.ESMStatus:
		u.m.log.Info("the UE reports an error", u.identify(zap.Stringer("cause", m.Cause))...)
		if m.Cause == nas.ESMInvalidEBI { // 6.7
			u.dropBearers(lte.EBISet(0).With(m.EBI))
		}
	default:
		u.m.metrics.drop("nas", "unexpected")
	}
}

// fromStranger handles the few messages that may be acted on unverified
// (TS 24.301 4.4.4.3). claim is the M-TMSI whose check it failed, if any.
func (u *ue) fromStranger(pdu []byte, claim lte.MTMSI) {
	header, plain, err := nas.ReadHeader(pdu)
	if header.Type == nas.ServiceRequestHeader {
		if err != nil { // 5.6.1.7 b
			u.refuseService(kindService, policy.ProtocolError.Because(err).WithEMM(nas.InvalidMandatoryInformation))
		} else {
			u.unverifiedServiceRequest(header, pdu, claim)
		}
		return
	}
	var message nas.Message
	if err == nil {
		message, err = nas.Decode(plain, nas.Uplink)
	}
	switch m := message.(type) {
	case nil:
		if header.Type.IsCiphered() {
			u.discard(header)
		} else {
			u.malformed(err)
		}
	case *nas.AttachRequest:
		u.attachRequest(m, plain)
	case *nas.TAURequest:
		u.unverifiedTAU(m, plain)
	case *nas.ExtendedServiceRequest:
		u.unverifiedExtended(m, plain, claim)
	case *nas.ControlPlaneServiceRequest:
		u.unverifiedControlPlane(m, plain, claim)
	case *nas.DetachRequest:
		u.unverifiedDetach(m, plain, claim)
	case *nas.IdentityResponse, *nas.AuthenticationResponse, *nas.AuthenticationFailure, *nas.SecurityModeReject:
		u.inDialogue(message)
	default:
		u.discard(header)
	}
}

// malformed gives a message the answer of TS 24.301 clause 7.
func (u *ue) malformed(err error) {
	u.m.metrics.drop("nas", "malformed")
	u.m.log.Info("malformed NAS message", u.identify(zap.Error(err))...)
	fault, _ := errors.AsType[*nas.Error](err)
	if fault == nil || fault.Ignore() {
		return
	}
	refuse := func(k kind, reject nas.Message) {
		u.record(k, policy.ProtocolError.Because(err))
		u.sendNAS(reject)
	}
	switch t := fault.Type; {
	case t == nas.TypeEMMStatus || t == nas.TypeESMStatus: // or the two ends could go on for ever
	case fault.Protocol == nas.ESM:
		u.sendNAS(esmRefusal(t, nas.ESMHeader{EBI: fault.EBI, PTI: fault.PTI}, fault.ESMCause()))
	case t == nas.TypeAttachRequest:
		refuse(kindAttach, &nas.AttachReject{Cause: fault.Cause})
	case t == nas.TypeTAURequest:
		refuse(kindTAU, &nas.TAUReject{Cause: fault.Cause})
	case t == nas.TypeExtendedServiceRequest:
		refuse(kindExtendedService, &nas.ServiceReject{Cause: fault.Cause})
	case t == nas.TypeControlPlaneServiceRequest:
		refuse(kindControlPlaneService, &nas.ServiceReject{Cause: fault.Cause})
	default:
		u.sendNAS(&nas.EMMStatus{Cause: fault.Cause})
	}
}

// esmRefusal is the reject that answers a request, or else a status (7.3, 7.5.3).
func esmRefusal(request nas.MessageType, header nas.ESMHeader, cause nas.ESMCause) nas.Message {
	transaction := nas.ESMHeader{PTI: header.PTI}
	switch request {
	case nas.TypePDNConnectivityRequest:
		return &nas.PDNConnectivityReject{ESMHeader: transaction, Cause: cause}
	case nas.TypePDNDisconnectRequest:
		return &nas.PDNDisconnectReject{ESMHeader: transaction, Cause: cause}
	case nas.TypeBearerAllocationRequest:
		return &nas.BearerAllocationReject{ESMHeader: transaction, Cause: cause}
	case nas.TypeBearerModificationRequest:
		return &nas.BearerModificationReject{ESMHeader: transaction, Cause: cause}
	}
	return &nas.ESMStatus{ESMHeader: header, Cause: cause}
}

// checkTransaction screens the header of a UE's session management request (7.3.1, 7.3.2).
func checkTransaction(header nas.ESMHeader) *policy.Reason {
	switch {
	case header.PTI == nas.NoPTI || header.PTI == nas.ReservedPTI:
		return policy.ProtocolError.WithESM(nas.ESMInvalidPTI).WithEMM(nas.ESMFailure)
	case header.EBI != 0:
		return policy.ProtocolError.WithESM(nas.ESMInvalidEBI).WithEMM(nas.ESMFailure)
	}
	return policy.OK
}
