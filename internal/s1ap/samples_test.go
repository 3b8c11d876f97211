package s1ap

import "reveille/internal/lte"

// sample is a message with what Wireshark must find in it, as field=values.
type sample struct {
	Message
	fields string
}

// Wireshark's view of the fixtures.
const (
	seeUE           = " MME_UE_S1AP_ID=4275878552 ENB_UE_S1AP_ID=11259375 "
	seeUEInside     = " MME_UE_S1AP_ID=4275878552,4275878552 ENB_UE_S1AP_ID=11259375,11259375 " // within an IE, it lists each twice
	seeHere         = " tAC=4660 CellIdentity=0x0abcde01 "
	seeCSG          = " CSG_Id=b4b4b4a0 "
	seeLHN          = " LHN_ID=lhn.home.lhn.epc.mnc410.mcc310.3gppnetwork.org "
	seeKey          = "d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7d7 "
	seeNextHop      = " nextHopChainingCount=5 nextHopParameter=" + seeKey
	seeReport       = " triggeringMessage=2 procedureCriticality=2 iE_ID=999,26 iECriticality=2,0 typeOfError=0,1 "
	seeFailure      = seeUE + " radioNetwork=26 " + seeReport
	seeFailed       = " radioNetwork=37 transport=0 "
	seeRates        = " uEaggregateMaximumBitRateDL=300000000 uEaggregateMaximumBitRateUL=50000000 "
	seeSecurity     = " encryptionAlgorithms=e000 integrityProtectionAlgorithms=c000 "
	seeNR           = " nRencryptionAlgorithms=8000 nRintegrityProtectionAlgorithms=4000 "
	seeTunnels      = " transportLayerAddressIPv4=192.0.2.1 transportLayerAddressIPv6=2001:db8::1,2001:db8::1 gTP_TEID=01020304,f1f2f3f4 "
	seeForwarding   = " dL_gTP_TEID=000000d0 uL_GTP_TEID=000000e0 dL_transportLayerAddress=c0000201 "
	seeAreas        = " tAC=7,8,9 RAT_Type=0,7 "
	seeCapability   = " UERadioCapability=00700100b818000018000f3020800000 "
	seeCapabilityID = " UERadioCapabilityID=0110325476 "
	seeMasked       = " Masked_IMEISV=3534900698ffff91 "
	seeCoverage     = " EnhancedCoverageRestricted=0 CE_ModeBRestricted=0 "
	seeRestrictions = " servingPLMN=134001 TAC=1,2 LAC=3 forbiddenInterRATs=4 NRrestrictioninEPSasSecondaryRAT=0" +
		" UnlicensedSpectrumRestriction=0 NRrestrictionin5GS=0 "
	seeBearers = " e_RAB_ID=5,6 qCI=9,1 priorityLevel=15,2 pre_emptionCapability=0,1 pre_emptionVulnerability=1,0" +
		" gTP_TEID=01020304,f1f2f3f4 transportLayerAddressIPv4=192.0.2.1 transportLayerAddressIPv6=2001:db8::1" +
		" nAS_PDU=075501,075501 Correlation_ID=00000011,00000022 BearerType=0 e_RAB_MaximumBitrateDL=10000000000 "
	seeSON = " short_macroENB_ID=aaf340 homeENB_ID=abcdef10 tAC=4660,7 sONInformationRequest=0 "
)

