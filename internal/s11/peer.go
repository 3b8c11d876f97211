package s11

import (
	"maps"
	"net/netip"
	"slices"
	"sync/atomic"
	"time"

	"reveille/internal/s11/gtpv2"
)

// maxPeers bounds the nodes whose restarts are watched. Supervised ones are
// always among them.
const maxPeers = 4096

// maxSupervised bounds those, since a gateway can name any address as its own.
const maxSupervised = 256

// peer is what is known of another node. It is changed under the endpoint's lock.
type peer struct {
	counter     gtpv2.Optional[uint8]
	former      uint8     // its counter before the last restart
	formerUntil time.Time // until when messages with that may still be under way
	answersEcho bool

	knowsUs  atomic.Bool // it has been given our counter
	down     atomic.Bool
	features atomic.Uint32 // from its last Echo since it started
}

// news is what a message showed about its sender.
type news struct {
	restarted, back bool
	unintroduced    bool // it has restarted, and not yet said what it supports
}

// known returns a node's record, or nil. It needs no lock.
func (e *Endpoint[T]) known(addr netip.Addr) *peer { return (*e.peers.Load())[addr] }

func (e *Endpoint[T]) knowsUs(addr netip.Addr) bool {
	p := e.known(addr)
	return p != nil && p.knowsUs.Load()
}

// peer returns a node's record, which is a throwaway when there are limit already.
func (e *Endpoint[T]) peer(addr netip.Addr, limit int) *peer {
	p := e.known(addr)
	if p == nil {
		p = new(peer)
		if peers := *e.peers.Load(); len(peers) < limit {
			more := maps.Clone(peers)
			more[addr] = p
			e.peers.Store(&more)
		}
	}
	return p
}

// hearReply spares the usual reply the lock: it says nothing about its sender.
func (e *Endpoint[T]) hearReply(a *arrival, introduced bool) news {
	echo := a.header.Type == gtpv2.TypeEchoResponse
	if p := e.known(a.from.Addr()); p != nil && !p.down.Load() && !a.header.Recovery.Present && !introduced && !echo {
		return news{}
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	p := e.peer(a.from.Addr(), maxPeers)
	n := e.hear(p, a.header, a.message)
	if p.answersEcho = p.answersEcho || echo; introduced {
		p.knowsUs.Store(true)
	}
	return n
}

// hear notes a message from p. TS 23.007 18 expects a restart counter to rise,
// but a node without storage picks any value, so every change counts, except a
// straggler from before the last one.
func (e *Endpoint[T]) hear(p *peer, h gtpv2.Header, m gtpv2.Message) news {
	n := news{back: p.down.Load() && p.down.Swap(false)}
	if h.Recovery.Present && p.counter.Present && h.Recovery != p.counter {
		now := e.config.Clock.Now()
		if p.isStraggler(h.Recovery.Value, now) {
			return n
		}
		p.former, p.formerUntil = p.counter.Value, now.Add(e.config.patience())
		p.knowsUs.Store(false)
		p.features.Store(0)
		n.restarted = true
	}
	if h.Recovery.Present {
		p.counter = h.Recovery
	}
	switch echo := m.(type) { // only Echo tells of features (TS 29.274 11.2.2)
	case *gtpv2.EchoRequest:
		p.features.Store(uint32(echo.Features))
	case *gtpv2.EchoResponse:
		p.features.Store(uint32(echo.Features))
	default:
		n.unintroduced = n.restarted
	}
	return n
}

// isStraggler reports whether a counter is from before the last restart. A node that keeps
// crashing may have had a few more, of which nothing has been heard.
func (p *peer) isStraggler(counter uint8, now time.Time) bool {
	const few = 8
	return now.Before(p.formerUntil) && (counter == p.former || p.counter.Value-counter <= few)
}

func (e *Endpoint[T]) report(addr netip.Addr, n news) {
	if n.restarted {
		e.handler.PeerRestarted(addr)
	}
	if n.unintroduced {
		e.probe(addr)
	}
	if n.back {
		e.handler.PathChanged(addr, true)
	}
}

// RestartCounter returns the one that a peer last gave.
func (e *Endpoint[T]) RestartCounter(addr netip.Addr) (counter gtpv2.Optional[uint8]) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if p := e.known(addr.Unmap()); p != nil {
		counter = p.counter
	}
	return counter
}

// Recall takes the counter that a peer gave before our own restart, so that one of
// its own meanwhile is noticed too. It comes before any message from the peer.
func (e *Endpoint[T]) Recall(addr netip.Addr, counter gtpv2.Optional[uint8]) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if counter.Present {
		e.peer(addr.Unmap(), maxPeers).counter = counter
	}
}

// Features returns what a peer has announced since it last started.
func (e *Endpoint[T]) Features(addr netip.Addr) gtpv2.Features {
	if p := e.known(addr.Unmap()); p != nil {
		return gtpv2.Features(p.features.Load())
	}
	return 0
}

// Supervise sends a peer an Echo Request now, when it restarts and at every
// EchoInterval. It does nothing for a peer that it has already, or past maxSupervised.
func (e *Endpoint[T]) Supervise(to netip.AddrPort) {
	to = unmapped(to)
	e.mu.Lock()
	added := len(e.supervised) < maxSupervised && !slices.Contains(e.supervised, to)
	if added {
		e.supervised = append(e.supervised, to)
		e.peer(to.Addr(), maxPeers+maxSupervised)
	}
	e.mu.Unlock()
	if added {
		e.echo(to)
	}
}

func (e *Endpoint[T]) supervisedPeers() []netip.AddrPort {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.supervised // only ever appended to
}

func (e *Endpoint[T]) echoAll() {
	for _, to := range e.supervisedPeers() {
		e.echo(to)
	}
}

// probe sends an Echo Request out of turn, if the node is supervised.
func (e *Endpoint[T]) probe(addr netip.Addr) {
	for _, to := range e.supervisedPeers() {
		if to.Addr() == addr {
			e.echo(to)
		}
	}
}

func (e *Endpoint[T]) echo(to netip.AddrPort) {
	_, _ = e.request(0, to, 0, &gtpv2.EchoRequest{Features: e.config.Features}, request[T]{probe: true}) // fails only once closed
}

// echoLost declares the path down, unless the peer has never answered Echo:
// some gateways work well and never do.
func (e *Endpoint[T]) echoLost(addr netip.Addr) {
	e.mu.Lock()
	p := e.known(addr)
	failed := p.answersEcho && !p.down.Swap(true)
	e.mu.Unlock()
	if failed {
		e.handler.PathChanged(addr, false)
	}
}
