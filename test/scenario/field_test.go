package scenario

import (
	"bytes"
	"encoding/binary"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/test/kit"
	"reveille/test/lab"
)

// The rows of docs/field-faults.md that no procedure's own tests cover.

func TestThreeDigitMNCOnEachInterface(t *testing.T) {
	l := lab.New(t, lab.Config(`mme: {mcc: "310", mnc: "123"}`))
	ue := l.NewUE()
	ue.Attach()
	for message, octets := range map[string][]byte{
		"Initial UE Message":     {0x13, 0x10, 0x32}, // TS 36.413 9.2.3.8
		"Create Session Request": {0x13, 0x30, 0x21}, // TS 24.008 10.5.1.3
	} {
		kit.Same(t, "the PLMN is in "+message, bytes.Contains(l.Records(message)[0].Data, octets), true)
	}
	accept, err := nas.Append(nil, lab.Last[nas.AttachAccept](l))
	kit.Same(t, "the PLMN is in ATTACH ACCEPT", err == nil && bytes.Contains(accept, []byte{0x13, 0x30, 0x21}), true)
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
}

func TestUnknownGTPIEIsSkipped(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	datagram, err := gtpv2.Append(nil, gtpv2.Header{TEID: ue.Context().TEID, Sequence: 900}, &gtpv2.DownlinkDataNotification{})
	kit.Same(t, "the error", err, nil)
	datagram = append(datagram, 250, 0, 2, 0, 0xca, 0xfe) // a spare type
	binary.BigEndian.PutUint16(datagram[2:], uint16(len(datagram)-4))
	l.SGW.SendRaw(datagram)
	l.Expect(notificationAck, "Paging")
	ue.ExpectConnected()
}

func TestTimerOutlivesItsProcedure(t *testing.T) {
	for _, awaited := range []string{"AUTHENTICATION RESPONSE", "SECURITY MODE COMPLETE", "Initial Context Setup Response", "ATTACH COMPLETE"} {
		t.Run(awaited, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			l.Drop(awaited).Once()
			ue.Attach()
			l.ENB.Reset()
			ue.Attach()
			l.Forget()
			l.Advance(time.Minute)
			l.ExpectNo(challenge, "SECURITY MODE COMMAND", "ATTACH ACCEPT", "Delete Session Request")
			ue.ExpectConnected()
			ue.Ping()
			ue.GoIdle()
			l.ExpectAtRest(1)
		})
	}
}
