package sctp

import (
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"sync"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// past is a deadline that ends a wait at once.
var past = time.Unix(1, 0)

// kernelConn is the Conn of the Kernel transport. One recvmmsg reads all that
// has arrived, and two sendmmsg send all that a batch has queued.
type kernelConn struct {
	socket   descriptor
	remote   netip.AddrPort
	streams  int
	options  Options
	listener *kernelListener // nil if dialled

	fate     fate
	life     context.Context // done when the descriptor is closed
	release  context.CancelFunc
	released sync.Once

	receiving sync.Mutex
	kernelReader

	sending sync.Mutex
	kernelWriter
	write func(fd uintptr) // writeAll, bound once
}

func newKernelConn(d descriptor, remote netip.AddrPort, o Options, l *kernelListener) *kernelConn {
	c := &kernelConn{socket: d, remote: remote, streams: outboundStreams(d), options: o, listener: l}
	c.inbox.Size, c.write, c.socketRoom = readRoom, c.writeAll, sendBuffer(d)
	c.control, c.sndInfo = newControl(syscall.IPPROTO_SCTP, cmsgSndInfo, sndInfoSize)
	c.life, c.release = context.WithCancel(context.Background())
	return c
}

func (c *kernelConn) lifetime() context.Context  { return c.life }
func (c *kernelConn) Streams() int               { return c.streams }
func (c *kernelConn) RemoteAddr() netip.AddrPort { return c.remote }

// endingError says what a failed system call means for the association.
func endingError(err error) error {
	switch {
	case errors.Is(err, net.ErrClosed):
		return net.ErrClosed
	case errors.Is(err, syscall.ETIMEDOUT):
		return ErrUnreachable
	case errors.Is(err, syscall.EPIPE), errors.Is(err, syscall.ESHUTDOWN), errors.Is(err, syscall.ENOTCONN):
		return io.EOF
	}
	return ErrAborted
}

// handOver ends a Conn whose peer has restarted. The kernel has put the new
// association on the old socket (RFC 9260 5.2.4), so the socket goes back to
// the listener, and Accept returns it as the other transports would.
func (c *kernelConn) handOver() {
	c.sending.Lock() // nothing meant for the old peer may follow
	c.fate.seal(ErrRestarted, c.options.OnDrop)
	c.dropQueue()
	c.sending.Unlock()

	var heir int
	if c.listener == nil || c.socket.do(func(fd int) (err error) {
		heir, err = unix.FcntlInt(uintptr(fd), unix.F_DUPFD_CLOEXEC, 0)
		return err
	}) != nil {
		c.abort(ErrRestarted)
		return
	}
	c.closeSocket(false)
	next := newKernelConn(adopt(heir), c.remote, c.options, c.listener)
	next.unread, c.unread = c.unread[1:], nil // the new peer's first messages may have been read already
	c.listener.welcome(next)
}

// end records the cause, and leaves the socket for Close to deal with.
func (c *kernelConn) end(cause error) { c.fate.seal(cause, c.options.OnDrop) }

func (c *kernelConn) abort(cause error) {
	c.end(cause)
	c.closeSocket(true)
}

func (c *kernelConn) closeSocket(abort bool) {
	c.released.Do(func() {
		if abort { // RFC 6458 8.1.4
			_ = c.socket.do(func(fd int) error {
				return syscall.SetsockoptLinger(fd, syscall.SOL_SOCKET, syscall.SO_LINGER, &syscall.Linger{Onoff: 1})
			})
		}
		c.socket.file.Close()
		c.release()
	})
}
