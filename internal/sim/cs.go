package sim

import (
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sim/service"
)

// CSDomain is what a UE knows of the circuit-switched domain.
type CSDomain struct {
	LAI  lte.LAI    // of the last combined accept
	TMSI *lte.MTMSI // nil: the VLR has given none

	Notification *nas.CSServiceNotification // the latest that it has heard
	Fallbacks    int                        // times that the radio has sent it to another RAT
	Reselections int                        // times that its state machine has gone there unaided
}

// CallAnswer is what a UE's user does about a CS call.
type CallAnswer uint8

// The answers. IgnoreCalls leaves AnswerCall or RefuseCall to the scenario.
const (
	AcceptCalls CallAnswer = iota
	RefuseCalls
	IgnoreCalls
)

// takeCS keeps the CS identities of an accept (TS 24.301 5.5.1.3.4.2, 5.5.3.3.4.2).
func (ue *UE) takeCS(grant nas.Grant) {
	if grant.LAI != nil {
		ue.CS.LAI = *grant.LAI
	}
	if grant.MSIdentity != nil {
		ue.CS.TMSI = grant.MSIdentity.TMSI
	}
}

// Dial asks for a mobile originating fallback: to cdma2000 1x if the profile
// says so, which the request does not show (5.6.1.2).
func (ue *UE) Dial() { ue.call(nas.OriginatingCSFB, false) }

// DialEmergency is Dial for an emergency call.
func (ue *UE) DialEmergency() { ue.call(nas.EmergencyCSFB, false) }

// AnswerCall asks for a mobile terminating fallback.
func (ue *UE) AnswerCall() { ue.call(nas.TerminatingCSFB, false) }

// RefuseCall tells the network that the user does not want a CS call.
func (ue *UE) RefuseCall() { ue.call(nas.TerminatingCSFB, true) }

func (ue *UE) call(t nas.ServiceType, refused bool) {
	if ue.Service == nil {
		ue.ExtendedServiceRequest(t, func(m *nas.ExtendedServiceRequest) {
			if refused {
				m.CSFBResponse = new(nas.CSFBRejected)
			}
		})
		return
	}
	n := service.Need{Trigger: service.OriginatingCall, Emergency: t == nas.EmergencyCSFB, Refused: refused}
	switch terminating := t == nas.TerminatingCSFB; {
	case terminating && ue.OneX && !refused:
		n.Trigger = service.Terminating1x
	case terminating:
		n.Trigger = service.TerminatingCall
	case ue.OneX:
		n.Trigger = service.Originating1x
	}
	ue.Need(n)
}

// called is a CS page or a CS SERVICE NOTIFICATION (5.6.2.3).
func (ue *UE) called() {
	switch ue.Calls {
	case AcceptCalls:
		ue.AnswerCall()
	case RefuseCalls:
		ue.RefuseCall()
	}
}
