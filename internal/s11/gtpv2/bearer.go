package gtpv2

import "reveille/internal/lte"

// CreateBearerRequest asks for dedicated bearers (7.2.3).
type CreateBearerRequest struct {
	PTI       PTI               `json:"pti,omitzero"` // if the UE asked for them
	LinkedEBI lte.EBI           `json:"linked_ebi"`
	PCO       lte.Octets        `json:"pco,omitempty"`
	Bearers   []DedicatedBearer `json:"bearers,omitempty"`
	Reporting Reporting         `json:"reporting,omitzero"`
}

func (m *CreateBearerRequest) describe(c *codec) {
	pti.optional(c, 0, &m.PTI)
	ebi.mandatory(c, 0, &m.LinkedEBI)
	pco.optional(c, 0, &m.PCO)
	mandatoryBearers(c, 0, &m.Bearers)
	m.Reporting.describe(c)
}

// DedicatedBearer is a bearer in a CreateBearerRequest.
type DedicatedBearer struct {
	EBI        lte.EBI    `json:"ebi"` // zero: the MME chooses
	TFT        lte.Octets `json:"tft,omitempty"`
	SGW        FTEID      `json:"sgw,omitzero"` // S1USGW
	PGW        FTEID      `json:"pgw,omitzero"` // S5UPGW
	QoS        lte.QoS    `json:"qos"`
	ChargingID ChargingID `json:"charging_id,omitzero"`
	PCO        lte.Octets `json:"pco,omitempty"`
	EPCO       lte.Octets `json:"epco,omitempty"`
}

func (b *DedicatedBearer) describe(c *codec) {
	ebi.mandatory(c, 0, &b.EBI)
	tft.mandatory(c, 0, &b.TFT)
	fteid.optional(c, 0, &b.SGW)
	fteid.optional(c, 1, &b.PGW)
	bearerQoS.mandatory(c, 0, &b.QoS)
	chargingID.optional(c, 0, &b.ChargingID)
	pco.optional(c, 0, &b.PCO)
	epco.optional(c, 0, &b.EPCO)
}

// CreateBearerResponse answers a CreateBearerRequest (7.2.4).
type CreateBearerResponse struct {
	Cause     Cause                    `json:"cause"`
	Offending IE                       `json:"offending_ie,omitzero"`
	Bearers   []DedicatedBearerOutcome `json:"bearers,omitempty"`
	TimeZone  Optional[TimeZone]       `json:"time_zone,omitzero"`
	Location  lte.Location             `json:"location,omitzero"`
}

func (m *CreateBearerResponse) describe(c *codec) {
	c.outcome(&m.Cause, &m.Offending)
	mandatoryBearers(c, 0, &m.Bearers)
	timeZone.optional(c, 0, &m.TimeZone)
	uli.optional(c, 0, &m.Location)
}

// DedicatedBearerOutcome is a bearer in a CreateBearerResponse.
type DedicatedBearerOutcome struct {
	EBI    lte.EBI    `json:"ebi"`
	Cause  Cause      `json:"cause"`
	ENodeB FTEID      `json:"enodeb,omitzero"` // S1UENodeB
	SGW    FTEID      `json:"sgw,omitzero"`    // as in the request: it says which bearer this is
	PCO    lte.Octets `json:"pco,omitempty"`
	EPCO   lte.Octets `json:"epco,omitempty"`
}

func (b *DedicatedBearerOutcome) describe(c *codec) {
	ebi.mandatory(c, 0, &b.EBI)
	cause.mandatory(c, 0, &b.Cause)
	fteid.optional(c, 0, &b.ENodeB)
	fteid.optional(c, 1, &b.SGW)
	pco.optional(c, 0, &b.PCO)
	epco.optional(c, 0, &b.EPCO)
}

