package s11

import (
	"net/netip"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lane"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// transaction is a request of ours that awaits its answer.
type transaction[T any] struct {
	request[T]
	table   *table[T] // never changes; its lock guards the rest
	key     transactionKey
	to      netip.AddrPort
	packet  []byte
	repeats int
	timer   clock.Timer
	next    *transaction[T] // in its table's pending, or among its spares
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
	return e.RequestIn(0, peer, teid, m, token)
}

// RequestIn is Request for an owner that has lanes.
func (e *Endpoint[T]) RequestIn(l lane.Lane, peer netip.AddrPort, teid lte.TEID, m gtpv2.Message, token T) error {
	_, err := e.request(l, unmapped(peer), teid, m, request[T]{token: token})
	return err
}

func (e *Endpoint[T]) request(l lane.Lane, to netip.AddrPort, teid lte.TEID, m gtpv2.Message, r request[T]) (transactionKey, error) {
	key, in := e.freeKey(l, to.Addr(), m.Type())
	d, err := e.begin(in, key, to, teid, m, r)
	in.mu.Unlock()
	e.send(d)
	return key, err
}

// Trigger answers a command with a request, which is then like any other.
func (e *Endpoint[T]) Trigger(command Incoming, teid lte.TEID, m gtpv2.Message, token T) error {
	key, in := transactionKey{command.Peer.Addr(), command.Sequence, borrowed}, e.tableOf(command.Sequence)
	in.mu.Lock()
	d, err := e.begin(in, key, command.Peer, teid, m, request[T]{token: token})
	in.mu.Unlock()
	if err == nil {
		e.mu.Lock()
		e.answers.record(command, d.packet, e.config.Clock.Now())
		e.mu.Unlock()
	}
	e.send(d)
	return err
}

// Notify sends a message that has no answer.
func (e *Endpoint[T]) Notify(peer netip.AddrPort, teid lte.TEID, m gtpv2.Message) {
	peer = unmapped(peer)
	key, in := e.freeKey(0, peer.Addr(), m.Type())
	in.mu.Unlock()
	d, _, err := e.encode(peer, gtpv2.Header{TEID: teid, Sequence: key.sequence}, m)
	if err != nil {
		e.count.sendFailed.Add(1)
	}
	e.send(d)
}

func (e *Endpoint[T]) begin(in *table[T], key transactionKey, to netip.AddrPort, teid lte.TEID, m gtpv2.Message, r request[T]) (*datagram, error) {
	if e.closed.Load() {
		return nil, ErrClosed
	}
	// A dead peer fills the tables, and that is when it most needs probing.
	if e.full() && !r.probe || key.origin == borrowed && in.pending.get(key) != nil {
		e.count.busy.Add(1)
		return nil, ErrBusy
	}
	d, introduces, err := e.encode(to, gtpv2.Header{TEID: teid, Sequence: key.sequence}, m)
	if err != nil {
		return nil, err
	}
	r.kind, r.introduces = m.Type(), introduces
	t := e.file(in, key)
	t.request, t.to, t.packet = r, to, append(t.packet[:0], d.packet...)
	e.await(t, e.config.T3)
	return d, nil
}

func (e *Endpoint[T]) await(t *transaction[T], d time.Duration) {
	t.timer = e.timers.StartIn(e.laneOf(t.key.sequence), e.config.Clock.Now(), d, t)
}

// expire is T3 running out.
func (e *Endpoint[T]) expire(t *transaction[T], timer clock.Timer) {
	in := t.table
	in.mu.Lock()
	switch {
	case t.timer != timer || e.closed.Load():
		in.mu.Unlock()
	case in.overdue[t.key] == t:
		e.dropOverdue(t)
		in.mu.Unlock()
	case t.repeats < e.config.N3:
		t.repeats++
		e.await(t, e.config.T3)
		d := newDatagram(t.to, t.key.sequence, t.packet)
		in.mu.Unlock()
		e.count.retransmitted.Add(1)
		e.send(d)
	default:
		peer := t.key.peer
		e.keepOverdue(t)
		r := e.finish(t)
		in.mu.Unlock()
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
	in := e.tableOf(h.Sequence)
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, whose := range [...]origin{own, borrowed} {
		if t := in.pending.get(transactionKey{peer, h.Sequence, whose}); t != nil && answers(h.Type, t.kind) {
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
