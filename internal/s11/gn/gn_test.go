package gn_test

import (
	"testing"

	"reveille/internal/s11/gn"
	"reveille/test/kit"
)

var exchanges = []struct{ name, request, answer string }{
	{"identification", "3230 0010 00000000 0001 0000  03 00f110000101  05 c0000001", "3231 0006 00000000 0001 0000 01c2"},
	{"context", "3232 001c 00000000 0102 0000  03 00f110000101  05 c0000001  11 0a0b0c0d  85 0004 c0000201", "3233 0006 0a0b0c0d 0102 0000 01c2"},
	{"relocation, behind an extension header", "3635 0016 00000000 0003 0001 01ffff00  02 00010121436587f9  11 00000007", "3236 0006 00000007 0003 0000 01d5"},
}

var unhex = kit.Unhex[[]byte]

func TestRefusal(t *testing.T) {
	for _, e := range exchanges {
		if got := gn.Refusal(unhex(e.request)); string(got) != string(unhex(e.answer)) {
			t.Errorf("%s: got %x, want %s", e.name, got, e.answer)
		}
	}
	for _, other := range []string{"", "3232", exchanges[1].answer, "4832 0008 00000000 000001 00"} {
		if got := gn.Refusal(unhex(other)); got != nil {
			t.Errorf("%q is answered with %x", other, got)
		}
	}
}

func FuzzRefusal(f *testing.F) {
	for _, e := range exchanges {
		f.Add(unhex(e.request))
	}
	f.Fuzz(func(t *testing.T, request []byte) {
		if answer := gn.Refusal(request); gn.Refusal(answer) != nil {
			t.Errorf("two MMEs would answer each other for ever: %x", answer)
		}
	})
}