// UpdateBearerRequest changes the QoS or the TFT of bearers (7.2.15).
type UpdateBearerRequest struct {
	Bearers   []BearerToUpdate `json:"bearers,omitempty"`
	PTI       PTI              `json:"pti,omitzero"`
	PCO       lte.Octets       `json:"pco,omitempty"`
	AMBR      lte.Rates        `json:"ambr"`
	Reporting Reporting        `json:"reporting,omitzero"`
}

func (m *UpdateBearerRequest) describe(c *codec) {
	mandatoryBearers(c, 0, &m.Bearers)
	pti.optional(c, 0, &m.PTI)
	pco.optional(c, 0, &m.PCO)
	ambr.mandatory(c, 0, &m.AMBR)
	m.Reporting.describe(c)
}

// BearerToUpdate is a bearer in an UpdateBearerRequest.
type BearerToUpdate struct {
	EBI  lte.EBI    `json:"ebi"`
	TFT  lte.Octets `json:"tft,omitempty"`
	QoS  lte.QoS    `json:"qos,omitzero"`
	PCO  lte.Octets `json:"pco,omitempty"`
	EPCO lte.Octets `json:"epco,omitempty"`
}

func (b *BearerToUpdate) describe(c *codec) {
	ebi.mandatory(c, 0, &b.EBI)
	tft.optional(c, 0, &b.TFT)
	bearerQoS.optional(c, 0, &b.QoS)
	pco.optional(c, 0, &b.PCO)
	epco.optional(c, 0, &b.EPCO)
}

// UpdateBearerResponse answers an UpdateBearerRequest (7.2.16).
type UpdateBearerResponse struct {
	Cause     Cause              `json:"cause"`
	Offending IE                 `json:"offending_ie,omitzero"`
	Bearers   []BearerOutcome    `json:"bearers,omitempty"`
	TimeZone  Optional[TimeZone] `json:"time_zone,omitzero"`
	Location  lte.Location       `json:"location,omitzero"`
}

func (m *UpdateBearerResponse) describe(c *codec) {
	c.outcome(&m.Cause, &m.Offending)
	mandatoryBearers(c, 0, &m.Bearers)
	timeZone.optional(c, 0, &m.TimeZone)
	uli.optional(c, 0, &m.Location)
}

// DeleteBearerRequest ends a PDN connection or dedicated bearers (7.2.9.2).
type DeleteBearerRequest struct {
	LinkedEBI lte.EBI    `json:"linked_ebi,omitzero"` // the whole PDN connection
	EBIs      lte.EBISet `json:"ebis,omitzero"`       // or these bearers
	PTI       PTI        `json:"pti,omitzero"`
	PCO       lte.Octets `json:"pco,omitempty"`
	Cause     Cause      `json:"cause,omitzero"`
	EPCO      lte.Octets `json:"epco,omitempty"`
}

func (m *DeleteBearerRequest) describe(c *codec) {
	ebi.optional(c, 0, &m.LinkedEBI)
	c.ebiSet(1, &m.EBIs)
	pti.optional(c, 0, &m.PTI)
	pco.optional(c, 0, &m.PCO)
	cause.optional(c, 0, &m.Cause)
	epco.optional(c, 0, &m.EPCO)
}

// DeleteBearerResponse answers a DeleteBearerRequest in its own terms: with the
// linked EBI, or bearer by bearer (7.2.10.2).
type DeleteBearerResponse struct {
	Cause     Cause              `json:"cause"`
	Offending IE                 `json:"offending_ie,omitzero"`
	LinkedEBI lte.EBI            `json:"linked_ebi,omitzero"`
	Bearers   []BearerOutcome    `json:"bearers,omitempty"`
	TimeZone  Optional[TimeZone] `json:"time_zone,omitzero"`
	Location  lte.Location       `json:"location,omitzero"`
}

func (m *DeleteBearerResponse) describe(c *codec) {
	c.outcome(&m.Cause, &m.Offending)
	ebi.optional(c, 0, &m.LinkedEBI)
	optionalBearers(c, 0, &m.Bearers)
	timeZone.optional(c, 0, &m.TimeZone)
	uli.optional(c, 0, &m.Location)
}
