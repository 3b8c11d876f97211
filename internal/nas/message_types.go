package nas

//revive:disable:exported These methods only make the structs Messages.

func (*AttachRequest) MessageType() MessageType              { return TypeAttachRequest }
func (*AttachAccept) MessageType() MessageType               { return TypeAttachAccept }
func (*AttachComplete) MessageType() MessageType             { return TypeAttachComplete }
func (*AttachReject) MessageType() MessageType               { return TypeAttachReject }
func (*DetachRequest) MessageType() MessageType              { return TypeDetachRequest }
func (*NetworkDetachRequest) MessageType() MessageType       { return TypeDetachRequest }
func (*DetachAccept) MessageType() MessageType               { return TypeDetachAccept }
func (*TAURequest) MessageType() MessageType                 { return TypeTAURequest }
func (*TAUAccept) MessageType() MessageType                  { return TypeTAUAccept }
func (*TAUComplete) MessageType() MessageType                { return TypeTAUComplete }
func (*TAUReject) MessageType() MessageType                  { return TypeTAUReject }
func (*ExtendedServiceRequest) MessageType() MessageType     { return TypeExtendedServiceRequest }
func (*ControlPlaneServiceRequest) MessageType() MessageType { return TypeControlPlaneServiceRequest }
func (*ServiceReject) MessageType() MessageType              { return TypeServiceReject }
func (*ServiceAccept) MessageType() MessageType              { return TypeServiceAccept }
func (*GUTIReallocationCommand) MessageType() MessageType    { return TypeGUTIReallocationCommand }
func (*GUTIReallocationComplete) MessageType() MessageType   { return TypeGUTIReallocationComplete }
func (*AuthenticationRequest) MessageType() MessageType      { return TypeAuthenticationRequest }
func (*AuthenticationResponse) MessageType() MessageType     { return TypeAuthenticationResponse }
func (*AuthenticationReject) MessageType() MessageType       { return TypeAuthenticationReject }
func (*IdentityRequest) MessageType() MessageType            { return TypeIdentityRequest }
func (*IdentityResponse) MessageType() MessageType           { return TypeIdentityResponse }
func (*AuthenticationFailure) MessageType() MessageType      { return TypeAuthenticationFailure }
func (*SecurityModeCommand) MessageType() MessageType        { return TypeSecurityModeCommand }
func (*SecurityModeComplete) MessageType() MessageType       { return TypeSecurityModeComplete }
func (*SecurityModeReject) MessageType() MessageType         { return TypeSecurityModeReject }
func (*EMMStatus) MessageType() MessageType                  { return TypeEMMStatus }
func (*EMMInformation) MessageType() MessageType             { return TypeEMMInformation }
func (*DownlinkNASTransport) MessageType() MessageType       { return TypeDownlinkNASTransport }
func (*UplinkNASTransport) MessageType() MessageType         { return TypeUplinkNASTransport }
func (*CSServiceNotification) MessageType() MessageType      { return TypeCSServiceNotification }
func (*ActivateDefaultBearerRequest) MessageType() MessageType {
	return TypeActivateDefaultBearerRequest
}
func (*ActivateDefaultBearerAccept) MessageType() MessageType { return TypeActivateDefaultBearerAccept }
func (*ActivateDefaultBearerReject) MessageType() MessageType { return TypeActivateDefaultBearerReject }
func (*ActivateDedicatedBearerRequest) MessageType() MessageType {
	return TypeActivateDedicatedBearerRequest
}
func (*ActivateDedicatedBearerAccept) MessageType() MessageType {
	return TypeActivateDedicatedBearerAccept
}
func (*ActivateDedicatedBearerReject) MessageType() MessageType {
	return TypeActivateDedicatedBearerReject
}
func (*ModifyBearerRequest) MessageType() MessageType       { return TypeModifyBearerRequest }
func (*ModifyBearerAccept) MessageType() MessageType        { return TypeModifyBearerAccept }
func (*ModifyBearerReject) MessageType() MessageType        { return TypeModifyBearerReject }
func (*DeactivateBearerRequest) MessageType() MessageType   { return TypeDeactivateBearerRequest }
func (*DeactivateBearerAccept) MessageType() MessageType    { return TypeDeactivateBearerAccept }
func (*PDNConnectivityRequest) MessageType() MessageType    { return TypePDNConnectivityRequest }
func (*PDNConnectivityReject) MessageType() MessageType     { return TypePDNConnectivityReject }
func (*PDNDisconnectRequest) MessageType() MessageType      { return TypePDNDisconnectRequest }
func (*PDNDisconnectReject) MessageType() MessageType       { return TypePDNDisconnectReject }
func (*BearerAllocationRequest) MessageType() MessageType   { return TypeBearerAllocationRequest }
func (*BearerAllocationReject) MessageType() MessageType    { return TypeBearerAllocationReject }
func (*BearerModificationRequest) MessageType() MessageType { return TypeBearerModificationRequest }
func (*BearerModificationReject) MessageType() MessageType  { return TypeBearerModificationReject }
func (*ESMInformationRequest) MessageType() MessageType     { return TypeESMInformationRequest }
func (*ESMInformationResponse) MessageType() MessageType    { return TypeESMInformationResponse }
func (*ESMDummy) MessageType() MessageType                  { return TypeESMDummy }
func (*ESMStatus) MessageType() MessageType                 { return TypeESMStatus }
func (*ESMDataTransport) MessageType() MessageType          { return TypeESMDataTransport }
