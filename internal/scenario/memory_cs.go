package scenario

import (
	"net/netip"

	"reveille/internal/lab/iws"
	"reveille/internal/lab/vlr"
	"reveille/internal/mme"
	"reveille/internal/s102"
	"reveille/internal/settings"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/sim/flow"
)

// sgsLink is the MME's way to the VLR.
type sgsLink func(pdu []byte)

func (send sgsLink) Send(m sgsap.Message) error {
	pdu, err := sgsap.Append(nil, m)
	if err == nil {
		send(pdu)
	}
	return err
}

func (n *memory) newVLR() (*vlr.VLR, sgsLink) {
	node := flow.Node{Name: nodeVLR, Addr: netip.AddrFrom4([4]byte{127, 0, 0, 4})}
	v := vlr.New(vlr.Config{Clock: n}, func(pdu []byte) { n.Post(flow.SGs(pdu), node, n.node, n.mme.ReceiveSGs) })
	return v, func(pdu []byte) { n.Post(flow.SGs(pdu), n.node, node, v.Receive) }
}

func (n *memory) newIWS(c *settings.S102) (*iws.IWS, mme.IWS) {
	own := n.listen(nodeMME, c.Listen, flow.S102)
	own.Receive = func(datagram []byte, from netip.AddrPort) { n.mme.ReceiveS102(datagram, from) }
	peer := n.listen(nodeIWS, netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 5}), s102.Port), flow.S102)
	w := iws.New(s102.Config{Clock: n, Timeout: c.Timeout, Retries: c.Retries}, peer)
	peer.Receive = w.Receive
	return w, mme.IWS{Socket: own, Addr: peer.Addr}
}
