package mme

import (
	"sync"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// conn is a UE-associated S1 connection. A UE has at most one that is current;
// others are on their way in, by handover, or on their way out.
type conn struct {
	*bulk
	ue *ue // never changes

	enb      *Association
	ids      s1ap.IDs
	bound    bool // the eNodeB's identifier is known
	location lte.Location
	stranger bool // counted in enb.strangers
	// namedCode is the MME code in the identity that a stranger gave.
	namedCode lte.MMECode

	linger        bool // stay without S1-U, until the eNodeB finds it inactive
	oneDownlink   bool // but only until one more packet has gone to the UE
	answersPaging bool // and has yet to get what it was paged for
	renewGUTI     bool
	switching     bool // a Path Switch Request awaits its answer
	misinformed   bool // and had the UE's algorithms wrong

	parting   s1ap.Cause
	successor s1ap.IDs // the connection to which an S1 handover took the UE
	commanded bool     // UE Context Release Command has been sent
	closed    bool
	onClose   func()
	timer     clock.Timer
}

// bulk is most of a connection's memory, which a plain wake passes on to the next.
// The conn itself is never reused, since a late event may still hold it.
type bulk struct {
	ctx.Connection
	// A service request lives here, so that it costs no allocation of its own.
	service procedure
}

var bulks = sync.Pool{New: func() any { return new(bulk) }}

// recycle follows close. It spares a connection that a handover may still look at, or
// whose procedure may still be resumed. Any other use of c's bulk would be a bug, and
// so finds nil rather than another UE's.
func (c *conn) recycle() {
	if c.onClose == nil && c.service.onAir && c.service.kind == kindService && c.service.securing == nil {
		*c.bulk = bulk{}
		bulks.Put(c.bulk)
		c.bulk = nil
	}
}

// newConn gives u a connection at a under a fresh identifier.
func (a *Association) newConn(u *ue) *conn {
	c := &conn{bulk: bulks.Get().(*bulk), ue: u, enb: a, parting: s1ap.CauseNormalRelease}
	a.m.connections.add(a.lane, c)
	return c
}

func (a *Association) connection(id s1ap.ENBUEID) *conn {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.conns.Get(id)
}

// evict clears a connection whose identifier the eNodeB has given to another
// UE: its release was lost. No UE may be locked.
func (a *Association) evict(id s1ap.ENBUEID) {
	if a.connection(id) != nil {
		a.m.metrics.drop("s1ap", "stale_connection")
		a.dropNamed(s1ap.PartialIDs{ENB: s1ap.Some(id)})
	}
}

// bind files c under the eNodeB's identifier. It fails if the eNodeB has gone.
func (a *Association) bind(c *conn, id s1ap.ENBUEID) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	c.enb, c.ids.ENB, c.bound = a, id, true
	if a.conns != nil {
		a.conns.Put(id, c)
	}
	return a.conns != nil
}

// unbind spares a newer connection with the same identifier.
func (c *conn) unbind() {
	a := c.enb
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.conns.Get(c.ids.ENB) == c {
		a.conns.Delete(c.ids.ENB)
	}
}

// trust stops counting c as a stranger's.
func (c *conn) trust() {
	if c.stranger {
		c.stranger = false
		c.enb.strangers.Add(-1)
	}
}

func (c *conn) send(m s1ap.Message) {
	if c.ue.m.tracer.On() {
		c.ue.traceSent(c.enb, c.ids.ENB, m)
	}
	if w := c.ue.kept.wait; w != nil {
		w.hold(c, m)
		return
	}
	tmp := c.ue.tmp
	tmp.pdu = c.enb.send(tmp.pdu, c.enb.streamFor(c.ids.MME), m)
}

// close forgets a connection that is not the UE's current one.
func (c *conn) close() {
	if c.closed {
		return
	}
	u := c.ue
	c.closed = true
	c.trust()
	c.unbind()
	u.m.connections.remove(c)
	u.stopTimer(&c.timer)
	if u.leaving == c {
		u.leaving = nil
	}
	if c.onClose != nil {
		c.onClose()
	}
}

// expire is the connection's timer, which guards whatever it waits for.
func (c *conn) expire(u *ue) {
	switch {
	case c == u.conn:
		u.contextSetupExpired()
	case !c.commanded:
		c.command()
	default:
		c.close()
	}
}
