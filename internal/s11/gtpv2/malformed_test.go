package gtpv2

import (
	"bytes"
	"encoding/binary"
	"errors"
	"strings"
	"testing"
)

// framed puts a correct header before IEs written in hex.
func framed(t Type, ies string) []byte {
	packet := append(Header{Type: t, TEID: 1}.append(nil), unhex(ies)...)
	binary.BigEndian.PutUint16(packet[2:], uint16(len(packet)-uncounted))
	return packet
}

func TestFaultsGetTheCauseOfClause7_7(t *testing.T) {
	for name, c := range map[string]struct {
		kind      Type
		ies       string
		cause     Cause
		offending IE
	}{
		"no cause":            {TypeModifyBearerResponse, "", MandatoryIEMissing, IE{IECause, 0}},
		"another instance":    {TypeModifyBearerResponse, "02000201 1000", MandatoryIEMissing, IE{IECause, 0}},
		"reserved cause":      {TypeModifyBearerResponse, "02000200 0000", MandatoryIEIncorrect, IE{IECause, 0}},
		"empty cause":         {TypeModifyBearerResponse, "02000000", InvalidLength, IE{IECause, 0}},
		"IE past the end":     {TypeModifyBearerRequest, "52000203 06", InvalidLength, IE{IERATType, 3}},
		"half an IE header":   {TypeModifyBearerRequest, "5200", InvalidLength, IE{IERATType, 0}},
		"IE past its group":   {TypeModifyBearerRequest, "5d000500 49000200 05  52000100 06", InvalidLength, IE{IEEBI, 0}},
		"bearer without EBI":  {TypeModifyBearerRequest, "5d000000", MandatoryIEMissing, IE{IEEBI, 0}},
		"accepted, no bearer": {TypeCreateSessionResponse, "02000200 1000", MandatoryIEMissing, IE{IEBearerContext, 0}},
		"F-TEID, no address":  {TypeForwardRelocationRequest, "57000500 0c00000001", MandatoryIEIncorrect, IE{IEFTEID, 0}},
		"F-TEID cut short":    {TypeForwardRelocationRequest, "57000900 cc00000001 c0000201", MandatoryIEIncorrect, IE{IEFTEID, 0}},
		"no TAD":              {TypeBearerResourceCommand, "49000100 05 64000100 01", MandatoryIEMissing, IE{IETAD, 0}},
	} {
		h, m, err := new(Decoder).Decode(framed(c.kind, c.ies))
		if fault, ok := errors.AsType[*Error](err); !ok || *fault != (Error{c.kind, c.cause, c.offending}) || m != nil || h.TEID != 1 {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestOddButUsableMessages(t *testing.T) {
	const bearer5 = "5d000500 49000100 05"
	for name, c := range map[string]struct{ ies, want string }{
		"unknown IE":         {"fa000200 abcd 52000100 06", `{"rat":"E-UTRAN"}`},
		"repeated IE":        {"52000100 06 52000100 08", `{"rat":"E-UTRAN"}`},
		"extended IE":        {"52000300 06ffff", `{"rat":"E-UTRAN"}`},
		"spare bits":         {"5d0005f0 490001f0 f5", `{"bearers":[{"ebi":5}]}`},
		"faulty optional IE": {"56000300 180000", `{}`},
		"short indication":   {"4d000100 88", `{"indication":["DAF","OI"]}`},
		"ULI with a CGI":     {"56000d00 09 00f11000010002 00f1100007", `{"location":{"tai":{"plmn":"001/01","tac":7},"ecgi":{"plmn":"000/000","cell":0}}}`},
		"a hundred bearers":  {strings.Repeat(bearer5, 100), `{"bearers":[` + strings.Repeat(`{"ebi":5},`, maxBearers-1) + `{"ebi":5}]}`},
	} {
		_, m, err := new(Decoder).Decode(framed(TypeModifyBearerRequest, c.ies))
		if got := asJSON(t, m); err != nil || got != c.want {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestEveryWrongLengthIsRefused(t *testing.T) {
	var d Decoder
	for _, m := range samples {
		packet := encode(t, someHeader, m)
		for n := range packet {
			if _, _, err := d.Decode(packet[:n]); err == nil {
				t.Errorf("%s cut to %d octets was accepted", m.Type(), n)
			}
		}
		if _, _, err := d.Decode(append(packet, 0)); err == nil {
			t.Errorf("%s with an octet too many was accepted", m.Type())
		}
	}
}

func TestOtherVersions(t *testing.T) {
	for packet, newer := range map[string]bool{"32010004 00000000 00010000": false, "60010004 00000100": true} {
		_, _, err := new(Decoder).Decode(unhex(packet))
		if v, ok := errors.AsType[VersionError](err); !ok || v.Newer() != newer {
			t.Errorf("%s: got %v", packet, err)
		}
	}
}

func TestUnknownTypeKeepsItsIEs(t *testing.T) {
	packet := framed(231, "49000101 05")
	h, m, err := new(Decoder).Decode(packet)
	if err != nil || m.Type().String() != "message type 231" || !bytes.Equal(encode(t, h, m), packet) {
		t.Errorf("got %+v, %v", m, err)
	}
}

func TestSplit(t *testing.T) {
	a, b := framed(TypeCreateSessionResponse, "02000200 1000"), framed(TypeCreateBearerRequest, "")
	if _, second := Split(append(a, b...)); second != nil {
		t.Errorf("without the flag, got %x", second)
	}
	a[0] |= piggybackFlag
	if first, second := Split(append(a, b...)); !bytes.Equal(first, a) || !bytes.Equal(second, b) {
		t.Errorf("got %x and %x", first, second)
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range samples {
		f.Add(encode(f, someHeader, m))
	}
	f.Fuzz(expectStable)
}

// FuzzIEs spares the fuzzer from guessing the header's length.
func FuzzIEs(f *testing.F) {
	for _, m := range samples {
		packet := encode(f, someHeader, m)
		f.Add(uint8(m.Type()), packet[headerSize(packet):])
	}
	f.Fuzz(func(t *testing.T, kind uint8, ies []byte) {
		packet := append(framed(Type(kind), ""), ies...)
		binary.BigEndian.PutUint16(packet[2:], uint16(len(packet)-uncounted))
		expectStable(t, packet)
	})
}

// expectStable checks that whatever decodes means the same once encoded again.
func expectStable(t *testing.T, packet []byte) {
	t.Helper()
	h, m, err := new(Decoder).Decode(packet)
	if err != nil || len(packet) > MaxSize/2 {
		return
	}
	_, again, err := new(Decoder).Decode(encode(t, h, m))
	if err != nil || asJSON(t, again) != asJSON(t, m) {
		t.Fatalf("%s became %s, %v", asJSON(t, m), asJSON(t, again), err)
	}
}
