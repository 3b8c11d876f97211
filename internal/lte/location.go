package lte

import "fmt"

type (
	// TAC is a tracking area code.
	TAC uint16
	// LAC is a location area code of the CS domain.
	LAC uint16
	// CellID is the 28-bit E-UTRAN cell identity.
	CellID uint32
	// CSGID is the 27-bit identity of a closed subscriber group.
	CSGID uint32
)

// The highest identities.
const (
	MaxCellID CellID = 1<<28 - 1
	MaxCSGID  CSGID  = 1<<27 - 1
)

// TAI names a tracking area.
type TAI struct {
	PLMN PLMN `json:"plmn"`
	TAC  TAC  `json:"tac"`
}

func (t TAI) String() string { return fmt.Sprintf("%s TAC %d", t.PLMN, t.TAC) }

// LAI names a location area.
type LAI struct {
	PLMN PLMN `json:"plmn"`
	LAC  LAC  `json:"lac"`
}

// ECGI names a cell.
type ECGI struct {
	PLMN PLMN   `json:"plmn"`
	Cell CellID `json:"cell"`
}

func (e ECGI) String() string { return fmt.Sprintf("%s cell %07x", e.PLMN, uint32(e.Cell)) }

// Location is where a UE is, as its eNodeB reports it.
type Location struct {
	TAI  TAI  `json:"tai"`
	ECGI ECGI `json:"ecgi"`
}

// RAT is a radio access type, numbered as in TS 29.274 8.17.
type RAT uint8

// The radio access types that an MME serves.
const (
	EUTRAN RAT = 6
	NBIoT  RAT = 8
	LTEM   RAT = 9
)

func (r RAT) String() string {
	switch r {
	case EUTRAN:
		return "E-UTRAN"
	case NBIoT:
		return "NB-IoT"
	case LTEM:
		return "LTE-M"
	}
	return fmt.Sprintf("RAT %d", uint8(r))
}

// MarshalText writes the name.
func (r RAT) MarshalText() ([]byte, error) { return []byte(r.String()), nil }
