package s1ap

import (
	"bytes"
	"strings"
	"testing"

	"reveille/test/capture"
)

func TestCapturesDecodeAndEncodeUnchanged(t *testing.T) {
	for name, load := range map[string]func(testing.TB) []capture.PDU{"srsRAN": capture.SRSRAN, "phone": capture.CommercialPhone} {
		t.Run(name, func(t *testing.T) {
			var d Decoder
			for _, pdu := range load(t) {
				m, err := d.Decode(pdu.Data)
				if err != nil {
					t.Fatalf("%s: %v", pdu.Name, err)
				}
				if !strings.HasPrefix(strings.ReplaceAll(pdu.Name, "-", ""), Name(m)) {
					t.Errorf("%s decodes as %s", pdu.Name, Name(m))
				}
				if got, err := Append(nil, m); err != nil || !bytes.Equal(got, pdu.Data) {
					t.Errorf("%s: %v\n got %x\nwant %x", pdu.Name, err, got, pdu.Data)
				}
			}
		})
	}
}
