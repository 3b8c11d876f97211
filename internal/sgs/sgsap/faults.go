package sgsap

import "reveille/internal/lte"

// ResetIndication tells that its sender, who is named, has lost its associations (8.16).
type ResetIndication struct {
	MMEName Name `json:"mme_name,omitzero"`
	VLRName Name `json:"vlr_name,omitzero"`
}

func (m *ResetIndication) layout() (Type, []element) {
	return TypeResetIndication, []element{mmeName.optional(&m.MMEName), vlrName.optional(&m.VLRName)}
}

// ResetAck answers a ResetIndication, and names its own sender (8.15).
type ResetAck struct {
	MMEName Name `json:"mme_name,omitzero"`
	VLRName Name `json:"vlr_name,omitzero"`
}

func (m *ResetAck) layout() (Type, []element) {
	return TypeResetAck, []element{mmeName.optional(&m.MMEName), vlrName.optional(&m.VLRName)}
}

// Status reports a faulty message (8.18).
type Status struct {
	IMSI      lte.IMSI   `json:"imsi,omitzero"`
	Cause     Cause      `json:"cause"`
	Erroneous lte.Octets `json:"erroneous_message"`
}

func (m *Status) layout() (Type, []element) {
	return TypeStatus, []element{imsi.optional(&m.IMSI), cause.mandatory(&m.Cause), erroneous.mandatory(&m.Erroneous)}
}
