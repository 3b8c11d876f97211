package sctp

import (
	"cmp"
	"errors"
	"net"
	"net/netip"
	"sync"
	"syscall"
	"time"

	"reveille/internal/datagram"
)

// kernelWriter is the part of a kernelConn that its sending lock guards.
type kernelWriter struct {
	control, sndInfo []byte // a control message, and its body
	socketRoom       int    // a message must fit whole

	// Send adds to queue. It becomes leaving once all of that has left.
	queue, leaving datagram.Outbox
	left           int // how many of leaving's messages have
	queued         int // the size of those that have not, in both

	clog     clog
	vector   datagram.Vector
	deferred bool // the batch will call Flush
	blocked  bool // a goroutine waits for room in the socket
	unblock  sync.WaitGroup
}

func (c *kernelConn) Send(m Message) error {
	c.sending.Lock()
	defer c.sending.Unlock()
	if err := cmp.Or(c.fate.err(), c.options.check(m, c.streams)); err != nil {
		return err
	}
	if len(m.Data) > c.socketRoom { // net.core.wmem_max is below Options.MaxMessage
		return errors.Join(ErrBadMessage, syscall.EMSGSIZE)
	}
	if c.queued+len(m.Data) > c.options.SendQueue {
		c.end(ErrStalled)
		go c.closeSocket(true) // closing waits for Serve, whose handler this may be
		return c.fate.err()
	}
	c.queued += len(m.Data)
	c.clog.note(c.queued, &c.options)
	putSndInfo(c.sndInfo, m)
	c.queue.Add(m.Data, c.control, netip.AddrPort{})
	if c.deferred = c.deferred || c.options.Batch.Defer(c); !c.deferred {
		c.transmit()
	}
	return c.fate.err()
}

// Flush implements datagram.Flusher.
func (c *kernelConn) Flush() {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.deferred = false
	c.transmit()
}

// transmit sends what the socket has room for, and leaves the rest to a goroutine.
func (c *kernelConn) transmit() {
	if c.blocked || c.queued == 0 {
		return
	}
	_ = c.socket.raw.Control(c.write) // fails once the socket is closed
	if c.blocked {
		c.unblock.Go(func() { _ = c.socket.raw.Write(c.resume) })
	}
}

// resume is called by the poller whenever the socket has room, until it returns true.
func (c *kernelConn) resume(fd uintptr) bool {
	c.sending.Lock()
	defer c.sending.Unlock()
	c.write(fd)
	return !c.blocked
}

// writeAll sends until nothing is queued or the socket is full.
func (c *kernelConn) writeAll(fd uintptr) {
	for c.blocked = false; c.queued > 0 && !c.blocked; {
		if c.left == len(c.leaving.Slots) {
			c.leaving.Reset()
			c.queue, c.leaving, c.left = c.leaving, c.queue, 0
		}
		// Without MSG_MORE each message would be a packet, and draw a SACK. The
		// last goes in a call of its own, which sends them all on their way.
		slots, flags := c.leaving.Slots[c.left:], 0
		if len(slots) > 1 {
			slots, flags = slots[:len(slots)-1], syscall.MSG_MORE
		}
		n, err := c.vector.Send(fd, slots, flags)
		for _, sent := range slots[:n] {
			c.queued -= len(sent.Data)
		}
		c.left += n
		c.clog.note(c.queued, &c.options)
		if c.blocked = errors.Is(err, syscall.EAGAIN); err != nil && !c.blocked {
			c.end(endingError(err))
			c.dropQueue()
		}
	}
}

func (c *kernelConn) dropQueue() {
	c.queue, c.leaving, c.left, c.queued = datagram.Outbox{}, datagram.Outbox{}, 0, 0
}

func (c *kernelConn) Close() error {
	if c.fate.close() {
		go c.shutDown()
	}
	return nil
}

func (c *kernelConn) shutDown() {
	if err := c.fate.err(); errors.Is(err, ErrAborted) || errors.Is(err, ErrUnreachable) || errors.Is(err, ErrStalled) {
		c.closeSocket(true) // there is nobody to take leave of
		return
	}
	patience := time.AfterFunc(c.options.Linger, func() { c.abort(net.ErrClosed) })
	defer patience.Stop()

	// The deadline calls fail only on a closed socket, where the rest does too.
	_ = c.socket.file.SetReadDeadline(past)
	c.receiving.Lock()
	defer c.receiving.Unlock()
	_ = c.socket.file.SetReadDeadline(time.Time{})

	c.Flush() // a Send that began before Close finishes first
	c.unblock.Wait()
	if c.socket.do(func(fd int) error { return syscall.Shutdown(fd, syscall.SHUT_WR) }) == nil {
		c.discard()
	}
	c.closeSocket(false)
}
