package mme_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"testing"

	"reveille/internal/aka"
	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/lab/hss"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/settings"
	"reveille/internal/subscribers"
	"reveille/test/capture"
)

// What srsUE and srsENB sent to another MME is played to this one, which is given
// that MME's choices. Every MAC must pass, and the keys must be the same.
func TestReplayOfSRSRAN(t *testing.T) {
	unhex := func(s string) []byte { return must(hex.DecodeString(s))(t) }
	sim := subscribers.Subscriber{
		IMSI: lte.MustIMSI("001010123456780"), AMF: aka.Separation, SQN: 0x1234,
		Credentials: aka.Credentials{
			K:   lte.Key128(unhex("00112233445566778899aabbccddeeff")),
			OPc: lte.Key128(unhex("63bfa50ee6523365ff14c1f45f88737d")),
		},
	}
	rand, mtmsi := unhex("b4d1c9a893899be5e83f81c26f9e06fe"), unhex("fff94286")
	config := settings.Default()
	config.MME.Code = 0x1a
	config.Security = settings.Security{Integrity: []nas.EIA{nas.EIA1}, Ciphering: []nas.EEA{nas.EEA0}}
	home := hss.New(must(subscribers.NewSet(sim))(t), hss.InMemory, bytes.NewReader(rand))
	r := newRig(t, config, clock.NewFake(), home, bytes.NewReader(bytes.Repeat(mtmsi, 8)))

	keys, _ := replay(t, r, capture.SRSRAN(t))
	if want := []string{
		"a9d51876def12bbd436ddb3d5f9f3aff487833285ac2354167787db5648f2a8a",
		"e6b5ae96fe723aed385f1a54aaedbaf6e72faf4f9f69a505a2d4890e7697cac8",
		"a807ddd3c56b9d1c88b4ca8ce0b529181f075660d66ff69b4c1fb441390fb50b",
	}; !slices.Equal(keys, want) {
		t.Errorf("the KeNBs are\n%q, want\n%q", keys, want)
	}
	if ue, _, found := r.mme.Inspect(sim.IMSI); !found || ue.State != ctx.Deregistered || len(ue.PDNs) > 0 {
		t.Error("the switch-off did not detach the UE")
	}
}

// The same for a run against this MME, with EIA2 and EEA2: it must still give
// the keys with which a real eNodeB and UE carried both pings.
func TestReplayOfOurOwnRun(t *testing.T) {
	pdus := capture.Load(t, "srsran-reveille")
	var rand, mtmsi []byte
	for _, pdu := range pdus {
		switch m := must(s1ap.Decode(pdu.Data))(t).(type) {
		case *s1ap.DownlinkNASTransport:
			message, _ := nas.Decode(m.NAS, nas.Downlink) // most are ciphered
			if challenge, ok := message.(*nas.AuthenticationRequest); ok {
				rand = challenge.RAND[:]
			}
		case *s1ap.Paging:
			mtmsi = binary.BigEndian.AppendUint32(nil, uint32(m.Identity.STMSI.MTMSI))
		}
	}
	home := hss.New(must(subscribers.Load(""))(t), hss.InMemory, bytes.NewReader(rand))
	r := newRig(t, settings.Default(), clock.NewFake(), home, bytes.NewReader(bytes.Repeat(mtmsi, 8)))

	if ours, captured := replay(t, r, pdus); len(ours) != 3 || !slices.Equal(ours, captured) {
		t.Errorf("the KeNBs are\n%q, want\n%q", ours, captured)
	}
}

// replay feeds a capture's uplink to the MME, and returns the KeNB of each
// Initial Context Setup.
func replay(t *testing.T, r *rig, pdus []capture.PDU) (ours, captured []string) {
	t.Helper()
	for _, pdu := range pdus {
		if pdu.Uplink {
			r.receive(pdu.Data)
		} else if then, setsUp := must(s1ap.Decode(pdu.Data))(t).(*s1ap.InitialContextSetupRequest); setsUp {
			now, ok := r.sent().(*s1ap.InitialContextSetupRequest)
			if !ok {
				t.Fatalf("the MME sent %s in place of %s; it logged %v", s1ap.Name(r.sent()), pdu.Name, r.logs.All())
			}
			ours, captured = append(ours, hex.EncodeToString(now.Key[:])), append(captured, hex.EncodeToString(then.Key[:]))
		}
	}
	return ours, captured
}
