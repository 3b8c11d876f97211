package s1ap

import (
	"reflect"
	"strconv"
)

// Procedure is the code of an elementary procedure (TS 36.413 9.3.6).
type Procedure uint8

// Outcome is a message's role in its procedure.
type Outcome uint8

// The roles of a message.
const (
	Initiating Outcome = iota
	Successful
	Unsuccessful
	outcomes
)

func (o Outcome) String() string { return nameOf(o, "initiating", "successful", "unsuccessful") }

// MarshalText writes the name.
func (o Outcome) MarshalText() ([]byte, error) { return []byte(o.String()), nil }

// Criticality tells a receiver what to do with something that it does not
// understand (TS 36.413 10.3.2).
type Criticality uint8

// The criticalities. Notify is "ignore and notify the sender".
const (
	Reject Criticality = iota
	Ignore
	Notify
)

func (c Criticality) String() string { return nameOf(c, "reject", "ignore", "notify") }

// MarshalText writes the name.
func (c Criticality) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

func nameOf[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return strconv.Itoa(int(v))
}

// roles holds a procedure's messages by outcome, as nil pointers.
type roles [outcomes]Message

func of[T any]() *T { return nil }

// procedures is TS 36.413 9.3.2, by procedure code.
var procedures = [...]struct {
	criticality Criticality
	messages    roles
}{
	0:  {Reject, roles{of[HandoverRequired](), of[HandoverCommand](), of[HandoverPreparationFailure]()}},
	1:  {Reject, roles{of[HandoverRequest](), of[HandoverRequestAcknowledge](), of[HandoverFailure]()}},
	2:  {Ignore, roles{of[HandoverNotify]()}},
	3:  {Reject, roles{of[PathSwitchRequest](), of[PathSwitchRequestAcknowledge](), of[PathSwitchRequestFailure]()}},
	4:  {Reject, roles{of[HandoverCancel](), of[HandoverCancelAcknowledge]()}},
	5:  {Reject, roles{of[ERABSetupRequest](), of[ERABSetupResponse]()}},
	6:  {Reject, roles{of[ERABModifyRequest](), of[ERABModifyResponse]()}},
	7:  {Reject, roles{of[ERABReleaseCommand](), of[ERABReleaseResponse]()}},
	8:  {Ignore, roles{of[ERABReleaseIndication]()}},
	9:  {Reject, roles{of[InitialContextSetupRequest](), of[InitialContextSetupResponse](), of[InitialContextSetupFailure]()}},
	10: {Ignore, roles{of[Paging]()}},
	11: {Ignore, roles{of[DownlinkNASTransport]()}},
	12: {Ignore, roles{of[InitialUEMessage]()}},
	13: {Ignore, roles{of[UplinkNASTransport]()}},
	14: {Reject, roles{of[Reset](), of[ResetAcknowledge]()}},
	15: {Ignore, roles{of[ErrorIndication]()}},
	16: {Ignore, roles{of[NASNonDeliveryIndication]()}},
	17: {Reject, roles{of[S1SetupRequest](), of[S1SetupResponse](), of[S1SetupFailure]()}},
	18: {Ignore, roles{of[UEContextReleaseRequest]()}},
	19: {Ignore, roles{of[DownlinkS1CDMA2000Tunnelling]()}},
	20: {Ignore, roles{of[UplinkS1CDMA2000Tunnelling]()}},
	21: {Reject, roles{of[UEContextModificationRequest](), of[UEContextModificationResponse](), of[UEContextModificationFailure]()}},
	22: {Ignore, roles{of[UECapabilityInfoIndication]()}},
	23: {Reject, roles{of[UEContextReleaseCommand](), of[UEContextReleaseComplete]()}},
	24: {Ignore, roles{of[ENBStatusTransfer]()}},
	25: {Ignore, roles{of[MMEStatusTransfer]()}},
	29: {Reject, roles{of[ENBConfigurationUpdate](), of[ENBConfigurationUpdateAcknowledge](), of[ENBConfigurationUpdateFailure]()}},
	30: {Reject, roles{of[MMEConfigurationUpdate](), of[MMEConfigurationUpdateAcknowledge](), of[MMEConfigurationUpdateFailure]()}},
	34: {Ignore, roles{of[OverloadStart]()}},
	35: {Reject, roles{of[OverloadStop]()}},
	40: {Ignore, roles{of[ENBConfigurationTransfer]()}},
	41: {Ignore, roles{of[MMEConfigurationTransfer]()}},
	54: {Reject, roles{of[ConnectionEstablishmentIndication]()}},
	55: {Reject, roles{of[UEContextSuspendRequest]()}},
	56: {Reject, roles{Initiating: of[UEContextResumeRequest](), Unsuccessful: of[UEContextResumeFailure]()}},
	63: {Reject, roles{of[UERadioCapabilityIDMappingRequest](), of[UERadioCapabilityIDMappingResponse]()}},
}

// prototype returns a nil pointer of a message's type, or nil if it has none.
func prototype(p Procedure, o Outcome) Message {
	if int(p) >= len(procedures) || o >= outcomes {
		return nil
	}
	return procedures[p].messages[o]
}

// headers is procedures turned inside out.
var headers = func() map[reflect.Type]Header {
	byType := map[reflect.Type]Header{}
	for code, p := range procedures {
		for outcome, m := range p.messages {
			if m != nil {
				byType[reflect.TypeOf(m)] = Header{Procedure(code), Outcome(outcome), p.criticality}
			}
		}
	}
	return byType
}()
