package sim

import (
	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
)

// Profile is what a UE is and what it asks for. It may be changed between
// procedures, except for the IMSI.
type Profile struct {
	IMSI   lte.IMSI // zero: no USIM, and so an emergency or RLOS attach by IMEI
	IMEISV lte.IMEI
	USIM   aka.USIM
	PLMN   lte.PLMN // the network that it selects; zero: the cell's first

	Capability nas.UENetworkCapability // zero: DefaultCapability
	Offer      nas.Offer               // DRX, PSM, eDRX and the like
	AttachType nas.AttachType          // zero: an EPS attach
	PDN        PDN                     // that it attaches with
	WithoutPDN bool
	// DeferAPN keeps the APN and PCO back for ESM INFORMATION REQUEST.
	DeferAPN bool
	// OneX has its calls fall back to cdma2000 1x, not to GERAN or UTRAN.
	OneX bool
	// These matter once it obeys the state machine.
	DualRx       bool // it can listen to 1xRTT beside E-UTRAN
	VoiceCentric bool // CS/PS mode 1: it takes calls elsewhere rather than wait
	OnlyEUTRAN   bool // it finds no cell of another RAT

	// RRCCause, if set, replaces the usual cause of the connections it starts.
	RRCCause s1ap.RRCCause
	// RadioCapability is nil for a small one, or for none in NB-IoT.
	RadioCapability  lte.Octets
	PagingCapability lte.Octets
	LTEM             bool
	// ManufacturerID stands for RadioCapability, if the UE has nas.CanRACS.
	ManufacturerID nas.RadioCapabilityID
}

// DefaultCapability has every algorithm but EIA0, and no optional feature.
var DefaultCapability = nas.UENetworkCapability{}.With(
	nas.CanEEA0, nas.CanEEA1, nas.CanEEA2, nas.CanEEA3, nas.CanEIA1, nas.CanEIA2, nas.CanEIA3)

const defaultIMEISV lte.IMEI = "0010000000000101"
