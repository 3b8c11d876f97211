package sim

import (
	"cmp"
	"slices"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
	"reveille/internal/sim/service"
)

// Procedure is a mobility management procedure that a UE starts.
type Procedure string

// The procedures.
const (
	None              Procedure = ""
	Attaching         Procedure = "attach"
	Updating          Procedure = "tracking area update"
	RequestingService Procedure = "service request"
	Detaching         Procedure = "detach"
)

// UE is a device with its USIM.
type UE struct {
	Profile

	// IgnorePaging leaves pages unanswered, though counted.
	IgnorePaging bool
	// Calls is its answer to a CS page or a CS SERVICE NOTIFICATION.
	Calls CallAnswer
	// RefuseBearers, if set, is its answer to the activation or modification
	// of any bearer.
	RefuseBearers nas.ESMCause
	// OnSend may change a message before it is encoded, and OnPDU may replace
	// it once it is protected.
	OnSend func(nas.Message)
	OnPDU  func(pdu []byte) []byte
	// OnReceive sees each message that has passed its security checks, and
	// returns false to have the UE ignore it.
	OnReceive func(nas.Message) bool

	// Service is the state machine that it obeys, and nil until Obey.
	Service *service.EPS

	ENB        *ENB // where it camps
	Registered bool
	Combined   bool      // registered for CS services too
	Procedure  Procedure // that awaits its outcome
	// Rejection is the reject, or the network's DETACH REQUEST, that has come
	// since the UE last asked for something.
	Rejection nas.Message
	// HandoverFailure is why the last handover failed, if it did.
	HandoverFailure s1ap.Cause

	// What the network has granted.
	TAIs     nas.TAIList
	T3412    time.Duration // extended or not; zero: off
	Grant    nas.Grant     // of the last accept
	UEAMBR   lte.Rates     // as the eNodeB was last told
	Security security.Context
	// AssignedIDs has the radio capability ID that each network gave it.
	AssignedIDs map[lte.PLMN]nas.RadioCapabilityID
	// RestrictionResult is the answer to the paging restriction in its last request.
	RestrictionResult nas.RestrictionResult

	Pages      int      // that it has heard
	VoicePages int      // those of them with the paging cause
	Pongs      int      // answers to its pings
	Inbox      []Packet // the latest user data
	CS         CSDomain
	SMS        ShortMessages

	ran        *RAN
	guti       lte.GUTI
	connection *connection
	idleSince  time.Time
	registration
	keys
	sessions
	serviceGap
	wish    nas.MUSIM // in its last request
	waiting []func()  // for a service request to succeed
	pings   uint16
}

// NewUE returns a UE that camps on e and has yet to attach.
func (e *ENB) NewUE(p Profile) *UE {
	p.IMEISV = cmp.Or(p.IMEISV, defaultIMEISV)
	p.Capability = cmp.Or(p.Capability, DefaultCapability)
	if p.RadioCapability == nil && !e.NBIoT {
		p.RadioCapability = radioCapability
	}
	ue := &UE{Profile: p, ENB: e, ran: e.ran}
	e.ran.byIMSI[p.IMSI] = ue
	return ue
}

func (ue *UE) String() string { return "UE " + cmp.Or(ue.IMSI.String(), string(ue.IMEISV)) }

// GUTI is its temporary identity, or zero.
func (ue *UE) GUTI() lte.GUTI { return ue.guti }

// SetGUTI replaces its temporary identity, as another network might have. With
// zero, it attaches by IMSI.
func (ue *UE) SetGUTI(guti lte.GUTI) {
	if ue.ran.bySTMSI[ue.guti.STMSI()] == ue {
		delete(ue.ran.bySTMSI, ue.guti.STMSI())
	}
	if ue.guti = guti; ue.hasGUTI() && ue.ran.bySTMSI[guti.STMSI()] == nil {
		ue.ran.bySTMSI[guti.STMSI()] = ue
	}
}

func (ue *UE) hasGUTI() bool { return ue.guti != lte.GUTI{} }

// Connected reports whether it has a radio connection.
func (ue *UE) Connected() bool { return ue.connection != nil }

// IDs names its S1 connection, and is zero while it is idle.
func (ue *UE) IDs() s1ap.IDs {
	if ue.connection == nil {
		return s1ap.IDs{}
	}
	return ue.connection.IDs
}

// TAI is where it is.
func (ue *UE) TAI() lte.TAI { return ue.taiAt(ue.ENB) }

func (ue *UE) taiAt(e *ENB) lte.TAI { return lte.TAI{PLMN: cmp.Or(ue.PLMN, e.PLMNs[0]), TAC: e.TAC} }

// InArea reports whether it is in a tracking area of its list.
func (ue *UE) InArea() bool { return slices.Contains(ue.TAIs, ue.TAI()) }

// RAT is its radio access type.
func (ue *UE) RAT() lte.RAT {
	switch {
	case ue.ENB.NBIoT:
		return lte.NBIoT
	case ue.LTEM:
		return lte.LTEM
	}
	return lte.EUTRAN
}

// UsesControlPlane reports whether it was granted data over NAS.
func (ue *UE) UsesControlPlane() bool {
	return ue.Capability.Has(nas.CanControlPlaneCIoT) && ue.Grant.Features.Has(nas.FeatureControlPlaneCIoT)
}

// MoveTo camps on another eNodeB and tells nobody. A connection is left behind
// as by LoseRadio.
func (ue *UE) MoveTo(e *ENB) {
	if ue.Service != nil {
		defer ue.ran.flush()
	}
	ue.ENB = e
	if ue.Connected() {
		ue.enterIdle()
	} else if ue.Service != nil {
		ue.Service.Retry()
	}
}

// LoseRadio makes the UE idle while its eNodeB keeps the S1 connection.
func (ue *UE) LoseRadio() {
	if ue.Connected() {
		ue.enterIdle()
	}
}

// enterIdle also ends whatever procedure was running (TS 24.301 5.3.1.2).
func (ue *UE) enterIdle() {
	if ue.leaveConnection(); ue.Service != nil {
		ue.Service.Released()
	}
	ue.dropWaiting()
}

func (ue *UE) leaveConnection() {
	if ue.Procedure == Detaching {
		ue.detached()
	}
	ue.startServiceGap()
	ue.connection, ue.idleSince, ue.Procedure = nil, ue.ran.config.Clock.Now(), None
	ue.secured = false
	clear(ue.requests)
}

// deregister keeps the GUTI and the keys, for the next attach.
func (ue *UE) deregister() {
	ue.Registered, ue.Combined, ue.Grant, ue.waiting = false, false, nas.Grant{}, nil
	clear(ue.bearers[:])
}

func (ue *UE) forgetIdentity() {
	ue.deregister()
	ue.SetGUTI(lte.GUTI{})
	ue.TAIs, ue.Security, ue.challenge = nil, security.Context{}, nil
}
