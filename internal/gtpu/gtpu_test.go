package gtpu_test

import (
	"bytes"
	"errors"
	"net/netip"
	"reflect"
	"testing"

	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/test/kit"
)

var unhex = kit.Unhex[[]byte]

var (
	tunnel4 = lte.Tunnel{Addr: netip.MustParseAddr("192.0.2.1"), TEID: 0x01020304}
	tunnel6 = lte.Tunnel{Addr: netip.MustParseAddr("2001:db8::1"), TEID: 5}
)

func TestParseFindsThePayload(t *testing.T) {
	for name, c := range map[string]struct {
		datagram string
		sequence uint16
	}{
		"plain":                   {"30ff0002 00000007 abcd", 0},
		"padded":                  {"30ff0002 00000007 abcd 0000", 0},
		"sequence number":         {"32ff0006 00000007 1234 0000 abcd", 0x1234},
		"next type without flag":  {"31ff0006 00000007 1234 01c0 abcd", 0},
		"flag without extensions": {"34ff0006 00000007 0000 0000 abcd", 0},
		"two extensions":          {"34ff0012 00000007 0000 00c0 01000982 02 000000000000 00 abcd", 0},
	} {
		want := gtpu.Message{Type: gtpu.GPDU, TEID: 7, Sequence: c.sequence, Payload: []byte{0xab, 0xcd}}
		if got, err := gtpu.Parse(unhex(c.datagram)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for datagram, want := range map[string]error{
		"30ff0000 000000":                     gtpu.ErrShort,
		"30ff0002 00000007 ab":                gtpu.ErrShort,
		"32ff0002 00000007 abcd":              gtpu.ErrShort,
		"48ff0000 00000007":                   gtpu.ErrVersion,
		"20ff0000 00000007":                   gtpu.ErrVersion,
		"34ff0004 00000007 000000c0":          gtpu.ErrExtension,
		"34ff0008 00000007 000000c0 00000000": gtpu.ErrExtension,
		"34ff0008 00000007 000000c0 02000000": gtpu.ErrExtension,
	} {
		if _, err := gtpu.Parse(unhex(datagram)); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", datagram, err, want)
		}
	}
}

func TestErrorIndicationNamesItsTunnel(t *testing.T) {
	for _, want := range []lte.Tunnel{tunnel4, tunnel6} {
		m, _ := gtpu.Parse(gtpu.AppendErrorIndication(nil, want))
		if got, err := m.UnknownTunnel(); got != want || err != nil {
			t.Errorf("got %v, %v", got, err)
		}
	}
	for _, ies := range []string{"", "1000000001", "850004c0000201", "1000000001 850003c00002", "1000000001 850004c0", "05 1000000001 850004c0000201"} {
		if _, err := (gtpu.Message{Payload: unhex(ies)}).UnknownTunnel(); !errors.Is(err, gtpu.ErrNoTunnel) {
			t.Errorf("%s: got %v", ies, err)
		}
	}
}

func TestDataPathDoesNotAllocate(t *testing.T) {
	buffer, packet := make([]byte, 0, 1500), make([]byte, 1400)
	if n := testing.AllocsPerRun(10, func() { _, _ = gtpu.Parse(gtpu.AppendGPDU(buffer, 1, packet)) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(unhex("34ff000a 00000007 0000 00c0 01000900 abcd"))
	f.Add(gtpu.AppendErrorIndication(nil, tunnel6))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		m, err := gtpu.Parse(datagram)
		if err != nil {
			return
		}
		if tunnel, err := m.UnknownTunnel(); tunnel.IsValid() != (err == nil) {
			t.Errorf("got %v with %v", tunnel, err)
		}
		if moved, err := gtpu.Parse(gtpu.AppendRelayed(nil, 9, datagram)); err != nil || moved.TEID != 9 || !bytes.Equal(moved.Payload, m.Payload) {
			t.Errorf("%+v was relayed as %+v, %v", m, moved, err)
		}
	})
}
