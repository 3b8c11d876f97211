package s1ap

import (
	"bytes"
	"net/netip"
	"testing"

	"reveille/internal/lte"
	"reveille/test/kit"
)

var unhex = kit.Unhex[lte.Octets]

func encode(tb testing.TB, m Message) []byte {
	tb.Helper()
	pdu, err := Append(nil, m)
	kit.Must(tb, err)
	return pdu
}

// The values that the samples are made of.
var (
	home    = lte.MustPLMN("310", "410")
	visited = lte.MustPLMN("001", "01")
	ue      = IDs{MME: 0xfedcba98, ENB: 0xabcdef}
	here    = lte.Location{TAI: lte.TAI{PLMN: home, TAC: 0x1234}, ECGI: lte.ECGI{PLMN: home, Cell: 0xabcde01}}
	someLAI = lte.LAI{PLMN: visited, LAC: 0x4321}
	someMME = lte.GUMMEI{PLMN: home, Group: 0x8001, Code: 0x1a}
	stmsi   = lte.STMSI{Code: 0x1a, MTMSI: 0xc0ffee01}
	someCSG = Some[lte.CSGID](0x5a5a5a5)
	someKey = lte.Key256(bytes.Repeat([]byte{0xd7}, 32))
	nextHop = SecurityContext{NCC: 5, NH: someKey}
	lhn     = lte.Octets("lhn.home.lhn.epc.mnc410.mcc310.3gppnetwork.org")
	masked  = MaskedIMEISV{0x35, 0x34, 0x90, 0x06, 0x98, 0xff, 0xff, 0x91}

	v4, v6     = netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("2001:db8::1")
	tunnel4    = lte.Tunnel{Addr: v4, TEID: 0x01020304}
	tunnel6    = lte.Tunnel{Addr: v6, TEID: 0xf1f2f3f4}
	forwarding = Forwarding{Downlink: lte.Tunnel{Addr: v4, TEID: 0xd0}, Uplink: lte.Tunnel{Addr: v6, TEID: 0xe0}}
	tunnels    = []BearerTunnel{{EBI: 5, Tunnel: tunnel4, IPv6: v6}, {EBI: 15, Tunnel: tunnel6}}
	failed     = []BearerCause{{7, CauseUnsupportedQCI}, {8, CauseTransportUnavailable}}

	rates      = lte.Rates{Up: 50 * lte.Mbps, Down: 300 * lte.Mbps}
	hugeRates  = lte.Rates{Up: 10*lte.Gbps + 1, Down: 4000 * lte.Gbps}
	bestEffort = lte.QoS{QCI: 9, ARP: lte.ARP{Priority: 15, Preemptable: true}}
	guaranteed = lte.QoS{
		QCI: 1, ARP: lte.ARP{Priority: 2, MayPreempt: true},
		MBR: lte.Rates{Up: 13 * lte.Gbps, Down: 14 * lte.Gbps}, GBR: lte.Rates{Up: 11 * lte.Gbps, Down: 12 * lte.Gbps},
	}
	voice = lte.QoS{QCI: 1, ARP: lte.ARP{Priority: 2}, MBR: lte.Rates{Up: 3000, Down: 4000}, GBR: lte.Rates{Up: 1000, Down: 2000}}

	security   = CapabilitiesFromNAS(0xf0, 0x60)
	nrSecurity = Some(SecurityCapabilities{Encryption: 0x8000, Integrity: 0x4000})

	serviceRequest   = unhex("c702c098")
	identityRequest  = unhex("075501")
	radioCapability  = unhex("00700100b818000018000f3020800000")
	pagingCapability = unhex("00")
	capabilityID     = unhex("0110325476")
	handoverData     = unhex("c0ffee")
	pdcpCounts       = unhex("0000 0059400b 05 000001 0002 000003 0004")

	bearers = []BearerSetup{
		{EBI: 5, QoS: bestEffort, Tunnel: tunnel4, NAS: identityRequest, Correlation: Some[lte.TEID](0x11), NonIP: true},
		{EBI: 6, QoS: guaranteed, Tunnel: tunnel6, NAS: identityRequest, SIPTOCorrelation: Some[lte.TEID](0x22)},
	}
	areas = []SupportedTA{
		{TAC: 7, PLMNs: []lte.PLMN{home, visited}},
		{TAC: 8, PLMNs: []lte.PLMN{home}, RAT: NBIoT},
		{TAC: 9, PLMNs: []lte.PLMN{home}, RAT: EUTRANGEO},
	}
	restrictions = Some(RestrictionList{
		Serving: home, Equivalent: []lte.PLMN{visited},
		ForbiddenTAs:  []ForbiddenTAs{{home, []lte.TAC{1, 2}}},
		ForbiddenLAs:  []ForbiddenLAs{{visited, []lte.LAC{3}}},
		ForbiddenRATs: ForbidGERANAndUTRAN, NoSecondaryNR: true, NoUnlicensed: true, NoNRIn5GS: true,
	})
	report = Some(Diagnostics{
		Some[Procedure](12), Some(Unsuccessful), Some(Notify),
		[]IEFault{{ID: 999, Criticality: Notify, Problem: NotUnderstood}, {ID: 26, Criticality: Reject, Problem: Missing}},
	})
	ueFailure = UEFailure{ue, CauseRadioProcedureFailure, report}
	son       = SONTransfer{
		Target: TargetENB{GlobalENBID{home, ShortMacroENB, 0x2abcd}, here.TAI},
		Source: TargetENB{GlobalENBID{visited, HomeENB, 0xabcdef1}, lte.TAI{PLMN: visited, TAC: 7}},
	}
)
