package sgsap

import "reveille/internal/lte"

// LocationUpdateRequest registers a UE with the VLR (8.11).
type LocationUpdateRequest struct {
	IMSI        lte.IMSI   `json:"imsi"`
	MMEName     Name       `json:"mme_name"`
	UpdateType  UpdateType `json:"update_type"`
	LAI         lte.LAI    `json:"lai"`
	OldLAI      lte.LAI    `json:"old_lai,omitzero"`
	NoValidTMSI bool       `json:"no_valid_tmsi,omitzero"`
	IMEISV      lte.IMEI   `json:"imeisv,omitzero"`
	TAI         lte.TAI    `json:"tai,omitzero"`
	ECGI        lte.ECGI   `json:"ecgi,omitzero"`
}

func (m *LocationUpdateRequest) layout() (Type, []element) {
	return TypeLocationUpdateRequest, []element{
		imsi.mandatory(&m.IMSI), mmeName.mandatory(&m.MMEName), updateType.mandatory(&m.UpdateType),
		lai.mandatory(&m.LAI), lai.optional(&m.OldLAI), tmsiStatus.optional(&m.NoValidTMSI),
		imeisv.optional(&m.IMEISV), tai.optional(&m.TAI), ecgi.optional(&m.ECGI),
	}
}

// LocationUpdateAccept may give the UE a new TMSI, or take its TMSI away (8.9).
type LocationUpdateAccept struct {
	IMSI        lte.IMSI  `json:"imsi"`
	LAI         lte.LAI   `json:"lai"`
	NewIdentity *Identity `json:"new_identity,omitzero"`
}

func (m *LocationUpdateAccept) layout() (Type, []element) {
	return TypeLocationUpdateAccept, []element{imsi.mandatory(&m.IMSI), lai.mandatory(&m.LAI), identity.optional(&m.NewIdentity)}
}

// LocationUpdateReject leaves the UE registered for EPS alone (8.10).
type LocationUpdateReject struct {
	IMSI        lte.IMSI    `json:"imsi"`
	RejectCause RejectCause `json:"reject_cause"`
	LAI         lte.LAI     `json:"lai,omitzero"`
}

func (m *LocationUpdateReject) layout() (Type, []element) {
	return TypeLocationUpdateReject, []element{imsi.mandatory(&m.IMSI), rejectCause.mandatory(&m.RejectCause), lai.optional(&m.LAI)}
}

// TMSIReallocationComplete tells that the UE has its new identity (8.19).
type TMSIReallocationComplete struct {
	IMSI lte.IMSI `json:"imsi"`
}

func (m *TMSIReallocationComplete) layout() (Type, []element) {
	return TypeTMSIReallocationComplete, []element{imsi.mandatory(&m.IMSI)}
}

// AlertRequest asks to be told of the UE's next activity (8.3).
type AlertRequest struct {
	IMSI lte.IMSI `json:"imsi"`
}

func (m *AlertRequest) layout() (Type, []element) {
	return TypeAlertRequest, []element{imsi.mandatory(&m.IMSI)}
}

// AlertAck accepts an AlertRequest (8.1).
type AlertAck struct {
	IMSI lte.IMSI `json:"imsi"`
}

func (m *AlertAck) layout() (Type, []element) {
	return TypeAlertAck, []element{imsi.mandatory(&m.IMSI)}
}

// AlertReject refuses an AlertRequest (8.2).
type AlertReject struct {
	IMSI  lte.IMSI `json:"imsi"`
	Cause Cause    `json:"cause"`
}

func (m *AlertReject) layout() (Type, []element) {
	return TypeAlertReject, []element{imsi.mandatory(&m.IMSI), cause.mandatory(&m.Cause)}
}

// UEActivityIndication reports what an AlertRequest asked for (8.20).
type UEActivityIndication struct {
	IMSI lte.IMSI `json:"imsi"`
}

func (m *UEActivityIndication) layout() (Type, []element) {
	return TypeUEActivityIndication, []element{imsi.mandatory(&m.IMSI)}
}

// EPSDetachIndication tells that the UE has left EPS (8.6).
type EPSDetachIndication struct {
	IMSI       lte.IMSI      `json:"imsi"`
	MMEName    Name          `json:"mme_name"`
	DetachType EPSDetachType `json:"detach_type"`
}

func (m *EPSDetachIndication) layout() (Type, []element) {
	return TypeEPSDetachIndication, []element{imsi.mandatory(&m.IMSI), mmeName.mandatory(&m.MMEName), epsDetachType.mandatory(&m.DetachType)}
}

// EPSDetachAck answers an EPSDetachIndication (8.5).
type EPSDetachAck struct {
	IMSI lte.IMSI `json:"imsi"`
}

func (m *EPSDetachAck) layout() (Type, []element) {
	return TypeEPSDetachAck, []element{imsi.mandatory(&m.IMSI)}
}

// IMSIDetachIndication tells that the UE has left the CS domain (8.8).
type IMSIDetachIndication struct {
	IMSI       lte.IMSI       `json:"imsi"`
	MMEName    Name           `json:"mme_name"`
	DetachType IMSIDetachType `json:"detach_type"`
}

func (m *IMSIDetachIndication) layout() (Type, []element) {
	return TypeIMSIDetachIndication, []element{imsi.mandatory(&m.IMSI), mmeName.mandatory(&m.MMEName), imsiDetachType.mandatory(&m.DetachType)}
}

// IMSIDetachAck answers an IMSIDetachIndication (8.7).
type IMSIDetachAck struct {
	IMSI lte.IMSI `json:"imsi"`
}

func (m *IMSIDetachAck) layout() (Type, []element) {
	return TypeIMSIDetachAck, []element{imsi.mandatory(&m.IMSI)}
}

// MMInformationRequest offers the CS network's name and time (8.12).
type MMInformationRequest struct {
	IMSI        lte.IMSI   `json:"imsi"`
	Information lte.Octets `json:"mm_information"`
}

func (m *MMInformationRequest) layout() (Type, []element) {
	return TypeMMInformationRequest, []element{imsi.mandatory(&m.IMSI), mmInformation.mandatory(&m.Information)}
}
