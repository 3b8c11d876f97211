package settings

import (
	"fmt"
	"slices"
	"time"
	_ "time/tzdata" // a container may have no zone files

	"reveille/internal/lte"
	uf "reveille/internal/userfile"
)

// PLMNs returns every PLMN that is served, the main one first.
func (m *MME) PLMNs() []lte.PLMN { return append([]lte.PLMN{m.PLMN}, m.ExtraPLMNs...) }

// TAIList returns the tracking areas in which a UE in tac is registered. The
// caller must not change them.
func (m *MME) TAIList(tac lte.TAC) []lte.TAC {
	for _, list := range m.TAILists {
		if slices.Contains(list, tac) {
			return list
		}
	}
	return []lte.TAC{tac}
}

// ZoneOf returns the time zone of a tracking area: its own, else the process's.
func (m *MME) ZoneOf(tac lte.TAC) *time.Location {
	for _, area := range m.TimeZones {
		if slices.Contains(area.TACs, tac) {
			return area.Zone
		}
	}
	return time.Local
}

var areaZone = uf.Record(func(a *AreaZone) []uf.Field {
	return []uf.Field{
		uf.Bind("tacs", &a.TACs, uf.List(tac, 1, maxTACs)).Required(),
		uf.Bind("zone", &a.Zone, zone).Required(),
	}
})

var zone = uf.Word[*time.Location]{
	Want: "a name from the time zone database, such as Europe/Lisbon or UTC",
	Parse: func(s string) (*time.Location, bool) {
		zone, err := time.LoadLocation(s)
		return zone, err == nil && s != ""
	},
	Format: (*time.Location).String,
}

var tac = uf.Number[lte.TAC](1, 65535).Syntax().Checked(func(v uf.Value, tac *lte.TAC) {
	if *tac == 0xfffe {
		v.Fail("65534 is reserved (TS 23.003 19.4.2.3); choose another TAC")
	}
})

// taiLists refuses [7, 8], which would be two lists of one and so do nothing.
var taiLists = uf.List(uf.List(tac, 1, maxTAIList), 0, maxTACs).Checked(func(v uf.Value, lists *[][]lte.TAC) {
	if len(*lists) > 1 && !slices.ContainsFunc(*lists, func(list []lte.TAC) bool { return len(list) > 1 }) {
		v.Fail("every list has one TAC, so none is joined to another; write a list of lists, such as [[7, 8], [9]]")
	}
})

func (l *loader) checkAreas() {
	if slices.Contains(l.MME.ExtraPLMNs, l.MME.PLMN) {
		l.fail(fmt.Sprintf("%s is the main PLMN already; remove it from the list", l.MME.PLMN), "mme.extra_plmns")
	}
	served := map[lte.TAC]bool{}
	for _, tac := range l.MME.TACs {
		served[tac] = true
	}
	checkServed := func(key string, tac lte.TAC) {
		if !served[tac] {
			l.fail(fmt.Sprintf("TAC %d is not served; add it to mme.tacs, or remove it here", tac), key)
		}
	}
	listed := map[lte.TAC]bool{}
	for _, tac := range slices.Concat(l.MME.TAILists...) {
		if checkServed("mme.tai_lists", tac); listed[tac] {
			l.fail(fmt.Sprintf("TAC %d is in two lists; keep it in one", tac), "mme.tai_lists")
		}
		listed[tac] = true
	}
	for _, rule := range l.S11.Gateways {
		for _, tac := range rule.TACs {
			checkServed("s11.gateways", tac)
		}
	}
	zoned := map[lte.TAC]bool{}
	for _, area := range l.MME.TimeZones {
		for _, tac := range area.TACs {
			if checkServed("mme.time_zones", tac); zoned[tac] {
				l.fail(fmt.Sprintf("TAC %d is in two zones; keep it in one", tac), "mme.time_zones")
			}
			zoned[tac] = true
		}
	}
}
