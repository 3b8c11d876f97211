package lab

import (
	"fmt"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscribers"
)

// UE is a UE with a subscription.
type UE struct {
	*sim.UE
	lab *Lab
}

// NewUE returns a UE that has yet to attach.
func (l *Lab) NewUE(options ...UEOption) *UE {
	l.t.Helper()
	ordinary := firstOrdinary + lte.IMSI(l.ues)
	p := &uePlan{enb: l.ENB, Profile: sim.Profile{
		IMSI: ordinary, IMEISV: lte.IMEI(fmt.Sprintf("00100000%06d01", l.ues+1)),
		USIM: aka.USIM{Credentials: credentials}, Capability: sim.DefaultCapability,
	}}
	for _, option := range options {
		option(p)
	}
	if p.IMSI == ordinary && (p.unknown || p.subscription != nil) {
		p.IMSI = firstSpecial + lte.IMSI(l.ues)
	}
	if p.IMSI != ordinary && p.IMSI != 0 && !p.unknown && p.IMSI-firstOrdinary >= ordinarySIMs {
		l.HSS.Provision(subscribers.Subscriber{IMSI: p.IMSI, Credentials: credentials, AMF: aka.Separation, Subscription: p.subscription})
	}
	l.ues++
	ue := &UE{p.enb.NewUE(p.Profile), l}
	if ue.OnSend = l.alterNAS; p.obedient {
		ue.Obey()
	}
	return ue
}

// ConnectedUE returns a UE that has attached, and forgets the messages so far.
func (l *Lab) ConnectedUE(options ...UEOption) *UE {
	l.t.Helper()
	ue := l.NewUE(options...)
	if ue.Attach(); !ue.Registered {
		l.t.Fatalf("%s did not attach: %s", ue, show(ue.Rejection))
	}
	l.Forget()
	return ue
}

// IdleUE returns a UE that has attached and gone idle, and forgets the messages
// so far.
func (l *Lab) IdleUE(options ...UEOption) *UE {
	l.t.Helper()
	ue := l.ConnectedUE(options...)
	if ue.Connected() {
		ue.GoIdle()
	}
	ue.ExpectIdle()
	l.Forget()
	return ue
}

// MoveTo camps on another eNodeB and tells nobody.
func (ue *UE) MoveTo(e *ENB) { ue.UE.MoveTo(e.ENB) }

// HandOverX2 moves a connected UE, and has the target switch the path.
func (ue *UE) HandOverX2(target *ENB, changes ...func(*s1ap.PathSwitchRequest)) {
	ue.UE.HandOverX2(target.ENB, changes...)
}

// HandOverS1 moves a connected UE by way of the MME.
func (ue *UE) HandOverS1(target *ENB, changes ...func(*s1ap.HandoverRequired)) {
	ue.UE.HandOverS1(target.ENB, changes...)
}

// PrepareHandover is HandOverS1 up to ExecuteHandover or CancelHandover.
func (ue *UE) PrepareHandover(target *ENB, changes ...func(*s1ap.HandoverRequired)) {
	ue.UE.PrepareHandover(target.ENB, changes...)
}

// SendBytes protects any bytes as if they were a message, and sends them.
func (ue *UE) SendBytes(plain []byte) {
	ue.lab.forging = true
	ue.UE.SendBytes(plain)
}

// SendPDU sends any bytes as they are.
func (ue *UE) SendPDU(pdu []byte) {
	ue.lab.forging = true
	ue.UE.SendPDU(pdu)
}

// Tamper changes the UE's next message after it has been protected.
func (ue *UE) Tamper(change func(pdu []byte) []byte) {
	ue.OnPDU = func(pdu []byte) []byte {
		ue.OnPDU, ue.lab.forging = nil, true
		return change(pdu)
	}
}

// WearKeys has a connected UE run its uplink COUNT up until its keys are due for
// renewal, in the longest strides that the MME can follow. Nothing is recorded.
func (ue *UE) WearKeys() {
	const stride = 255
	l, recorded := ue.lab, len(ue.lab.records)
	for !ue.Security.NearWrap() {
		ue.Security.Uplink += stride - 1
		ue.Send(&nas.GUTIReallocationComplete{})
		l.records = l.records[:recorded]
	}
}

// BadMAC is a change for Tamper. The fourth octet is part of every kind of MAC.
func BadMAC(pdu []byte) []byte {
	pdu[3] ^= 0xff
	return pdu
}
