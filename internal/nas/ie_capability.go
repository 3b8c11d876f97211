package nas

import (
	"encoding/json"
	"maps"
	"slices"

	"reveille/internal/lte"
)

// UENetworkCapability is what a UE can do in the EPS (9.9.3.34). It holds no
// pointer and can be compared with ==.
type UENetworkCapability struct {
	Octets [13]byte
	Len    uint8
}

// Capability is one bit of a UENetworkCapability, counted from the top of its
// first octet.
type Capability uint8

// Capabilities in octets 3 and 4 of the IE.
const (
	CanEEA0 Capability = iota
	CanEEA1
	CanEEA2
	CanEEA3
	CanEIA0 Capability = iota + 4
	CanEIA1
	CanEIA2
	CanEIA3
)

// Capabilities in octets 7 to 11 of the IE.
const (
	CanProSeDiscovery Capability = 32 + iota
	CanProSe
	CanH245AfterSRVCC
	CanAccessClassCSFB
	CanLPP
	CanLCS
	Can1xSRVCC
	CanNotification

	CanEPCO
	CanHeaderCompression
	CanAttachWithoutPDN
	CanS1UData
	CanUserPlaneCIoT
	CanControlPlaneCIoT
	CanProSeRelay
	CanProSeCommunication

	Can15Bearers
	CanServiceGap
	CanN1Mode
	CanDCNR
	CanControlPlaneBackOff
	CanRestrictEnhancedCoverage
	CanV2X
	CanMultipleDRB

	CanRejectPaging
	CanPagingCause
	CanConnectionRelease
	CanV2XOverNR
	CanUserPlaneEDT
	CanControlPlaneEDT
	CanWUSAssistance
	CanRACS

	CanPagingCollisionControl Capability = 70
	CanPagingRestriction      Capability = 71
)

// capabilityNames has the specification's abbreviations.
var capabilityNames = map[Capability]string{
	CanProSeDiscovery: "ProSe-dd", CanProSe: "ProSe", CanH245AfterSRVCC: "H.245-ASH", CanAccessClassCSFB: "ACC-CSFB",
	CanLPP: "LPP", CanLCS: "LCS", Can1xSRVCC: "1xSRVCC", CanNotification: "NF",
	CanEPCO: "ePCO", CanHeaderCompression: "HC-CP CIoT", CanAttachWithoutPDN: "ERw/oPDN", CanS1UData: "S1-U data",
	CanUserPlaneCIoT: "UP CIoT", CanControlPlaneCIoT: "CP CIoT", CanProSeRelay: "ProSe-relay", CanProSeCommunication: "ProSe-dc",
	Can15Bearers: "15 bearers", CanServiceGap: "SGC", CanN1Mode: "N1 mode", CanDCNR: "DCNR",
	CanControlPlaneBackOff: "CP backoff", CanRestrictEnhancedCoverage: "RestrictEC", CanV2X: "V2X PC5", CanMultipleDRB: "multipleDRB",
	CanRejectPaging: "RPR", CanPagingCause: "PIV", CanConnectionRelease: "NCR", CanV2XOverNR: "V2X NR-PC5",
	CanUserPlaneEDT: "UP-MT-EDT", CanControlPlaneEDT: "CP-MT-EDT", CanWUSAssistance: "WUSA", CanRACS: "RACS",
	CanPagingCollisionControl: "PTCC", CanPagingRestriction: "PR",
}

// Has reports whether the UE offers c.
func (u UENetworkCapability) Has(c Capability) bool { return u.Octets[c/8]&(0x80>>(c%8)) != 0 }

// With returns u with more capabilities, made as long as they need.
func (u UENetworkCapability) With(more ...Capability) UENetworkCapability {
	for _, c := range more {
		u.Octets[c/8] |= 0x80 >> (c % 8)
		u.Len = max(u.Len, 2, uint8(c/8)+1)
	}
	return u
}

// Security returns what SECURITY MODE COMMAND replays (5.4.3.2). ms may be nil.
func (u UENetworkCapability) Security(ms MSNetworkCapability) SecurityCapability {
	const ucs2 = 0x80 // shares the octet of the UIAs
	s := SecurityCapability{[5]byte{u.Octets[0], u.Octets[1], u.Octets[2], u.Octets[3] &^ ucs2, ms.gea()}, 2}
	switch {
	case s.Octets[4] != 0:
		s.Len = 5
	case u.Len > 2:
		s.Len = 4
	}
	return s
}

// MarshalJSON writes the octets and names their bits.
func (u UENetworkCapability) MarshalJSON() ([]byte, error) {
	features := []string{}
	for _, c := range slices.Sorted(maps.Keys(capabilityNames)) {
		if u.Has(c) {
			features = append(features, capabilityNames[c])
		}
	}
	return json.Marshal(object{{"octets", lte.Octets(u.bytes())}, {"algorithms", u.Security(nil)}, {"features", features}})
}

func (u *UENetworkCapability) bytes() []byte { return u.Octets[:min(int(u.Len), len(u.Octets))] }

var ueNetworkCapability = &coding[UENetworkCapability]{
	min: 2, max: 13,
	put: func(dst []byte, u UENetworkCapability) []byte { return append(dst, u.bytes()...) },
	get: func(b []byte) (u UENetworkCapability, _ error) {
		u.Len = uint8(copy(u.Octets[:], b))
		return u, nil
	},
}
