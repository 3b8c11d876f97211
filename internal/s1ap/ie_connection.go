package s1ap

import "math"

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
