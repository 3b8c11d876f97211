package nas

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"reveille/internal/lte"
	"reveille/internal/nas/gsm7"
)

func TestTimersRoundUp(t *testing.T) {
	for d, want := range map[time.Duration]Timer{
		-time.Second: 0x00, time.Millisecond: 0x01, time.Minute: 0x21, 63 * time.Second: 0x22,
		56 * time.Minute: 0x4a, 186 * time.Minute: 0x5f, math.MaxInt64: 0x5f,
	} {
		if got := NewTimer(d); got != want {
			t.Errorf("%s: got %#x, want %#x", d, uint8(got), uint8(want))
		}
	}
	if got := NewTimer3(400 * time.Hour).Duration(); got != 310*time.Hour {
		t.Errorf("only T3412 extended has the unit of 320 hours, but got %s", got)
	}
	if !Timer(TimerOff).Off() || Timer3(0xff).String() != "off" || ExtendedTimer(0xdf).String() == "off" || Timer(0).Off() {
		t.Error("unit 7, and no other, is off")
	}
	rapid.Check(t, func(t *rapid.T) {
		u := rapid.SampledFrom([]units{timerUnits, timer3Units, extendedUnits}).Draw(t, "units")
		d := time.Duration(rapid.Int64Range(0, int64(maxCount*slices.Max(u[:])/time.Second)).Draw(t, "seconds")) * time.Second
		got := u.decode(u.encode(d))
		for other := range uint8(TimerOff) {
			if got < d || u.decode(other) >= d && u.decode(other) < got {
				t.Fatalf("%s became %s, beside %s", d, got, u.decode(other))
			}
		}
	})
}

func TestRatesRoundUpClosely(t *testing.T) {
	rate := rapid.Custom(func(t *rapid.T) lte.BitRate {
		return lte.BitRate(rapid.Uint64Range(0, 1<<rapid.IntRange(10, 60).Draw(t, "magnitude")).Draw(t, "rate"))
	})
	rapid.Check(t, func(t *rapid.T) {
		up, down := rate.Draw(t, "up"), rate.Draw(t, "down")
		b, _ := Append(nil, &ModifyBearerRequest{
			QoS:  &QoS{MBR: lte.Rates{Up: up}, GBR: lte.Rates{Down: down}},
			AMBR: &lte.Rates{Up: up, Down: down},
		})
		m, err := Decode(b, Downlink)
		if err != nil {
			t.Fatal(err)
		}
		got := m.(*ModifyBearerRequest)
		for _, c := range [][2]lte.BitRate{
			{got.QoS.MBR.Up, up}, {got.QoS.MBR.Down, 0}, {got.QoS.GBR.Up, 0}, {got.QoS.GBR.Down, down}, {got.AMBR.Up, up}, {got.AMBR.Down, down},
		} {
			if got, want := c[0], c[1]; got < want || got >= want+want/8+lte.Kbps {
				t.Fatalf("%d became %d", want, got)
			}
		}
	})
}

func TestTAILists(t *testing.T) {
	area := func(p lte.PLMN, tac lte.TAC) lte.TAI { return lte.TAI{PLMN: p, TAC: tac} }
	for wire, want := range map[string]TAIList{
		"01 00f110 0007 0009":                       {area(home, 7), area(home, 9)},
		"22 00f110 00ff":                            {area(home, 255), area(home, 256), area(home, 257)},
		"41 00f110 0007 130014 0008 00 00f110 0001": {area(home, 7), area(abroad, 8), area(home, 1)},
		"02 00f110 0007 0009":                       nil,
		"60 00f110 0007":                            nil,
	} {
		if got, err := taiList.decode(unhex(wire)); !slices.Equal(got, want) || (err == nil) != (want != nil) {
			t.Errorf("%s: got %v, %v", wire, got, err)
		}
	}
	if got, _ := taiList.decode(unhex("29 00f110 0001 3f 00f110 0100")); len(got) != MaxTAIs {
		t.Errorf("a long list gave %d areas", len(got))
	}
}

