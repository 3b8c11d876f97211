package record

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"slices"
	"testing"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
)

// fill gives every field below v a random value, so that one which the record
// forgets cannot come back by chance.
func fill(tb testing.TB, r *rand.Rand, v reflect.Value) {
	tb.Helper()
	octets := func(n int) []byte {
		b := make([]byte, n)
		for i := range b {
			b[i] = byte(1 + r.IntN(255))
		}
		return b
	}
	address := func() netip.Addr {
		a, _ := netip.AddrFromSlice(octets([]int{0, 4, 16}[r.IntN(3)]))
		return a.WithZone([]string{"", "eth0"}[r.IntN(2)])
	}
	switch p := v.Addr().Interface().(type) {
	case *time.Time:
		*p = time.Unix(r.Int64N(1<<36), r.Int64N(1e9)).UTC()
	case *ctx.Instant:
		*p = ctx.At(time.Unix(r.Int64N(1<<36), r.Int64N(1e9)))
	case *netip.Addr:
		*p = address()
	case *netip.AddrPort:
		*p = netip.AddrPortFrom(address(), uint16(r.Uint32()))
	case *ctx.Shared:
		*p = ctx.Share(octets(r.IntN(20_000) >> r.IntN(12)))
	case *lte.EBI:
		*p = lte.FirstEBI + lte.EBI(r.IntN(11))
	case *nas.UENetworkCapability:
		p.Len = uint8(copy(p.Octets[:], octets(r.IntN(16))))
	case *nas.SecurityCapability:
		p.Len = uint8(copy(p.Octets[:], octets(r.IntN(8))))
	default:
		fillByKind(tb, r, v, octets)
	}
}

