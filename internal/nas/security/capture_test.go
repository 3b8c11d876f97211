package security

import (
	"bytes"
	"encoding/hex"
	"slices"
	"testing"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/test/capture"
	"reveille/test/kit"
)

// Both ends follow srsUE and srsEPC from the test SIM's K: the receiver accepts
// each protected PDU, the sender makes the same octets, and each KeNB is the
// one that the eNodeB was given.
func TestSRSRANCapture(t *testing.T) {
	sim := aka.Credentials{K: lte.Key128(unhex("00112233445566778899aabbccddeeff")), OPc: lte.Key128(unhex("63bfa50ee6523365ff14c1f45f88737d"))}
	autn, keys := sim.Challenge(lte.RAND(unhex("b4d1c9a893899be5e83f81c26f9e06fe")), 0x1234, aka.Separation)
	kasme := KASME(keys.CK, keys.IK, lte.MustPLMN("001", "01"), autn)
	if want := "161cbefe5ef6cf68024b2da5640fb2118dd8896ebdfc588311f22725c8d7970a"; hex.EncodeToString(kasme[:]) != want {
		t.Fatalf("KASME is %x, want %s", kasme[:], want)
	}
	chosen := nas.Algorithms{Integrity: nas.EIA1, Ciphering: nas.EEA0}
	mme, ue := New(MME, 0, kasme, chosen), New(UE, 0, kasme, chosen)

	var keyed []Count
	for _, pdu := range capture.SRSRAN(t) {
		outer, err := s1ap.Decode(pdu.Data)
		kit.Must(t, err)
		if kenb := mme.KeNB(mme.LastUplink()); bytes.Contains(pdu.Data, kenb[:]) {
			keyed = append(keyed, mme.LastUplink())
		}
		sender, receiver := &mme, &ue
		if pdu.Uplink {
			sender, receiver = receiver, sender
		}
		for _, want := range s1ap.NASPDUs(outer) {
			var got []byte
			switch h, plain, _ := nas.ReadHeader(want); h.Type {
			case nas.Plain:
				continue
			case nas.ServiceRequestHeader:
				got, _, _ = sender.AppendServiceRequest(nil)
			default:
				got, _ = sender.Protect(nil, h.Type, plain)
			}
			if err := receive(receiver, want); err != nil || !bytes.Equal(got, want) {
				t.Errorf("%s: %v\ngot  %x\nwant %s", pdu.Name, err, got, want)
			}
		}
	}
	if want := []Count{0, 2, 3}; !slices.Equal(keyed, want) {
		t.Errorf("found the KeNBs of COUNTs %v, want %v", keyed, want)
	}
}
