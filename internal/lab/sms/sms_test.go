package sms

import (
	"encoding/hex"
	"strings"
	"testing"

	"reveille/test/kit"
)

var samples = []Message{
	{Kind: Submit, Transaction: 1, Reference: 7, Centre: "+447700900000", Peer: "12345", Text: "Wake up @ 7, café"},
	{Kind: Deliver, Downlink: true, Reference: 9, Centre: "+447700900000", Peer: "+447700900123", Text: "Подъём"},
	{Kind: CPAck, Transaction: 6, Reply: true},
	{Kind: CPError, Cause: 17},
	{Kind: RPAck, Reply: true, Reference: 9},
	{Kind: RPError, Reply: true, Downlink: true, Reference: 7, Cause: 21},
}

func encode(tb testing.TB, m Message) []byte {
	tb.Helper()
	b, err := Encode(m)
	kit.Must(tb, err)
	return b
}

func TestRoundTrip(t *testing.T) {
	for _, want := range samples {
		b := encode(t, want)
		if got, err := Decode(b); got != want || err != nil {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
		for n := range b {
			if _, err := Decode(b[:n]); err == nil {
				t.Errorf("%s is read, though cut short", hex.EncodeToString(b[:n]))
			}
		}
	}
}

func TestWhatCannotBeSent(t *testing.T) {
	for want, m := range map[string]Message{
		"room for 140":           {Kind: Submit, Centre: "1", Peer: "2", Text: strings.Repeat("a", 161)},
		"not a telephone number": {Kind: Submit, Centre: "1", Peer: "2x3"},
		"no SMS transaction":     {Kind: CPAck, Transaction: 7},
		"of kind 0":              {},
	} {
		if _, err := Encode(m); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, m := range samples {
		f.Add(encode(f, m))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		if m, err := Decode(b); err == nil {
			encode(t, m.Answer(CPAck))
		}
	})
}
