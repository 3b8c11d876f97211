package s1ap

import (
	"math"

	"reveille/internal/lte"
)

type (
	// MMEUEID is the MME's name for a UE's S1 connection.
	MMEUEID uint32
	// ENBUEID is the eNodeB's name for it, in 24 bits.
	ENBUEID uint32
)

// MaxENBUEID is the highest ENBUEID.
const MaxENBUEID = 1<<24 - 1

func mmeUEID(c *codec, v *MMEUEID) { integer(c, v, 0, math.MaxUint32) }
func enbUEID(c *codec, v *ENBUEID) { integer(c, v, 0, MaxENBUEID) }

// IDs names a UE's S1 connection at both ends.
type IDs struct {
	MME MMEUEID `json:"mme_ue_id"`
	ENB ENBUEID `json:"enb_ue_id"`
}

// UE returns the identifiers; embedding makes a message a [UEMessage].
func (ids IDs) UE() IDs { return ids }

// Partial returns the identifiers as both present.
func (ids IDs) Partial() PartialIDs { return PartialIDs{Some(ids.MME), Some(ids.ENB)} }

// ids is the pair of IEs that opens most messages.
func (c *codec) ids(v *IDs, criticality Criticality) {
	identifier(c, idMMEUEID, criticality, &v.MME, mmeUEID, &c.findings.ids.MME)
	identifier(c, idENBUEID, criticality, &v.ENB, enbUEID, &c.findings.ids.ENB)
}

// identifier is a mandatory UE identifier, noted in seen for a reply to use.
// Its absence is fatal whatever the criticality: zero would be another UE.
func identifier[T any](c *codec, id IEID, criticality Criticality, v *T, value func(*codec, *T), seen *Optional[T]) {
	if field(c, id, criticality, true, v, value) {
		*seen = Some(*v)
	} else {
		c.findings.byCriticality(IEFault{id, Reject, Missing})
	}
}

// PartialIDs names an S1 connection at either end, both or neither.
type PartialIDs struct {
	MME Optional[MMEUEID] `json:"mme_ue_id,omitzero"`
	ENB Optional[ENBUEID] `json:"enb_ue_id,omitzero"`
}

// Both returns the pair, and whether it is complete.
func (p PartialIDs) Both() (IDs, bool) {
	return IDs{p.MME.Value, p.ENB.Value}, p.MME.Present && p.ENB.Present
}

func (c *codec) partialIDs(p *PartialIDs) {
	maybe(c, idMMEUEID, Ignore, &p.MME, mmeUEID)
	maybe(c, idENBUEID, Ignore, &p.ENB, enbUEID)
}

// connection is UE-associatedLogicalS1-ConnectionItem.
func connection(c *codec, v *PartialIDs) {
	s := c.begin(&v.MME.Present, &v.ENB.Present)
	if v.MME.Present {
		mmeUEID(c, &v.MME.Value)
	}
	if v.ENB.Present {
		enbUEID(c, &v.ENB.Value)
	}
	c.end(s)
}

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

// falseFirst and trueFirst are extensible ENUMERATEDs that answer yes or no.
func falseFirst(c *codec, v *bool) { enumerated(c, v, 2, false, true) }
func trueFirst(c *codec, v *bool)  { enumerated(c, v, 2, true, false) }
