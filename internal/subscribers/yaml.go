package subscribers

import (
	"reflect"
	"slices"

	"reveille/internal/aka"
	"reveille/internal/lte"
	uf "reveille/internal/userfile"
)

const (
	maxRange = 100_000_000
	// firstSQN has SEQ 1, the lowest that a new USIM accepts (TS 33.102 C.2.2).
	firstSQN aka.SQN = 0x20
)

// profile is what an entry has been told so far: by the defaults, then by a
// named profile, then by its own keys.
type profile struct {
	Subscriber
	op       lte.Key128
	hasK     bool
	operator string // "op" or "opc", whichever was given last
	faulty   bool   // a mistake has been reported
}

type yamlReader struct {
	mistakes *uf.Mistakes
	standard profile
	profiles map[string]profile
	list     []Subscriber
}

func readYAML(source, text string, mistakes *uf.Mistakes) ([]Subscriber, error) {
	root, err := uf.ParseYAML(source, text, mistakes)
	if err != nil {
		return nil, err
	}
	r := yamlReader{mistakes: mistakes, profiles: map[string]profile{}}
	r.standard.Subscriber = Subscriber{AMF: aka.Separation, SQN: firstSQN, Subscription: DefaultSubscription()}

	var entries []uf.Value // kept back, for the profiles may come after them
	root.ReadFields([]uf.Field{
		{Key: "subscribers", Read: func(v uf.Value) { entries = slices.Collect(v.Items()) }},
		{Key: "profiles", Read: r.readProfiles},
	})
	for _, entry := range entries {
		r.readEntry(entry)
	}
	return r.list, nil
}

var profileName = uf.Pattern[string](`[\w.-]{1,30}`, "a name of up to 30 letters, digits, dots, hyphens and underscores")

func (r *yamlReader) readProfiles(mapping uf.Value) {
	for name, v := range mapping.Pairs("name") {
		if _, ok := profileName.Parse(name); !ok {
			v.Fail("%s is not valid; write %s", uf.Quote(name), profileName.Want)
		} else if earlier, twice := r.profiles[name]; twice {
			v.Fail("duplicate profile %s, first given on line %d; rename one", uf.Quote(name), earlier.line)
		} else {
			p := r.standard
			r.override(&p, v)
			r.profiles[name] = p
		}
	}
}

// override reads a mapping over what p holds. It leaves p sharing its
// subscription unless that changes.
func (r *yamlReader) override(p *profile, v uf.Value, more ...uf.Field) {
	before, own := r.mistakes.Count(), *p.Subscription
	given := v.ReadFields(slices.Concat(more, simKeys(p), subscriptionKeys(&own)))
	if !reflect.DeepEqual(&own, p.Subscription) {
		p.Subscription = &own
	}
	has := func(key string) bool { return given[key] != uf.Place{} }
	switch {
	case has("op") && has("opc"):
		v.Fail("has both op and opc; keep the one that the SIM's supplier gave")
	case has("op"):
		p.operator = "op"
	case has("opc"):
		p.operator = "opc"
	}
	p.line, p.hasK, p.faulty = v.Line, p.hasK || has("k"), p.faulty || r.mistakes.Count() > before
}

func simKeys(p *profile) []uf.Field {
	return []uf.Field{
		uf.Bind("algorithm", &p.Algorithm, algorithm),
		uf.Bind("k", &p.K, key),
		uf.Bind("opc", &p.OPc, key),
		uf.Bind("op", &p.op, key),
		uf.Bind("amf", &p.AMF, amf),
		uf.Bind("sqn", &p.SQN, sqn),
	}
}

func entryKeys(s *Subscriber) []uf.Field {
	return []uf.Field{
		uf.Bind("imsi", &s.IMSI, IMSI).Required(),
		uf.Bind("count", &s.Count, uf.Number(1, maxRange)),
		{Key: "profile", Read: func(uf.Value) {}}, // read first, by base
	}
}

func (r *yamlReader) readEntry(v uf.Value) {
	p := r.base(v)
	switch r.override(&p, v, entryKeys(&p.Subscriber)...); {
	case p.faulty:
	case !p.hasK:
		v.Fail("k is missing; add the SIM's key, here or in a profile")
	case p.Algorithm == aka.Milenage && p.operator == "":
		v.Fail("Milenage needs opc or op; add one, here or in a profile")
	default:
		if p.operator == "op" {
			p.OPc = aka.OPc(p.K, p.op)
		}
		r.list = append(r.list, p.Subscriber)
	}
}

// base returns the profile that an entry names, or the defaults.
func (r *yamlReader) base(entry uf.Value) profile {
	v, named := entry.Peek("profile")
	if !named {
		return r.standard
	}
	var name string
	profileName.Syntax().Read(v, &name)
	p, known := r.profiles[name]
	if !known {
		if name != "" {
			v.Fail("no profile is called %s; define it under profiles", uf.Quote(name))
		}
		p = r.standard
		p.faulty = true
	}
	return p
}
