package scenario

import (
	"slices"
	"testing"
	"time"

	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// TS 36.413 clause 10.

const unknownS1APIE s1ap.IEID = 999

// withUnknownIE encodes a message of under 120 octets with one more IE.
func withUnknownIE(t *testing.T, m s1ap.Message, criticality s1ap.Criticality) []byte {
	t.Helper()
	const lengthAt, countAt = 3, 6
	pdu, err := s1ap.Append(nil, m)
	if err != nil {
		t.Fatal(err)
	}
	ie := []byte{byte(unknownS1APIE >> 8), byte(unknownS1APIE & 0xff), byte(criticality) << 6, 1, 0}
	pdu[lengthAt] += byte(len(ie))
	pdu[countAt]++
	return append(pdu, ie...)
}

func TestUnreadableS1AP(t *testing.T) {
	for name, c := range map[string]struct {
		pdu   []byte
		cause s1ap.Cause // zero: no answer
	}{
		"noise":                           {[]byte{0x7f, 0xff, 0xff, 0xff}, s1ap.CauseTransferSyntax},
		"cut short":                       {[]byte{0x00, 0x0c, 0x40, 0x3e, 0x00}, s1ap.CauseTransferSyntax},
		"without its mandatory IEs":       {[]byte{0x00, 0x0c, 0x40, 0x03, 0, 0, 0}, s1ap.CauseAbstractSyntaxReject},
		"unknown procedure, to reject":    {[]byte{0x00, 0xf0, 0x00, 0x03, 0, 0, 0}, s1ap.CauseAbstractSyntaxReject},
		"unknown procedure, to notify":    {[]byte{0x00, 0xf0, 0x80, 0x03, 0, 0, 0}, s1ap.CauseAbstractSyntaxNotify},
		"unknown procedure, to ignore":    {[]byte{0x00, 0xf0, 0x40, 0x03, 0, 0, 0}, 0},
		"Error Indication, itself faulty": {[]byte{0x00, 0x0f, 0x40, 0x03, 0, 0, 1}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			l.ENB.SendRaw(0, c.pdu)
			if c.cause == 0 {
				kit.Same(t, "messages", len(l.Records()), 1)
			} else {
				kit.Same(t, "cause", lab.Last[s1ap.ErrorIndication](l).Cause, c.cause)
			}
			l.ExpectMetric(1, "mme_messages_dropped_total", "interface=s1ap")
			ue.ExpectConnected()
			ue.Ping()
		})
	}
}

func TestUnknownIEInARequestWithAnAnswer(t *testing.T) {
	reported := func(c s1ap.Criticality) []s1ap.IEFault {
		return []s1ap.IEFault{{ID: unknownS1APIE, Criticality: c, Problem: s1ap.NotUnderstood}}
	}
	l := lab.New(t)
	update := &s1ap.ENBConfigurationUpdate{Name: "renamed"}

	l.ENB.SendRaw(0, withUnknownIE(t, update, s1ap.Ignore))
	kit.Same(t, "ignored, yet reported", lab.Last[s1ap.ENBConfigurationUpdateAcknowledge](l).Diagnostics.Present, false)

	l.ENB.SendRaw(0, withUnknownIE(t, update, s1ap.Notify))
	kit.Same(t, "notified", lab.Last[s1ap.ENBConfigurationUpdateAcknowledge](l).Diagnostics.Value.IEs, reported(s1ap.Notify))

	l.ENB.SendRaw(0, withUnknownIE(t, update, s1ap.Reject))
	kit.Same(t, "rejected", lab.Last[s1ap.ENBConfigurationUpdateFailure](l).Diagnostics.Value.IEs, reported(s1ap.Reject))
	l.ExpectNo("Error Indication")
}

func TestUnknownIEInARequestWithoutOne(t *testing.T) {
	for name, c := range map[string]struct {
		criticality       s1ap.Criticality
		reported, actedOn bool
	}{
		"ignore": {s1ap.Ignore, false, true},
		"notify": {s1ap.Notify, true, true},
		"reject": {s1ap.Reject, true, false},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			l.ENB.SendRaw(1, withUnknownIE(t, &s1ap.UEContextReleaseRequest{IDs: ue.IDs(), Cause: s1ap.CauseUserInactivity}, c.criticality))
			kit.Same(t, "reported", len(l.Records("Error Indication")) == 1, c.reported)
			kit.Same(t, "released", !ue.Connected(), c.actedOn)
		})
	}
}

