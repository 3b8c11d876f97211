package policy

import (
	"cmp"
	"fmt"

	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/subscription"
)

// FromHSS is the reason behind an error from the HSS.
func FromHSS(err error) *Reason {
	cause := nas.EMMCause(subscription.CauseOf(err))
	if cause == nas.NetworkFailure {
		return HSSUnavailable.Because(err)
	}
	return HSSRefused.Because(err).WithEMM(cause)
}

// esmCauses is TS 29.274 annex C, as far as it names a cause other than #30.
var esmCauses = map[gtpv2.Cause]nas.ESMCause{
	gtpv2.ServiceNotSupported:        nas.ESMServiceOptionNotSupported,
	gtpv2.SystemFailure:              nas.ESMServiceOptionOutOfOrder,
	gtpv2.NoResources:                nas.ESMInsufficientResources,
	gtpv2.UnknownAPN:                 nas.ESMUnknownAPN,
	gtpv2.PDNTypeNotSupported:        nas.ESMUnknownPDNType,
	gtpv2.AddressesOccupied:          nas.ESMInsufficientResources,
	gtpv2.NoMemory:                   nas.ESMInsufficientResources,
	gtpv2.UserAuthenticationFailed:   nas.ESMUserAuthenticationFailed,
	gtpv2.APNAccessDenied:            nas.ESMServiceOptionNotSubscribed,
	gtpv2.RemotePeerNotResponding:    nas.ESMServiceOptionOutOfOrder,
	gtpv2.APNRestrictionIncompatible: nas.ESMAPNRestrictionIncompatible,
	gtpv2.APNCongestion:              nas.ESMInsufficientResources,
	gtpv2.MultiplePDNsNotAllowed:     nas.ESMMultiplePDNsForAPNNotAllowed,
	gtpv2.EntityCongestion:           nas.ESMInsufficientResources,
}

// FromGateway is the reason behind the outcome of an S11 request.
func FromGateway(answer gtpv2.Message, err error) *Reason {
	if err != nil {
		return GatewayUnavailable.Because(err)
	}
	cause := gtpv2.CauseOf(answer)
	if cause.OK() {
		return OK
	}
	return GatewayRefused.Because(fmt.Errorf("%s: %v", answer.Type(), cause)).WithESM(cmp.Or(esmCauses[cause], GatewayRefused.ESM))
}

// gtpCauses passes on what a UE has found wrong with a TFT (TS 29.274 8.4).
var gtpCauses = map[nas.ESMCause]gtpv2.Cause{
	nas.ESMSemanticErrorInTFT:       gtpv2.TFTSemanticError,
	nas.ESMSyntacticalErrorInTFT:    gtpv2.TFTSyntaxError,
	nas.ESMSemanticErrorInFilter:    gtpv2.FilterSemanticError,
	nas.ESMSyntacticalErrorInFilter: gtpv2.FilterSyntaxError,
}

// FromUE is the reason behind a UE's answer to a request about a bearer. A
// refusal keeps the UE's ESM cause.
func FromUE(answer nas.Message) *Reason {
	var cause nas.ESMCause
	switch m := answer.(type) {
	case *nas.ActivateDefaultBearerReject:
		cause = m.Cause
	case *nas.ActivateDedicatedBearerReject:
		cause = m.Cause
	case *nas.ModifyBearerReject:
		cause = m.Cause
	default:
		return OK
	}
	why := UERefused.Because(fmt.Errorf("%v: %v", answer.MessageType(), cause))
	why.ESM, why.GTP = cause, cmp.Or(gtpCauses[cause], why.GTP)
	return why
}

// MayBackOff reports whether the PDN CONNECTIVITY REJECT for a reason may carry
// T3396 (TS 24.301 6.5.1.4.1). Only a refusal of the APN does: a fault must not
// outlast its repair.
func MayBackOff(r *nas.PDNConnectivityRequest, why *Reason) bool {
	switch why.ESM {
	case nas.ESMUnknownPDNType, nas.ESMIPv4OnlyAllowed, nas.ESMIPv6OnlyAllowed, nas.ESMPDNConnectionDoesNotExist:
		return false
	}
	return why.EMM == nas.ESMFailure && !why.Is(ProtocolError) && !IsEmergency(r)
}
