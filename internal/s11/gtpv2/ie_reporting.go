package gtpv2

import (
	"encoding/binary"
	"time"

	"reveille/internal/lte"
)

// Reporting is a PGW's wish to be told, or told no longer, of a UE's moves
// (TS 23.401 5.9.2). What is absent stays as it was.
type Reporting struct {
	Location Optional[LocationReporting] `json:"location,omitzero"`
	CSG      Optional[CSGReporting]      `json:"csg,omitzero"`
}

// ReportingOf returns the wish in an answer to a report, and none for any other message.
func ReportingOf(m Message) Reporting {
	switch m := m.(type) {
	case *ModifyBearerResponse:
		return m.Reporting
	case *ChangeNotificationResponse:
		return m.Reporting
	}
	return Reporting{}
}

// LocationReporting is a Change Reporting Action (8.61).
type LocationReporting uint8

// The actions that concern E-UTRAN.
const (
	StopReporting      LocationReporting = 0
	ReportTAI          LocationReporting = 3
	ReportECGI         LocationReporting = 4
	ReportTAIAndECGI   LocationReporting = 6
	ReportTAIAndENodeB LocationReporting = 8
)

// CSGReporting is a CSG Information Reporting Action: the kinds of cell whose
// entering and leaving are reported (8.76).
type CSGReporting uint8

// The kinds.
const (
	ReportClosedCells CSGReporting = 1 << iota
	ReportSubscribedHybridCells
	ReportUnsubscribedHybridCells
)

var (
	locationReporting = zeroable(octet[LocationReporting](IEChangeReportingAction, 0xff))
	csgReporting      = zeroable(octet[CSGReporting](IECSGReportingAction, 0x07))
)

func (r *Reporting) describe(c *codec) {
	locationReporting.optional(c, 0, &r.Location)
	csgReporting.optional(c, 0, &r.CSG)
}

// UserCSG is User CSG Information: a UE's CSG or hybrid cell (8.75).
type UserCSG struct {
	PLMN   lte.PLMN  `json:"plmn"`
	ID     lte.CSGID `json:"id"`
	Hybrid bool      `json:"hybrid,omitzero"`
	Member bool      `json:"member,omitzero"` // said only of a hybrid cell
	Left   bool      `json:"left,omitzero"`   // the UE is there no longer
}

const (
	accessModeMask = 0xc0
	hybridMode     = 0x40
	leftCSG        = 0x02
	csgMember      = 0x01
)

var uci = format[UserCSG]{IEUCI, 8,
	func(dst []byte, v UserCSG) []byte {
		dst = binary.BigEndian.AppendUint32(append(dst, v.PLMN[:]...), uint32(v.ID&lte.MaxCSGID))
		return append(dst, bitIf(v.Hybrid, hybridMode)|bitIf(v.Left, leftCSG)|bitIf(v.Member, csgMember))
	},
	func(b []byte) (UserCSG, bool) {
		id, flags := lte.CSGID(binary.BigEndian.Uint32(b[3:]))&lte.MaxCSGID, b[7]
		mode := flags & accessModeMask
		return UserCSG{lte.PLMN(b), id, mode == hybridMode, flags&csgMember != 0, flags&leftCSG != 0}, mode <= hybridMode
	},
}

func bitIf(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// Counter is the MO Exception Data Counter (8.130).
type Counter struct {
	Since Timestamp `json:"since"` // when it rose from zero
	Count uint8     `json:"count"`
}

// Timestamp is seconds since 1900, which wrap in 2036 (RFC 5905 6).
type Timestamp uint32

// TimestampAt returns the second in which t lies.
func TimestampAt(t time.Time) Timestamp {
	const unixEpoch = 2208988800
	return Timestamp(t.Unix() + unixEpoch)
}

var counter = format[Counter]{IECounter, 5,
	func(dst []byte, v Counter) []byte {
		return append(binary.BigEndian.AppendUint32(dst, uint32(v.Since)), v.Count)
	},
	func(b []byte) (Counter, bool) { return Counter{Timestamp(binary.BigEndian.Uint32(b)), b[4]}, true },
}
