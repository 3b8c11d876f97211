package scenario

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/settings"
	"reveille/internal/sim"
	"reveille/internal/subscribers"
	uf "reveille/internal/userfile"
)

// cell is an eNodeB that has yet to be given its address.
type cell = sim.Cell

// device is a UE that has yet to be given its keys.
type device struct {
	sim.Profile
	name                string
	cell                int
	ignorePaging, obeys bool
	calls               sim.CallAnswer
}

var (
	castName = uf.Pattern[string](`[A-Za-z][A-Za-z0-9-]{0,19}`, "a letter, and up to 19 more letters, digits and hyphens")
	ebi      = uf.Number(lte.FirstEBI, lte.LastEBI)
	ebis     = uf.Via(uf.List(ebi, 0, 11), func(list []lte.EBI) (set lte.EBISet) {
		for _, e := range list {
			set = set.With(e)
		}
		return set
	}, func(set lte.EBISet) []lte.EBI { return slices.Collect(set.All()) })
	localGateway = uf.Via(uf.Address, s1ap.AddressOf, func(s1ap.Address) netip.Addr { return netip.Addr{} })

	attachTypes = oneOf(map[string]nas.AttachType{
		"eps": nas.EPSAttach, "combined": nas.CombinedAttach, "emergency": nas.EmergencyAttach, "rlos": nas.RLOSAttach,
	})
	callAnswers = oneOf(map[string]sim.CallAnswer{"accept": sim.AcceptCalls, "refuse": sim.RefuseCalls, "ignore": sim.IgnoreCalls})
	abilities   = map[string][]nas.Capability{
		"musim":         {nas.CanConnectionRelease, nas.CanRejectPaging, nas.CanPagingRestriction, nas.CanPagingCause},
		"control_plane": {nas.CanControlPlaneCIoT, nas.CanS1UData, nas.CanControlPlaneBackOff},
		"service_gap":   {nas.CanServiceGap},
		"racs":          {nas.CanRACS},
	}
)

// oneOf is a value that is written as its key in a table.
func oneOf[T comparable](table map[string]T) uf.Word[T] {
	names := slices.Sorted(maps.Keys(table))
	return uf.Word[T]{
		Want: "one of " + strings.Join(names, ", "),
		Parse: func(s string) (T, bool) {
			value, ok := table[strings.ToLower(s)]
			return value, ok
		},
		Format: func(value T) string {
			return names[max(slices.IndexFunc(names, func(name string) bool { return table[name] == value }), 0)]
		},
	}
}

// indexOf is the name of a cell or a UE, read as its place in their list.
func indexOf[T any](list []T, name func(T) string) uf.Word[int] {
	table := map[string]int{}
	for i, item := range list {
		table[strings.ToLower(name(item))] = i
	}
	return oneOf(table)
}

func (r *reader) cellName() uf.Word[int] {
	return indexOf(r.cells, func(c cell) string { return c.Name })
}
func (r *reader) ueName() uf.Word[int] {
	return indexOf(r.ues, func(d device) string { return d.name })
}

// readCast calls read for each entry of a mapping from names to descriptions.
func readCast(v uf.Value, most int, read func(name string, n int, v uf.Value)) {
	var names []string
	for name, entry := range v.Pairs("name") {
		same := func(other string) bool { return strings.EqualFold(name, other) }
		switch _, valid := castName.Parse(name); {
		case !valid:
			entry.Fail("%s is not valid; write %s", uf.Quote(name), castName.Want)
		case slices.ContainsFunc(names, same) || slices.ContainsFunc(coreNodes, same):
			entry.Fail("the name %s is taken; choose another", name)
		case len(names) == most:
			entry.Fail("has more than %d entries; split the scenario", most)
			return
		default:
			entry.Key += "." + name
			read(name, len(names), entry)
			names = append(names, name)
		}
	}
}

func (r *reader) newCell(name string, n int) cell {
	return cell{ID: s1ap.ENBID(n + 1), Name: name, PLMNs: r.config.MME.PLMNs(), TAC: r.config.MME.TACs[0]}
}

func (r *reader) readCells(v uf.Value) {
	readCast(v, maxCells, func(name string, n int, v uf.Value) {
		c := r.newCell(name, n)
		var lhn string
		given := v.ReadFields([]uf.Field{
			uf.Bind("tac", &c.TAC, uf.Number[lte.TAC](1, 65535)),
			uf.Bind("nb_iot", &c.NBIoT, uf.Bool),
			uf.Bind("csg", &c.CSG.Value, uf.CSG),
			uf.Bind("hybrid", &c.Hybrid, uf.Bool),
			uf.Bind("lgw", &c.LGW, localGateway),
			uf.Bind("sipto_lgw", &c.SIPTOLGW, localGateway),
			uf.Bind("lhn", &lhn, uf.Pattern[string](`[\w.-]{32,256}`, "a Local Home Network ID of 32 to 256 characters")),
		})
		if _, c.CSG.Present = given["csg"]; c.Hybrid && !c.CSG.Present {
			v.Fail("a hybrid cell has a CSG; add csg")
		}
		if lhn != "" {
			c.LHN = lte.Octets(lhn)
		}
		r.cells = append(r.cells[:n], c)
	})
}

func newDevice(name string, n int) device {
	return device{name: name, Profile: sim.Profile{
		IMSI: firstIMSI + lte.IMSI(n), IMEISV: lte.IMEI(fmt.Sprintf("00100000%06d01", n+1)), Capability: sim.DefaultCapability,
	}}
}

func (r *reader) readUEs(v uf.Value) {
	readCast(v, maxUEs, func(name string, n int, v uf.Value) {
		d, hasSIM := newDevice(name, n), true
		var can []string
		v.ReadFields([]uf.Field{
			uf.Bind("imsi", &d.IMSI, subscribers.IMSI),
			uf.Bind("sim", &hasSIM, uf.Bool),
			uf.Bind("cell", &d.cell, r.cellName()),
			uf.Bind("attach", &d.AttachType, attachTypes),
			uf.Bind("apn", &d.PDN.APN, uf.APN),
			uf.Bind("can", &can, uf.List(uf.Choice(slices.Sorted(maps.Keys(abilities))...), 0, len(abilities))),
			uf.Bind("low_priority", &d.Offer.LowPriority, uf.Bool),
			uf.Bind("rrc_cause", &d.RRCCause, settings.RRCCause),
			uf.Bind("ignore_paging", &d.ignorePaging, uf.Bool),
			uf.Bind("one_x", &d.OneX, uf.Bool),
			uf.Bind("obey", &d.obeys, uf.Bool),
			uf.Bind("calls", &d.calls, callAnswers),
		})
		for _, ability := range can {
			d.Capability = d.Capability.With(abilities[ability]...)
		}
		if d.Capability.Has(nas.CanControlPlaneCIoT) {
			d.Offer.AdditionalUpdate = &nas.AdditionalUpdateType{Preferred: nas.PreferControlPlane}
		}
		d.PDN.Emergency = d.AttachType == nas.EmergencyAttach
		if !hasSIM {
			d.IMSI = 0
		} else if slices.ContainsFunc(r.ues[:n], func(other device) bool { return other.IMSI == d.IMSI }) {
			v.Fail("another UE has the IMSI %s; give each its own", d.IMSI)
		}
		r.ues = append(r.ues[:n], d)
	})
}
