package s1ap

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"reveille/internal/lte"
)

// ENBKind is one of the forms of an eNodeB identity, which differ in width.
type ENBKind uint8

// The forms, of 20, 28, 18 and 21 bits (9.2.1.37).
const (
	MacroENB ENBKind = iota
	HomeENB
	ShortMacroENB
	LongMacroENB
)

var enbIDBits = [...]int{MacroENB: 20, HomeENB: 28, ShortMacroENB: 18, LongMacroENB: 21}

func (k ENBKind) String() string { return nameOf(k, "macro", "home", "short-macro", "long-macro") }

// MarshalText writes the name.
func (k ENBKind) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// ENBID is the number of an eNodeB within its PLMN and kind.
type ENBID uint32

// GlobalENBID names an eNodeB worldwide.
type GlobalENBID struct {
	PLMN lte.PLMN `json:"plmn"`
	Kind ENBKind  `json:"kind"`
	ID   ENBID    `json:"id"`
}

func (g GlobalENBID) String() string { return fmt.Sprintf("%s %s %#x", g.PLMN, g.Kind, uint32(g.ID)) }

func globalENBID(c *codec, v *GlobalENBID) {
	const root = 2
	s := c.begin()
	plmn(c, &v.PLMN)
	kind := c.index(int(v.Kind), root)
	switch {
	case kind >= len(enbIDBits):
		c.fail(errNotUnderstood)
	case kind < root:
		fixed(c, &v.ID, enbIDBits[kind])
	default:
		c.wrapped(func() { fixed(c, &v.ID, enbIDBits[kind]) })
	}
	if c.decoding {
		v.Kind = ENBKind(kind)
	}
	c.end(s)
}

// MaxNameLength is the longest name of an eNodeB or an MME.
const MaxNameLength = 150

// nodeName is a PrintableString. Its alphabet is not enforced, because names
// with an underscore are common: a received name can hold any octet.
func nodeName(c *codec, v *string) {
	c.inRoot()
	name := lte.Octets(*v)
	sizedOctets(c, &name, 1, MaxNameLength)
	if c.decoding {
		*v = string(name)
	}
}

// TARAT is the radio access of a tracking area (9.2.1.117). Zero is
// terrestrial wideband E-UTRAN.
type TARAT string

// The radio accesses, terrestrial and by satellite.
const (
	NBIoT                TARAT = "nbiot"
	NBIoTLEO             TARAT = "nbiot-leo"
	NBIoTMEO             TARAT = "nbiot-meo"
	NBIoTGEO             TARAT = "nbiot-geo"
	NBIoTOtherSatellite  TARAT = "nbiot-othersat"
	EUTRANLEO            TARAT = "eutran-leo"
	EUTRANMEO            TARAT = "eutran-meo"
	EUTRANGEO            TARAT = "eutran-geo"
	EUTRANOtherSatellite TARAT = "eutran-othersat"
)

// RAT returns the access type that the core network sees.
func (t TARAT) RAT() lte.RAT {
	if strings.HasPrefix(string(t), string(NBIoT)) {
		return lte.NBIoT
	}
	return lte.EUTRAN
}

func taRAT(c *codec, v *TARAT) {
	enumerated(c, v, 1, NBIoT, NBIoTLEO, NBIoTMEO, NBIoTGEO, NBIoTOtherSatellite,
		EUTRANLEO, EUTRANMEO, EUTRANGEO, EUTRANOtherSatellite)
}

// SupportedTA is a tracking area code with the PLMNs that broadcast it.
type SupportedTA struct {
	TAC   lte.TAC    `json:"tac"`
	PLMNs []lte.PLMN `json:"plmns"`
	RAT   TARAT      `json:"rat,omitzero"`
}

func supportedTAs(c *codec, v *[]SupportedTA) {
	list(c, v, 256, func(c *codec, ta *SupportedTA) {
		s := c.begin()
		tac(c, &ta.TAC)
		list(c, &ta.PLMNs, 6, plmn)
		c.endWith(s, func() { optional(c, idRATType, Reject, &ta.RAT, taRAT) })
	})
}

// ServedGUMMEI is the GUMMEIs made of every combination of its members.
type ServedGUMMEI struct {
	PLMNs  []lte.PLMN
	Groups []lte.MMEGroup
	Codes  []lte.MMECode
}

// MarshalJSON keeps the codes from being taken for a string of octets.
func (g ServedGUMMEI) MarshalJSON() ([]byte, error) {
	codes := make([]int, len(g.Codes))
	for i, code := range g.Codes {
		codes[i] = int(code)
	}
	return json.Marshal(map[string]any{"plmns": g.PLMNs, "mme_groups": g.Groups, "mme_codes": codes})
}

func servedGUMMEIs(c *codec, v *[]ServedGUMMEI) {
	list(c, v, 8, func(c *codec, g *ServedGUMMEI) {
		s := c.begin()
		list(c, &g.PLMNs, 32, plmn)
		list(c, &g.Groups, math.MaxUint16, mmeGroup)
		list(c, &g.Codes, 256, mmeCode)
		c.end(s)
	})
}

// TimeToWait is the seconds before a refused eNodeB may try again: 1, 2, 5,
// 10, 20 or 60.
type TimeToWait uint8

func timeToWait(c *codec, v *TimeToWait) { enumerated(c, v, 6, 1, 2, 5, 10, 20, 60) }

// TargetENB is an eNodeB with one of its tracking areas.
type TargetENB struct {
	ENB GlobalENBID `json:"enb"`
	TAI lte.TAI     `json:"tai"`
}

func targetENB(c *codec, v *TargetENB) {
	s := c.begin()
	globalENBID(c, &v.ENB)
	tai(c, &v.TAI)
	c.end(s)
}
