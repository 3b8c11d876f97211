package diameter

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"

	"github.com/fiorix/go-diameter/v4/diam"

	"reveille/internal/sctp"
)

// Conn carries whole messages. One goroutine receives and another sends.
type Conn interface {
	// Receive waits for a message, which is valid until the next call.
	Receive() ([]byte, error)
	Send(message []byte) error
	// Ends returns our address and the peer's.
	Ends() (local netip.Addr, remote netip.AddrPort)
	// Close unblocks Receive and Send, and does not wait.
	Close() error
}

// Transport says what carries Diameter. The zero value is TCP.
type Transport struct {
	// SCTP, if set, is the kind of SCTP to use instead.
	SCTP sctp.Transport
}

// Port is the registered one, for TCP and SCTP (RFC 6733 2.1).
const Port = 3868

// ppid marks Diameter in the clear (RFC 6733 2.1.1).
const ppid sctp.PPID = 46

var sctpOptions = sctp.Options{MaxMessage: MaxMessage, SendQueue: maxQueued}

// Dial connects to addr. The context bounds only the set-up.
func (t Transport) Dial(ctx context.Context, addr netip.AddrPort) (Conn, error) {
	if t.SCTP != "" {
		return overSCTP(sctp.Dial(ctx, t.SCTP, addr, sctpOptions))
	}
	return overTCP(new(net.Dialer).DialContext(ctx, "tcp", addr.String()))
}

// Listener accepts connections.
type Listener struct {
	io.Closer
	Addr   netip.AddrPort
	Accept func() (Conn, error)
}

// Listen accepts connections at addr. Port 0 picks a free port.
func (t Transport) Listen(addr netip.AddrPort) (*Listener, error) {
	if t.SCTP != "" {
		l, err := sctp.Listen(t.SCTP, addr, sctpOptions)
		if err != nil {
			return nil, err
		}
		return &Listener{l, l.Addr(), func() (Conn, error) { return overSCTP(l.Accept()) }}, nil
	}
	l, err := net.Listen("tcp", addr.String())
	if err != nil {
		return nil, err
	}
	return &Listener{l, addrPort(l.Addr()), func() (Conn, error) { return overTCP(l.Accept()) }}, nil
}

// stream cuts a byte stream into messages.
type stream struct {
	net.Conn
	in *bufio.Reader
}

func overTCP(c net.Conn, err error) (Conn, error) {
	if err != nil {
		return nil, err
	}
	return Stream(c), nil
}

// Stream returns a Conn on a byte stream.
func Stream(c net.Conn) Conn { return stream{c, bufio.NewReader(c)} }

var errNotDiameter = errors.New("what the peer sends is not Diameter")

// Receive gives up at a bad header, after which no message can be found
// (RFC 6733 2.1).
func (s stream) Receive() ([]byte, error) {
	start, err := s.in.Peek(4)
	if err != nil {
		return nil, err
	}
	length := binary.BigEndian.Uint32(start) & 0xffffff
	if start[0] != version || length < diam.HeaderLength {
		return nil, errNotDiameter
	}
	if length > MaxMessage {
		return nil, fmt.Errorf("a message of %d octets is over the limit of %d", length, MaxMessage)
	}
	message := make([]byte, length)
	_, err = io.ReadFull(s.in, message)
	return message, err
}

func (s stream) Send(message []byte) error {
	_, err := s.Write(message)
	return err
}

func (s stream) Ends() (netip.Addr, netip.AddrPort) {
	return addrPort(s.LocalAddr()).Addr(), addrPort(s.RemoteAddr())
}

// association sends on stream 0 alone, so that nothing overtakes the
// capabilities exchange, or an answer the request that follows it.
type association struct{ sctp.Conn }

func overSCTP(c sctp.Conn, err error) (Conn, error) {
	if err != nil {
		return nil, err
	}
	return association{c}, nil
}

// Receive takes any PPID: many peers send 0.
func (a association) Receive() ([]byte, error) {
	m, err := a.Conn.Receive()
	return m.Data, err
}

func (a association) Send(message []byte) error {
	return a.Conn.Send(sctp.Message{PPID: ppid, Data: message})
}

// Ends asks the routing table for our address. Connecting a UDP socket sends nothing.
func (a association) Ends() (local netip.Addr, remote netip.AddrPort) {
	remote = a.RemoteAddr()
	if probe, err := net.Dial("udp", remote.String()); err == nil {
		defer probe.Close()
		local = addrPort(probe.LocalAddr()).Addr()
	}
	return local, remote
}

// addrPort is zero for an address that is not IP's.
func addrPort(addr net.Addr) netip.AddrPort {
	parsed, _ := netip.ParseAddrPort(addr.String())
	return parsed
}
