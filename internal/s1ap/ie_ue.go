package s1ap

import "reveille/internal/lte"

func mmeGroup(c *codec, v *lte.MMEGroup) { fixed(c, v, 16) }
func mmeCode(c *codec, v *lte.MMECode)   { fixed(c, v, 8) }

func sTMSI(c *codec, v *lte.STMSI) {
	s := c.begin()
	mmeCode(c, &v.Code)
	fixed(c, &v.MTMSI, 32)
	c.end(s)
}

func gummei(c *codec, v *lte.GUMMEI) {
	s := c.begin()
	plmn(c, &v.PLMN)
	mmeGroup(c, &v.Group)
	mmeCode(c, &v.Code)
	c.end(s)
}

// GUMMEIType says where the UE's GUMMEI came from.
type GUMMEIType string

// The GUMMEI types.
const (
	GUMMEINative       GUMMEIType = "native"
	GUMMEIMapped       GUMMEIType = "mapped"
	GUMMEIMappedFrom5G GUMMEIType = "mapped-from-5g"
)

func gummeiType(c *codec, v *GUMMEIType) {
	enumerated(c, v, 2, GUMMEINative, GUMMEIMapped, GUMMEIMappedFrom5G)
}

// imsi is TBCD (9.2.3.11).
func imsi(c *codec, v *lte.IMSI) {
	tbcd := lte.Octets(lte.TBCD.Append(nil, v.String()))
	if sizedOctets(c, &tbcd, 3, 8); c.decoding {
		var err error
		if *v, err = lte.ParseIMSI(lte.TBCD.Read(tbcd)); err != nil {
			c.fail(errNotUnderstood)
		}
	}
}

// MaskedIMEISV names a device's model and software but not the device: 16
// digits, of which the serial number's last four are all ones (9.2.3.38).
type MaskedIMEISV [8]byte

// MarshalText writes hex.
func (m MaskedIMEISV) MarshalText() ([]byte, error) { return lte.Octets(m[:]).MarshalText() }

func maskedIMEISV(c *codec, v *MaskedIMEISV) { c.array(v[:]) }

// RRCCause is why the UE asked for a radio connection (9.2.1.3a).
type RRCCause string

// The RRC establishment causes.
const (
	RRCEmergency       RRCCause = "emergency"
	RRCHighPriority    RRCCause = "high-priority-access"
	RRCMTAccess        RRCCause = "mt-access"
	RRCMOSignalling    RRCCause = "mo-signalling"
	RRCMOData          RRCCause = "mo-data"
	RRCDelayTolerant   RRCCause = "delay-tolerant-access"
	RRCMOVoiceCall     RRCCause = "mo-voice-call"
	RRCMOExceptionData RRCCause = "mo-exception-data"
)

var rrcCauses = []RRCCause{
	RRCEmergency, RRCHighPriority, RRCMTAccess, RRCMOSignalling, RRCMOData,
	RRCDelayTolerant, RRCMOVoiceCall, RRCMOExceptionData,
}

func rrcCause(c *codec, v *RRCCause) { enumerated(c, v, 5, rrcCauses...) }

// ProfileID is the Subscriber Profile ID for RAT/Frequency priority, 1 to 256.
type ProfileID uint16

func profileID(c *codec, v *ProfileID) { integer(c, v, 1, 256) }

// CSFallback asks the eNodeB to move the UE to a CS network (9.2.3.21).
type CSFallback string

// The CS fallback indicators.
const (
	CSFallbackRequired     CSFallback = "required"
	CSFallbackHighPriority CSFallback = "high-priority"
)

func csFallback(c *codec, v *CSFallback) {
	enumerated(c, v, 1, CSFallbackRequired, CSFallbackHighPriority)
}
