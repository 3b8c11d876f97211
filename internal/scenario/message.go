package scenario

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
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

// describe returns a message's IEs as `mme decode` names them.
func describe(body any) (map[string]any, error) {
	ies := map[string]any{}
	var text []byte
	var err error
	switch body := body.(type) {
	case nil:
		return ies, nil
	case nas.Message:
		text, err = nas.JSON(body)
	case nas.GMMMessage:
		if text, err = nas.AppendGMM(nil, body); err == nil {
			text, err = nas.DescribeGMM(text)
		}
	default:
		text, err = json.Marshal(body)
	}
	if err != nil {
		return ies, err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	err = decoder.Decode(&ies)
	delete(ies, "message")
	return ies, err
}

// possibleIEs describes a message of the same type that has every IE.
func possibleIEs(body any) map[string]any {
	kind := reflect.TypeOf(body)
	if kind == nil || kind.Kind() != reflect.Pointer {
		return map[string]any{}
	}
	full := reflect.New(kind.Elem())
	fill(full.Elem(), maxNesting)
	ies, _ := describe(full.Interface()) // without them, only the IEs that were sent are known
	return ies
}

// samples stand for the types whose fields cannot be set.
var samples = map[reflect.Type]any{
	reflect.TypeFor[netip.Addr]():   netip.IPv6Loopback(),
	reflect.TypeFor[s1ap.Address](): s1ap.AddressOf(netip.IPv6Loopback()),
	reflect.TypeFor[time.Time]():    time.Unix(0, 0).UTC(),
}

func fill(v reflect.Value, depth int) {
	switch kind := v.Kind(); {
	case depth == 0 || !v.CanSet() && kind != reflect.Struct:
	case samples[v.Type()] != nil && v.CanSet():
		v.Set(reflect.ValueOf(samples[v.Type()]))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fill(v.Field(i), depth-1)
		}
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), depth-1)
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 1, 1))
		fill(v.Index(0), depth-1)
	case kind == reflect.Array && v.Len() > 0:
		fill(v.Index(0), depth-1)
	case kind == reflect.String:
		v.SetString("1")
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.CanUint():
		v.SetUint(1)
	case v.CanInt():
		v.SetInt(1)
	}
}
