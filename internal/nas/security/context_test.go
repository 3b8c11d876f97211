package security

import (
	"bytes"
	"errors"
	"testing"

	"pgregory.net/rapid"

	"reveille/internal/nas"
)

func TestWorkedExample(t *testing.T) {
	mme, ue := pair(withAES)
	mme.Uplink, ue.Uplink = 0x11e, 0x121
	pdu, _, _ := ue.AppendServiceRequest(nil)
	count, err := mme.VerifyServiceRequest(pdu)
	if err != nil || count != 0x121 || mme.LastUplink() != count {
		t.Fatalf("COUNT %#x, %v", count, err)
	}
	kenb := mme.KeNB(count)
	nh := mme.NH(kenb)
	for want, got := range map[string][]byte{
		"c7217ae3":                         pdu,
		"b5a0e5f9ee4f887e391e3a640e3a688a": mme.IntegrityKey[:],
		"74f9c12730e229335d71b2b515462e2b596154ac4a1298a36e05ddda3f1bcf01": kenb[:],
		"14418fa89a47ff1b6dc9f4efb712c59bb2466ee60e85ec136db9a4aeabf88562": nh[:],
	} {
		if !bytes.Equal(got, unhex(want)) {
			t.Errorf("got %x, want %s", got, want)
		}
	}
}

func TestLostMessagesAreBridgedAndReplaysRefused(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		mme, ue := pair(rapid.SampledFrom(suites).Draw(t, "algorithms"))
		var sent [][]byte
		for range 12 {
			var pdu []byte
			if rapid.Bool().Draw(t, "service request") {
				ue.Uplink += Count(rapid.IntRange(0, 31).Draw(t, "lost"))
				pdu, _, _ = ue.AppendServiceRequest(nil)
			} else {
				ue.Uplink += Count(rapid.IntRange(0, 255).Draw(t, "lost"))
				pdu, _ = ue.Protect(nil, nas.Ciphered, unhex("074a"))
			}
			if err := receive(&mme, pdu); err != nil || mme.Uplink != ue.Uplink {
				t.Fatalf("COUNT %d read as %d: %v", ue.LastUplink(), mme.LastUplink(), err)
			}
			sent = append(sent, pdu)
		}
		for _, pdu := range sent {
			// One short MAC in 65,536 fits a later COUNT by chance.
			again := mme
			if err := receive(&again, pdu); err == nil && (len(pdu) > nas.ServiceRequestLen || again.Uplink <= mme.Uplink) {
				t.Fatalf("%x was accepted twice", pdu)
			}
		}
	})
}

func TestAnyAlteredBitChangesNothing(t *testing.T) {
	for _, a := range suites {
		mme, ue := pair(a)
		request, _, _ := ue.AppendServiceRequest(nil)
		for _, pdu := range [][]byte{request, protect(t, &ue, nas.Ciphered, "074300035200c2")} {
			for bit := 8; bit < 8*len(pdu); bit++ {
				altered, want := bytes.Clone(pdu), ErrMAC
				altered[bit/8] ^= 0x80 >> (bit % 8)
				if len(pdu) == nas.ServiceRequestLen && bit < 11 {
					want = ErrKSI
				}
				expectRefusal(t, &mme, altered, want)
			}
			if err := receive(&mme, pdu); err != nil {
				t.Errorf("%v: the true message fails afterwards: %v", a, err)
			}
			expectRefusal(t, &mme, pdu, ErrMAC)
		}
	}
}

func TestHeaderTypes(t *testing.T) {
	const dataAndStatus = "074d10" + "7800065200eb0001aa" + "57022000"
	for _, c := range []struct {
		header   nas.SecurityHeader
		plain    string
		from, to int // the octets that are ciphered
	}{
		{nas.Integrity, "074a", 0, 0},
		{nas.Ciphered, "074300035200c2", 0, 7},
		{nas.IntegrityNewContext, "075d220102f070", 0, 0},
		{nas.CipheredNewContext, "075e", 0, 2},
		{nas.PartlyCiphered, dataAndStatus, 6, 12},
		{nas.PartlyCiphered, "074d10" + "6703090401" + "d1", 5, 8},
		{nas.Integrity, "074d11" + "57022000", 0, 0},
	} {
		for _, a := range suites {
			mme, ue := pair(a)
			for _, ends := range [][2]*Context{{&ue, &mme}, {&mme, &ue}} {
				want := unhex(c.plain)
				ends[0].xorKeyStream(input{direction: ends[0].sends()}, want[c.from:c.to])
				pdu := protect(t, ends[0], c.header, c.plain)
				if !bytes.Equal(pdu[nas.HeaderLen:], want) {
					t.Errorf("%s: sent %x, want %x", c.header, pdu[nas.HeaderLen:], want)
				}
				got, count, err := ends[1].Open([]byte{0xee}, pdu)
				if err != nil || count != 0 || !bytes.Equal(got, unhex("ee"+c.plain)) {
					t.Errorf("%s: opened %x with COUNT %d, %v", c.header, got, count, err)
				}
			}
		}
	}

	mme, ue := pair(withAES)
	expectRefusal(t, &mme, protect(t, &ue, nas.Integrity, dataAndStatus), ErrNotCiphered)
	expectRefusal(t, &mme, protect(t, &ue, nas.PartlyCiphered, "074a"), ErrHeader)
	expectRefusal(t, &mme, protect(t, &ue, nas.IntegrityNewContext, "074a"), ErrHeader)
	expectRefusal(t, &mme, unhex("074a"), ErrHeader)
	if _, err := mme.Protect(nil, nas.Plain, unhex("074a")); !errors.Is(err, ErrHeader) {
		t.Errorf("protecting without a header gave %v", err)
	}
}

