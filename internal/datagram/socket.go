package datagram

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"
	"syscall"
)

const (
	// maxDatagram is the most that IP carries.
	maxDatagram = 1 << 16
	// socketBuffer absorbs the bursts of all the peers that share a socket.
	socketBuffer = 4 << 20
	// maxQueued bounds what waits for the end of a batch.
	maxQueued = 64 << 10
)

// Conn is a socket under Go's poller, such as a *net.UDPConn.
type Conn interface {
	syscall.Conn
	io.Closer
}

// Socket reads and writes a datagram socket in batches.
type Socket struct {
	conn, readable Conn // see watch
	raw            syscall.RawConn
	batch          *Batch
	is6            bool

	mu       sync.Mutex
	queue    Outbox
	deferred bool  // the batch will call Flush
	failure  error // that no Send has returned yet

	flushing sync.Mutex // keeps datagrams in order
	leaving  Outbox
	vector   Vector
	drain    func(fd uintptr) // s.sendAll, bound once
}

// New takes over conn, which the caller must no longer use or close.
func New(conn Conn, batch *Batch) (*Socket, error) {
	s := &Socket{batch: batch}
	s.drain = s.sendAll
	var err error
	if s.conn, s.readable, err = watch(conn); err != nil {
		return nil, err
	}
	if s.raw, err = s.conn.SyscallConn(); err == nil {
		err = s.raw.Control(func(fd uintptr) {
			name, _ := syscall.Getsockname(int(fd)) // cannot fail on an open socket
			_, s.is6 = name.(*syscall.SockaddrInet6)
			GrowBuffers(int(fd), socketBuffer)
		})
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Close sends what waits and closes the socket. It waits for the handler of
// Serve, so that must not call it.
func (s *Socket) Close() error {
	s.Flush()
	if s.readable != s.conn {
		s.readable.Close()
	}
	return s.conn.Close()
}

// Serve passes on all that arrives, several datagrams at a time and inside the
// Batch, until the socket is closed. The slots are only lent. If full is set,
// they are as many as one call reads. What ICMP reports goes to onError.
func (s *Socket) Serve(handle func(slots []Slot, full bool), onError func(error)) {
	inbox := Inbox{Size: maxDatagram}
	// Returning false waits for the poller to report a new arrival. After a
	// read that was not full, that saves the call which would find nothing.
	var socket uintptr
	read := func(uintptr) bool {
		slots, err := inbox.Receive(socket)
		if errors.Is(err, syscall.EAGAIN) {
			return false
		} else if err != nil {
			onError(err)
			return true
		}
		s.batch.Begin()
		handle(slots, len(slots) == maxSlots)
		s.batch.End()
		return inbox.Full()
	}
	readable, err := s.readable.SyscallConn()
	_ = s.raw.Control(func(fd uintptr) { // fails if the socket is closed already
		for socket = fd; err == nil; {
			err = readable.Read(read)
		}
	})
}

// ReadLoop is Serve for a handler of one datagram at a time. It returns nil.
func (s *Socket) ReadLoop(receive func(packet []byte, from netip.AddrPort)) error {
	s.Serve(func(slots []Slot, _ bool) {
		for i := range slots {
			receive(slots[i].Data, slots[i].Peer)
		}
	}, func(error) {}) // an earlier datagram was lost, which is for its sender to notice
	return nil
}

// WriteToUDPAddrPort is Send with the signature of net.UDPConn's method.
func (s *Socket) WriteToUDPAddrPort(packet []byte, to netip.AddrPort) (int, error) {
	return len(packet), s.Send(packet, nil, to)
}

// Send sends a copy of data, now or when the batch ends, and never waits for
// room. An error may therefore be about an earlier datagram, which it names.
func (s *Socket) Send(data, control []byte, to netip.AddrPort) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.queue.Add(data, control, s.spell(to))
	s.deferred = s.deferred || s.batch.Defer(s)
	if !s.deferred || s.queue.Size() > maxQueued {
		s.mu.Unlock()
		s.Flush()
		s.mu.Lock()
	}
	err := s.failure
	s.failure = nil
	return err
}

// Unmap gives an IPv4 peer one name, whichever kind of socket it reached.
func Unmap(a netip.AddrPort) netip.AddrPort { return netip.AddrPortFrom(a.Addr().Unmap(), a.Port()) }

// spell puts an address in the socket's own family.
func (s *Socket) spell(a netip.AddrPort) netip.AddrPort {
	switch {
	case !s.is6:
		return Unmap(a)
	case a.Addr().Is4():
		return netip.AddrPortFrom(netip.AddrFrom16(a.Addr().As16()), a.Port())
	}
	return a
}

// Flush sends what waits.
func (s *Socket) Flush() {
	s.flushing.Lock()
	defer s.flushing.Unlock()
	s.mu.Lock()
	s.queue, s.leaving, s.deferred = s.leaving, s.queue, false
	s.mu.Unlock()
	if len(s.leaving.Slots) > 0 && s.raw.Control(s.drain) != nil {
		s.fail(net.ErrClosed)
	}
	s.leaving.Reset()
}

func (s *Socket) sendAll(fd uintptr) {
	for slots := s.leaving.Slots; len(slots) > 0; {
		n, err := s.vector.Send(fd, slots, 0)
		if err != nil {
			s.fail(fmt.Errorf("send to %v: %w", slots[0].Peer, err))
			n = 1
		}
		slots = slots[n:]
	}
}

func (s *Socket) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failure = err
}
