package gtpv2

import (
	"net/netip"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/test/kit"
)

var unhex = kit.Unhex[lte.Octets]

func encode(tb testing.TB, h Header, m Message) []byte {
	tb.Helper()
	packet, err := Append(nil, h, m)
	kit.Must(tb, err)
	return packet
}

// end is an F-TEID whose address and TEID both end in n.
func end(i Interface, n byte) FTEID {
	return i.At(lte.Tunnel{Addr: netip.AddrFrom4([4]byte{192, 0, 2, n}), TEID: lte.TEID(n)})
}

var (
	someHeader  = Header{TEID: 0x01020304, Sequence: 0x050607, Recovery: Some[uint8](9)}
	someIMSI    = lte.MustIMSI("310410123456789")
	somePLMN    = lte.MustPLMN("310", "410")
	somePlace   = lte.Location{TAI: lte.TAI{PLMN: somePLMN, TAC: 0x1234}, ECGI: lte.ECGI{PLMN: lte.MustPLMN("262", "02"), Cell: 0xabcdef1}}
	someZone    = Some(TimeZone{Minutes: -210, DaylightSaving: 1})
	someAMBR    = lte.Rates{Up: 50 * lte.Mbps, Down: 2 * lte.Gbps}
	someAddress = lte.PDNAddress{IPv4: netip.MustParseAddr("10.1.2.3"), IPv6: netip.MustParseAddr("2001:db8:1:2::3")}
	someFlow    = lte.QoS{QCI: 1, MBR: lte.Rates{Up: 300 * lte.Kbps, Down: 400 * lte.Kbps}, GBR: lte.Rates{Up: 100 * lte.Kbps, Down: 200 * lte.Kbps}}
	someQoS     = lte.QoS{QCI: 1, ARP: lte.ARP{Priority: 2, MayPreempt: true}, MBR: someFlow.MBR, GBR: someFlow.GBR}
	somePCO     = unhex("80 000a00")
	someEPCO    = unhex("80 001100")
	someTFT     = unhex("21 31 07 02 3011")
	someIE      = IE{IEFTEID, 1}
	twoEBIs     = lte.EBISet(0).With(6).With(15)
	someCSG     = UserCSG{somePLMN, 0x5a5a5a5, true, true, false}
	someCount   = Counter{TimestampAt(time.Date(2031, 2, 3, 4, 5, 6, 0, time.UTC)), 3}
	someWish    = Reporting{Some(ReportTAIAndECGI), Some(ReportClosedCells | ReportSubscribedHybridCells)}
	outcomes    = []BearerOutcome{{6, Accepted}, {7, ContextNotFound}}
)