func TestAMessageCannotBeReflected(t *testing.T) {
	for _, a := range suites {
		mme, _ := pair(a)
		expectRefusal(t, &mme, protect(t, &mme, nas.Integrity, "076061"), ErrMAC)
	}
}

func TestCountNeverWraps(t *testing.T) {
	mme, ue := pair(withAES)
	first := protect(t, &ue, nas.Integrity, "074a")
	if mme.NearWrap() {
		t.Error("a new context is near its wrap")
	}
	mme.Uplink, ue.Uplink = MaxCount, MaxCount
	if err := receive(&mme, protect(t, &ue, nas.Integrity, "074a")); err != nil || !mme.NearWrap() {
		t.Errorf("the last COUNT gave %v; near the wrap: %t", err, mme.NearWrap())
	}
	expectRefusal(t, &mme, first, ErrExhausted)
	if _, _, err := ue.AppendServiceRequest(nil); !errors.Is(err, ErrExhausted) {
		t.Errorf("sending past the last COUNT gave %v", err)
	}
}

func TestNullAlgorithms(t *testing.T) {
	mme, ue := pair(nas.Algorithms{})
	mme.Uplink, ue.Uplink = MaxCount, MaxCount
	for _, want := range []string{"2700000000ff074a", "270000000000074a"} {
		pdu := protect(t, &ue, nas.Ciphered, "074a")
		if !bytes.Equal(pdu, unhex(want)) {
			t.Errorf("sent %x, want %s", pdu, want)
		}
		pdu[1] ^= 1
		if err := receive(&mme, pdu); err != nil || mme.NearWrap() {
			t.Errorf("EIA0 checks no MAC and may wrap, but: %v, near the wrap %t", err, mme.NearWrap())
		}
	}
}

func TestUnusableContextsRefuse(t *testing.T) {
	unknown, _ := pair(nas.Algorithms{Integrity: 4})
	for _, pdu := range []string{"c7000000", "170000000000074a"} {
		expectRefusal(t, &Context{}, unhex(pdu), ErrNoContext)
		expectRefusal(t, &unknown, unhex(pdu), ErrAlgorithm)
	}
}

func TestNewAlgorithmsKeepTheCounts(t *testing.T) {
	mme, _ := pair(withAES)
	want, _ := pair(suites[0])
	mme.Uplink, mme.Downlink, want.Uplink, want.Downlink = 3, 4, 3, 4
	if got := mme.WithAlgorithms(suites[0]); got != want || got.IntegrityKey == mme.IntegrityKey {
		t.Errorf("got %+v", got)
	}
}

func TestSelect(t *testing.T) {
	integrity := []nas.EIA{nas.EIA0, nas.EIA3, nas.EIA2, nas.EIA1}
	ciphering := []nas.EEA{nas.EEA2, nas.EEA0}
	for _, c := range []struct {
		eea, eia byte
		want     nas.Algorithms
		ok       bool
	}{
		{0xf0, 0xf0, nas.Algorithms{Integrity: nas.EIA3, Ciphering: nas.EEA2}, true},
		{0xc0, 0x40, nas.Algorithms{Integrity: nas.EIA1, Ciphering: nas.EEA0}, true},
		{0xf0, 0x80, nas.Algorithms{}, false},
		{0x40, 0x70, nas.Algorithms{}, false},
	} {
		got, ok := Select(integrity, ciphering, nas.SecurityCapability{Octets: [5]byte{c.eea, c.eia}, Len: 2})
		if got != c.want || ok != c.ok {
			t.Errorf("%02x %02x: got %v, %t", c.eea, c.eia, got, ok)
		}
	}
}

func TestServiceRequestAllocatesAtMostOnce(t *testing.T) {
	for _, a := range suites {
		stored, ue := pair(a)
		pdu, _, _ := ue.AppendServiceRequest(nil)
		allocations := testing.AllocsPerRun(200, func() {
			mme := stored
			count, _ := mme.VerifyServiceRequest(pdu)
			mme.KeNB(count)
		})
		if allocations > 1 {
			t.Errorf("%s: %v allocations", a.Integrity, allocations)
		}
	}
}

func FuzzReceive(f *testing.F) {
	for _, seed := range []string{"c7217ae3", "170000000000074a", "570000000000074d107800035200dc", "270000000001074a"} {
		f.Add(unhex(seed), uint8(0))
		f.Add(unhex(seed), uint8(0x22))
	}
	f.Fuzz(func(t *testing.T, pdu []byte, algorithms uint8) {
		before, _ := pair(nas.Algorithms{Integrity: nas.EIA(algorithms & 3), Ciphering: nas.EEA(algorithms >> 4 & 3)})
		after, given := before, bytes.Clone(pdu)
		if err := receive(&after, pdu); (err != nil) != (after == before) || !bytes.Equal(pdu, given) {
			t.Errorf("%x gave %v, uplink COUNT %d, and is now %x", given, err, after.Uplink, pdu)
		}
	})
}
