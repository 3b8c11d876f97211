package s11

import (
	"net/netip"

	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// Ticket names a request that was sent with Tell.
type Ticket struct {
	key  transactionKey
	kind gtpv2.Type
}

// Tell is Request for an owner that does not wait: the handler hears nothing of
// the outcome.
func (e *Endpoint[T]) Tell(peer netip.AddrPort, teid lte.TEID, m gtpv2.Message) Ticket {
	key, err := e.request(0, unmapped(peer), teid, m, request[T]{unawaited: true})
	if err != nil {
		e.count.sendFailed.Add(1)
	}
	return Ticket{key, m.Type()}
}

// Withdraw stops repeating a request, so that it cannot undo a later one.
func (e *Endpoint[T]) Withdraw(ticket Ticket) {
	in := e.tableOf(ticket.key.sequence)
	in.mu.Lock()
	defer in.mu.Unlock()
	if t := in.pending.get(ticket.key); t != nil && t.unawaited && t.kind == ticket.kind {
		t.repeats = e.config.N3
	}
}
