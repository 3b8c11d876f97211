package decode_test

import (
	"encoding/hex"
	"encoding/json"
	"strings"
	"testing"

	"reveille/internal/decode"
	"reveille/test/capture"
)

func TestEveryCapturedPDUDecodesWithItsNAS(t *testing.T) {
	for name, load := range map[string]func(testing.TB) []capture.PDU{"srsRAN": capture.SRSRAN, "phone": capture.CommercialPhone} {
		t.Run(name, func(t *testing.T) {
			for _, pdu := range load(t) {
				out, err := decode.Hex("s1ap", strings.NewReader(hex.EncodeToString(pdu.Data)))
				if err != nil || !json.Valid(out) || strings.Contains(string(out), `"error"`) {
					t.Errorf("%s: %v\n%s", pdu.Name, err, out)
				}
				if carriesNAS := strings.Contains(pdu.Name, "NASTransport"); carriesNAS && !strings.Contains(string(out), "nas_messages") {
					t.Errorf("%s: no NAS in\n%s", pdu.Name, out)
				}
			}
		})
	}
}

func TestHex(t *testing.T) {
	for _, c := range []struct{ protocol, text, want string }{
		{"nas", "074e16", "congestion"},
		{"NAS", "0x07 0x4E,16\n", "congestion"},
		{"nas", "07:4e:16", "congestion"},
		{"gtpv2", "40010009 00000100 0300010005", `"recovery": 5`},
		{"gmm", "080c11 05f4c0000001 32026000", `"service_type": "data"`},
		{"sgsap", "0c 0108 0910101032547698", "001010123456789"},
		{"a21", "0104040000000705080e1010103254769807020806c00002beef", "001010123456789"},
	} {
		if out, err := decode.Hex(c.protocol, strings.NewReader(c.text)); err != nil || !strings.Contains(string(out), c.want) {
			t.Errorf("%s %q: got %s, %v; want %s", c.protocol, c.text, out, err, c.want)
		}
	}
}

func TestOnlyOneMessageIsPiggybacked(t *testing.T) {
	out, err := decode.Hex("gtpv2", strings.NewReader(strings.Repeat("50010004 00000100", 100)))
	if n := strings.Count(string(out), `"piggybacked"`); err != nil || n != 1 {
		t.Errorf("got %d piggybacked messages, %v; want 1", n, err)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for _, c := range []struct{ protocol, text, want string }{
		{"ngap", "00", "choose from a21, diameter, gmm, gtpv2, nas, s1ap, sgsap"},
		{"gmm", "080c10", "p-tmsi: missing"},
		{"nas", " ", "empty"},
		{"nas", "074", "3 hex digits"},
		{"nas", "07\x1b4", `"\x1b" is not a hex digit`},
		{"nas", strings.Repeat("00", 1<<20), "longer than"},
		{"gtpv2", "4001", "shorter than"},
		{"s1ap", "0011002d0000", "s1setuprequest: the encoding ends too soon"},
	} {
		if _, err := decode.Hex(c.protocol, strings.NewReader(c.text)); err == nil || !strings.Contains(strings.ToLower(err.Error()), c.want) {
			t.Errorf("%s %.20q: got %v, want %s", c.protocol, c.text, err, c.want)
		}
	}
}
