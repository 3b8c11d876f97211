package sim

import (
	"errors"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
)

// keys is a UE's security state beside its current context.
type keys struct {
	secured    bool       // the network has proved its keys on this connection
	challenge  *challenge // answered, and not yet taken into use
	request    []byte     // the last ATTACH or TRACKING AREA UPDATE REQUEST
	lastPDU    []byte
	algorithms nas.SecurityCapability // as it last told the network
	keyCount   security.Count         // from which the next KeNB follows
	// crossedCount is the keyCount before a request on an existing connection,
	// which an Initial Context Setup may have crossed.
	crossedCount *security.Count
	chain        keyChain
}

type challenge struct {
	ksi   nas.KSI
	rand  lte.RAND
	res   lte.Octets
	kasme lte.Key256
}

func (ue *UE) ksi() nas.KSI {
	if ue.Security.IsValid() {
		return ue.Security.KSI
	}
	return nas.NoKey
}

// identify is TS 24.301 5.4.4.3.
func (ue *UE) identify(m *nas.IdentityRequest) {
	var id nas.Identity
	switch {
	case m.Type == nas.IdentityIMSI:
		id.IMSI = ue.IMSI
	case m.Type == nas.IdentityIMEI:
		id.IMEI = ue.IMEI()
	case m.Type == nas.IdentityIMEISV:
		id.IMEI = ue.IMEISV
	case ue.hasGUTI():
		id.TMSI = new(ue.guti.MTMSI)
	}
	ue.send(&nas.IdentityResponse{Identity: id})
}

// IMEI is the IMEISV without its version, and with the spare digit that is sent
// in place of a check digit (TS 23.003 6.2.1).
func (ue *UE) IMEI() lte.IMEI { return ue.IMEISV[:min(len(ue.IMEISV), 14)] + "0" }

// authenticate runs the USIM, unless the challenge is a repeat (5.4.2.3).
func (ue *UE) authenticate(m *nas.AuthenticationRequest) {
	if !m.KSI.HasKey() {
		ue.ran.violation(ue, "AUTHENTICATION REQUEST gives its keys no KSI")
	}
	if m.KSI == ue.ksi() && ue.secured {
		ue.ran.violation(ue, "AUTHENTICATION REQUEST gives its keys the KSI that is in use")
	}
	if ue.challenge == nil || ue.challenge.rand != m.RAND {
		result, err := ue.USIM.Authenticate(m.RAND, m.AUTN)
		if err != nil {
			ue.send(authenticationFailure(err))
			return
		}
		ue.challenge = &challenge{m.KSI, m.RAND, result.RES[:], security.KASME(result.CK, result.IK, ue.TAI().PLMN, m.AUTN)}
	}
	ue.send(&nas.AuthenticationResponse{RES: ue.challenge.res})
}

func authenticationFailure(err error) *nas.AuthenticationFailure {
	var stale *aka.SyncFailure
	switch {
	case errors.As(err, &stale):
		return &nas.AuthenticationFailure{Cause: nas.SynchFailure, AUTS: &stale.AUTS}
	case errors.Is(err, aka.ErrNotEPS):
		return &nas.AuthenticationFailure{Cause: nas.NonEPSAuthenticationUnacceptable}
	}
	return &nas.AuthenticationFailure{Cause: nas.MACFailure}
}

// takeSecurityMode is 5.4.3.3 and 5.4.3.5.
func (ue *UE) takeSecurityMode(m *nas.SecurityModeCommand, pdu []byte) {
	reject := func(cause nas.EMMCause, format string, args ...any) {
		ue.ran.violation(ue, "SECURITY MODE COMMAND "+format, args...)
		ue.send(&nas.SecurityModeReject{Cause: cause})
	}
	null := m.Algorithms.Integrity == nas.EIA0
	context := ue.contextFor(m)
	switch _, _, err := context.Open(nil, pdu); {
	case err != nil:
		reject(nas.SecurityModeRejected, "fails its check: %v", err)
		return
	case null && ue.attachType != nas.EmergencyAttach && ue.attachType != nas.RLOSAttach && !ue.hasEmergencyPDN():
		reject(nas.SecurityModeRejected, "selects EIA0 without an emergency")
		return
	case m.Replayed != ue.algorithms:
		reject(nas.SecurityCapabilitiesMismatch, "replays capabilities %x, not %x", m.Replayed.Octets[:m.Replayed.Len], ue.algorithms.Octets[:ue.algorithms.Len])
		return
	case !null && (!ue.algorithms.HasEIA(m.Algorithms.Integrity) || !ue.algorithms.HasEEA(m.Algorithms.Ciphering)):
		reject(nas.SecurityModeRejected, "selects %v, which the UE lacks", m.Algorithms)
		return
	}
	ue.Security, ue.challenge, ue.secured = context, nil, true
	answer := &nas.SecurityModeComplete{}
	if m.WantIMEISV {
		answer.IMEISV = ue.IMEISV
	}
	if m.WantRadioCapabilityID {
		if !ue.usesRACS() {
			ue.ran.violation(ue, "a radio capability ID is asked for without RACS")
		}
		answer.RadioCapabilityID = ue.RadioCapabilityID()
	}
	if m.HashMME != nil && *m.HashMME != security.HashMME(ue.request) {
		ue.ran.violation(ue, "SECURITY MODE COMMAND has a HashMME that is not that of the request")
		answer.ReplayedMessage = ue.request
	}
	ue.sendAs(nas.CipheredNewContext, answer)
}

func (ue *UE) contextFor(m *nas.SecurityModeCommand) security.Context {
	switch {
	case ue.challenge != nil && ue.challenge.ksi == m.KSI:
		return security.New(security.UE, m.KSI, ue.challenge.kasme, m.Algorithms)
	case m.Algorithms.Integrity == nas.EIA0: // each end makes up a KASME (TS 33.401 15.2.2.2)
		return security.New(security.UE, m.KSI, lte.Key256{}, m.Algorithms)
	case ue.Security.IsValid() && ue.Security.KSI == m.KSI:
		return ue.Security.WithAlgorithms(m.Algorithms)
	}
	return security.Context{}
}