func fillByKind(tb testing.TB, r *rand.Rand, v reflect.Value, octets func(int) []byte) {
	tb.Helper()
	switch kind := v.Kind(); {
	case v.CanUint():
		v.SetUint(r.Uint64() >> r.IntN(64))
	case v.CanInt():
		v.SetInt(int64(r.Uint64()) >> r.IntN(64))
	case kind == reflect.Bool:
		v.SetBool(r.IntN(2) == 0)
	case kind == reflect.String:
		v.SetString(string(octets(r.IntN(20))))
	case kind == reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(tb, r, v.Elem())
	case kind == reflect.Slice:
		n := 1 + r.IntN(2)
		v.Set(reflect.MakeSlice(v.Type(), n, n))
		fallthrough
	case kind == reflect.Array:
		for i := range v.Len() {
			fill(tb, r, v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if !v.Field(i).CanSet() {
				tb.Fatalf("teach the record, and fill, about %s.%s", v.Type(), v.Type().Field(i).Name)
			}
			fill(tb, r, v.Field(i))
		}
	default:
		tb.Fatalf("teach the record, and fill, about %s", v.Type())
	}
}

func random(tb testing.TB, seed uint64) *ctx.Stored {
	tb.Helper()
	s := new(ctx.Stored)
	fill(tb, rand.New(rand.NewPCG(seed, 0)), reflect.ValueOf(s).Elem())
	return s
}

// difference names the first field in which two values differ.
func difference(a, b reflect.Value) string {
	a, b = reflect.Indirect(a), reflect.Indirect(b)
	switch {
	case !a.IsValid() || !b.IsValid():
	case a.Kind() == reflect.Struct:
		for i := range a.NumField() {
			if x, y := a.Field(i), b.Field(i); x.CanInterface() && !reflect.DeepEqual(x.Interface(), y.Interface()) {
				return "." + a.Type().Field(i).Name + difference(x, y)
			}
		}
	case a.Kind() == reflect.Slice && a.Len() > 0 && b.Len() > 0:
		return difference(a.Index(0), b.Index(0))
	}
	return ""
}

func expect(t *testing.T, d *Decoder, b []byte, want *ctx.Stored) {
	t.Helper()
	got := random(t, 0) // none of which may remain
	if err := d.Decode(b, got); err != nil {
		t.Fatal(err)
	}
	if clear(b); !reflect.DeepEqual(got, want) {
		t.Fatalf("ctx.Stored%s does not survive its record", difference(reflect.ValueOf(got), reflect.ValueOf(want)))
	}
}

func TestEveryFieldSurvives(t *testing.T) {
	var d Decoder
	for seed := range uint64(100) {
		s := random(t, seed)
		expect(t, &d, Append(nil, s), s)
		expect(t, &d, Append([]byte("before"), s)[len("before"):], s) // now from the decoder's tables

		without := AppendWithoutRadio(nil, s)
		s.Radio, s.RadioForPaging = ctx.Shared{}, ctx.Shared{}
		expect(t, &d, without, s)
	}
	expect(t, &d, Append(nil, new(ctx.Stored)), new(ctx.Stored))
}

func TestAppendAllocatesNothing(t *testing.T) {
	s := random(t, 1)
	b := Append(nil, s)
	if n := testing.AllocsPerRun(10, func() { b = Append(b[:0], s) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func TestEqualValuesAreShared(t *testing.T) {
	s := random(t, 1)
	var d Decoder
	var got [3]ctx.Stored
	for i, msisdn := range []lte.MSISDN{"", "", "4915112345"} {
		s.Subscription.MSISDN = msisdn
		if err := d.Decode(Append(nil, s), &got[i]); err != nil {
			t.Fatal(err)
		}
	}
	if got[0].Subscription != got[1].Subscription || &got[0].Area[0] != &got[1].Area[0] {
		t.Error("an equal subscription or TAI list is held twice")
	}
	if &got[0].Subscription.APNs[0] != &got[2].Subscription.APNs[0] || got[0].Subscription.MSISDN != "" {
		t.Error("a subscriber with a number must share the profile, and not change it")
	}
	if &got[0].PDNs[0] == &got[1].PDNs[0] {
		t.Error("PDN connections are shared")
	}
}

func TestOtherReleases(t *testing.T) {
	want := &ctx.Stored{UE: ctx.UE{CS: ctx.CS{Associated: true}}}
	for name, b := range map[string][]byte{
		"fewer fields":    {Version, byte(csSection), 1, 1},
		"more fields":     {Version, byte(csSection), 9, 0x41, 0, 0, 0, 0, 0, 0, 7, 7},
		"another section": {Version, 200, 2, 7, 7, byte(csSection), 1, 1},
	} {
		t.Run(name, func(t *testing.T) { expect(t, new(Decoder), b, want) })
	}
}

func TestRefusals(t *testing.T) {
	whole := Append(nil, random(t, 1))
	for name, c := range map[string]struct {
		record []byte
		want   error
	}{
		"empty":               {nil, ErrMalformed},
		"newer":               {[]byte{Version + 1}, ErrNewer},
		"cut short":           {whole[:len(whole)-1], ErrMalformed},
		"no default bearer":   {Append(nil, &ctx.Stored{UE: ctx.UE{PDNs: []ctx.PDN{{}}}}), ErrMalformed},
		"a vast list":         {[]byte{Version, byte(areaSection), 5, 0xff, 0xff, 0xff, 0xff, 0x7f}, ErrMalformed},
		"too long an array":   {[]byte{Version, byte(deviceSection), 1, 14}, ErrMalformed},
		"too great a number":  {[]byte{Version, byte(securitySection), 2, 0x80, 0x02}, ErrMalformed},
		"an unending integer": {[]byte{Version, byte(identitySection), 1, 0x80}, ErrMalformed},
	} {
		if err := new(Decoder).Decode(c.record, new(ctx.Stored)); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for seed := range uint64(4) {
		f.Add(AppendWithoutRadio(nil, random(f, seed)))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		var d Decoder
		var s, again ctx.Stored
		if d.Decode(slices.Clip(b), &s) != nil {
			return
		}
		written := Append(nil, &s)
		if err := d.Decode(written, &again); err != nil || !bytes.Equal(Append(nil, &again), written) {
			t.Fatalf("what was read cannot be written and read again: %v", err)
		}
	})
}
