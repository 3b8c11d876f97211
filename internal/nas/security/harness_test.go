package security

import (
	"errors"
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/test/kit"
)

var withAES = nas.Algorithms{Integrity: nas.EIA2, Ciphering: nas.EEA2}

var unhex = kit.Unhex[[]byte]

// pair returns both ends of a context with KSI 1 and KASME 00 01 .. 1f.
func pair(a nas.Algorithms) (mme, ue Context) {
	var kasme lte.Key256
	for i := range kasme {
		kasme[i] = byte(i)
	}
	return New(MME, 1, kasme, a), New(UE, 1, kasme, a)
}

func protect(tb testing.TB, c *Context, header nas.SecurityHeader, plain string) []byte {
	tb.Helper()
	pdu, err := c.Protect(nil, header, unhex(plain))
	kit.Must(tb, err)
	return pdu
}

// expectRefusal checks that c refuses pdu and stays as it was.
func expectRefusal(tb testing.TB, c *Context, pdu []byte, want error) {
	tb.Helper()
	before := *c
	if err := receive(c, pdu); !errors.Is(err, want) || *c != before {
		tb.Errorf("%x: got %v, want %v; context changed: %t", pdu, err, want, *c != before)
	}
}

func receive(c *Context, pdu []byte) (err error) {
	if h, _, _ := nas.ReadHeader(pdu); h.Type == nas.ServiceRequestHeader {
		_, err = c.VerifyServiceRequest(pdu)
	} else {
		_, _, err = c.Open(nil, pdu)
	}
	return err
}
