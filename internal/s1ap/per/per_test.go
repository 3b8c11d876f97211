package per

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/free5gc/aper"

	"reveille/test/kit"
)

// Each number follows a single bit, so that a wrong alignment shows.
func TestIntAgreesWithAper(t *testing.T) {
	random := rand.New(rand.NewPCG(36, 413))
	for _, bounds := range [][2]uint64{
		{0, 1}, {0, 2}, {0, 15}, {1, 99}, {1, 160}, {0, 254}, {0, 255}, {1, 256}, {0, 256}, {32, 256}, {1, 4096},
		{1, 65535}, {0, 65535}, {0, 1<<24 - 1}, {0, 1<<32 - 1}, {0, 1e10},
	} {
		lo, hi := bounds[0], bounds[1]
		reference := reflect.New(reflect.StructOf([]reflect.StructField{
			{Name: "Bit", Type: reflect.TypeFor[bool]()},
			{Name: "N", Type: reflect.TypeFor[int64](), Tag: reflect.StructTag(fmt.Sprintf(`aper:"valueLB:%d,valueUB:%d"`, lo, hi))},
		})).Elem()
		reference.Field(0).SetBool(true)
		values := []uint64{lo, hi}
		for range 200 {
			values = append(values, lo+random.Uint64N(hi-lo+1)>>random.IntN(32))
		}
		for _, v := range values {
			reference.Field(1).SetInt(int64(v))
			want, err := aper.Marshal(reference.Interface())
			kit.Must(t, err)
			var w Writer
			w.Bool(true)
			w.Int(v, lo, hi)
			r := Reader{buf: want}
			if bit, got := r.Bool(), r.Int(lo, hi); !bit || got != v || r.Err() != nil || !bytes.Equal(w.Bytes(), want) {
				t.Fatalf("%d in %d..%d: wrote %x, want %x; read %d, %v", v, lo, hi, w.Bytes(), want, got, r.Err())
			}
		}
	}
}

// The determinants are those of X.691 11.9.3.6 to 11.9.3.8.
func TestLengthsAndFragments(t *testing.T) {
	type piece struct {
		determinant string
		octets      int
	}
	for _, pieces := range [][]piece{
		{{"00", 0}},
		{{"7f", 127}},
		{{"8080", 128}},
		{{"bfff", 16383}},
		{{"c1", 16384}, {"00", 0}},
		{{"c1", 16384}, {"01", 1}},
		{{"c3", 49152}, {"bfff", 16383}},
		{{"c4", 65536}, {"00", 0}},
		{{"c4", 65536}, {"c4", 65536}, {"c1", 16384}, {"8100", 256}},
	} {
		value, want := []byte{}, []byte{0x80}
		for i, p := range pieces {
			part := make([]byte, p.octets)
			_, _ = rand.NewChaCha8([32]byte{byte(i)}).Read(part)
			determinant := kit.Unhex[[]byte](p.determinant)
			value, want = append(value, part...), append(append(want, determinant...), part...)
		}

		var known, patched Writer
		known.Bool(true)
		known.Open(value)
		patched.Bool(true)
		mark := patched.BeginOpen()
		patched.Octets(value)
		patched.EndOpen(mark)
		if !bytes.Equal(known.Bytes(), want) || !bytes.Equal(patched.Bytes(), want) {
			t.Errorf("%v is written wrongly", pieces)
		}

		r := Reader{buf: want, pos: 1}
		if got := r.Open(); !bytes.Equal(got, value) || r.Err() != nil || len(r.Rest()) != 0 {
			t.Errorf("%v is read wrongly: %v", pieces, r.Err())
		}
		if !bytes.Equal(want, known.Bytes()) {
			t.Errorf("reading %v changed the input", pieces)
		}
		if r = (Reader{buf: want[:len(want)-1], pos: 1}); r.Open() != nil || !errors.Is(r.Err(), ErrTruncated) {
			t.Errorf("%v less an octet gives %v", pieces, r.Err())
		}
	}
}

func TestSmall(t *testing.T) {
	for n, want := range map[int]string{0: "00", 63: "7e", 64: "800140", 256: "80020100"} {
		var w Writer
		w.Small(n)
		r := Reader{buf: w.Bytes()}
		if got := hex.EncodeToString(w.Bytes()); got != want || r.Small() != n {
			t.Errorf("%d is %s, want %s", n, got, want)
		}
	}
}

func TestSkipAdditions(t *testing.T) {
	for name, encoding := range map[string]string{
		"the first and third of three": "0540" + "01aa" + "02bbcc",
		"the last of 65":               "8041" + "000000000000000080" + "01aa",
	} {
		b := kit.Unhex[[]byte](encoding + "ee")
		r := Reader{buf: b}
		if r.SkipAdditions(); r.Err() != nil || !bytes.Equal(r.Rest(), []byte{0xee}) {
			t.Errorf("%s: %v, leaving %x", name, r.Err(), r.Rest())
		}
	}
}

func TestOutOfRange(t *testing.T) {
	for name, c := range map[string]struct {
		input []byte
		read  func(*Reader)
	}{
		"3 in 0..2":           {[]byte{0xc0}, func(r *Reader) { r.Int(0, 2) }},
		"4 octets of 3":       {[]byte{0xc0, 1, 2, 3, 4}, func(r *Reader) { r.Int(0, 1<<24-1) }},
		"an empty fragment":   {[]byte{0xc0}, func(r *Reader) { r.Open() }},
		"a fragment of 80K":   {[]byte{0xc5}, func(r *Reader) { r.Open() }},
		"a fragmented length": {[]byte{0xc1}, func(r *Reader) { r.Length() }},
		"a huge small number": {[]byte{0x80, 3, 1, 0, 0}, func(r *Reader) { r.Small() }},
	} {
		r := Reader{buf: c.input}
		c.read(&r)
		if r.Bits(8) != 0 || !errors.Is(r.Err(), ErrRange) {
			t.Errorf("reading %s gives %v", name, r.Err())
		}
	}
	var low, wide Writer
	low.Int(0, 1, 99)
	wide.Bits(8, 3)
	if !errors.Is(low.Err(), ErrRange) || !errors.Is(wide.Err(), ErrRange) {
		t.Errorf("writing gives %v and %v", low.Err(), wide.Err())
	}
}

// step reads whatever op selects, and writes what it read.
func step(op byte, r *Reader, w *Writer) any {
	n := int(op / 4 % 56)
	switch op % 4 {
	case 0:
		v := r.Bits(n)
		w.Bits(v, n)
		return v
	case 1:
		v := r.Int(3, 3+1<<n)
		w.Int(v, 3, 3+1<<n)
		return v
	case 2:
		v := r.Small()
		w.Small(v)
		return v
	}
	v := r.Open()
	w.Open(v)
	return string(v)
}

// What is read from any input can be written, and then reads the same.
func FuzzReadWrite(f *testing.F) {
	f.Add([]byte{4, 33, 2, 3, 129}, []byte{0x80, 0, 7, 0x80, 1, 0x40, 2, 1, 2, 0x20, 1, 2})
	f.Fuzz(func(t *testing.T, ops, input []byte) {
		(&Reader{buf: input}).SkipAdditions()
		r, w := Reader{buf: input}, Writer{}
		var values []any
		for _, op := range ops {
			values = append(values, step(op, &r, &w))
		}
		r.Reset(w.Bytes())
		for i, op := range ops {
			if got := step(op, &r, new(Writer)); got != values[i] || r.Err() != nil || w.Err() != nil {
				t.Fatalf("step %d read %v, then %v (%v, %v)", i, values[i], got, w.Err(), r.Err())
			}
		}
	})
}
