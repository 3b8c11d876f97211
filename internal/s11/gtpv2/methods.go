//revive:disable:exported These methods only make the structs Messages.

package gtpv2

func (*EchoRequest) Type() Type                      { return TypeEchoRequest }
func (*EchoResponse) Type() Type                     { return TypeEchoResponse }
func (*VersionNotSupported) Type() Type              { return TypeVersionNotSupported }
func (*CreateSessionRequest) Type() Type             { return TypeCreateSessionRequest }
func (*CreateSessionResponse) Type() Type            { return TypeCreateSessionResponse }
func (*ModifyBearerRequest) Type() Type              { return TypeModifyBearerRequest }
func (*ModifyBearerResponse) Type() Type             { return TypeModifyBearerResponse }
func (*DeleteSessionRequest) Type() Type             { return TypeDeleteSessionRequest }
func (*DeleteSessionResponse) Type() Type            { return TypeDeleteSessionResponse }
func (*ChangeNotificationRequest) Type() Type        { return TypeChangeNotificationRequest }
func (*ChangeNotificationResponse) Type() Type       { return TypeChangeNotificationResponse }
func (*ModifyBearerCommand) Type() Type              { return TypeModifyBearerCommand }
func (*ModifyBearerFailureIndication) Type() Type    { return TypeModifyBearerFailureIndication }
func (*DeleteBearerCommand) Type() Type              { return TypeDeleteBearerCommand }
func (*DeleteBearerFailureIndication) Type() Type    { return TypeDeleteBearerFailureIndication }
func (*BearerResourceCommand) Type() Type            { return TypeBearerResourceCommand }
func (*BearerResourceFailureIndication) Type() Type  { return TypeBearerResourceFailureIndication }
func (*DownlinkDataFailureIndication) Type() Type    { return TypeDownlinkDataFailureIndication }
func (*CreateBearerRequest) Type() Type              { return TypeCreateBearerRequest }
func (*CreateBearerResponse) Type() Type             { return TypeCreateBearerResponse }
func (*UpdateBearerRequest) Type() Type              { return TypeUpdateBearerRequest }
func (*UpdateBearerResponse) Type() Type             { return TypeUpdateBearerResponse }
func (*DeleteBearerRequest) Type() Type              { return TypeDeleteBearerRequest }
func (*DeleteBearerResponse) Type() Type             { return TypeDeleteBearerResponse }
func (*IdentificationRequest) Type() Type            { return TypeIdentificationRequest }
func (*IdentificationResponse) Type() Type           { return TypeIdentificationResponse }
func (*ContextRequest) Type() Type                   { return TypeContextRequest }
func (*ContextResponse) Type() Type                  { return TypeContextResponse }
func (*ForwardRelocationRequest) Type() Type         { return TypeForwardRelocationRequest }
func (*ForwardRelocationResponse) Type() Type        { return TypeForwardRelocationResponse }
func (*CreateIndirectForwardingRequest) Type() Type  { return TypeCreateIndirectForwardingRequest }
func (*CreateIndirectForwardingResponse) Type() Type { return TypeCreateIndirectForwardingResponse }
func (*DeleteIndirectForwardingRequest) Type() Type  { return TypeDeleteIndirectForwardingRequest }
func (*DeleteIndirectForwardingResponse) Type() Type { return TypeDeleteIndirectForwardingResponse }
func (*SuspendNotification) Type() Type              { return TypeSuspendNotification }
func (*SuspendAcknowledge) Type() Type               { return TypeSuspendAcknowledge }
func (*ResumeNotification) Type() Type               { return TypeResumeNotification }
func (*ResumeAcknowledge) Type() Type                { return TypeResumeAcknowledge }
func (*ReleaseAccessBearersRequest) Type() Type      { return TypeReleaseAccessBearersRequest }
func (*ReleaseAccessBearersResponse) Type() Type     { return TypeReleaseAccessBearersResponse }
func (*DownlinkDataNotification) Type() Type         { return TypeDownlinkDataNotification }
func (*DownlinkDataAcknowledge) Type() Type          { return TypeDownlinkDataAcknowledge }
func (*ModifyAccessBearersRequest) Type() Type       { return TypeModifyAccessBearersRequest }
func (*ModifyAccessBearersResponse) Type() Type      { return TypeModifyAccessBearersResponse }
func (m *Rejection) Type() Type                      { return m.Of.Reply() }
func (m *Unknown) Type() Type                        { return m.Kind }

func (m *CreateSessionResponse) cause() Cause            { return m.Cause }
func (m *ModifyBearerResponse) cause() Cause             { return m.Cause }
func (m *DeleteSessionResponse) cause() Cause            { return m.Cause }
func (m *ChangeNotificationResponse) cause() Cause       { return m.Cause }
func (m *ModifyBearerFailureIndication) cause() Cause    { return m.Cause }
func (m *DeleteBearerFailureIndication) cause() Cause    { return m.Cause }
func (m *BearerResourceFailureIndication) cause() Cause  { return m.Cause }
func (m *CreateBearerResponse) cause() Cause             { return m.Cause }
func (m *UpdateBearerResponse) cause() Cause             { return m.Cause }
func (m *DeleteBearerResponse) cause() Cause             { return m.Cause }
func (m *IdentificationResponse) cause() Cause           { return m.Cause }
func (m *ContextResponse) cause() Cause                  { return m.Cause }
func (m *ForwardRelocationResponse) cause() Cause        { return m.Cause }
func (m *CreateIndirectForwardingResponse) cause() Cause { return m.Cause }
func (m *DeleteIndirectForwardingResponse) cause() Cause { return m.Cause }
func (m *SuspendAcknowledge) cause() Cause               { return m.Cause }
func (m *ResumeAcknowledge) cause() Cause                { return m.Cause }
func (m *ReleaseAccessBearersResponse) cause() Cause     { return m.Cause }
func (m *DownlinkDataAcknowledge) cause() Cause          { return m.Cause }
func (m *ModifyAccessBearersResponse) cause() Cause      { return m.Cause }
func (m *Rejection) cause() Cause                        { return m.Cause }
