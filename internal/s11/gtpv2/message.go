package gtpv2

import "fmt"

// Message is a pointer to one of this package's message structs.
type Message interface {
	Type() Type
	describe(*codec)
}

// Type is a message type (6.1).
type Type uint8

// The message types that have a struct.
const (
	TypeEchoRequest                      Type = 1
	TypeEchoResponse                     Type = 2
	TypeVersionNotSupported              Type = 3
	TypeCreateSessionRequest             Type = 32
	TypeCreateSessionResponse            Type = 33
	TypeModifyBearerRequest              Type = 34
	TypeModifyBearerResponse             Type = 35
	TypeDeleteSessionRequest             Type = 36
	TypeDeleteSessionResponse            Type = 37
	TypeChangeNotificationRequest        Type = 38
	TypeChangeNotificationResponse       Type = 39
	TypeModifyBearerCommand              Type = 64
	TypeModifyBearerFailureIndication    Type = 65
	TypeDeleteBearerCommand              Type = 66
	TypeDeleteBearerFailureIndication    Type = 67
	TypeBearerResourceCommand            Type = 68
	TypeBearerResourceFailureIndication  Type = 69
	TypeDownlinkDataFailureIndication    Type = 70
	TypeCreateBearerRequest              Type = 95
	TypeCreateBearerResponse             Type = 96
	TypeUpdateBearerRequest              Type = 97
	TypeUpdateBearerResponse             Type = 98
	TypeDeleteBearerRequest              Type = 99
	TypeDeleteBearerResponse             Type = 100
	TypeIdentificationRequest            Type = 128
	TypeIdentificationResponse           Type = 129
	TypeContextRequest                   Type = 130
	TypeContextResponse                  Type = 131
	TypeForwardRelocationRequest         Type = 133
	TypeForwardRelocationResponse        Type = 134
	TypeSuspendNotification              Type = 162
	TypeSuspendAcknowledge               Type = 163
	TypeResumeNotification               Type = 164
	TypeResumeAcknowledge                Type = 165
	TypeCreateIndirectForwardingRequest  Type = 166
	TypeCreateIndirectForwardingResponse Type = 167
	TypeDeleteIndirectForwardingRequest  Type = 168
	TypeDeleteIndirectForwardingResponse Type = 169
	TypeReleaseAccessBearersRequest      Type = 170
	TypeReleaseAccessBearersResponse     Type = 171
	TypeDownlinkDataNotification         Type = 176
	TypeDownlinkDataAcknowledge          Type = 177
	TypeModifyAccessBearersRequest       Type = 211
	TypeModifyAccessBearersResponse      Type = 212
)

// Role is the part that a message plays in a transaction (4.2.5).
type Role uint8

// The roles. A type that this package does not know has none.
const (
	Request Role = iota + 1 // expects a response
	Command                 // expects a request, or a failure indication
	Reply                   // answers one of those two
	OneWay                  // expects nothing
)

const (
	withRecovery    = true
	withoutRecovery = false
)

