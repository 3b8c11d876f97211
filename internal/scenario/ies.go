package scenario

import (
	"bytes"
	"encoding/json"
	"net/netip"
	"reflect"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
)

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
