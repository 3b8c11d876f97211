package sctp

import (
	"errors"
	"net/netip"
	"runtime"
	"sync"
	"time"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

const (
	// ownShare is how many bytes of messages the endpoint's goroutine handles
	// itself after one read: a millisecond's work or so. The rest is shared out.
	ownShare = 16 << 10
	// burst is how many full reads in a row it takes in its stride. After that it
	// only reads, so that the backlog is where flow control and OnWait can see it.
	burst = 4
)

// link carries the packets of user-space SCTP.
type link interface {
	// serve passes on what arrives, inside Options.Batch, until close. If
	// full is set, more may be waiting. It calls refused when ICMP says that
	// nobody was there for a packet of ours.
	serve(receive func(packets []arrival, full bool), refused func())
	// source returns what send needs in order to send from local.
	source(local netip.Addr) []byte
	// send sends a copy of b, or loses it. Any goroutine may call it, and it never waits.
	send(b, source []byte, to netip.AddrPort)
	// claimPort reserves a further local port.
	claimPort() (port uint16, giveBack func(), err error)
	close()
}

// arrival is a packet, and how it came.
type arrival struct {
	packet []byte
	path   path
}

// path is the pair of addresses outside the SCTP packet.
type path struct {
	local  netip.Addr
	remote netip.AddrPort // the port is UDP's, or 0
}

// flow is a path and the SCTP ports on it. It holds one association at most.
type flow struct {
	path
	localPort, remotePort uint16
}

func (f flow) header(tag packet.Tag) packet.Header {
	return packet.Header{Source: f.localPort, Destination: f.remotePort, Tag: tag}
}

// handshake is the listening or the dialling side of RFC 9260 5.1.
type handshake interface {
	// advance reports whether p was a step of a handshake and nothing more.
	// A packet that completes one goes on to the new association.
	advance(f flow, p packet.Packet, now engine.Time) (consumed bool)
	// refused is as for link.serve.
	refused()
}

// endpoint hands each packet of a link to its association. One goroutine does
// that for all of them, so nothing that it calls may wait.
type endpoint struct {
	link      link
	options   Options
	handshake handshake
	epoch     time.Time
	touched   []*association // by the packets of one read
	fullReads int            // in a row
	owed      owed
	// helpers has a place for each Serve that may work through a backlog. One
	// processor is left over, for the goroutines that read sockets.
	helpers chan struct{}

	mu     sync.Mutex
	byFlow map[flow]*association
	byTag  map[packet.Tag]*association
}

func newEndpoint(l link, o Options, h handshake) *endpoint {
	return &endpoint{
		link: l, options: o, handshake: h, epoch: time.Now(), owed: owed{batch: o.Batch},
		helpers: make(chan struct{}, max(1, runtime.GOMAXPROCS(0)-1)),
		byFlow:  map[flow]*association{}, byTag: map[packet.Tag]*association{},
	}
}

func (e *endpoint) now() engine.Time { return time.Since(e.epoch) }

func (e *endpoint) serve() { e.link.serve(e.receive, e.handshake.refused) }

// receive gives each association all its packets before any message is
// handled, so that one SACK covers them and leaves with the replies.
func (e *endpoint) receive(packets []arrival, full bool) {
	now, budget := e.now(), ownShare
	for _, in := range packets {
		e.dispatch(in.packet, in.path, now)
	}
	if e.fullReads++; !full {
		e.fullReads = 0
	} else if e.fullReads > burst {
		budget = 0
	}
	for _, a := range e.touched {
		a.listed = false
		budget = a.offer(budget, len(packets) >= busyRead, now)
	}
	clear(e.touched)
	e.touched = e.touched[:0]
}

func (e *endpoint) dispatch(b []byte, from path, now engine.Time) {
	p, err := packet.Parse(b)
	if errors.Is(err, packet.ErrChecksum) {
		e.options.OnDrop(BadChecksum)
		return
	} else if err != nil {
		e.options.OnDrop(Malformed)
		return
	}
	f := flow{from, p.Destination, p.Source}
	a := e.find(f, p.Tag)
	if first := p.Chunks.First().Type(); a == nil || first == packet.TypeInit || first == packet.TypeCookieEcho {
		if e.handshake.advance(f, p, now) {
			return
		}
		a = e.find(f, p.Tag)
	}
	if a == nil {
		e.options.OnDrop(OutOfTheBlue)
		e.answerStranger(f, p)
		return
	}
	a.handle(f, p, now)
	if !a.listed {
		a.listed, e.touched = true, append(e.touched, a)
	}
}

// find looks by tag first: that is quicker, and a multi-homed peer may send
// from any address that it listed.
func (e *endpoint) find(f flow, tag packet.Tag) *association {
	e.mu.Lock()
	defer e.mu.Unlock()
	if a := e.byTag[tag]; a != nil && (a.flow == f || a.alsoUses(f)) {
		return a
	}
	return e.byFlow[f]
}

func (e *endpoint) add(a *association) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.byFlow[a.flow], e.byTag[a.ours.Tag] = a, a
}

func (e *endpoint) remove(a *association) {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.byFlow[a.flow] == a {
		delete(e.byFlow, a.flow)
	}
	if e.byTag[a.ours.Tag] == a {
		delete(e.byTag, a.ours.Tag)
	}
}

// answerStranger follows RFC 9260 8.4. The ABORT is how an eNodeB learns, from
// its next heartbeat, that we have restarted.
func (e *endpoint) answerStranger(f flow, p packet.Packet) {
	answer := packet.TypeAbort
	for chunk := range p.Chunks.All() {
		switch chunk.Type() {
		case packet.TypeAbort, packet.TypeShutdownComplete, packet.TypeCookieAck, packet.TypeError:
			return
		case packet.TypeShutdownAck:
			answer = packet.TypeShutdownComplete
		}
	}
	if p.Tag != 0 {
		e.reply(f, p.Tag, packet.New(answer, packet.Reflected))
	}
}

// reply sends chunks outside any association.
func (e *endpoint) reply(f flow, tag packet.Tag, chunks packet.Chunks) {
	e.link.send(packet.Packet{Header: f.header(tag), Chunks: chunks}.Marshal(), e.link.source(f.local), f.remote)
}
