package gateway_test

import (
	"net/netip"
	"testing"

	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/test/kit"
)

var unhex = kit.Unhex[lte.Octets]

func withServers(c *gateway.Config) {
	c.DNS = []netip.Addr{addr("192.0.2.53"), addr("2001:db8::53"), addr("192.0.2.54")}
	c.PCSCF = []netip.Addr{addr("192.0.2.60"), addr("2001:db8::60")}
}

// imsPCO is what a commercial phone asked for its IMS connection.
const imsPCO = "80 802110 01000010 810600000000 830600000000 000d00 000300 000100 000c00 000a00 001000"

func TestPCO(t *testing.T) {
	l := newLab(t, withServers)
	for asked, want := range map[string]string{
		imsPCO: "80 802110 03000010 8106c0000235 8306c0000236 000d04c0000235 000d04c0000236" +
			"00031020010db8000000000000000000000053 00011020010db8000000000000000000000060 000c04c000023c 0010020578",
		"80 80210a 0107000a 830600000000": "80 80210a 0307000a 8306c0000236",
		"80 001000 001000":                "80 0010020578",
		"80 001000 000d05":                "80 0010020578",
		"80 802106 01000006 8100":         "",
		"80 802104 02000004":              "",
		"80 000a00":                       "",
	} {
		m := sessionRequest(alice, 5)
		m.PCO, m.EPCO = unhex(asked), unhex(asked)
		if got, want := l.create(0, m), unhex(want).String(); got.PCO.String() != want || got.EPCO.String() != want {
			t.Errorf("%s: got %s and %s, want %s", asked, got.PCO, got.EPCO, want)
		}
	}
}

func FuzzPCO(f *testing.F) {
	f.Add([]byte(unhex(imsPCO)))
	f.Fuzz(func(t *testing.T, pco []byte) {
		m := sessionRequest(alice, 5)
		m.PCO = pco[:min(len(pco), 1000)]
		if got := newLab(t, withServers).create(0, m); !got.Cause.OK() || len(got.PCO) > 251 {
			t.Errorf("got %v with %s", got.Cause, got.PCO)
		}
	})
}
