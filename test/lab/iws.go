package lab

import (
	"cmp"
	"net/netip"

	"reveille/internal/lab/iws"
	"reveille/internal/mme"
	"reveille/internal/s102"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/wire"
)

// WithIWS gives the MME an S102, and the lab an IWS.
func WithIWS() Option { return Config("s102: {builtin: true}") }

// IWS is the cdma2000 1x network's end of S102.
type IWS struct {
	*iws.IWS

	lab    *Lab
	socket *wire.Socket
}

// newIWS also returns the MME's way to it. Both are zero without S102.
func newIWS(l *Lab) (*IWS, mme.IWS) {
	c := &l.Settings.S102
	if !c.Enabled() {
		return nil, mme.IWS{}
	}
	addr := cmp.Or(c.IWS, netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 12}), s102.Port))
	w := &IWS{lab: l}
	w.socket = l.listen(flow.Node{Name: "IWS", Addr: addr.Addr()}, addr, flow.S102,
		func(datagram []byte, from netip.AddrPort) { w.Receive(datagram, from) })
	w.IWS = iws.New(s102.Config{Clock: l.wire, Timeout: c.Timeout, Retries: c.Retries}, w.socket)
	own := l.listen(l.node, c.Listen, flow.S102, func(datagram []byte, from netip.AddrPort) { l.MME.ReceiveS102(datagram, from) })
	return w, mme.IWS{Socket: own, Addr: addr}
}

// Send sends a registered UE a 1x message.
func (w *IWS) Send(ue *UE, pdu []byte) {
	w.lab.t.Helper()
	w.lab.did(w.IWS.Send(ue.IMSI, pdu))
}

// Page is Send for the page of a terminating call.
func (w *IWS) Page(ue *UE, pdu []byte) {
	w.lab.t.Helper()
	w.lab.did(w.IWS.Page(ue.IMSI, pdu))
}

// Deregister forgets a UE, and tells the MME.
func (w *IWS) Deregister(ue *UE) {
	w.lab.t.Helper()
	w.lab.did(w.IWS.Deregister(ue.IMSI))
}

// SendRaw sends the MME any bytes.
func (w *IWS) SendRaw(datagram []byte) {
	w.lab.forging = true
	_, err := w.socket.WriteToUDPAddrPort(datagram, w.lab.Settings.S102.Listen)
	w.lab.did(err)
}
