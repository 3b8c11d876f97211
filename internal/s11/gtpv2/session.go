package gtpv2

import (
	"time"

	"reveille/internal/lte"
)

// CreateSessionRequest opens a PDN connection (7.2.1).
type CreateSessionRequest struct {
	IMSI           lte.IMSI                `json:"imsi,omitzero"`
	MSISDN         lte.MSISDN              `json:"msisdn,omitzero"`
	MEI            lte.IMEI                `json:"mei,omitzero"`
	Location       lte.Location            `json:"location,omitzero"`
	ServingNetwork lte.PLMN                `json:"serving_network,omitzero"`
	RAT            lte.RAT                 `json:"rat"`
	Indication     Indication              `json:"indication,omitzero"`
	Sender         FTEID                   `json:"sender"`       // S11MME
	PGW            FTEID                   `json:"pgw,omitzero"` // S5CPGW, with TEID 0
	APN            lte.APN                 `json:"apn"`
	SelectionMode  Optional[SelectionMode] `json:"selection_mode,omitzero"`
	PDNType        lte.PDNType             `json:"pdn_type,omitzero"`
	Address        lte.PDNAddress          `json:"address,omitzero"` // see WantedAddress
	APNRestriction Optional[uint8]         `json:"apn_restriction,omitzero"`
	AMBR           lte.Rates               `json:"ambr,omitzero"`
	PCO            lte.Octets              `json:"pco,omitempty"`
	Bearers        []BearerToCreate        `json:"bearers,omitempty"`
	TimeZone       Optional[TimeZone]      `json:"time_zone,omitzero"`
	EPCO           lte.Octets              `json:"epco,omitempty"`
	CSG            UserCSG                 `json:"csg,omitzero"`
	Exceptions     Counter                 `json:"mo_exception_data,omitzero"`
}

func (m *CreateSessionRequest) describe(c *codec) {
	imsi.optional(c, 0, &m.IMSI)
	msisdn.optional(c, 0, &m.MSISDN)
	mei.optional(c, 0, &m.MEI)
	uli.optional(c, 0, &m.Location)
	servingNetwork.optional(c, 0, &m.ServingNetwork)
	ratType.mandatory(c, 0, &m.RAT)
	indication.optional(c, 0, &m.Indication)
	fteid.mandatory(c, 0, &m.Sender)
	fteid.optional(c, 1, &m.PGW)
	apn.mandatory(c, 0, &m.APN)
	selectionMode.optional(c, 0, &m.SelectionMode)
	pdnType.optional(c, 0, &m.PDNType)
	paa.optional(c, 0, &m.Address)
	apnRestriction.optional(c, 0, &m.APNRestriction)
	ambr.optional(c, 0, &m.AMBR)
	pco.optional(c, 0, &m.PCO)
	mandatoryBearers(c, 0, &m.Bearers)
	timeZone.optional(c, 0, &m.TimeZone)
	uci.optional(c, 0, &m.CSG)
	counter.optional(c, 0, &m.Exceptions)
	epco.optional(c, 0, &m.EPCO)
}

// BearerToCreate is a bearer in a CreateSessionRequest.
type BearerToCreate struct {
	EBI     lte.EBI `json:"ebi"`
	QoS     lte.QoS `json:"qos"`
	S11UMME FTEID   `json:"s11u_mme,omitzero"`
}

func (b *BearerToCreate) describe(c *codec) {
	ebi.mandatory(c, 0, &b.EBI)
	bearerQoS.mandatory(c, 0, &b.QoS)
	fteid.optional(c, 7, &b.S11UMME)
}

