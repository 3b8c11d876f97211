package s11

import (
	"net/netip"

	"reveille/internal/s11/gtpv2"
)

// LateHandler is a Handler that wants a Create Session Response even after its
// request has timed out. Only that response names the session that a slow peer
// has made, and so lets it be deleted.
type LateHandler[T any] interface {
	LateSession(token T, peer netip.AddrPort, m *gtpv2.CreateSessionResponse)
}

// keepOverdue remembers a request that has timed out, for a while.
func (e *Endpoint[T]) keepOverdue(t *transaction[T]) {
	_, wanted := e.handler.(LateHandler[T])
	if wanted && t.kind == gtpv2.TypeCreateSessionRequest && int(e.overdue.Load()) < e.config.MaxPending {
		if older := t.table.overdue[t.key]; older != nil {
			e.dropOverdue(older)
		}
		kept := &transaction[T]{request: t.request, table: t.table, key: t.key, to: t.to}
		e.await(kept, e.config.patience())
		t.table.overdue[t.key] = kept
		e.overdue.Add(1)
	}
}

func (e *Endpoint[T]) dropOverdue(t *transaction[T]) {
	e.timers.Stop(&t.timer)
	delete(t.table.overdue, t.key)
	e.overdue.Add(-1)
}

// receiveLate takes a reply that nothing waits for.
func (e *Endpoint[T]) receiveLate(a *arrival) {
	e.count.unexpected.Add(1)
	m, ok := a.message.(*gtpv2.CreateSessionResponse)
	if !ok || a.fault != nil {
		return
	}
	key := transactionKey{peer: a.from.Addr(), sequence: a.header.Sequence}
	in := e.tableOf(key.sequence)
	in.mu.Lock()
	t := in.overdue[key]
	if t != nil {
		e.dropOverdue(t)
	}
	in.mu.Unlock()
	if t != nil {
		e.handler.(LateHandler[T]).LateSession(t.token, t.to, m)
	}
}
