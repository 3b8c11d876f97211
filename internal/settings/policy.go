package settings

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	uf "reveille/internal/userfile"
)

const (
	maxGroups   = 256
	maxPatterns = 50_000 // in a group; a rule's own lists hold maxValues
	maxValues   = 4096
)

// The words for the parts of a request, which `mme policy explain` takes too.
var (
	RequestType = spelt(uf.Choice(policy.RequestTypes...), policy.RequestTypes)
	RRCCause    = spelt(uf.Choice(policy.RRCCauses...), policy.RRCCauses)
	RAT         = spelt(uf.Named(lowerCase, policy.RATs...), policy.RATs)
	Cell        = uf.Number(0, lte.MaxCellID)
	Name        = uf.Pattern[string](`[\w.-]{1,64}`, "a name of up to 64 letters, digits, dots, hyphens and underscores")
)

var separators = strings.NewReplacer("-", "", "_", "", " ", "")

// spelt lets a choice be written with hyphens, underscores, spaces or neither.
func spelt[T any](w uf.Word[T], values []T) uf.Word[T] {
	w.Parse = func(s string) (none T, _ bool) {
		for _, value := range values {
			if strings.EqualFold(separators.Replace(s), separators.Replace(w.Format(value))) {
				return value, true
			}
		}
		return none, false
	}
	return w
}

var imsiPattern = uf.Word[policy.IMSIPattern]{
	Want: "an IMSI of 14 or 15 digits, a prefix such as 00101*, or a rising range of one length such as 001010000000100..001010000000199",
	Parse: func(s string) (policy.IMSIPattern, bool) {
		p := policy.IMSIPattern(strings.NewReplacer(" ", "", "-", "..").Replace(s))
		return p, p.Valid()
	},
	Format: func(p policy.IMSIPattern) string { return string(p) },
}

func imsiSet(least, most int) uf.Syntax[policy.IMSISet] {
	return uf.Via(uf.List(imsiPattern, least, most), policy.NewIMSISet, policy.IMSISet.Patterns)
}

var groups = uf.Syntax[policy.Groups]{
	Read: func(v uf.Value, dst *policy.Groups) {
		*dst = policy.Groups{}
		for name, value := range v.Pairs("meters") {
			var members policy.IMSISet
			_, twice := (*dst)[name]
			switch _, ok := Name.Parse(name); {
			case !ok:
				value.Fail("%s is not valid; write %s", uf.Quote(name), Name.Want)
			case twice:
				value.Fail("duplicate group %s; keep one", name)
			case len(*dst) == maxGroups:
				value.Fail("more than %d groups; join some", maxGroups)
				return
			case !value.IsNull():
				imsiSet(0, maxPatterns).Read(value, &members)
			}
			(*dst)[name] = members
		}
	},
	Show: func(groups policy.Groups) string {
		var lines []string
		for _, name := range slices.Sorted(maps.Keys(groups)) {
			lines = append(lines, Name.Syntax().Show(name)+": "+imsiSet(0, maxPatterns).Show(groups[name]))
		}
		return "{" + oneToALine(lines) + "}"
	},
}

var rules = uf.Syntax[[]policy.Rule]{
	Read: func(v uf.Value, dst *[]policy.Rule) {
		origins := map[string]string{}
		uf.List(rule.Checked(func(v uf.Value, r *policy.Rule) {
			if earlier, twice := origins[r.Name]; twice {
				v.Fail("the rule at %s is called %s too; rename one", earlier, r.Name)
			}
			r.Origin = v.Place().String()
			origins[r.Name] = r.Origin
		}), 0, policy.MaxRules).Read(v, dst)
	},
	Show: func(list []policy.Rule) string {
		var lines []string
		for _, r := range list {
			lines = append(lines, rule.Show(r))
		}
		return "[" + oneToALine(lines) + "]"
	},
}

func oneToALine(items []string) string {
	if len(items) == 0 {
		return ""
	}
	return "\n    " + strings.Join(items, ",\n    ")
}

var rule = uf.Record(func(r *policy.Rule) []uf.Field {
	return []uf.Field{
		uf.Bind("name", &r.Name, Name).Required(),
		uf.Bind("match", &r.Match, match),
		uf.Bind("action", &r.Action, uf.Choice(policy.Accept, policy.Reauthenticate, policy.Reject)).Required(),
		uf.Bind("cause", &r.Cause, rejectCause),
		uf.Bind("t3346", &r.Timers.T3346, backOff(shortestTimer)),
		uf.Bind("t3442", &r.Timers.T3442, backOff(0)),
		uf.Bind("t3448", &r.Timers.T3448, backOff(shortestTimer)),
		uf.Bind("release", &r.Releases, onlyIfTrue),
		uf.Bind("keep_guti", &r.KeepsGUTI, onlyIfTrue),
		uf.Bind("refuse_paging_restriction", &r.RefusesRestriction, onlyIfTrue),
		uf.Bind("shadow", &r.Shadow, onlyIfTrue),
	}
}).Checked(noBlanks).Checked(checkRejection)

var match = uf.Record(func(m *policy.Match) []uf.Field {
	return []uf.Field{
		on(policy.OnType, &m.Types, anyOf(RequestType)),
		on(policy.OnEmergency, &m.Emergency, onlyIfTrue),
		on(policy.OnIMSI, &m.IMSIs, imsiSet(1, maxValues)),
		on(policy.OnGroup, &m.Groups, anyOf(Name)),
		on(policy.OnTAC, &m.TACs, anyOf(tac)),
		on(policy.OnCell, &m.Cells, anyOf(Cell)),
		on(policy.OnCSG, &m.CSGs, anyOf(uf.CSG)),
		on(policy.OnRAT, &m.RATs, anyOf(RAT)),
		on(policy.OnAPN, &m.APNs, anyOf(uf.APN)),
		on(policy.OnRRCCause, &m.RRCCauses, anyOf(RRCCause)),
		on(policy.OnLowPriority, &m.LowPriority, eitherWay),
	}
}).Checked(noBlanks)

func on[T any](c policy.Condition, dst *T, form uf.Readable[T]) uf.Field {
	return uf.Bind(string(c), dst, form)
}

func anyOf[T any](value uf.Readable[T]) uf.Syntax[[]T] { return uf.List(value, 1, maxValues) }

// noBlanks refuses a key without a value. Elsewhere that keeps a default, but
// here it would make a rule hit more than was meant.
func noBlanks[T any](v uf.Value, _ *T) {
	for name, value := range v.Pairs("name") {
		if value.IsNull() {
			value.Fail("%s has no value (a # begins a comment); give it one, or remove it", name)
		}
	}
}

var (
	onlyIfTrue = uf.Word[bool]{Want: uf.Bool.Want, Parse: uf.Bool.Parse, Format: uf.Optional(uf.Bool).Format}

	eitherWay = uf.Word[s1ap.Optional[bool]]{
		Want: uf.Bool.Want,
		Parse: func(s string) (s1ap.Optional[bool], bool) {
			value, ok := uf.Bool.Parse(s)
			return s1ap.Some(value), ok
		},
		Format: func(o s1ap.Optional[bool]) string {
			if !o.Present {
				return ""
			}
			return fmt.Sprint(o.Value)
		},
	}
)