func TestNetworkNames(t *testing.T) {
	for name, want := range map[NetworkName]string{
		"hellohello": "82 e8329bfd4697d9ec37",
		"1234567":    "87 31d98c56b3dd1a", // a carriage return fills the seven spare bits
		"12345678":   "80 31d98c56b3dd70",
		"€":          "82 9b32",
		"Я":          "90 042f",
	} {
		if got := networkName.put(nil, name); !bytes.Equal(got, unhex(want)) {
			t.Errorf("%s: got %x, want %s", name, got, want)
		}
	}
	rapid.Check(t, func(t *rapid.T) {
		name := NetworkName(rapid.OneOf(rapid.StringOfN(rapid.RuneFrom(gsm7.Alphabet), 0, 40, -1), rapid.StringN(0, 40, -1)).Draw(t, "name"))
		if got, err := networkName.decode(networkName.put(nil, name)); got != name || err != nil {
			t.Fatalf("got %q, %v", got, err)
		}
	})
}

func TestReplayedSecurityCapability(t *testing.T) {
	for _, c := range []struct{ ue, ms, want string }{
		{"f070", "", "f070"},
		{"f070", "0100", "f070"},
		{"f070c0c019", "", "f070c040"},
		{"e060c04019", "e5e03e", "e060c04070"},
		{"f070", "80", "f070000040"},
	} {
		ue, _ := ueNetworkCapability.decode(unhex(c.ue))
		if got := securityCapability.put(nil, ue.Security(unhex(c.ms))); !bytes.Equal(got, unhex(c.want)) {
			t.Errorf("%s with %s: got %x, want %s", c.ue, c.ms, got, c.want)
		}
	}
}

func TestMUSIMCapabilityBits(t *testing.T) {
	for capability, want := range map[Capability]string{
		CanRejectPaging: "80", CanPagingCause: "40", CanConnectionRelease: "20",
		CanPagingCollisionControl: "0002", CanPagingRestriction: "0001",
	} {
		u := UENetworkCapability{}.With(capability)
		if got := u.bytes(); !bytes.Equal(got, append(make([]byte, 7), unhex(want)...)) || !u.Has(capability) {
			t.Errorf("%s: got %x", capabilityNames[capability], got)
		}
	}
}

func TestPagingCycles(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range []struct {
		e             EDRX
		rat           lte.RAT
		window, cycle time.Duration
	}{
		{EDRX{0, 0}, lte.EUTRAN, 1280 * ms, 5120 * ms},
		{EDRX{3, 4}, lte.LTEM, 5120 * ms, 61440 * ms},
		{EDRX{15, 15}, lte.EUTRAN, 20480 * ms, 2621440 * ms},
		{EDRX{0, 1}, lte.NBIoT, 2560 * ms, 0},
		{EDRX{3, 4}, lte.NBIoT, 10240 * ms, 20480 * ms},
		{EDRX{15, 15}, lte.NBIoT, 40960 * ms, 10485760 * ms},
	} {
		if window, cycle := c.e.Window(c.rat), c.e.Cycle(c.rat); window != c.window || cycle != c.cycle {
			t.Errorf("%v in %s: window %s, cycle %s", c.e, c.rat, window, cycle)
		}
	}
	got := []int{NewDRX(32).Frames(), NewDRX(256).Frames(), NewDRX(100).Frames(), NBIoTDRX(6).Frames()}
	if want := []int{32, 256, 0, 1024}; !reflect.DeepEqual(got, want) {
		t.Errorf("frames are %v, want %v", got, want)
	}
}

func TestNextKSI(t *testing.T) {
	for k, want := range map[KSI]KSI{0: 1, 6: 0, NoKey: 0, 8 | 2: 3, 8 | NoKey: 0} {
		if got := k.Next(); got != want {
			t.Errorf("after %d comes %d, want %d", k, got, want)
		}
	}
}
