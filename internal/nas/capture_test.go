package nas_test

import (
	"bytes"
	"strings"
	"testing"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/test/capture"
	"reveille/test/kit"
)

func TestSRSRANCapture(t *testing.T) { checkCapture(t, capture.SRSRAN(t), 11) }

func TestCommercialPhoneCapture(t *testing.T) { checkCapture(t, capture.CommercialPhone(t), 13) }

// checkCapture wants each NAS PDU, all under EEA0, to have the names that
// Wireshark gave it, and to encode back to the same octets.
func checkCapture(t *testing.T, pdus []capture.PDU, want int) {
	t.Helper()
	found := 0
	for _, pdu := range pdus {
		outer, err := s1ap.Decode(pdu.Data)
		kit.Must(t, err)
		d := nas.Downlink
		if pdu.Uplink {
			d = nas.Uplink
		}
		for _, inner := range s1ap.NASPDUs(outer) {
			found++
			text, err := nas.Describe(inner)
			for _, name := range strings.Split(pdu.Name, ", ")[1:] {
				if name, _, _ = strings.Cut(name, " ("); !bytes.Contains(text, []byte(strings.ToUpper(name))) {
					t.Errorf("%s is described as %s, %v", name, text, err)
				}
			}
			if _, plain, _ := nas.ReadHeader(inner); plain != nil {
				checkRoundTrip(t, plain, d)
			}
		}
	}
	if found != want {
		t.Errorf("found %d NAS PDUs, want %d", found, want)
	}
}

func checkRoundTrip(t *testing.T, plain []byte, d nas.Direction) {
	t.Helper()
	m, err := nas.Decode(plain, d)
	if err != nil {
		t.Fatalf("%x: %v", plain, err)
	}
	// One network leaves out the filler before a TMSI (TS 24.008 10.5.1.4).
	want := bytes.Replace(plain, []byte{0x23, 5, 0x04}, []byte{0x23, 5, 0xf4}, 1)
	if got, err := nas.Append(nil, m); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s:\ngot  %x, %v\nwant %x", m.MessageType(), got, err, want)
	}
	switch m := m.(type) {
	case *nas.AttachRequest:
		checkRoundTrip(t, m.ESM, d)
	case *nas.AttachAccept:
		checkRoundTrip(t, m.ESM, d)
	case *nas.AttachComplete:
		checkRoundTrip(t, m.ESM, d)
	}
}