func TestMessagesBeforeS1Setup(t *testing.T) {
	l := lab.New(t)
	enb := l.NewENB()
	enb.UpdateConfiguration()
	l.ExpectFlow("eNB Configuration Update", "eNB Configuration Update Failure")
	kit.Same(t, "associated", enb.Associated(), true)
	l.NewUE(lab.At(enb)).Attach()
	l.ExpectFlow("ATTACH REQUEST", "Error Indication")
	kit.Same(t, "cause", lab.Last[s1ap.ErrorIndication](l).Cause, s1ap.CauseMessageNotCompatible)
	kit.Same(t, "associated after bringing a UE", enb.Associated(), false)
	l.ExpectMetric(2, "mme_messages_dropped_total", "reason=before_setup")
	l.ExpectAtRest(0)
}

func TestMessagesForUnknownConnections(t *testing.T) {
	l := lab.New(t)
	ue, other := l.ConnectedUE(), l.AddENB()
	for _, c := range []struct {
		from  *lab.ENB
		ids   s1ap.IDs
		cause s1ap.Cause
	}{
		{l.ENB, s1ap.IDs{MME: 999, ENB: 999}, s1ap.CauseUnknownMMEUEID},
		{l.ENB, s1ap.IDs{MME: ue.IDs().MME, ENB: 999}, s1ap.CauseUnknownIDPair},
		{other, ue.IDs(), s1ap.CauseUnknownMMEUEID},
	} {
		c.from.Send(&s1ap.UEContextReleaseRequest{IDs: c.ids, Cause: s1ap.CauseUserInactivity})
		l.ExpectFlow("UE Context Release Request", "Error Indication")
		kit.Same(t, "answer", *lab.Last[s1ap.ErrorIndication](l), s1ap.ErrorIndication{PartialIDs: c.ids.Partial(), Cause: c.cause})

		c.from.Send(&s1ap.UEContextReleaseComplete{IDs: c.ids})
		l.ExpectFlow("UE Context Release Complete") // a last message gets no answer
		ue.ExpectConnected()
	}
}

func TestMessagesOutOfPlace(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.ENB.Send(&s1ap.DownlinkNASTransport{IDs: ue.IDs(), NAS: []byte{0x07, 0x46}})
	kit.Same(t, "cause", lab.Last[s1ap.ErrorIndication](l).Cause, s1ap.CauseMessageNotCompatible)
	l.Forget()

	l.ENB.Send(&s1ap.InitialContextSetupFailure{IDs: ue.IDs(), Cause: s1ap.CauseRadioUnspecified})
	l.ENB.Send(&s1ap.ResetAcknowledge{})
	l.ExpectFlow("Initial Context Setup Failure", "Reset Acknowledge") // an answer is never answered
	ue.ExpectConnected()
	ue.Ping()
}

// Whatever one flipped bit makes of a message, the MME comes to rest, and a UE
// of another eNodeB notices nothing.
func TestDamagedS1APHarmsNoOtherENB(t *testing.T) {
	l := lab.New(t)
	bystander := l.ConnectedUE(lab.At(l.AddENB(func(c *sim.Cell) { c.ID = 0xfffff })))
	ue := l.NewUE()
	ue.Attach()
	ue.GoIdle()
	ue.ServiceRequest()
	sent := slices.DeleteFunc(l.Records(), func(r *lab.Record) bool { return r.From.Name != l.ENB.Name })
	deaf := l.Drop("Error Indication", "Downlink NAS Transport", "UE Context Release Command", "Initial Context Setup Request")
	for _, r := range sent {
		for at := range r.Data {
			damaged := slices.Clone(r.Data)
			damaged[at] ^= 1 << (at % 8)
			l.ENB.SendRaw(1, damaged)
		}
	}
	l.Advance(time.Minute)
	deaf.Release()
	bystander.ExpectConnected()
	bystander.Ping()
	l.ENB.Reset()
	bystander.GoIdle()
	l.ExpectAtRest(l.MME.Census().Registered)
}
