package lab

import (
	"net/netip"

	"reveille/internal/lab/vlr"
	"reveille/internal/sgs"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/sim/flow"
)

// Sender is the number from which VLR.SendSMS sends.
const Sender = "+447700900001"

var vlrNode = flow.Node{Name: "VLR", Addr: netip.MustParseAddr("192.0.2.50")}

// WithVLR gives the network Lab.VLR, which is connected from the start.
func WithVLR() Option { return Config("sgs: {builtin: true}") }

// VLR is the lab VLR and its association with the MME.
type VLR struct {
	*vlr.VLR

	lab         *Lab
	down        bool
	association int // counts them, so that a message is lost with its own
}

// vlrLink is the MME's end of the association.
type vlrLink struct{ *VLR }

func newVLR(l *Lab) *VLR {
	v := &VLR{lab: l}
	v.VLR = vlr.New(vlr.Config{Clock: l.wire}, v.toMME)
	return v
}

func (link vlrLink) Send(m sgsap.Message) error {
	pdu, err := sgsap.Append(nil, m)
	switch {
	case err != nil:
		link.lab.t.Errorf("%s: the MME cannot send %v", testLine(), err)
	case link.down:
		err = sgs.ErrDown
	default:
		link.post(pdu, link.lab.node, vlrNode, link.Receive)
	}
	return err
}

func (v *VLR) toMME(pdu []byte) {
	v.post(pdu, vlrNode, v.lab.node, v.lab.MME.ReceiveSGs)
}

func (v *VLR) post(pdu []byte, from, to flow.Node, receive func([]byte)) {
	if v.down {
		v.lab.forging = false
		return
	}
	association := v.association
	v.lab.wire.Post(flow.SGs(pdu), from, to, func(data []byte) {
		if v.association == association {
			receive(data)
		}
	})
}

// Down ends the association. The VLR keeps its UEs.
func (v *VLR) Down() {
	v.down = true
	v.association++
	v.lab.MME.VLRChanged(false)
	v.lab.Settle()
}

// Up begins a new association.
func (v *VLR) Up() {
	v.down = false
	v.lab.MME.VLRChanged(true)
	v.lab.Settle()
}

// Restart has the VLR lose every UE, and send a reset.
func (v *VLR) Restart() {
	v.VLR.Restart()
	v.lab.Settle()
}

// Call pages a UE, which must be registered, for a call.
func (v *VLR) Call(ue *UE) {
	v.lab.t.Helper()
	v.lab.did(v.VLR.Call(ue.IMSI))
}

// Abort has the caller hang up.
func (v *VLR) Abort(ue *UE) {
	v.lab.t.Helper()
	v.lab.did(v.VLR.Abort(ue.IMSI))
}

// Alert asks to be told of a UE's next activity.
func (v *VLR) Alert(ue *UE) {
	v.lab.t.Helper()
	v.lab.did(v.VLR.Alert(ue.IMSI))
}

// SendSMS sends a UE a short message. It ends in UE.SMS.Received.
func (v *VLR) SendSMS(ue *UE, text string) {
	v.lab.t.Helper()
	v.lab.did(v.VLR.SendSMS(ue.IMSI, Sender, text))
}

// Registered reports whether the VLR has a UE.
func (v *VLR) Registered(ue *UE) bool {
	_, ok := v.Subscriber(ue.IMSI)
	return ok
}

// Send sends the MME any message, unknown to the VLR.
func (v *VLR) Send(m sgsap.Message) {
	v.lab.t.Helper()
	pdu, err := sgsap.Append(nil, m)
	must(v.lab.t, err)
	v.SendRaw(pdu)
}

// SendRaw is Send for any bytes.
func (v *VLR) SendRaw(pdu []byte) {
	v.lab.forging = true
	v.toMME(pdu)
	v.lab.Settle()
}