// complete has one of each message, with every IE that its struct can hold.
var complete = []sample{
	{&S1SetupRequest{GlobalENBID{home, MacroENB, 0xabcde}, "enb-1", areas, 128, []lte.CSGID{1, 2}, 512},
		"pLMNidentity=134001 macroENB_ID=abcde0 ENBname=enb-1 PagingDRX=2 cSG_Id=00000020,00000040 NB_IoT_DefaultPagingDRX=2" + seeAreas},
	{&S1SetupResponse{"mme-1", []ServedGUMMEI{{[]lte.PLMN{home, visited}, []lte.MMEGroup{1, 2}, []lte.MMECode{3, 4}}}, 200, report},
		"MMEname=mme-1 e212.mcc=310,1 e212.mnc=410,1 MME_Group_ID=1,2 MME_Code=3,4 RelativeMMECapacity=200" + seeReport},
	{&S1SetupFailure{CauseUnknownPLMN, 10, report}, "misc=5 TimeToWait=3" + seeReport},
	{&ENBConfigurationUpdate{"enb-2", areas, []lte.CSGID{1}, 256, 1024},
		"ENBname=enb-2 cSG_Id=00000020 PagingDRX=3 NB_IoT_DefaultPagingDRX=3" + seeAreas},
	{&ENBConfigurationUpdateAcknowledge{report}, seeReport},
	{&ENBConfigurationUpdateFailure{CauseSemanticError, 60, report}, "protocol=4 TimeToWait=5" + seeReport},
	{&MMEConfigurationUpdate{"mme-2", []ServedGUMMEI{{[]lte.PLMN{home}, []lte.MMEGroup{1}, []lte.MMECode{3}}}, Some[uint8](0)},
		"MMEname=mme-2 MME_Group_ID=1 MME_Code=3 RelativeMMECapacity=0"},
	{&MMEConfigurationUpdateAcknowledge{report}, seeReport},
	{&MMEConfigurationUpdateFailure{CauseSemanticError, 60, report}, "protocol=4 TimeToWait=5" + seeReport},
	{&Reset{CauseOMIntervention, []PartialIDs{ue.Partial(), {MME: Some[MMEUEID](0)}, {ENB: Some[ENBUEID](9)}, {}}},
		"misc=3 partOfS1_Interface=4 MME_UE_S1AP_ID=4275878552,4275878552,0,0 ENB_UE_S1AP_ID=11259375,11259375,9,9"},
	{&ResetAcknowledge{[]PartialIDs{ue.Partial()}, report}, seeUEInside + seeReport},
	{&ErrorIndication{ue.Partial(), CauseUnknownIDPair, report, Some(stmsi)}, "radioNetwork=15 mMEC=26 m_TMSI=3237998081" + seeUE + seeReport},
	{&OverloadStart{RejectDelayTolerant, []lte.GUMMEI{someMME}, 99}, "overloadAction=4 mME_Group_ID=32769 TrafficLoadReductionIndication=99"},
	{&OverloadStop{[]lte.GUMMEI{someMME}}, "mME_Group_ID=32769 mME_Code=26"},

	{&InitialUEMessage{
		ue.ENB, serviceRequest, here, RRCMOExceptionData, Some(stmsi), someCSG, someMME, true, Address{v4, v6}, true,
		GUMMEIMappedFrom5G, AddressOf(v6), lhn, Some[lte.MMEGroup](77), Some[uint8](200), true, true, true, true,
	}, "ENB_UE_S1AP_ID=11259375 NAS_PDU=c702c098 RRC_Establishment_Cause=7 mMEC=26 m_TMSI=3237998081 mME_Group_ID=32769 mME_Code=26" +
		" CellAccessMode=0 transportLayerAddressIPv4=192.0.2.1 transportLayerAddressIPv6=2001:db8::1,2001:db8::1 RelayNode_Indicator=0" +
		" GUMMEIType=2 MME_Group_ID=77 UE_Usage_Type=200 CE_mode_B_SupportIndicator=0 Coverage_Level=0 EDT_Session=0" +
		" IAB_Node_Indication=0" + seeHere + seeCSG + seeLHN},
	{&UplinkNASTransport{ue, serviceRequest, here, AddressOf(v4), AddressOf(v6), lhn},
		"NAS_PDU=c702c098 transportLayerAddressIPv4=192.0.2.1 transportLayerAddressIPv6=2001:db8::1" + seeUE + seeHere + seeLHN},
	{&DownlinkNASTransport{ue, identityRequest, restrictions, 256, radioCapability, true, Some(true), true, Some(true), true, capabilityID, masked},
		"NAS_PDU=075501 SubscriberProfileIDforRFP=256 UECapabilityInfoRequest=0 EndIndication=1 PendingDataIndication=0" +
			seeUE + seeRestrictions + seeCapability + seeCoverage + seeCapabilityID + seeMasked},
	{&NASNonDeliveryIndication{ue, identityRequest, CauseX2Handover}, "NAS_PDU=075501 radioNetwork=35" + seeUE},
	{&ConnectionEstablishmentIndication{ue, radioCapability, true, Some(true), Some(false), Some(bestEffort), capabilityID, masked},
		"EndIndication=0 qCI=9" + seeUE + seeCapability + seeCoverage + seeCapabilityID + seeMasked},

	{&InitialContextSetupRequest{
		ue, rates, bearers, security, someKey, restrictions, radioCapability, 1, CSFallbackHighPriority, true, NotMember,
		someLAI, Some(true), masked, true, nrSecurity, Some(true), true, capabilityID,
	}, "SubscriberProfileIDforRFP=1 CSFallbackIndicator=1 SRVCCOperationPossible=0 CSGMembershipStatus=1 lAC=17185" +
		" AdditionalCSFallbackIndicator=1 PendingDataIndication=0 SecurityKey=" + seeKey +
		seeUE + seeRates + seeBearers + seeSecurity + seeRestrictions + seeCapability + seeMasked + seeCoverage + seeNR + seeCapabilityID},
	{&InitialContextSetupResponse{ue, tunnels, failed, report}, "e_RAB_ID=5,15,7,8" + seeUE + seeTunnels + seeFailed + seeReport},
	{(*InitialContextSetupFailure)(&ueFailure), seeFailure},
	{&UEContextModificationRequest{ue, Some(someKey), 9, Some(rates), CSFallbackRequired, Some(security), Member, someLAI, Some(false), capabilityID},
		"SubscriberProfileIDforRFP=9 CSFallbackIndicator=0 CSGMembershipStatus=0 lAC=17185 AdditionalCSFallbackIndicator=0 SecurityKey=" +
			seeKey + seeUE + seeRates + seeSecurity + seeCapabilityID},
	{&UEContextModificationResponse{ue, report}, seeUE + seeReport},
	{(*UEContextModificationFailure)(&ueFailure), seeFailure},
	{&UECapabilityInfoIndication{ue, radioCapability, pagingCapability, true}, "UERadioCapabilityForPaging=00 LTE_M_Indication=0" + seeUE + seeCapability},
	{&UERadioCapabilityIDMappingRequest{capabilityID}, seeCapabilityID},
	{&UERadioCapabilityIDMappingResponse{capabilityID, radioCapability, report}, seeCapabilityID + seeCapability + seeReport},
	{&UEContextReleaseRequest{ue, CauseUserInactivity, true}, "radioNetwork=20 GWContextReleaseIndication=0" + seeUE},
	{&UEContextReleaseCommand{IDs: ue, Cause: CauseCSGSubscriptionExpiry}, "UE_S1AP_IDs=0 nas=4" + seeUEInside},
	{&UEContextReleaseComplete{ue, report, here}, seeUE + seeReport + seeHere},
	{&UEContextSuspendRequest{ue, here}, seeUE + seeHere},
	{&UEContextResumeRequest{ue, failed, RRCMOData}, "e_RAB_ID=7,8 RRC_Establishment_Cause=4" + seeUE + seeFailed},
	{(*UEContextResumeFailure)(&ueFailure), seeFailure},

	{&Paging{
		0x3ff, PagingIdentity{STMSI: stmsi}, 32, PS, []lte.TAI{here.TAI, {PLMN: visited, TAC: 7}}, []lte.CSGID{1}, 8, pagingCapability,
		Some(EDRX{13, Some[uint8](15)}), Some[IdentityIndex](0x2aaa), Some(EDRX{2, Some[uint8](1)}), Some[IdentityIndex](0xabc),
		true, Some(true), 1024, true,
	}, "UEIdentityIndexValue=ffc0 m_TMSI=3237998081 PagingDRX=0 CNDomain=0 tAC=4660,7 cSG_Id=00000020 PagingPriority=7" +
		" UERadioCapabilityForPaging=00 paging_eDRX_Cycle=13 pagingTimeWindow=15 Extended_UEIdentityIndexValue=aaa8" +
		" nB_IoT_paging_eDRX_Cycle=0 nB_IoT_pagingTimeWindow=1 NB_IoT_UEIdentityIndexValue=abc0 NB_IoT_PagingDRX=5 PagingCause=0" + seeCoverage},

	{&ERABSetupRequest{ue, Some(rates), bearers}, seeUE + seeRates + seeBearers},
	{&ERABSetupResponse{ue, tunnels, failed, report, here}, "e_RAB_ID=5,15,7,8" + seeUE + seeTunnels + seeFailed + seeReport + seeHere},
	{&ERABModifyRequest{ue, Some(rates), []BearerModification{{6, voice, identityRequest, tunnel4}}},
		"e_RAB_ID=6 e_RAB_MaximumBitrateDL=4000 e_RAB_MaximumBitrateUL=3000 e_RAB_GuaranteedBitrateDL=2000 e_RAB_GuaranteedBitrateUL=1000" +
			" nAS_PDU=075501 uL_GTP_TEID=01020304" + seeUE + seeRates},
	{&ERABModifyResponse{ue, []BearerID{{5}, {6}}, failed, report, here}, "e_RAB_ID=5,6,7,8" + seeUE + seeFailed + seeReport + seeHere},
	{&ERABReleaseCommand{ue, Some(rates), failed, identityRequest}, "e_RAB_ID=7,8 NAS_PDU=075501" + seeUE + seeRates + seeFailed},
	{&ERABReleaseResponse{ue, []BearerID{{5}}, failed, report, here}, "e_RAB_ID=5,7,8" + seeUE + seeFailed + seeReport + seeHere},
	{&ERABReleaseIndication{ue, failed, here}, "e_RAB_ID=7,8" + seeUE + seeFailed + seeHere},

	{&PathSwitchRequest{ue.ENB, tunnels, ue.MME, here, security, someCSG, true, someMME, Member, lhn, RRCMTAccess, nrSecurity},
		"CellAccessMode=0 mME_Code=26 CSGMembershipStatus=0 RRC_Establishment_Cause=2" + seeUE + seeTunnels + seeHere + seeSecurity + seeCSG + seeLHN + seeNR},
	{&PathSwitchRequestAcknowledge{
		ue, Some(rates), tunnels, failed, nextHop, report, Some[MMEUEID](3), NotMember, true, nrSecurity, Some(true), restrictions, capabilityID, Some(security),
	}, "MME_UE_S1AP_ID=4275878552,3 CSGMembershipStatus=1" +
		seeRates + seeTunnels + seeFailed + seeNextHop + seeReport + seeCoverage + seeNR + seeRestrictions + seeCapabilityID + seeSecurity},
	{(*PathSwitchRequestFailure)(&ueFailure), seeFailure},

	{&HandoverRequired{
		ue, IntraLTE, CauseHandoverForRadioReason, Target{ENB: GlobalENBID{home, LongMacroENB, 0x1abcde}, TAI: here.TAI}, true, Some(true),
		handoverData, unhex("02"), unhex("5758a6"), unhex("6014046f65230200243c20"), someCSG, true,
	}, "HandoverType=0 radioNetwork=16 long_macroENB_ID=d5e6f0 tAC=4660 Direct_Forwarding_Path_Availability=0 SRVCCHOIndication=1" +
		" Source_ToTarget_TransparentContainer=c0ffee,02 MSClassmark2=5758a6 MSClassmark3=6014046f65230200243c20 CellAccessMode=0" + seeUE + seeCSG},
	{&HandoverCommand{ue, IntraLTE, []BearerForwarding{{5, forwarding}, {EBI: 6}}, failed, handoverData, report},
		"e_RAB_ID=5,6,7,8 Target_ToSource_TransparentContainer=c0ffee" + seeUE + seeForwarding + seeFailed + seeReport},
	{(*HandoverPreparationFailure)(&ueFailure), seeFailure},
	{&HandoverRequest{
		ue.MME, EPSFrom5GS, CauseTimeCriticalHandover, rates, []BearerSetup{{EBI: 5, QoS: voice, Tunnel: tunnel4, NonIP: true, NoForwarding: true}},
		handoverData, security, restrictions, true, nextHop, someCSG, Member, masked, true, nrSecurity, Some(true), capabilityID,
	}, "MME_UE_S1AP_ID=4275878552 HandoverType=6 radioNetwork=17 e_RAB_ID=5 gTP_TEID=01020304 qCI=1 Data_Forwarding_Not_Possible=0 BearerType=0" +
		" Source_ToTarget_TransparentContainer=c0ffee SRVCCOperationPossible=0 CSGMembershipStatus=0" +
		seeRates + seeSecurity + seeRestrictions + seeNextHop + seeCSG + seeMasked + seeCoverage + seeNR + seeCapabilityID},
	{&HandoverRequestAcknowledge{ue, []AdmittedBearer{{tunnels[0], forwarding}}, failed, handoverData, someCSG, report, true},
		"e_RAB_ID=5,7,8 gTP_TEID=01020304 Target_ToSource_TransparentContainer=c0ffee CellAccessMode=0" + seeUE + seeForwarding + seeFailed + seeCSG + seeReport},
	{&HandoverFailure{ue.MME, CauseNoRadioResourcesInTarget, report}, "MME_UE_S1AP_ID=4275878552 radioNetwork=12" + seeReport},
	{&HandoverNotify{ue, here, lhn}, seeUE + seeHere + seeLHN},
	{&HandoverCancel{ue, CauseHandoverCancelled}, "radioNetwork=4" + seeUE},
	{&HandoverCancelAcknowledge{ue, report}, seeUE + seeReport},
	{&ENBStatusTransfer{ue, pdcpCounts}, "e_RAB_ID=5 pDCP_SN=1,3 hFN=2,4" + seeUE},
	{&MMEStatusTransfer{ue, pdcpCounts}, "e_RAB_ID=5 pDCP_SN=1,3 hFN=2,4" + seeUE},
	{&ENBConfigurationTransfer{Some(son)}, seeSON},
	{&MMEConfigurationTransfer{Some(son)}, seeSON},

	{&UplinkS1CDMA2000Tunnelling{
		ue, OneXRTT, unhex("0d050001020031"), true, Some(OneXInfo{unhex("0508a1000000000000f1"), unhex("0b050003800080"), unhex("030100")}),
		unhex("0605010a0b0c0d"), unhex("0204"), Some[uint16](2047),
	}, "Cdma2000RATType=1 Cdma2000SectorID=0d050001020031 Cdma2000HORequiredIndication=0 cdma2000OneXMEID=0508a1000000000000f1" +
		" cdma2000OneXMSI=0b050003800080 cdma2000OneXPilot=030100 Cdma2000OneXRAND=0605010a0b0c0d" +
		" Cdma2000PDU=0204 EUTRANRoundTripDelayEstimationInfo=2047" + seeUE},
	{&DownlinkS1CDMA2000Tunnelling{ue, Some(false), OneXRTT, unhex("0208")}, "Cdma2000HOStatus=1 Cdma2000RATType=1 Cdma2000PDU=0208" + seeUE},
}

