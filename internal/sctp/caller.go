package sctp

import (
	"cmp"
	"context"
	"net"
	"sync"
	"time"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

// caller is the dialling side of a user-space endpoint (RFC 9260 5.1).
type caller struct {
	endpoint *endpoint
	first    flow // from the link's own port; later calls claim others
	running  sync.WaitGroup

	mu    sync.Mutex
	calls map[uint16]*call // by local port, for as long as the association lasts
}

// call is one handshake.
type call struct {
	agreement               // their tag is 0 until the INIT ACK
	request   packet.Chunks // INIT, then COOKIE ECHO
	done      chan struct{}
	conn      *association
	err       error
}

func (c *call) finished() bool { return c.conn != nil || c.err != nil }

func (c *call) fail(err error) {
	if !c.finished() {
		c.err = err
		close(c.done)
	}
}

// newCaller takes over the link.
func newCaller(on link, first flow, o Options) *caller {
	c := &caller{first: first, calls: map[uint16]*call{}}
	c.endpoint = newEndpoint(on, o, c)
	c.running.Go(c.endpoint.serve)
	return c
}

func (c *caller) close() {
	c.failAll(net.ErrClosed)
	c.endpoint.link.close()
	c.running.Wait()
}

func (c *caller) refused() { c.failAll(ErrRefused) }

func (c *caller) failAll(err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, call := range c.calls {
		call.fail(err)
	}
}

func (c *caller) dial(ctx context.Context) (member, error) {
	call, hangUp, err := c.begin()
	if err != nil {
		return nil, err
	}
	if c.persist(ctx, call); call.err != nil {
		hangUp()
		return nil, call.err
	}
	context.AfterFunc(call.conn.life, hangUp)
	return call.conn, nil
}

// begin finds a port for a call. hangUp gives it back.
func (c *caller) begin() (_ *call, hangUp func(), err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f, giveBack := c.first, func() {}
	if c.calls[f.localPort] != nil {
		if f.localPort, giveBack, err = c.endpoint.link.claimPort(); err != nil {
			return nil, nil, err
		}
	}
	ours := newInit()
	c.calls[f.localPort] = &call{agreement: agreement{flow: f, ours: ours}, request: ours.Chunks(), done: make(chan struct{})}
	return c.calls[f.localPort], func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.calls, f.localPort)
		giveBack()
	}, nil
}

// persist repeats the request, ever more slowly, until there is an outcome.
func (c *caller) persist(ctx context.Context, call *call) {
	for try := 0; try <= engine.MaxSilence && ctx.Err() == nil; try++ {
		c.mu.Lock()
		c.ask(call)
		c.mu.Unlock()
		select {
		case <-call.done:
			return
		case <-ctx.Done():
		case <-time.After(time.Second << try):
		}
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	call.fail(cmp.Or(ctx.Err(), ErrUnreachable))
}

func (c *caller) ask(call *call) { c.endpoint.reply(call.flow, call.theirs.Tag, call.request) }

func (c *caller) advance(f flow, p packet.Packet, _ engine.Time) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	call := c.calls[f.localPort]
	if call == nil {
		return f.localPort != c.first.localPort // a shared raw socket also sees other programs' packets
	}
	// The address is not compared: a multi-homed peer may answer from another.
	if call.finished() || f.remotePort != call.flow.remotePort {
		return false
	}
	first, echoed := p.Chunks.First(), call.theirs.Tag != 0
	switch {
	case !engine.Verified(p.Tag, first, call.ours.Tag, call.theirs.Tag):
		return false // perhaps for an earlier user of our port, whose end the peer should learn of
	case first.Type() == packet.TypeAbort:
		call.fail(ErrRefused)
	case first.Type() == packet.TypeInitAck && !echoed:
		if theirs, valid := first.Init(); valid {
			call.request = packet.New(packet.TypeCookieEcho, 0, theirs.Cookie)
			theirs.Cookie, theirs.Unknown, theirs.Addrs = nil, nil, append(theirs.Addrs, f.remote.Addr())
			call.theirs = theirs
			c.ask(call)
		}
	case first.IsStaleCookie() && echoed: // 5.2.6
		call.theirs, call.request = packet.Init{}, call.ours.Chunks()
		c.ask(call)
	case first.Type() == packet.TypeCookieAck && echoed:
		call.conn = newAssociation(c.endpoint, call.agreement)
		close(call.done)
		return false
	}
	return true
}