var catalogue = [256]struct {
	name     string
	role     Role
	recovery bool
	create   func() Message
}{
	TypeEchoRequest:                      {"Echo Request", Request, withRecovery, create[EchoRequest]},
	TypeEchoResponse:                     {"Echo Response", Reply, withRecovery, create[EchoResponse]},
	TypeVersionNotSupported:              {"Version Not Supported Indication", Reply, withoutRecovery, create[VersionNotSupported]},
	TypeCreateSessionRequest:             {"Create Session Request", Request, withRecovery, create[CreateSessionRequest]},
	TypeCreateSessionResponse:            {"Create Session Response", Reply, withRecovery, create[CreateSessionResponse]},
	TypeModifyBearerRequest:              {"Modify Bearer Request", Request, withRecovery, create[ModifyBearerRequest]},
	TypeModifyBearerResponse:             {"Modify Bearer Response", Reply, withRecovery, create[ModifyBearerResponse]},
	TypeDeleteSessionRequest:             {"Delete Session Request", Request, withoutRecovery, create[DeleteSessionRequest]},
	TypeDeleteSessionResponse:            {"Delete Session Response", Reply, withRecovery, create[DeleteSessionResponse]},
	TypeChangeNotificationRequest:        {"Change Notification Request", Request, withoutRecovery, create[ChangeNotificationRequest]},
	TypeChangeNotificationResponse:       {"Change Notification Response", Reply, withoutRecovery, create[ChangeNotificationResponse]},
	TypeModifyBearerCommand:              {"Modify Bearer Command", Command, withoutRecovery, create[ModifyBearerCommand]},
	TypeModifyBearerFailureIndication:    {"Modify Bearer Failure Indication", Reply, withRecovery, create[ModifyBearerFailureIndication]},
	TypeDeleteBearerCommand:              {"Delete Bearer Command", Command, withoutRecovery, create[DeleteBearerCommand]},
	TypeDeleteBearerFailureIndication:    {"Delete Bearer Failure Indication", Reply, withRecovery, create[DeleteBearerFailureIndication]},
	TypeBearerResourceCommand:            {"Bearer Resource Command", Command, withoutRecovery, create[BearerResourceCommand]},
	TypeBearerResourceFailureIndication:  {"Bearer Resource Failure Indication", Reply, withRecovery, create[BearerResourceFailureIndication]},
	TypeDownlinkDataFailureIndication:    {"Downlink Data Notification Failure Indication", OneWay, withoutRecovery, create[DownlinkDataFailureIndication]},
	TypeCreateBearerRequest:              {"Create Bearer Request", Request, withoutRecovery, create[CreateBearerRequest]},
	TypeCreateBearerResponse:             {"Create Bearer Response", Reply, withRecovery, create[CreateBearerResponse]},
	TypeUpdateBearerRequest:              {"Update Bearer Request", Request, withoutRecovery, create[UpdateBearerRequest]},
	TypeUpdateBearerResponse:             {"Update Bearer Response", Reply, withRecovery, create[UpdateBearerResponse]},
	TypeDeleteBearerRequest:              {"Delete Bearer Request", Request, withoutRecovery, create[DeleteBearerRequest]},
	TypeDeleteBearerResponse:             {"Delete Bearer Response", Reply, withRecovery, create[DeleteBearerResponse]},
	TypeIdentificationRequest:            {"Identification Request", Request, withoutRecovery, create[IdentificationRequest]},
	TypeIdentificationResponse:           {"Identification Response", Reply, withoutRecovery, create[IdentificationResponse]},
	TypeContextRequest:                   {"Context Request", Request, withoutRecovery, create[ContextRequest]},
	TypeContextResponse:                  {"Context Response", Reply, withoutRecovery, create[ContextResponse]},
	TypeForwardRelocationRequest:         {"Forward Relocation Request", Request, withRecovery, create[ForwardRelocationRequest]},
	TypeForwardRelocationResponse:        {"Forward Relocation Response", Reply, withoutRecovery, create[ForwardRelocationResponse]},
	TypeSuspendNotification:              {"Suspend Notification", Request, withoutRecovery, create[SuspendNotification]},
	TypeSuspendAcknowledge:               {"Suspend Acknowledge", Reply, withoutRecovery, create[SuspendAcknowledge]},
	TypeResumeNotification:               {"Resume Notification", Request, withoutRecovery, create[ResumeNotification]},
	TypeResumeAcknowledge:                {"Resume Acknowledge", Reply, withoutRecovery, create[ResumeAcknowledge]},
	TypeCreateIndirectForwardingRequest:  {"Create Indirect Data Forwarding Tunnel Request", Request, withRecovery, create[CreateIndirectForwardingRequest]},
	TypeCreateIndirectForwardingResponse: {"Create Indirect Data Forwarding Tunnel Response", Reply, withRecovery, create[CreateIndirectForwardingResponse]},
	TypeDeleteIndirectForwardingRequest:  {"Delete Indirect Data Forwarding Tunnel Request", Request, withoutRecovery, create[DeleteIndirectForwardingRequest]},
	TypeDeleteIndirectForwardingResponse: {"Delete Indirect Data Forwarding Tunnel Response", Reply, withRecovery, create[DeleteIndirectForwardingResponse]},
	TypeReleaseAccessBearersRequest:      {"Release Access Bearers Request", Request, withoutRecovery, create[ReleaseAccessBearersRequest]},
	TypeReleaseAccessBearersResponse:     {"Release Access Bearers Response", Reply, withRecovery, create[ReleaseAccessBearersResponse]},
	TypeDownlinkDataNotification:         {"Downlink Data Notification", Request, withoutRecovery, create[DownlinkDataNotification]},
	TypeDownlinkDataAcknowledge:          {"Downlink Data Notification Acknowledge", Reply, withRecovery, create[DownlinkDataAcknowledge]},
	TypeModifyAccessBearersRequest:       {"Modify Access Bearers Request", Request, withRecovery, create[ModifyAccessBearersRequest]},
	TypeModifyAccessBearersResponse:      {"Modify Access Bearers Response", Reply, withRecovery, create[ModifyAccessBearersResponse]},
}

func create[T any, P interface {
	*T
	Message
}]() Message {
	return P(new(T))
}

// Role tells what a message of this type expects.
func (t Type) Role() Role { return catalogue[t].role }

// Reply is the type that answers a request, or that refuses a command: in
// table 6.1-1 it is always the next one.
func (t Type) Reply() Type { return t + 1 }

// CarriesRecovery reports whether the message has a place for Header.Recovery.
func (t Type) CarriesRecovery() bool { return catalogue[t].recovery }

func (t Type) String() string {
	if name := catalogue[t].name; name != "" {
		return name
	}
	return fmt.Sprintf("message type %d", uint8(t))
}

// MarshalText writes the name.
func (t Type) MarshalText() ([]byte, error) { return []byte(t.String()), nil }
