package diameter

import (
	"errors"
	"testing"

	"github.com/fiorix/go-diameter/v4/diam"
)

// nested is a request whose Proxy-Info holds another, and so on.
func nested(levels int) []byte {
	var avps []byte
	for n := levels * avpHeaderLength; n > 0; n -= avpHeaderLength {
		avps = append(avps, 0, 0, 1, 28, 0x40, byte(n>>16), byte(n>>8), byte(n))
	}
	header := diam.Header{Version: version, MessageLength: uint32(diam.HeaderLength + len(avps)), CommandFlags: diam.RequestFlag, HopByHopID: 7}
	return append(header.Serialize(), avps...)
}

func TestNestingIsLimited(t *testing.T) {
	if m, err := decodeWithin(nested(16), 16); err != nil || len(m.AVPs) != 1 {
		t.Fatalf("at the limit: %v", err)
	}
	for _, levels := range []int{17, (MaxMessage - diam.HeaderLength) / avpHeaderLength} {
		b := nested(levels)
		if m, err := decodeWithin(b, 16); !errors.Is(err, errTooDeep) || m.HopByHopID != 7 {
			t.Errorf("%d levels: %v", levels, err)
		}
		if _, err := Decode(b); errors.Is(err, errTooDeep) != (levels > deepest) { // as a trace reads it
			t.Errorf("%d levels, with no limit set: %v", levels, err)
		}
		if n := testing.AllocsPerRun(1, func() { _, _ = decodeWithin(b, 16) }); n > 10 {
			t.Errorf("%d levels cost %v allocations", levels, n)
		}
	}
}
