package wire

import (
	"net/netip"

	"reveille/internal/sim/flow"
)

// Socket is a UDP socket.
type Socket struct {
	Addr netip.AddrPort
	// Receive must be set before the first delivery.
	Receive func(datagram []byte, from netip.AddrPort)

	network *Network
	node    flow.Node
	read    func([]byte) flow.Message
}

// Listen opens a node's socket, for the protocol that read understands.
func (n *Network) Listen(node flow.Node, addr netip.AddrPort, read func([]byte) flow.Message) *Socket {
	n.sockets[addr] = &Socket{Addr: addr, network: n, node: node, read: read}
	return n.sockets[addr]
}

// WriteToUDPAddrPort loses a datagram for an address at which nobody listens.
func (s *Socket) WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error) {
	peer := flow.Node{Name: to.String(), Addr: to.Addr()}
	if listener := s.network.sockets[to]; listener != nil {
		peer = listener.node
	}
	s.network.Post(s.read(datagram), s.node, peer, func(data []byte) {
		if listener := s.network.sockets[to]; listener != nil {
			listener.Receive(data, s.Addr)
		}
	})
	return len(datagram), nil
}
