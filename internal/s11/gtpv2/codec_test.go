package gtpv2

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/netip"
	"reflect"
	"slices"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/test/kit"
)

func TestSamplesLeaveNothingOut(t *testing.T) {
	for kind, entry := range catalogue {
		if entry.create != nil && !slices.ContainsFunc(samples, func(m Message) bool { return m.Type() == Type(kind) }) {
			t.Errorf("no sample of %s", entry.name)
		}
	}
	for _, m := range samples {
		expectFilled(t, reflect.ValueOf(m).Elem())
	}
}

func expectFilled(t *testing.T, v reflect.Value) {
	t.Helper()
	for field, value := range v.Fields() {
		if value.IsZero() {
			t.Errorf("%s.%s is not set", v.Type(), field.Name)
		} else if value.Kind() == reflect.Slice && value.Index(0).Kind() == reflect.Struct {
			expectFilled(t, value.Index(0))
		}
	}
}

func TestRoundTrip(t *testing.T) {
	for _, m := range samples {
		want := someHeader
		if want.Type = m.Type(); !want.Type.CarriesRecovery() {
			want.Recovery = Optional[uint8]{}
		}
		if want.Type <= TypeVersionNotSupported {
			want.TEID = 0
		}
		h, got, err := new(Decoder).Decode(encode(t, someHeader, m))
		if err != nil || h != want || !reflect.DeepEqual(got, m) {
			t.Errorf("%s came back as %+v %+v, %v", m.Type(), h, got, err)
		}
	}
}

func TestEveryReplyHasItsCause(t *testing.T) {
	for _, m := range samples {
		var want Cause
		if field := reflect.ValueOf(m).Elem().FieldByName("Cause"); field.IsValid() && m.Type().Role() == Reply {
			want = Cause(field.Uint())
		}
		if got := CauseOf(m); got != want {
			t.Errorf("%s: cause %d, want %d", m.Type(), got, want)
		}
	}
}

// A rejection is the barest form of each reply, so it shows up what a reused
// value would keep of the fullest.
func TestRejectionDecodesAsTheReplyAndKeepsNothingOld(t *testing.T) {
	for _, m := range samples {
		if CauseOf(m) == 0 {
			continue
		}
		var used Decoder
		_, _, _ = used.Decode(encode(t, someHeader, m))
		_, got, err := used.Decode(encode(t, Header{}, &Rejection{Of: m.Type() - 1, Cause: ContextNotFound}))
		if text := asJSON(t, got); err != nil || got.Type() != m.Type() || text != `{"cause":"context not found (64)"}` {
			t.Errorf("%s: got %s, %v", m.Type(), text, err)
		}
	}
}

func TestRefusedNewBearerKeepsItsEBI(t *testing.T) {
	got := encode(t, Header{}, &CreateBearerResponse{Cause: UERefuses, Bearers: []DedicatedBearerOutcome{{Cause: UERefuses}}})
	if want := unhex("02000200 5800  5d000b00 49000100 00 02000200 5800"); !bytes.Equal(got[longHeader:], want) {
		t.Errorf("got %x, want %s", got[longHeader:], want)
	}
}

func asJSON(tb testing.TB, v any) string {
	tb.Helper()
	text, err := json.Marshal(v)
	kit.Must(tb, err)
	return string(text)
}

func TestValuesThatTheWireCannotHold(t *testing.T) {
	for asked, want := range map[time.Duration]time.Duration{
		0: 0, time.Second: 2 * time.Second, 62 * time.Second: 62 * time.Second, 63 * time.Second: 2 * time.Minute,
		32 * time.Minute: 40 * time.Minute, 310 * time.Hour: 310 * time.Hour, 311 * time.Hour: Forever, Forever: Forever,
	} {
		if got, _ := epcTimer.get(epcTimer.put(nil, Some(asked))); got.Value != want {
			t.Errorf("a timer of %v became %v, want %v", asked, got.Value, want)
		}
	}
	if got := delayValue.put(nil, Some(time.Hour)); got[0] != 0xff {
		t.Errorf("a long delay became %x", got)
	}
	if got := ambr.put(nil, lte.Rates{Up: 1001, Down: 1 << 63}); !bytes.Equal(got, unhex("00000002 ffffffff")) {
		t.Errorf("rates became %x", got)
	}
}

func TestWantedAddress(t *testing.T) {
	got := paa.put(nil, WantedAddress(lte.IPv4v6, lte.PDNAddress{IPv4: someAddress.IPv4}))
	if want := unhex("03 00 00000000000000000000000000000000 0a010203"); !bytes.Equal(got, want) {
		t.Errorf("got %x, want %s", got, want)
	}
}

func TestDualStackFTEIDFollowsTheAsker(t *testing.T) {
	f := FTEID{S1USGW, 1, someAddress.IPv4, someAddress.IPv6}
	for from, want := range map[netip.Addr]netip.Addr{
		{}: f.IPv4, netip.IPv6Loopback(): f.IPv6, netip.MustParseAddr("::ffff:127.0.0.1"): f.IPv4,
	} {
		if got := f.Tunnel(from).Addr; got != want {
			t.Errorf("from %v: got %v", from, got)
		}
	}
}

func TestOverlongMessageIsRefused(t *testing.T) {
	got, err := Append([]byte{1}, Header{}, &DeleteSessionRequest{EPCO: make([]byte, MaxSize)})
	if !errors.Is(err, ErrTooLong) || len(got) != 1 {
		t.Errorf("got %d octets, %v", len(got), err)
	}
}

// cycle is what S11 carries for one wake and release.
var cycle = []Message{
	&ModifyBearerRequest{RAT: lte.EUTRAN, Delay: Some[time.Duration](0), Bearers: []BearerToModify{{EBI: 5, ENodeB: end(S1UENodeB, 1)}}},
	&ModifyBearerResponse{Cause: Accepted, Bearers: []BearerModified{{EBI: 5, Cause: Accepted, SGW: end(S1USGW, 2)}}},
	&ReleaseAccessBearersRequest{},
	&ReleaseAccessBearersResponse{Cause: Accepted},
}

func TestDecodingTheCycleDoesNotAllocate(t *testing.T) {
	var d Decoder
	for _, m := range cycle {
		packet := encode(t, someHeader, m)
		if n := testing.AllocsPerRun(10, func() { _, _, _ = d.Decode(packet) }); n != 0 {
			t.Errorf("%s: %v allocations", m.Type(), n)
		}
	}
}

func BenchmarkAppend(b *testing.B) {
	for _, m := range cycle {
		b.Run(m.Type().String(), func(b *testing.B) {
			b.ReportAllocs()
			var packet []byte
			for b.Loop() {
				packet, _ = Append(packet[:0], Header{TEID: 1}, m)
			}
		})
	}
}

func BenchmarkDecode(b *testing.B) {
	for _, m := range cycle {
		b.Run(m.Type().String(), func(b *testing.B) {
			b.ReportAllocs()
			var d Decoder
			packet := encode(b, Header{TEID: 1}, m)
			for b.Loop() {
				_, _, _ = d.Decode(packet)
			}
		})
	}
}
