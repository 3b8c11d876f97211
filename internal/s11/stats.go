package s11

import "sync/atomic"

// Stats is a snapshot of an endpoint's counters and tables.
type Stats struct {
	Sent          uint64 // datagrams, retransmissions included
	SendFailed    uint64 // datagrams that could not be written
	Received      uint64 // datagrams of any kind
	Retransmitted uint64
	TimedOut      uint64 // the owner's requests; Echo is not counted
	Busy          uint64 // requests refused with ErrBusy
	Duplicates    uint64 // requests that a peer sent again
	Malformed     uint64
	Unexpected    uint64 // unknown types, and answers that nothing waited for
	Filtered      uint64 // dropped by Config.Allow

	Pending    int // of at most Config.MaxPending
	Overdue    int // timed out, but kept for a LateHandler; likewise
	Remembered int // of at most Config.MaxRemembered
	Peers      int
}

type counters struct {
	sendFailed, retransmitted, timedOut               atomic.Uint64
	busy, duplicates, malformed, unexpected, filtered atomic.Uint64
}

// Stats returns the figures as they stand.
func (e *Endpoint[T]) Stats() Stats {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.answers.expire(e.config.Clock.Now())
	var sent, received uint64
	for in := range e.tables.All {
		sent, received = sent+in.sent.Load(), received+in.received.Load()
	}
	return Stats{
		Sent:          sent,
		SendFailed:    e.count.sendFailed.Load(),
		Received:      received,
		Retransmitted: e.count.retransmitted.Load(),
		TimedOut:      e.count.timedOut.Load(),
		Busy:          e.count.busy.Load(),
		Duplicates:    e.count.duplicates.Load(),
		Malformed:     e.count.malformed.Load(),
		Unexpected:    e.count.unexpected.Load(),
		Filtered:      e.count.filtered.Load(),
		Pending:       e.pending(),
		Overdue:       int(e.overdue.Load()),
		Remembered:    len(e.answers.entries),
		Peers:         len(*e.peers.Load()),
	}
}
