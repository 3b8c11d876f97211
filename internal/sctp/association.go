package sctp

import (
	"cmp"
	"context"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

// association is the Conn of the user-space transports: an engine, with a lock,
// a timer and a socket. It has no goroutine.
type association struct {
	endpoint *endpoint
	options  *Options
	agreement
	source []byte // see link.source
	listed bool   // in endpoint.touched

	fate    fate
	clog    clog
	life    context.Context // done when nothing more will be sent
	release context.CancelFunc

	mu       sync.Mutex
	engine   *engine.Engine
	deferred bool // the batch will call Flush
	owes     bool // it is in endpoint.owed
	timer    *time.Timer
	wakeAt   engine.Time
	packet   packet.Chunks
	delivery
	failover
}

// agreement is the outcome of a handshake.
type agreement struct {
	flow         flow
	ours, theirs packet.Init
	issued       engine.Time // when its cookie was made, if we made it
}

func newAssociation(e *endpoint, agreed agreement) *association {
	a := &association{endpoint: e, options: &e.options, agreement: agreed, source: e.link.source(agreed.flow.local)}
	a.life, a.release = context.WithCancel(context.Background())
	a.changed.L, a.packet, a.to = &a.mu, make(packet.Chunks, packet.HeaderSize), agreed.flow.remote

	a.mu.Lock()
	defer a.mu.Unlock()
	now := e.now()
	a.engine = engine.New(engine.Config{Ours: a.ours, Theirs: a.theirs, MaxMessage: a.options.MaxMessage, Heartbeat: a.options.Heartbeat}, now)
	a.wakeAt = a.engine.Deadline()
	a.timer = time.AfterFunc(a.wakeAt-now, a.expire)
	e.add(a)
	return a
}

func (a *association) lifetime() context.Context { return a.life }

func (a *association) Streams() int { return a.engine.Streams() }

func (a *association) RemoteAddr() netip.AddrPort {
	return netip.AddrPortFrom(a.flow.remote.Addr(), cmp.Or(a.flow.remote.Port(), a.flow.remotePort))
}

// alsoUses reports whether f is a's flow, but from another of the peer's addresses.
func (a *association) alsoUses(f flow) bool {
	return f.localPort == a.flow.localPort && f.remotePort == a.flow.remotePort &&
		slices.Contains(a.theirs.Addrs, f.remote.Addr())
}

func (a *association) Send(m Message) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	if err := cmp.Or(a.fate.err(), a.options.check(m, a.Streams())); err != nil {
		return err
	}
	if a.engine.Queued()+len(m.Data) > a.options.SendQueue {
		a.engine.Abort(ErrStalled)
		a.transmit()
		return a.fate.err()
	}
	err := a.engine.Send(engine.Message{Stream: uint16(m.Stream), PPID: uint32(m.PPID), Data: m.Data})
	a.clog.note(a.engine.Queued(), a.options)
	a.transmitSoon()
	return err
}

func (a *association) Close() error {
	if a.fate.close() {
		patience := time.AfterFunc(a.options.Linger, func() { a.abort(net.ErrClosed) })
		context.AfterFunc(a.life, func() { patience.Stop() })
		a.act(func() {
			a.engine.Shutdown()
			a.discardIfClosed()
			a.changed.Signal()
		})
	}
	return nil
}

// abort tells the peer and ends the association.
func (a *association) abort(cause error) { a.act(func() { a.engine.Abort(cause) }) }

// end is abort without a word to the peer.
func (a *association) end(cause error) { a.act(func() { a.engine.Forget(cause) }) }

func (a *association) expire() {
	a.act(func() {
		now := a.endpoint.now()
		a.wakeAt = engine.Never
		a.engine.Expire(now)
		a.searchIfFaltering(now)
	})
}

// Flush implements datagram.Flusher.
func (a *association) Flush() { a.act(func() { a.deferred = false }) }

// act runs f under the lock, and sends whatever is then due.
func (a *association) act(f func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	f()
	a.transmit()
}

// transmitSoon lets more be bundled, if input is being handled.
func (a *association) transmitSoon() {
	if a.deferred = a.deferred || a.options.Batch.Defer(a); !a.deferred {
		a.transmit()
	}
}

// transmit sends the packets that are due, and then sets the timer or finishes.
func (a *association) transmit() {
	now := a.endpoint.now()
	for {
		if a.packet = a.engine.Poll(a.packet[:packet.HeaderSize], now); len(a.packet) == packet.HeaderSize {
			break
		}
		a.flow.header(a.theirs.Tag).Seal(a.packet)
		a.endpoint.link.send(a.packet, a.source, a.to)
	}
	// A deadline that has moved away is left to fire in vain: most do, with each SACK.
	if deadline := a.engine.Deadline(); a.engine.Err() == nil && deadline < a.wakeAt {
		a.wakeAt = deadline
		a.timer.Reset(deadline - now)
	}
	if a.engine.Err() != nil && a.life.Err() == nil {
		a.fate.seal(a.engine.Err(), a.options.OnDrop)
		a.timer.Stop()
		a.endpoint.remove(a)
		a.release()
		a.changed.Signal()
	}
}