// variants has the choices and the absences that complete cannot.
var variants = []sample{
	{&Reset{Cause: CauseHardwareFailure}, "misc=2 s1_Interface=0"},
	{&ResetAcknowledge{}, "protocolIEs=0"},
	{&ErrorIndication{}, "protocolIEs=0"},
	{&UEContextReleaseCommand{IDs{MME: 7}, true, CauseDetach}, "UE_S1AP_IDs=1 MME_UE_S1AP_ID=7,7 nas=2"},
	{&Paging{Identity: PagingIdentity{IMSI: lte.MustIMSI("001010123456789")}, Domain: CS, TAIs: []lte.TAI{here.TAI}, EDRX: Some(EDRX{})},
		"e212.imsi=001010123456789 CNDomain=1 paging_eDRX_Cycle=0 pagingTimeWindow="},
	{&Paging{Identity: PagingIdentity{IMSI: lte.MustIMSI("31041012345678")}, Domain: PS, TAIs: []lte.TAI{here.TAI}}, "e212.imsi=31041012345678"},
	{&InitialContextSetupRequest{IDs: ue, AMBR: hugeRates, Bearers: []BearerSetup{{EBI: 5, QoS: bestEffort, Tunnel: tunnel4}}},
		"uEaggregateMaximumBitRateDL=10000000000 uEaggregateMaximumBitRateUL=10000000000 ExtendedBitRate=4000000000000,10000000001 nAS_PDU="},
	{&ERABSetupRequest{IDs: ue, Bearers: bearers[1:]}, "id=0,8,16,17,255,256,257,258,183 ExtendedBitRate=14000000000,13000000000,12000000000,11000000000"},
	{&HandoverRequired{IDs: ue, Type: LTEToUTRAN, Cause: CauseCSFallbackTriggered, Target: Target{Other: unhex("2000 00f110 4321 0123")}, Container: handoverData},
		"HandoverType=1 lAC=17185 rNC_ID=291"},
}

var samples = append(complete[:len(complete):len(complete)], variants...)
