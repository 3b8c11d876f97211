package sctp

import (
	"errors"
	"net"
	"net/netip"
	"syscall"

	"reveille/internal/datagram"
	"reveille/internal/sctp/packet"
)

// s1apPort is the inner port that Dial uses over UDP, where the outer one has
// already chosen the listener. Dissectors know S1AP by it (TS 36.412 7).
const s1apPort = 36412

// socket is the link of the UDP and Raw transports.
type socket struct {
	descriptor
	udp       descriptor // for UDP, the descriptor itself; for Raw, its claim on the port
	local     netip.AddrPort
	connected bool
	shared    bool // among several local ports
	io        *datagram.Socket
}

// portFilter keeps the packets that have a port at an offset in their header.
type portFilter struct {
	offset uint32
	port   uint16
}

const (
	sourcePort      = 0
	destinationPort = 2
)

// openSocket returns a socket at local. Only one that dials has a remote.
func openSocket(t Transport, local, remote netip.AddrPort, batch *datagram.Batch, shared bool) (_ *socket, err error) {
	udp, err := newDescriptor(family(local.Addr()), syscall.SOCK_DGRAM, 0)
	if err != nil {
		return nil, setupError("socket", err)
	}
	s := &socket{descriptor: udp, udp: udp, connected: t == UDP && remote.IsValid(), shared: shared}
	defer func() {
		if err != nil {
			s.file.Close()
			udp.file.Close()
		}
	}()
	if t == Raw {
		raw, err := openRaw(local.Addr())
		if err != nil {
			return nil, err
		}
		s.descriptor = raw
	}
	// A raw socket has no port. The UDP one gives it what it lacks: a free
	// port, a source address, and a claim that other processes run into.
	if s.local, err = bindUDP(udp, local, remote); err != nil {
		return nil, err
	}
	if t == Raw {
		ours := portFilter{destinationPort, s.local.Port()}
		if shared {
			ours = portFilter{sourcePort, remote.Port()}
		}
		if err := bindRaw(s.descriptor, udp, s.local.Addr(), ours); err != nil {
			return nil, err
		}
	}
	if s.local.Addr().IsUnspecified() {
		if err := askDestination(s.descriptor, s.local.Addr()); err != nil {
			return nil, setupError("setsockopt", err)
		}
	}
	s.io, err = datagram.New(s.file, batch)
	return s, err
}

func bindUDP(d descriptor, local, remote netip.AddrPort) (netip.AddrPort, error) {
	if local.Addr().Is6() {
		if err := d.enable(syscall.IPPROTO_IPV6, syscall.IPV6_V6ONLY); err != nil {
			return local, setupError("setsockopt", err)
		}
	}
	if err := d.bind(local); err != nil {
		return local, err
	}
	if remote.IsValid() {
		if err := d.connect(remote); err != nil {
			return local, err
		}
	}
	return d.localAddr()
}

// flowTo is the flow of an association dialled from local to remote.
func flowTo(t Transport, local, remote netip.AddrPort) flow {
	remote = datagram.FromSockaddr(datagram.ToSockaddr(remote)) // spelt as its packets will spell it
	if t == UDP {
		return flow{path{local.Addr(), remote}, local.Port(), s1apPort}
	}
	return flow{path{local.Addr(), netip.AddrPortFrom(remote.Addr(), 0)}, local.Port(), remote.Port()}
}

func (s *socket) serve(receive func([]arrival, bool), refused func()) {
	var packets []arrival
	s.io.Serve(func(slots []datagram.Slot, full bool) {
		packets = packets[:0]
		for i := range slots {
			p := path{s.local.Addr(), slots[i].Peer}
			if p.local.IsUnspecified() {
				p.local = destination(slots[i].Control, p.local)
			}
			if b, ours := s.unwrap(slots[i].Data); ours {
				packets = append(packets, arrival{b, p})
			}
		}
		receive(packets, full)
	}, func(err error) {
		if errors.Is(err, syscall.ECONNREFUSED) { // the other ICMP errors come and go
			refused()
		}
	})
}

// unwrap finds the SCTP packet in b. A raw socket also gives the IPv4 header
// and, until its filter is in place, packets for other programs' ports.
func (s *socket) unwrap(b []byte) (_ []byte, ours bool) {
	if s.descriptor == s.udp {
		return b, true
	}
	if s.local.Addr().Is4() {
		b = b[4*int(b[0]&0x0f):] // the kernel has checked the header's length
	}
	return b, len(b) >= packet.HeaderSize && (s.shared || be.Uint16(b[destinationPort:]) == s.local.Port())
}

func (s *socket) source(local netip.Addr) []byte {
	if s.local.Addr().IsUnspecified() {
		return sourceControl(local)
	}
	return nil
}

func (s *socket) send(b, source []byte, to netip.AddrPort) {
	if s.connected {
		to = netip.AddrPort{}
	}
	_ = s.io.Send(b, source, to) // a packet that cannot leave is a lost one, which SCTP repairs
}

func (s *socket) claimPort() (uint16, func(), error) {
	claim, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(s.local.Addr(), 0)))
	if err != nil {
		return 0, nil, setupError("bind", err)
	}
	return claim.LocalAddr().(*net.UDPAddr).AddrPort().Port(), func() { claim.Close() }, nil
}

func (s *socket) close() {
	s.io.Close()
	s.udp.file.Close()
}
