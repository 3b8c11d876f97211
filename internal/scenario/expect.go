package scenario

import (
	"fmt"
	"slices"
	"strings"

	"reveille/internal/sim/flow"
	uf "reveille/internal/userfile"
)

// pattern describes a message.
type pattern struct {
	at   uf.Place
	name string
	ies  *shape // nil: any
}

// claim is a message that has met an expectation, under one of its names.
type claim struct {
	index int
	name  string
}

// failure is an error that has a better place than its step's.
type failure struct {
	at uf.Place
	error
}

func (r *reader) readPatterns(list uf.Value) (patterns []pattern) {
	before := r.mistakes.Count()
	add := func(written string, v uf.Value, ies *shape) {
		name, known := r.messageName(written)
		if !known {
			v.Fail("no message is called %s; did you mean %s?", uf.Quote(written), name)
		}
		patterns = append(patterns, pattern{v.Place(), name, ies})
	}
	for v := range list.Items() {
		if name, bare := v.Scalar(); bare {
			add(name, v, nil)
			continue
		}
		for name, ies := range v.Pairs("SERVICE REJECT") {
			if _, bare := ies.Scalar(); !ies.IsNull() && (bare || ies.IsList()) {
				ies.Fail("expected IEs with values; write them as in {emm_cause: 9}")
			} else if ies.IsNull() {
				add(name, ies, nil)
			} else {
				add(name, ies, readShape(ies, maxNesting))
			}
		}
	}
	if len(patterns) == 0 && r.mistakes.Count() == before {
		list.Fail("names no message; add one, such as SERVICE REQUEST")
	}
	return patterns
}

// readExpect wants its messages in their order, with any others between them.
func (r *reader) readExpect(v uf.Value) step {
	patterns := r.readPatterns(v)
	return step{do: func(run *run) error {
		from := run.window
		for _, p := range patterns {
			if err := run.eventually(func() (err error) {
				var index int
				if index, err = run.find(p, from); err == nil {
					from = index
				}
				return err
			}); err != nil {
				return failure{p.at, err}
			}
			run.claimed[claim{from, p.name}] = true
		}
		return nil
	}}
}

func (r *reader) readExpectNo(v uf.Value) step {
	patterns := r.readPatterns(v)
	return step{do: func(run *run) error {
		if err := run.settle(run.ctx, always); err != nil {
			return err
		}
		for _, p := range patterns {
			index, err := run.find(p, run.window)
			if err == nil {
				err = fmt.Errorf("there was one: %s", &run.recorder.all()[index])
			} else if !isMisspelling(err) {
				continue
			}
			return failure{p.at, err}
		}
		return nil
	}}
}

// find returns the first unclaimed message that fits, or says what came closest.
func (run *run) find(p pattern, from int) (index int, closest error) {
	messages := run.recorder.all()
	for i := from; i < len(messages); i++ {
		if !messages[i].Is(p.name) || run.claimed[claim{i, p.name}] {
			continue
		}
		if closest = p.check(&messages[i]); closest == nil || isMisspelling(closest) {
			return i, closest
		}
	}
	switch {
	case closest != nil:
		return 0, closest
	case slices.ContainsFunc(messages[run.window:from], func(m flow.Message) bool { return m.Is(p.name) }):
		return 0, fmt.Errorf("%s came too early: before the message that is listed ahead of it", p.name)
	}
	return 0, fmt.Errorf("no %s came; %s", p.name, summary(messages[run.window:]))
}

func summary(messages []flow.Message) string {
	const most = 12
	if len(messages) == 0 {
		return "nothing has been sent since the last action"
	}
	var names []string
	for _, m := range messages[:min(len(messages), most)] {
		if len(m.NAS) > 0 {
			m.Name = m.NAS[0].Name
		}
		names = append(names, m.Name)
	}
	if len(messages) > most {
		names = append(names, "and more")
	}
	return "since the last action there were " + strings.Join(names, ", ")
}
