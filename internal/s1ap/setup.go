package s1ap

import "reveille/internal/lte"

// S1SetupRequest introduces an eNodeB (TS 36.413 9.1.8.4).
type S1SetupRequest struct {
	ENB             GlobalENBID   `json:"enb"`
	Name            string        `json:"name,omitzero"`
	TAs             []SupportedTA `json:"tas"`
	DefaultDRX      DRX           `json:"default_drx"`
	CSGs            []lte.CSGID   `json:"csgs,omitzero"`
	NBIoTDefaultDRX DRX           `json:"nbiot_default_drx,omitzero"`
}

func (m *S1SetupRequest) describe(c *codec) {
	mandatory(c, idGlobalENBID, Reject, &m.ENB, globalENBID)
	optional(c, idENBName, Ignore, &m.Name, nodeName)
	mandatory(c, idSupportedTAs, Reject, &m.TAs, supportedTAs)
	mandatory(c, idDefaultPagingDRX, Ignore, &m.DefaultDRX, pagingDRX)
	optionalSlice(c, idCSGIDList, Reject, &m.CSGs, csgIDs)
	optional(c, idNBIoTDefaultPagingDRX, Ignore, &m.NBIoTDefaultDRX, nbiotDefaultDRX)
}

// S1SetupResponse accepts an eNodeB (9.1.8.5).
type S1SetupResponse struct {
	Name        string                `json:"name,omitzero"`
	GUMMEIs     []ServedGUMMEI        `json:"gummeis"`
	Capacity    uint8                 `json:"relative_capacity"` // this MME's weight in its pool
	Diagnostics Optional[Diagnostics] `json:"diagnostics,omitzero"`
}

func (m *S1SetupResponse) describe(c *codec) {
	optional(c, idMMEName, Ignore, &m.Name, nodeName)
	mandatory(c, idServedGUMMEIs, Reject, &m.GUMMEIs, servedGUMMEIs)
	mandatory(c, idRelativeMMECapacity, Ignore, &m.Capacity, wholeOctet)
	c.diagnostics(&m.Diagnostics)
}

// S1SetupFailure refuses an eNodeB (9.1.8.6).
type S1SetupFailure NodeFailure

func (m *S1SetupFailure) describe(c *codec) { (*NodeFailure)(m).ies(c) }

// ENBConfigurationUpdate replaces the parts of an eNodeB's set-up that it
// carries (9.1.8.7).
type ENBConfigurationUpdate struct {
	Name            string        `json:"name,omitzero"`
	TAs             []SupportedTA `json:"tas,omitzero"`
	CSGs            []lte.CSGID   `json:"csgs,omitzero"`
	DefaultDRX      DRX           `json:"default_drx,omitzero"`
	NBIoTDefaultDRX DRX           `json:"nbiot_default_drx,omitzero"`
}

func (m *ENBConfigurationUpdate) describe(c *codec) {
	optional(c, idENBName, Ignore, &m.Name, nodeName)
	optionalSlice(c, idSupportedTAs, Reject, &m.TAs, supportedTAs)
	optionalSlice(c, idCSGIDList, Reject, &m.CSGs, csgIDs)
	optional(c, idDefaultPagingDRX, Ignore, &m.DefaultDRX, pagingDRX)
	optional(c, idNBIoTDefaultPagingDRX, Ignore, &m.NBIoTDefaultDRX, nbiotDefaultDRX)
}

// ENBConfigurationUpdateAcknowledge accepts the update (9.1.8.8).
type ENBConfigurationUpdateAcknowledge struct {
	Diagnostics Optional[Diagnostics] `json:"diagnostics,omitzero"`
}

func (m *ENBConfigurationUpdateAcknowledge) describe(c *codec) { c.diagnostics(&m.Diagnostics) }

// ENBConfigurationUpdateFailure refuses the update (9.1.8.9).
type ENBConfigurationUpdateFailure NodeFailure

func (m *ENBConfigurationUpdateFailure) describe(c *codec) { (*NodeFailure)(m).ies(c) }

// MMEConfigurationUpdate replaces the parts of an MME's set-up that it carries
// (9.1.8.10).
type MMEConfigurationUpdate struct {
	Name     string          `json:"name,omitzero"`
	GUMMEIs  []ServedGUMMEI  `json:"gummeis,omitzero"`
	Capacity Optional[uint8] `json:"relative_capacity,omitzero"`
}

func (m *MMEConfigurationUpdate) describe(c *codec) {
	optional(c, idMMEName, Ignore, &m.Name, nodeName)
	optionalSlice(c, idServedGUMMEIs, Reject, &m.GUMMEIs, servedGUMMEIs)
	maybe(c, idRelativeMMECapacity, Reject, &m.Capacity, wholeOctet)
}

// MMEConfigurationUpdateAcknowledge accepts the update (9.1.8.11).
type MMEConfigurationUpdateAcknowledge struct {
	Diagnostics Optional[Diagnostics] `json:"diagnostics,omitzero"`
}

func (m *MMEConfigurationUpdateAcknowledge) describe(c *codec) { c.diagnostics(&m.Diagnostics) }

// MMEConfigurationUpdateFailure refuses the update (9.1.8.12).
type MMEConfigurationUpdateFailure NodeFailure

func (m *MMEConfigurationUpdateFailure) describe(c *codec) { (*NodeFailure)(m).ies(c) }
