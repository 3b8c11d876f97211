package sctp

import (
	"errors"
	"sync"
	"time"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

// slice is how many messages of a backlog are handled before their answers leave.
const slice = 64

// delivery is the part of an association that gets messages to its owner.
type delivery struct {
	changed sync.Cond       // wakes Receive or Serve
	unread  engine.Messages // what Receive has taken and not yet returned
	handler func(Message)   // while Serve runs
	busy    bool            // some goroutine has the turn to call handler
	since   engine.Time     // when the oldest message began to wait
}

// handle takes a packet from the peer, on the endpoint's goroutine.
func (a *association) handle(f flow, p packet.Packet, now engine.Time) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.engine.Arrived() == 0 {
		a.since = now
	}
	answer, dropped := a.engine.Handle(p, now)
	if answer != nil {
		a.endpoint.reply(f, a.theirs.Tag, answer)
	}
	a.clog.note(a.engine.Queued(), a.options)
	switch {
	case dropped == nil:
		a.follow(f.remote.Addr(), p, now)
	case errors.Is(dropped, engine.ErrBadTag):
		a.options.OnDrop(BadTag)
	default:
		a.options.OnDrop(Overrun)
	}
	if a.engine.Err() != nil {
		a.transmit() // the next packet may begin a new association on this flow
	}
}

// offer follows a batch of packets. It runs the handler on the spot if the
// messages fit in the budget, and returns what is left of that.
func (a *association) offer(budget int, hurried bool, now engine.Time) int {
	a.mu.Lock()
	defer a.mu.Unlock()
	if size := a.engine.Arrived(); a.handler != nil && !a.busy && size > 0 && size <= budget {
		budget -= size
		a.takeTurn(now, a.handleAll)
	}
	a.discardIfClosed()
	if a.engine.Arrived() > 0 || a.fate.err() != nil {
		a.changed.Signal()
	}
	if !hurried || !a.engine.OnlyAckIsDue() {
		a.transmitSoon()
	} else if !a.owes {
		a.owes = true
		a.endpoint.owed.add(a)
	}
	return budget
}

// discardIfClosed keeps the window open for a peer that must finish sending
// before it can answer our SHUTDOWN.
func (a *association) discardIfClosed() {
	if a.fate.closed.Load() {
		a.engine.Discard()
	}
}

// takeTurn has all that has arrived handled, outside the lock.
func (a *association) takeTurn(now engine.Time, handle func(_ engine.Messages, waited time.Duration)) {
	messages, since := a.engine.Take(), a.since
	a.busy = true
	a.mu.Unlock()
	a.options.OnWait(now - since)
	handle(messages, now-since)
	a.mu.Lock()
	a.busy = false
	// While we hold the peer back, the queue goes on at its end, out of our sight.
	if a.engine.Arrived() > 0 && a.engine.Arrived()+len(messages) > engine.Window*3/4 {
		a.since = since
	}
	a.engine.Release()
}

func (a *association) handleAll(messages engine.Messages, waited time.Duration) {
	for len(messages) > 0 && a.fate.receiveErr() == nil {
		m := cut(&messages)
		m.Waited, m.Clogged = waited, a.clog.Load()
		a.handler(m)
	}
}

// handleBacklog is handleAll for Serve's own goroutine, which is in no batch.
func (a *association) handleBacklog(messages engine.Messages, waited time.Duration) {
	for began := time.Now(); len(messages) > 0; {
		rest := messages
		for n := 0; n < slice && len(rest) > 0; n++ {
			cut(&rest)
		}
		a.options.Batch.Begin()
		a.handleAll(messages[:len(messages)-len(rest)], waited+time.Since(began))
		a.options.Batch.End()
		messages = rest
	}
}

func cut(messages *engine.Messages) Message {
	var m engine.Message
	m, *messages = messages.Cut()
	return Message{Stream: Stream(m.Stream), PPID: PPID(m.PPID), Data: m.Data}
}

// await returns nil when there are messages to take, or else why there will be no more.
func (a *association) await() error {
	for ; ; a.changed.Wait() {
		switch {
		case a.busy:
		case a.fate.receiveErr() != nil:
			return a.fate.receiveErr()
		case a.engine.Arrived() > 0:
			return nil
		case a.fate.err() != nil:
			return a.fate.err()
		}
	}
}

// Serve sleeps for as long as the endpoint's goroutine keeps up by itself.
func (a *association) Serve(handle func(Message)) error {
	for len(a.unread) > 0 {
		handle(cut(&a.unread))
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.engine.Release()
	a.handler = handle
	for {
		a.transmitSoon() // the window may have opened
		if err := a.await(); err != nil {
			a.handler = nil
			return err
		}
		a.busy = true
		a.mu.Unlock()
		a.endpoint.helpers <- struct{}{}
		a.mu.Lock()
		a.takeTurn(a.endpoint.now(), a.handleBacklog)
		<-a.endpoint.helpers
	}
}

func (a *association) Receive() (Message, error) {
	if len(a.unread) == 0 || a.fate.receiveErr() != nil {
		a.mu.Lock()
		defer a.mu.Unlock()
		a.engine.Release()
		a.transmitSoon() // the window may have opened
		if err := a.await(); err != nil {
			return Message{}, err
		}
		a.unread = a.engine.Take()
	}
	return cut(&a.unread), nil
}
