package nas

import "encoding/json"

// NetworkFeatures is the EPS network feature support (9.9.3.12A), with its
// first octet lowest.
type NetworkFeatures uint32

// The features.
const (
	FeatureIMSVoice NetworkFeatures = 1 << iota
	FeatureEmergencyBearers
	FeatureEPCLocation
	FeatureCSLocation
	FeatureNoCSLocation
	FeatureExtendedServiceRequest // for packet services
	FeatureAttachWithoutPDN
	FeatureControlPlaneCIoT

	FeatureUserPlaneCIoT
	FeatureS1UData
	FeatureHeaderCompression
	FeatureEPCO
	FeatureRestrictEnhancedCoverage
	FeatureRestrictDCNR
	FeatureInterworkingWithoutN26
	Feature15Bearers

	FeatureConnectionRelease
	FeaturePagingCause
	FeatureRejectPaging
	FeaturePagingRestriction
	FeaturePagingCollisionControl
)

var featureNames = []string{
	"IMS VoPS", "EMC BS", "EPC-LCS", "CS-LCS", "no CS-LCS", "ESRPS", "ERw/oPDN", "CP CIoT",
	"UP CIoT", "S1-U data", "HC-CP CIoT", "ePCO", "RestrictEC", "RestrictDCNR", "IWK N26", "15 bearers",
	"NCR", "PIV", "RPR", "PR", "PTCC",
}

// Has reports whether all of want are supported.
func (f NetworkFeatures) Has(want NetworkFeatures) bool { return f&want == want }

// MarshalJSON lists the features.
func (f NetworkFeatures) MarshalJSON() ([]byte, error) {
	names := []string{}
	for bit, name := range featureNames {
		if f.Has(1 << bit) {
			names = append(names, name)
		}
	}
	return json.Marshal(names)
}

// networkFeatures leaves out trailing zeros, which old UEs do not expect.
var networkFeatures = &coding[NetworkFeatures]{
	min: 1, max: 3,
	put: func(dst []byte, f NetworkFeatures) []byte {
		for ; f != 0; f >>= 8 {
			dst = append(dst, byte(f))
		}
		return dst
	},
	get: func(b []byte) (f NetworkFeatures, _ error) {
		for i, octet := range b {
			f |= NetworkFeatures(octet) << (8 * i)
		}
		return f, nil
	},
}
