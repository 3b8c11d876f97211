package sim

import (
	"slices"

	"reveille/internal/lab/sms"
	"reveille/internal/nas"
	"reveille/internal/sim/service"
)

// ShortMessages is what a UE has sent and received by SMS.
type ShortMessages struct {
	Received  []sms.Message // the latest
	Submitted int           // of its own, those that the network has acknowledged

	reference uint8
}

// SendSMS sends a short message, after a service request if the UE is idle
// (TS 24.301 5.6.3.2).
func (ue *UE) SendSMS(to, text string) {
	defer ue.ran.flush()
	ue.SMS.reference++
	container := ue.encodeSMS(sms.Message{
		Kind: sms.Submit, Transaction: ue.SMS.reference % sms.Transactions, Reference: ue.SMS.reference,
		Centre: sms.FictionalCentre, Peer: to, Text: text,
	})
	send := func() { ue.send(&nas.UplinkNASTransport{Container: container}) }
	switch {
	case container == nil:
	case ue.Connected() && ue.Procedure == None:
		send()
	case ue.UsesControlPlane() && ue.Procedure == None && ue.Service == nil:
		ue.ControlPlaneServiceRequest(func(m *nas.ControlPlaneServiceRequest) { m.Container = container })
	default:
		ue.afterServiceFor(service.Need{Trigger: service.Signalling, SMS: true}, send)
	}
}

// receiveSMS acknowledges at the control layer and then at the relay layer
// (TS 24.011 5.3, 6.3). What it cannot read it ignores (9.2).
func (ue *UE) receiveSMS(container []byte) {
	if ue.UsesControlPlane() {
		ue.served() // TS 24.301 5.6.1.4.2
	}
	m, err := sms.Decode(container)
	if err != nil {
		return
	}
	if m.Downlink {
		ue.answerSMS(m, sms.CPAck)
	}
	switch m.Kind {
	case sms.Deliver:
		ue.SMS.Received = keepLatest(ue.SMS.Received, m)
		ue.answerSMS(m, sms.RPAck)
	case sms.RPAck:
		ue.SMS.Submitted++
	}
}

func (ue *UE) answerSMS(m sms.Message, kind sms.Kind) {
	ue.send(&nas.UplinkNASTransport{Container: ue.encodeSMS(m.Answer(kind))})
}

func (ue *UE) encodeSMS(m sms.Message) []byte {
	container, err := sms.Encode(m)
	if err != nil {
		ue.ran.cannot(ue, "send a short message: %w", err)
	}
	return container
}

// keepLatest appends to a list of at most maxInbox.
func keepLatest[T any](list []T, latest T) []T {
	if len(list) == maxInbox {
		list = slices.Delete(list, 0, 1)
	}
	return append(list, latest)
}
