package s1ap

import (
	"bytes"
	"errors"
	"reflect"
	"testing"

	"reveille/test/capture"
)

func FuzzDecode(f *testing.F) {
	var earlier [][]byte
	for _, s := range samples {
		earlier = append(earlier, encode(f, s.Message))
		f.Add(encode(f, s.Message))
	}
	for _, pdu := range capture.SRSRAN(f) {
		f.Add(pdu.Data)
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		var d Decoder
		for _, e := range earlier {
			if len(pdu) > 1 && e[1] == pdu[1] {
				_, _ = d.Decode(e)
			}
		}
		checkInput(t, &d, pdu)
	})
}

func TestEveryFlippedBit(t *testing.T) {
	var d Decoder
	for _, s := range samples {
		pdu := encode(t, s.Message)
		for bit := range 8 * len(pdu) {
			pdu[bit/8] ^= 1 << (bit % 8)
			checkInput(t, &d, pdu)
			pdu[bit/8] ^= 1 << (bit % 8)
		}
	}
}

// Any input gives a message, or an error with an answer that encodes. A used
// Decoder agrees with a new one, and a message survives being sent again.
func checkInput(t *testing.T, d *Decoder, pdu []byte) {
	t.Helper()
	m, err := Decode(pdu)
	if reused, reusedErr := d.Decode(pdu); !reflect.DeepEqual(m, reused) || !reflect.DeepEqual(err, reusedErr) {
		t.Fatalf("new: %+v, %v\nused: %+v, %v", m, err, reused, reusedErr)
	}
	if err != nil {
		e, _ := errors.AsType[*Error](err)
		checkAnswer(t, e)
		return
	}
	checkAnswer(t, Unexpected(m))
	if e := d.Notice(); e != nil {
		checkAnswer(t, e)
	}
	if _, err := JSON(m); err != nil {
		t.Fatal(err)
	}
	// Encoding fails when the peer left out a mandatory IE that it could.
	if first, err := Append(nil, m); err == nil {
		again, err := Decode(first)
		if err != nil || !bytes.Equal(encode(t, again), first) {
			t.Fatalf("%+v became %+v, %v", m, again, err)
		}
	}
}

func checkAnswer(t *testing.T, e *Error) {
	t.Helper()
	answer := e.Answer()
	if (answer != nil) != (e.Reply == ReplyFailure || e.Reply == ReplyErrorIndication) {
		t.Fatalf("%v: reply %s with answer %+v", e, e.Reply, answer)
	}
	if answer != nil {
		if got, err := Decode(encode(t, answer)); err != nil || !reflect.DeepEqual(got, answer) {
			t.Fatalf("%v: the answer %+v became %+v, %v", e, answer, got, err)
		}
	}
}
