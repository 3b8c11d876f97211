package nas

import (
	"net/netip"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/test/kit"
)

var unhex = kit.Unhex[[]byte]

func encode(tb testing.TB, m Message) []byte {
	tb.Helper()
	b, err := Append(nil, m)
	kit.Must(tb, err)
	return b
}

// directionOf returns a direction in which m can travel.
func directionOf(m Message) Direction {
	t := m.MessageType()
	if _, network := m.(*NetworkDetachRequest); network || newMessage(t.Protocol(), t, Uplink) == nil {
		return Downlink
	}
	return Uplink
}

var (
	home     = lte.MustPLMN("001", "01")
	abroad   = lte.MustPLMN("310", "410")
	someGUTI = lte.GUTI{GUMMEI: lte.GUMMEI{PLMN: abroad, Group: 258, Code: 26}, MTMSI: 0xc0ffee01}
	someTAIs = TAIList{{PLMN: home, TAC: 7}, {PLMN: home, TAC: 9}, {PLMN: abroad, TAC: 515}}
	bearers  = new(lte.EBISet(0).With(5).With(14))
	sms      = unhex("0904")

	someCapability = UENetworkCapability{}.With(CanEEA0, CanEEA2, CanEIA1, CanEIA3, CanLPP, CanEPCO, CanControlPlaneCIoT,
		CanServiceGap, CanRejectPaging, CanRACS, CanPagingRestriction)
	someMUSIM = MUSIM{RejectPaging, &PagingRestriction{RestrictAllButPDNs, lte.EBISet(0).With(6)}}

	someOffer = Offer{
		OldPTMSISignature: unhex("a1a2a3"), AdditionalGUTI: &lte.GUTI{GUMMEI: lte.GUMMEI{PLMN: home}, MTMSI: 77},
		LastVisitedTAI: &someTAIs[1], DRX: new(NewDRX(64)), MSNetworkCapability: unhex("e5e034"),
		OldLAI: &lte.LAI{PLMN: home, LAC: 0x1234}, HasTMSI: new(false),
		Classmark2: unhex("5758a6"), Classmark3: unhex("601404e2918100"), SupportedCodecs: unhex("04026004"),
		AdditionalUpdate: &AdditionalUpdateType{SMSOnly: true, Preferred: PreferControlPlane},
		VoiceDomain:      &VoiceDomain{CSVoicePreferred, true},
		LowPriority:      true, OldGUTIMapped: new(true), ExtendedTimers: true, NRIContainer: unhex("0140"),
		T3324: new(NewTimer(20 * time.Second)), T3412Extended: new(NewExtendedTimer(640 * time.Hour)), EDRX: &EDRX{3, 5},
		AdditionalSecurity: unhex("a0006000"), UEStatus: unhex("02"), CipheringKeysWanted: true, N1Capability: unhex("01"),
		HasRadioCapabilityID: true, WUSAssistance: unhex("03"), NBIoTDRX: new(NBIoTDRX(6)), IMSIOffset: new(IMSIOffset(300)),
	}
	someGrant = Grant{
		GUTI: &someGUTI, LAI: &lte.LAI{PLMN: home, LAC: 0x1234}, MSIdentity: &Identity{TMSI: new(lte.MTMSI(0x01020304))},
		Cause: CSDomainNotAvailable, T3402: new(NewTimer(12 * time.Minute)), T3423: new(NewTimer(time.Hour)),
		EquivalentPLMNs:  []lte.PLMN{lte.MustPLMN("262", "02"), lte.MustPLMN("999", "123")},
		EmergencyNumbers: []EmergencyNumber{{"110", Police}, {"1922", Ambulance | MountainRescue}},
		Features:         FeatureIMSVoice | FeatureExtendedServiceRequest | FeatureEPCO | FeaturePagingRestriction,
		AdditionalResult: SMSOnly, T3412Extended: new(NewExtendedTimer(20 * time.Hour)), T3324: new(NewTimer(20 * time.Second)),
		EDRX: &EDRX{3, 5}, T3448: new(NewTimer(3 * time.Minute)), T3447: new(NewTimer3(2 * time.Hour)),
		RadioCapabilityID: "12345678901234", DeleteRadioCapabilityIDs: true, NBIoTDRX: new(NBIoTDRX(6)), IMSIOffset: new(IMSIOffset(300)),
	}

	esm      = ESMHeader{EBI: 6, PTI: 9}
	somePCO  = unhex("80 000d00")
	someEPCO = unhex("80 000300")
	someTFT  = unhex("21 31 05 02 3011")
	someQoS  = QoS{1, lte.Rates{Up: 20 * lte.Mbps, Down: 12 * lte.Gbps}, lte.Rates{Up: 40 * lte.Kbps, Down: 300 * lte.Mbps}}
	someAMBR = &lte.Rates{Up: 600 * lte.Mbps, Down: 100 * lte.Gbps}
	backOff  = new(NewTimer3(90 * time.Second))
	fiveMin  = new(NewTimer(5 * time.Minute))
)

