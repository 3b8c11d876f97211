package s11

import (
	"net/netip"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// transactionKey matches an answer to its request. A triggered request borrows
// the peer's sequence number, so it could clash with a command of our own.
type transactionKey struct {
	peer      netip.Addr
	sequence  gtpv2.Sequence
	triggered bool
}

// transaction is a request of ours that awaits its answer.
type transaction[T any] struct {
	request[T]
	key     transactionKey
	to      netip.AddrPort
	packet  []byte
	repeats int
	timer   clock.Timer
}

// request is the part of a transaction that outlives it.
type request[T any] struct {
	kind       gtpv2.Type
	token      T
	probe      bool // our own Echo Request, of which the owner knows nothing
	unawaited  bool // it was sent with Tell
	introduces bool // it carries our restart counter
}

// Request sends a request or a command and repeats it until it is answered.
// Unless it returns an error, token comes back through Handler.Response.
func (e *Endpoint[T]) Request(peer netip.AddrPort, teid lte.TEID, m gtpv2.Message, token T) error {
	return e.request(unmapped(peer), teid, m, request[T]{token: token})
}

func (e *Endpoint[T]) request(to netip.AddrPort, teid lte.TEID, m gtpv2.Message, r request[T]) error {
	e.mu.Lock()
	d, err := e.begin(e.freeKey(to.Addr(), m.Type()), to, teid, m, r)
	e.mu.Unlock()
	e.send(d)
	return err
}

// Trigger answers a command with a request, which is then like any other.
func (e *Endpoint[T]) Trigger(command Incoming, teid lte.TEID, m gtpv2.Message, token T) error {
	key := transactionKey{command.Peer.Addr(), command.Sequence, true}
	e.mu.Lock()
	d, err := e.begin(key, command.Peer, teid, m, request[T]{token: token})
	if err == nil {
		e.answers.record(command, d.packet, e.config.Clock.Now())
	}
	e.mu.Unlock()
	e.send(d)
	return err
}

// Notify sends a message that has no answer.
func (e *Endpoint[T]) Notify(peer netip.AddrPort, teid lte.TEID, m gtpv2.Message) {
	peer = unmapped(peer)
	e.mu.Lock()
	d, _, err := e.encode(peer, gtpv2.Header{TEID: teid, Sequence: e.freeKey(peer.Addr(), m.Type()).sequence}, m)
	e.mu.Unlock()
	if err != nil {
		e.count.sendFailed.Add(1)
	}
	e.send(d)
}

// freeKey takes the next sequence number that is not in use towards peer.
func (e *Endpoint[T]) freeKey(peer netip.Addr, t gtpv2.Type) transactionKey {
	for {
		key := transactionKey{peer: peer, sequence: e.sequence % gtpv2.CommandBit}
		e.sequence++
		if t.Role() == gtpv2.Command {
			key.sequence |= gtpv2.CommandBit
		}
		if e.pending[key] == nil {
			return key
		}
	}
}

func (e *Endpoint[T]) begin(key transactionKey, to netip.AddrPort, teid lte.TEID, m gtpv2.Message, r request[T]) (*datagram, error) {
	if e.closed {
		return nil, ErrClosed
	}
	// A dead peer fills the table, and that is when it most needs probing.
	if len(e.pending) >= e.config.MaxPending && !r.probe || e.pending[key] != nil {
		e.count.busy.Add(1)
		return nil, ErrBusy
	}
	d, introduces, err := e.encode(to, gtpv2.Header{TEID: teid, Sequence: key.sequence}, m)
	if err != nil {
		return nil, err
	}
	r.kind, r.introduces = m.Type(), introduces
	t := e.newTransaction()
	*t = transaction[T]{request: r, key: key, to: to, packet: append(t.packet, d.packet...)}
	t.timer = e.timers.Start(e.config.T3, t)
	e.pending[key] = t
	return d, nil
}

func (e *Endpoint[T]) newTransaction() *transaction[T] {
	last := len(e.spare) - 1
	if last < 0 {
		return new(transaction[T])
	}
	t := e.spare[last]
	e.spare = e.spare[:last]
	return t
}

// finish takes t out of the table and keeps it for reuse.
func (e *Endpoint[T]) finish(t *transaction[T]) request[T] {
	r := t.request
	e.timers.Stop(&t.timer)
	delete(e.pending, t.key)
	*t = transaction[T]{packet: t.packet[:0]}
	e.spare = append(e.spare, t)
	return r
}

// expire is T3 running out.
func (e *Endpoint[T]) expire(t *transaction[T], timer clock.Timer) {
	e.mu.Lock()
	switch {
	case t.timer != timer || e.closed:
		e.mu.Unlock()
	case e.overdue[t.key] == t:
		delete(e.overdue, t.key)
		e.mu.Unlock()
	case t.repeats < e.config.N3:
		t.repeats++
		t.timer = e.timers.Start(e.config.T3, t)
		d := newDatagram(t.to, t.packet)
		e.mu.Unlock()
		e.count.retransmitted.Add(1)
		e.send(d)
	default:
		peer := t.key.peer
		e.keepOverdue(*t)
		r := e.finish(t)
		e.mu.Unlock()
		if r.probe {
			e.echoLost(peer)
			return
		}
		e.count.timedOut.Add(1)
		if !r.unawaited {
			e.handler.Response(r.token, nil, ErrTimeout)
		}
	}
}

// claim ends the transaction that a message with this header answers, if any.
func (e *Endpoint[T]) claim(peer netip.Addr, h gtpv2.Header) (r request[T], found bool) {
	for _, triggered := range [...]bool{false, true} {
		if t := e.pending[transactionKey{peer, h.Sequence, triggered}]; t != nil && answers(h.Type, t.kind) {
			return e.finish(t), true
		}
	}
	return r, false
}

func answers(received, sent gtpv2.Type) bool {
	switch received {
	case sent.Reply(), gtpv2.TypeVersionNotSupported:
		return true
	case gtpv2.TypeCreateBearerRequest, gtpv2.TypeUpdateBearerRequest, gtpv2.TypeDeleteBearerRequest:
		return sent.Role() == gtpv2.Command
	}
	return false
}