// samples has every message, with every IE that it can carry.
var samples = []Message{
	&EchoRequest{MABR}, &EchoResponse{MABR}, &VersionNotSupported{},
	&CreateSessionRequest{
		IMSI: someIMSI, MSISDN: "15551234567", MEI: "3534900698733190", Location: somePlace, ServingNetwork: somePLMN,
		RAT: lte.NBIoT, Indication: DAF | CPOPCI | S11TF, Sender: end(S11MME, 1),
		PGW: FTEID{S5CPGW, 2, netip.MustParseAddr("192.0.2.2"), netip.MustParseAddr("2001:db8::2")},
		APN: "ims.example", SelectionMode: Some(UnverifiedUEAPN), PDNType: lte.IPv4v6, Address: someAddress,
		APNRestriction: Some[uint8](0), AMBR: someAMBR, PCO: somePCO, TimeZone: someZone, EPCO: someEPCO,
		Bearers: []BearerToCreate{{5, someQoS, end(S11UMME, 3)}}, CSG: someCSG, Exceptions: someCount,
	},
	&CreateSessionResponse{
		Cause: NewPDNTypeSingleAddress, Offending: someIE, Sender: end(S11SGW, 1), PGW: end(S5CPGW, 2), Address: someAddress,
		APNRestriction: Some[uint8](2), AMBR: someAMBR, PCO: somePCO, BackOff: Some(7 * time.Minute), Indication: DTCI, EPCO: someEPCO,
		Bearers: []BearerCreated{{5, Accepted, end(S1USGW, 3), end(S5UPGW, 4), someQoS, 77, end(S11USGW, 5)}}, Reporting: someWish,
	},
	&ModifyBearerRequest{
		Location: somePlace, ServingNetwork: somePLMN, RAT: lte.LTEM, Indication: HI | CRSI | CCRSI | UASI | EPCOSI, Sender: end(S11MME, 1),
		Delay: Some(150 * time.Millisecond), Bearers: []BearerToModify{{5, end(S1UENodeB, 2), end(S11UMME, 3)}}, Remove: twoEBIs, TimeZone: someZone,
		CSG: UserCSG{PLMN: somePLMN, ID: 1, Left: true}, Exceptions: someCount,
	},
	&ModifyBearerResponse{AcceptedPartially, someIE, []BearerModified{{5, Accepted, end(S1USGW, 1), end(S11USGW, 2)}}, outcomes, someWish},
	&ChangeNotificationRequest{someIMSI, "3534900698733190", lte.NBIoT, somePlace, someCSG, 5, someCount},
	&ChangeNotificationResponse{Accepted, someIE, Reporting{Some(StopReporting), Some(ReportUnsubscribedHybridCells)}},
	&ModifyAccessBearersRequest{S11TF, Some(50 * time.Millisecond), []AccessBearer{{5, end(S1UENodeB, 2), end(S11UMME, 3)}}, twoEBIs},
	&ModifyAccessBearersResponse{AcceptedPartially, someIE, []AccessBearerModified{{5, Accepted, end(S1USGW, 1), end(S11USGW, 2)}}, outcomes},
	&DeleteSessionRequest{NetworkFailure, 5, somePlace, OI | SI, somePCO, end(S11MME, 1), someZone, someEPCO},
	&DeleteSessionResponse{Accepted, someIE, somePCO, someEPCO},
	&ModifyBearerCommand{someAMBR, []SubscribedBearer{{5, someQoS}}, end(S11MME, 1)},
	&ModifyBearerFailureIndication{SystemFailure, someIE},
	&DeleteBearerCommand{twoEBIs, somePlace, someZone, end(S11MME, 1)},
	&DeleteBearerFailureIndication{RequestRejected, someIE, outcomes},
	&BearerResourceCommand{5, 42, someFlow, someTFT, 6, somePCO, someEPCO, end(S11MME, 1)},
	&BearerResourceFailureIndication{ServiceNotSupported, someIE, 5, 42},
	&DownlinkDataFailureIndication{UENotResponding, someIMSI},
	&CreateBearerRequest{42, 5, somePCO, []DedicatedBearer{{6, someTFT, end(S1USGW, 1), end(S5UPGW, 2), someQoS, 77, somePCO, someEPCO}}, someWish},
	&CreateBearerResponse{Accepted, someIE, []DedicatedBearerOutcome{{6, Accepted, end(S1UENodeB, 1), end(S1USGW, 2), somePCO, someEPCO}}, someZone, somePlace},
	&UpdateBearerRequest{[]BearerToUpdate{{6, someTFT, someQoS, somePCO, someEPCO}}, 42, somePCO, someAMBR, someWish},
	&UpdateBearerResponse{AcceptedPartially, someIE, outcomes, someZone, somePlace},
	&DeleteBearerRequest{5, twoEBIs, 42, somePCO, ReactivationRequested, someEPCO},
	&DeleteBearerResponse{AcceptedPartially, someIE, 5, outcomes, someZone, somePlace},
	&IdentificationRequest{}, &IdentificationResponse{IMSINotKnown, someIE},
	&ContextRequest{end(S10MME, 1)}, &ContextResponse{IMSINotKnown, someIE},
	&ForwardRelocationRequest{someIMSI, end(S10MME, 1)}, &ForwardRelocationResponse{RelocationFailure, someIE},
	&CreateIndirectForwardingRequest{[]BearerToForward{{5, end(ENodeBDownlinkForwarding, 1), end(ENodeBUplinkForwarding, 2)}}},
	&CreateIndirectForwardingResponse{Accepted, someIE, []BearerForwarded{{5, Accepted, end(SGWDownlinkForwarding, 1), end(SGWUplinkForwarding, 2)}}},
	&DeleteIndirectForwardingRequest{}, &DeleteIndirectForwardingResponse{Accepted, someIE},
	&SuspendNotification{someIMSI, 5}, &SuspendAcknowledge{Accepted, someIE},
	&ResumeNotification{someIMSI, 5}, &ResumeAcknowledge{Accepted, someIE},
	&ReleaseAccessBearersRequest{ARRL}, &ReleaseAccessBearersResponse{Accepted, someIE},
	&DownlinkDataNotification{ErrorIndicationReceived, twoEBIs, lte.ARP{Priority: 9, Preemptable: true}, someIMSI},
	&DownlinkDataAcknowledge{Accepted, someIE, Some(100 * time.Millisecond), Some(20 * time.Hour), 300, Some(Throttling{10 * time.Second, 75})},
}
