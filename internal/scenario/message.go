package scenario

import (
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"

	"reveille/internal/sim/flow"
)

// messageName returns the name that was written, or else the nearest. The case
// of its letters matters only where two protocols share a name.
func (r *reader) messageName(written string) (name string, known bool) {
	names := flow.Names()
	if r.IsIu() {
		names = iuNames
	}
	if slices.Contains(names, written) {
		return written, true
	}
	name = nearest(written, names)
	return name, strings.EqualFold(name, written)
}

// misspelling is an IE that its message can never have, and that would
// otherwise pass for an absent one.
type misspelling struct{ error }

func isMisspelling(err error) bool { return errors.As(err, new(misspelling)) }

// check compares the IEs of a message that has the pattern's name.
func (p pattern) check(m *flow.Message) error {
	if p.ies == nil {
		return nil
	}
	body, octets := m.Body, m.Data
	if i := slices.IndexFunc(m.NAS, func(n flow.NAS) bool { return n.Name == p.name }); i >= 0 {
		body, octets = m.NAS[i].Body, m.NAS[i].Plain
	}
	ies, err := describe(body)
	if err != nil {
		return fmt.Errorf("%s cannot be shown: %w", p.name, err)
	}
	ies["octets"], ies["sender"], ies["receiver"] = hex.EncodeToString(octets), m.From.Name, m.To.Name
	if err := p.ies.checkKeys(p.name, ies, possibleIEs(body)); err != nil {
		return misspelling{err}
	}
	if err := p.ies.compare("", ies); err != nil {
		return fmt.Errorf("in %s, %w", p.name, err)
	}
	return nil
}