// samples has every message, each with every field set.
var samples = []Message{
	&AttachRequest{CombinedAttach, 3, Identity{IMSI: lte.MustIMSI("001010123456789")}, someCapability, unhex("0201d011"), someOffer},
	&AttachAccept{AttachedCombined, NewTimer(54 * time.Minute), someTAIs, unhex("0201dc"), someGrant},
	&AttachComplete{unhex("5200c2")},
	&AttachReject{ESMFailure, unhex("0201d11b"), fiveMin, new(NewTimer(12 * time.Minute)), NBIoTNotAllowed},
	&DetachRequest{IMSIDetach, true, 3, Identity{IMEI: "490154203237518"}},
	&NetworkDetachRequest{ReattachNotRequired, EPSServicesNotAllowed},
	&DetachAccept{},
	&TAURequest{PeriodicUpdating, true, 3, someGUTI, new(KSI(2)), new(KSI(4)), unhex("b1b2b3b4"), &someCapability, true, bearers, someOffer, someMUSIM},
	&TAUAccept{CombinedUpdated, new(NewTimer(54 * time.Minute)), someTAIs, bearers, someGrant, RestrictionRejected},
	&TAUComplete{},
	&TAUReject{Congestion, fiveMin, EUTRANNotAllowed},
	&ExtendedServiceRequest{TerminatingCSFB, 3, 0xc0ffee01, new(CSFBRejected), bearers, true, someMUSIM},
	&ControlPlaneServiceRequest{true, true, 3, unhex("0201dc"), sms, bearers, true, someMUSIM},
	&ServiceReject{CSServiceTemporarilyNotAvailable, new(NewTimer(10 * time.Second)), fiveMin, new(NewTimer(3 * time.Minute))},
	&ServiceAccept{bearers, fiveMin, RestrictionAccepted},
	&GUTIReallocationCommand{someGUTI, someTAIs, "12345678901234", true},
	&GUTIReallocationComplete{},
	&AuthenticationRequest{3, lte.RAND{0: 1, 15: 2}, lte.AUTN{0: 3, 15: 4}},
	&AuthenticationResponse{unhex("730622511e73aa91")},
	&AuthenticationReject{},
	&AuthenticationFailure{SynchFailure, &lte.AUTS{0: 5, 13: 6}},
	&IdentityRequest{IdentityIMEISV},
	&IdentityResponse{Identity{IMSI: lte.MustIMSI("31041012345678")}},
	&SecurityModeCommand{
		Algorithms{EIA3, EEA2}, 3, someCapability.Security(unhex("8020")),
		true, unhex("b1b2b3b4"), unhex("c1c2c3c4"), &HashMME{0: 7, 7: 8}, unhex("a0006000"), true,
	},
	&SecurityModeComplete{"4901542032375107", unhex("07417108091010103254760802f07000040201d011"), "12345678901234"},
	&SecurityModeReject{SecurityCapabilitiesMismatch},
	&EMMStatus{MessageTypeNonExistent},
	&EMMInformation{"Réveillé [test]", "起床", new(TimeZone(-14)), time.Date(2031, 2, 3, 4, 5, 6, 0, TimeZone(23).location()), new(uint8(1))},
	&DownlinkNASTransport{sms},
	&UplinkNASTransport{sms},
	&CSServiceNotification{true, unhex("912143"), new(uint8(0x21)), new(uint8(1)), unhex("3003800101")},

	&ActivateDefaultBearerRequest{
		esm, QoS{QCI: 9}, "ims.example", lte.PDNAddress{IPv4: netip.MustParseAddr("192.0.2.7"), IPv6: netip.MustParseAddr("::1:2:3:4")},
		someAMBR, ESMSingleAddressBearersOnly, somePCO, true, true, someEPCO, new(MessageRate(25)),
	},
	&ActivateDefaultBearerAccept{esm, somePCO, someEPCO},
	&ActivateDefaultBearerReject{esm, ESMInvalidEBI, somePCO, someEPCO},
	&ActivateDedicatedBearerRequest{esm, 5, someQoS, someTFT, somePCO, someEPCO},
	&ActivateDedicatedBearerAccept{esm, somePCO, someEPCO},
	&ActivateDedicatedBearerReject{esm, ESMSemanticErrorInTFT, somePCO, someEPCO},
	&ModifyBearerRequest{esm, &someQoS, someTFT, someAMBR, somePCO, someEPCO},
	&ModifyBearerAccept{esm, somePCO, someEPCO},
	&ModifyBearerReject{esm, ESMInsufficientResources, somePCO, someEPCO},
	&DeactivateBearerRequest{esm, ESMReactivationRequested, backOff, somePCO, someEPCO},
	&DeactivateBearerAccept{esm, somePCO, someEPCO},
	&PDNConnectivityRequest{esm, EmergencyRequest, lte.IPv4v6, true, "ims.example", somePCO, someEPCO, true, &HeaderCompression{0x41, 300, lte.Octets{1, 0xab}}},
	&PDNConnectivityReject{esm, ESMUnknownAPN, backOff, somePCO, someEPCO},
	&PDNDisconnectRequest{esm, 5, somePCO, someEPCO},
	&PDNDisconnectReject{esm, ESMLastPDNDisconnectionNotAllowed, somePCO, someEPCO},
	&BearerAllocationRequest{esm, 5, someTFT, someQoS, somePCO, someEPCO, true},
	&BearerAllocationReject{esm, ESMQoSNotAccepted, backOff, somePCO, someEPCO},
	&BearerModificationRequest{esm, 5, someTFT, &someQoS, ESMRegularDeactivation, somePCO, someEPCO, true},
	&BearerModificationReject{esm, ESMServiceOptionNotSupported, backOff, somePCO, someEPCO},
	&ESMInformationRequest{esm},
	&ESMInformationResponse{esm, "ims.example", somePCO, someEPCO},
	&ESMDummy{esm},
	&ESMStatus{esm, ESMInvalidPTI},
	&ESMDataTransport{esm, unhex("f00d"), SingleDownlink},
}
