package sctp

import (
	"cmp"
	"errors"
	"io"
	"net"
	"syscall"
	"time"

	"reveille/internal/datagram"
)

// readRoom is the room for each part of a message. Longer ones come in several.
const readRoom = 2048

// kernelReader is the part of a kernelConn that its receiving lock guards.
type kernelReader struct {
	inbox   datagram.Inbox
	unread  []datagram.Slot // what the last recvmmsg gave, and is not yet dealt with
	failure error           // of that call
	verdict error           // the socket's error, which recvmmsg reports ahead of the messages that came before it
	partial []byte
	drained bool // the socket tells of its end only once
}

func (c *kernelConn) Receive() (Message, error) {
	c.receiving.Lock()
	defer c.receiving.Unlock()
	for {
		if m, ok := c.next(); ok {
			return m, nil
		}
		if err := c.ended(); err != nil {
			return Message{}, err
		}
		c.await(c.read)
	}
}

// Serve stays inside one wait on the poller, which remembers an arrival. A read
// that was not full then needs no further one to show that the socket is empty.
func (c *kernelConn) Serve(handle func(Message)) error {
	c.receiving.Lock()
	defer c.receiving.Unlock()
	var behind backlog
	handleUnread := func() {
		c.options.Batch.Begin()
		defer c.options.Batch.End()
		for m, ok := c.next(); ok; m, ok = c.next() {
			m.Waited, m.Clogged = behind.length, c.clog.Load()
			handle(m)
		}
	}
	attempt := func(fd uintptr) bool {
		news := c.read(fd)
		if behind.note(c.inbox.Full()); !news {
			return false
		}
		c.options.OnWait(behind.length)
		handleUnread()
		return c.inbox.Full() || c.failure != nil || len(c.unread) > 0 || c.fate.err() != nil
	}
	for {
		handleUnread()
		if err := c.ended(); err != nil {
			return err
		}
		c.await(attempt)
	}
}

// backlog times a run of full reads, during which the socket was never seen empty.
type backlog struct {
	since  time.Time
	length time.Duration
}

func (b *backlog) note(full bool) {
	switch {
	case !full:
		*b = backlog{}
	case b.since.IsZero():
		b.since = time.Now()
	default:
		b.length = time.Since(b.since)
	}
}

// await calls attempt whenever the socket may have input, until it returns true.
func (c *kernelConn) await(attempt func(fd uintptr) bool) {
	if c.socket.raw.Read(attempt) != nil { // the descriptor is closed, or Close has set a deadline
		c.failure = net.ErrClosed
	}
}

// read reports whether there was any news.
func (c *kernelConn) read(fd uintptr) bool {
	c.unread, c.failure = c.inbox.Receive(fd)
	empty := errors.Is(c.failure, syscall.EAGAIN)
	if c.failure != nil && !empty && c.verdict == nil {
		c.verdict = c.failure
		return c.read(fd)
	}
	if c.failure != nil {
		c.failure = c.verdict
	}
	return !empty || c.failure != nil
}

// next returns the next whole message that has been read. It stops at the association's end.
func (c *kernelConn) next() (Message, bool) {
	for len(c.unread) > 0 && !c.drained && c.fate.receiveErr() == nil && c.ending(c.unread[0]) == nil {
		part := c.unread[0]
		if c.unread = c.unread[1:]; part.Flags&msgNotification != 0 {
			continue
		}
		data, whole := part.Data, part.Flags&syscall.MSG_EOR != 0
		if !whole || len(c.partial) > 0 {
			c.partial = append(c.partial, data...)
			data = c.partial
		}
		if whole {
			c.partial = nil
			return withRcvInfo(part.Control, data), true
		}
	}
	return Message{}, false
}

// ending is the reason why part ends the association, if it does.
func (c *kernelConn) ending(part datagram.Slot) error {
	switch notification := part.Flags&msgNotification != 0; {
	case len(part.Data) == 0:
		return io.EOF
	case !notification && len(c.partial)+len(part.Data) > c.options.MaxMessage:
		return ErrOversized
	case !notification:
		return nil
	}
	switch readChange(part.Data) {
	case restart:
		return ErrRestarted
	case shutdownComplete:
		return io.EOF
	case commLost:
		return ErrAborted
	}
	return nil
}

// ended acts on whatever stopped next, and returns the error for the reader, if any.
func (c *kernelConn) ended() error {
	if err := c.fate.receiveErr(); err != nil {
		return err
	}
	if c.drained {
		return c.fate.err()
	}
	switch err := c.cause(); {
	case err == nil:
		return nil
	case errors.Is(err, ErrRestarted):
		c.handOver()
	case errors.Is(err, ErrOversized):
		c.abort(err)
	default:
		c.end(err)
	}
	c.drained = true
	return c.fate.err()
}

func (c *kernelConn) cause() error {
	if len(c.unread) == 0 {
		if c.failure == nil {
			return nil
		}
		return endingError(c.failure)
	}
	err := c.ending(c.unread[0])
	if errors.Is(err, ErrAborted) { // the socket's error tells an ABORT from silence
		return endingError(cmp.Or(c.verdict, c.socket.do(pendingError)))
	}
	return err
}

// discard reads to the association's end: closing a socket with anything unread would abort.
func (c *kernelConn) discard() {
	for c.failure = nil; c.failure == nil; c.await(c.read) {
		for _, part := range c.unread {
			if err := c.ending(part); err != nil && !errors.Is(err, ErrOversized) {
				return
			}
		}
	}
}
