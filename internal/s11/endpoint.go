package s11

import (
	"errors"
	"hash/maphash"
	"net/netip"
	"sync"
	"sync/atomic"

	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/lane"
	"reveille/internal/s11/gtpv2"
)

// Writer sends datagrams; *net.UDPConn is one. It must not keep the packet, and
// must not deliver it on the calling goroutine, which may hold the owner's locks.
type Writer interface {
	WriteToUDPAddrPort(packet []byte, to netip.AddrPort) (int, error)
}

// Handler is the owner of an Endpoint. T is what it wants back with an answer.
type Handler[T any] interface {
	// Request delivers a request, a command or a one-way message, once however
	// often the peer sends it. The answer may be given at any later time.
	Request(in Incoming, m gtpv2.Message)
	// Response ends a request, exactly once. Either m is of the type that
	// answers it, or m is nil and err is ErrTimeout, ErrVersion or a
	// *gtpv2.Error.
	//
	// A command ends with its failure indication or with the request that it
	// triggered. The latter then goes to Request too, to be answered there.
	Response(token T, m gtpv2.Message, err error)
	// PeerRestarted reports that a peer has lost its sessions. It comes before
	// the message that showed it.
	PeerRestarted(peer netip.Addr)
	// PathChanged reports that a supervised peer has stopped answering Echo,
	// or has been heard from again.
	PathChanged(peer netip.Addr, up bool)
}

// Why a request could not be sent, or got no answer.
var (
	ErrBusy    = errors.New("too many GTPv2-C requests await an answer")
	ErrClosed  = errors.New("GTPv2-C endpoint is closed")
	ErrTimeout = errors.New("GTPv2-C peer did not answer")
	ErrVersion = errors.New("peer does not support GTPv2-C")
)

// Endpoint is one node's end of all its GTPv2-C paths.
type Endpoint[T any] struct {
	config   Config
	writer   Writer
	handler  Handler[T]
	timers   *clock.Wheel[*transaction[T]]
	stopEcho func()
	seed     maphash.Seed
	closed   atomic.Bool
	peers    atomic.Pointer[map[netip.Addr]*peer] // replaced under mu, never changed

	dealt   atomic.Uint32 // sequence numbers, in all
	crowded atomic.Int32  // tables that have their share
	overdue atomic.Int32
	runs    lane.Each[run]
	tables  lane.Each[table[T]]
	count   counters

	// An ordinary request of ours, and its answer, need none of this.
	mu         sync.Mutex
	answers    answerCache
	supervised []netip.AddrPort
}

// New returns a running endpoint.
func New[T any](config Config, w Writer, h Handler[T]) *Endpoint[T] {
	config = config.withDefaults()
	e := &Endpoint[T]{
		config:  config,
		writer:  w,
		handler: h,
		seed:    maphash.MakeSeed(),
		answers: newAnswerCache(config.MaxRemembered, config.patience()),
	}
	e.peers.Store(&map[netip.Addr]*peer{})
	for in := range e.tables.All {
		in.overdue = map[transactionKey]*transaction[T]{}
	}
	e.timers = clock.NewWheel(config.Clock, e.expire)
	e.stopEcho = config.Clock.Every(config.EchoInterval, e.echoAll)
	return e
}

// Close stops the timers and abandons the pending requests: they get no
// Response. It waits for a Handler that a timer has called, so the owner must
// not hold its locks.
func (e *Endpoint[T]) Close() {
	e.closed.Store(true)
	for in := range e.tables.All {
		in.mu.Lock()
		for _, t := range in.pending.all() {
			e.finish(t)
		}
		for _, t := range in.overdue {
			e.dropOverdue(t)
		}
		in.mu.Unlock()
	}
	e.stopEcho()
	e.timers.Close()
}

// datagram is a packet made under a lock and sent outside it, so
// that no system call holds up another goroutine.
type datagram struct {
	to       netip.AddrPort
	sequence gtpv2.Sequence
	packet   []byte
}

var datagrams = sync.Pool{New: func() any { return lane.Alone[datagram]() }}

func newDatagram(to netip.AddrPort, sequence gtpv2.Sequence, packet []byte) *datagram {
	d := datagrams.Get().(*datagram)
	d.to, d.sequence, d.packet = to, sequence, append(d.packet[:0], packet...)
	return d
}

// encode adds the restart counter for a peer that may not know it yet, and
// reports whether it did (TS 23.007 18). A new session always comes with it: were
// the news of a restart to come later, the peer would take the session for lost.
func (e *Endpoint[T]) encode(to netip.AddrPort, h gtpv2.Header, m gtpv2.Message) (d *datagram, introduces bool, err error) {
	t := m.Type()
	always := t == gtpv2.TypeEchoRequest || t == gtpv2.TypeEchoResponse || t == gtpv2.TypeCreateSessionResponse
	if t.CarriesRecovery() && (always || !e.knowsUs(to.Addr())) {
		h.Recovery = gtpv2.Some(e.config.RestartCounter)
	}
	d = newDatagram(to, h.Sequence, nil)
	if d.packet, err = gtpv2.Append(d.packet, h, m); err != nil {
		return nil, false, err
	}
	return d, h.Recovery.Present, nil
}

// send writes d, if there is one. A failed write is a lost packet like any other.
func (e *Endpoint[T]) send(d *datagram) {
	if d == nil {
		return
	}
	if e.config.Tap != nil {
		e.config.Tap(Sent, d.to, d.packet)
	}
	if _, err := e.writer.WriteToUDPAddrPort(d.packet, d.to); err != nil {
		e.count.sendFailed.Add(1)
		e.config.Logger.Warn("cannot send a GTPv2-C message", zap.Stringer("peer", d.to), zap.Error(err))
	} else {
		e.tableOf(d.sequence).sent.Add(1)
	}
	datagrams.Put(d)
}

// unmapped gives an IPv4 peer one name, whichever kind of socket it reached.
func unmapped(peer netip.AddrPort) netip.AddrPort {
	return netip.AddrPortFrom(peer.Addr().Unmap(), peer.Port())
}
