package sctp

import (
	"errors"
	"fmt"
	"net/netip"
	"time"

	"reveille/internal/datagram"
)

// Transport is a way of speaking SCTP.
type Transport string

// The transports.
const (
	Auto   Transport = "auto"   // Kernel, else Raw
	Kernel Transport = "kernel" // the kernel's own, with multi-homing
	Raw    Transport = "raw"    // user space, on IP protocol 132
	UDP    Transport = "udp"    // user space, inside UDP (RFC 6951)
)

// Stream numbers one of an association's ordered flows, from 0.
type Stream uint16

// PPID is a payload protocol identifier, in host byte order.
type PPID uint32

// Message is one whole user message.
type Message struct {
	Stream Stream
	PPID   PPID
	Data   []byte
	// Waited is set by Serve: for how long there has been a backlog from this peer.
	Waited time.Duration
	// Clogged is too: what waits to go to this peer takes over half of Options.SendQueue.
	Clogged bool
}

// Conn is an established association.
type Conn interface {
	// Receive waits for a message, whose Data is valid until the next call.
	// Every error is final: io.EOF after the peer's graceful shutdown,
	// net.ErrClosed after Close, or one of this package's.
	Receive() (Message, error)
	// Serve is the cheaper way to receive: it passes every message to handle,
	// in order, and returns the error that Receive would. What handle sends is
	// bundled. It may run on the goroutine that reads for all associations, so
	// it must not block.
	Serve(handle func(Message)) error
	// Send queues a copy of a message, in order, and never blocks. Past
	// Options.SendQueue it aborts the association with ErrStalled. Every
	// error but ErrBadMessage is final.
	Send(Message) error
	// Streams is the number of outbound streams agreed with the peer.
	Streams() int
	// RemoteAddr is the peer's primary address. For UDP, the port is UDP's.
	RemoteAddr() netip.AddrPort
	// Close unblocks Receive and returns. What is queued is sent, and the
	// association shut down, in the background and within Options.Linger.
	Close() error
}

// Listener accepts associations.
type Listener interface {
	// Accept waits for an association. Its only error is net.ErrClosed.
	Accept() (Conn, error)
	Addr() netip.AddrPort
	// Transport is the transport in use, never Auto.
	Transport() Transport
	// Close closes every association that the listener accepted, and waits
	// for them to end, which takes at most Options.Linger.
	Close() error
}

// Listen accepts associations at addr. Port 0 picks a free port, and an
// unspecified address stands for every address of its own family.
func Listen(t Transport, addr netip.AddrPort, o Options) (Listener, error) {
	addr, o = datagram.Unmap(addr), o.withDefaults()
	l, err := choose(t, addr, o, func(t Transport) (Listener, error) {
		if t == Kernel {
			return listenKernel(addr, o)
		}
		s, err := openSocket(t, addr, netip.AddrPort{}, o.Batch, false)
		if err != nil {
			return nil, err
		}
		return listenOn(s, t, s.local, o), nil
	})
	if err != nil {
		return nil, fmt.Errorf("listen for SCTP on %v: %w", addr, advise(err, listenAdvice))
	}
	return l, nil
}

// choose calls open with t or, for Auto, with each candidate in turn.
func choose[T any](t Transport, addr netip.AddrPort, o Options, open func(Transport) (T, error)) (none T, _ error) {
	switch {
	case !addr.IsValid():
		return none, errors.New("an IP address is needed")
	case t == Auto:
		opened, err := open(Kernel)
		if !errors.Is(err, ErrNoSCTP) {
			return opened, err
		}
		if opened, err = choose(Raw, addr, o, open); errors.Is(err, errNoRawSocket) {
			return none, errNoTransport
		}
		return opened, err
	case t != Kernel && t != Raw && t != UDP:
		return none, fmt.Errorf("no transport is called %q: choose auto, kernel, raw or udp", t)
	case t != Kernel && len(o.ExtraAddrs) > 0:
		return none, fmt.Errorf("the %s transport is single-homed: give one address, or use the kernel transport", t)
	}
	return open(t)
}
