package sctp

import (
	"sync"
	"time"

	"reveille/internal/datagram"
)

const (
	// busyRead is how many packets in one read show that the endpoint is busy.
	busyRead = 8
	// ackDelay is how long a SACK may then wait for a reply to travel with. It
	// is also the longest that a peer with Nagle's algorithm on is held up.
	ackDelay = time.Millisecond
)

// owed are the associations whose SACKs wait. One timer serves them all.
type owed struct {
	batch *datagram.Batch

	mu  sync.Mutex
	all []*association
}

func (o *owed) add(a *association) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.all = append(o.all, a); len(o.all) == 1 {
		time.AfterFunc(ackDelay, o.pay)
	}
}

func (o *owed) pay() {
	o.mu.Lock()
	due := o.all
	o.all = make([]*association, 0, len(due))
	o.mu.Unlock()

	o.batch.Begin()
	defer o.batch.End()
	for _, a := range due {
		a.act(func() { a.owes = false })
	}
}