// CreateSessionResponse answers a CreateSessionRequest (7.2.2).
type CreateSessionResponse struct {
	Cause          Cause                   `json:"cause"`
	Offending      IE                      `json:"offending_ie,omitzero"`
	Sender         FTEID                   `json:"sender,omitzero"` // S11SGW
	PGW            FTEID                   `json:"pgw,omitzero"`    // S5CPGW
	Address        lte.PDNAddress          `json:"address,omitzero"`
	APNRestriction Optional[uint8]         `json:"apn_restriction,omitzero"`
	AMBR           lte.Rates               `json:"ambr,omitzero"`
	PCO            lte.Octets              `json:"pco,omitempty"`
	Bearers        []BearerCreated         `json:"bearers,omitempty"`
	BackOff        Optional[time.Duration] `json:"back_off,omitzero"` // with APNCongestion
	Indication     Indication              `json:"indication,omitzero"`
	EPCO           lte.Octets              `json:"epco,omitempty"`
	Reporting      Reporting               `json:"reporting,omitzero"`
}

func (m *CreateSessionResponse) describe(c *codec) {
	c.outcome(&m.Cause, &m.Offending)
	m.Reporting.describe(c)
	fteid.optional(c, 0, &m.Sender)
	fteid.optional(c, 1, &m.PGW)
	paa.optional(c, 0, &m.Address)
	apnRestriction.optional(c, 0, &m.APNRestriction)
	ambr.optional(c, 0, &m.AMBR)
	pco.optional(c, 0, &m.PCO)
	mandatoryBearers(c, 0, &m.Bearers)
	epcTimer.optional(c, 0, &m.BackOff)
	indication.optional(c, 0, &m.Indication)
	epco.optional(c, 0, &m.EPCO)
}

// BearerCreated is a bearer in a CreateSessionResponse.
type BearerCreated struct {
	EBI        lte.EBI    `json:"ebi"`
	Cause      Cause      `json:"cause"`
	SGW        FTEID      `json:"sgw,omitzero"` // S1USGW
	PGW        FTEID      `json:"pgw,omitzero"` // S5UPGW
	QoS        lte.QoS    `json:"qos,omitzero"` // if the PGW changed it
	ChargingID ChargingID `json:"charging_id,omitzero"`
	S11USGW    FTEID      `json:"s11u_sgw,omitzero"`
}

func (b *BearerCreated) describe(c *codec) {
	ebi.mandatory(c, 0, &b.EBI)
	cause.mandatory(c, 0, &b.Cause)
	fteid.optional(c, 0, &b.SGW)
	fteid.optional(c, 2, &b.PGW)
	bearerQoS.optional(c, 0, &b.QoS)
	chargingID.optional(c, 0, &b.ChargingID)
	fteid.optional(c, 6, &b.S11USGW)
}

// DeleteSessionRequest closes a PDN connection (7.2.9.1).
type DeleteSessionRequest struct {
	Cause      Cause              `json:"cause,omitzero"`
	LinkedEBI  lte.EBI            `json:"linked_ebi,omitzero"`
	Location   lte.Location       `json:"location,omitzero"`
	Indication Indication         `json:"indication,omitzero"` // OI, to reach the PGW
	PCO        lte.Octets         `json:"pco,omitempty"`
	Sender     FTEID              `json:"sender,omitzero"`
	TimeZone   Optional[TimeZone] `json:"time_zone,omitzero"`
	EPCO       lte.Octets         `json:"epco,omitempty"`
}

func (m *DeleteSessionRequest) describe(c *codec) {
	cause.optional(c, 0, &m.Cause)
	ebi.optional(c, 0, &m.LinkedEBI)
	uli.optional(c, 0, &m.Location)
	indication.optional(c, 0, &m.Indication)
	pco.optional(c, 0, &m.PCO)
	fteid.optional(c, 0, &m.Sender)
	timeZone.optional(c, 0, &m.TimeZone)
	epco.optional(c, 0, &m.EPCO)
}

// DeleteSessionResponse answers a DeleteSessionRequest (7.2.10.1).
type DeleteSessionResponse struct {
	Cause     Cause      `json:"cause"`
	Offending IE         `json:"offending_ie,omitzero"`
	PCO       lte.Octets `json:"pco,omitempty"`
	EPCO      lte.Octets `json:"epco,omitempty"`
}

func (m *DeleteSessionResponse) describe(c *codec) {
	c.outcome(&m.Cause, &m.Offending)
	pco.optional(c, 0, &m.PCO)
	epco.optional(c, 0, &m.EPCO)
}
