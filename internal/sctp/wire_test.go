package sctp

import (
	"bytes"
	"net"
	"net/netip"
	"sync"
	"testing"
	"testing/synctest"

	"reveille/internal/datagram"
	"reveille/internal/sctp/packet"
)

// What is here puts user-space SCTP on a link in memory, for use in synctest.

var wirePath = path{loopback.Addr(), netip.MustParseAddrPort("127.0.0.1:9899")}

// wire is one end of such a link.
type wire struct {
	in, out chan []byte
	bursts  chan []arrival // that come in one read
	closed  chan struct{}
	once    sync.Once
	batch   datagram.Batch

	mu   sync.Mutex
	lose func() bool // asked about each packet sent
	dead netip.Addr  // all that is sent there is lost
}

func newWires() (a, b *wire) {
	there, back := make(chan []byte, 4096), make(chan []byte, 4096)
	return &wire{in: back, out: there, bursts: make(chan []arrival), closed: make(chan struct{})}, &wire{in: there, out: back, closed: make(chan struct{})}
}

func (w *wire) serve(receive func([]arrival, bool), _ func()) {
	for {
		var packets []arrival
		select {
		case b := <-w.in:
			packets = []arrival{{b, wirePath}}
		case packets = <-w.bursts:
		case <-w.closed:
			return
		}
		w.batch.Begin()
		receive(packets, false)
		w.batch.End()
	}
}

func (w *wire) source(netip.Addr) []byte           { return nil }
func (w *wire) claimPort() (uint16, func(), error) { return 0, nil, ErrPortInUse }
func (w *wire) close()                             { w.once.Do(func() { close(w.closed) }) }

func (w *wire) send(b, _ []byte, to netip.AddrPort) {
	w.mu.Lock()
	alive := to.Addr() != w.dead
	w.mu.Unlock()
	if alive {
		w.put(b)
	}
}

func (w *wire) cut(addr netip.Addr) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.dead = addr
}

func (w *wire) put(b []byte) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if (w.lose == nil || !w.lose()) && len(w.out) < cap(w.out) {
		w.out <- bytes.Clone(b)
	}
}

func (w *wire) losing(lose func() bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.lose = lose
}

// bench is a listener, and the far end of its link.
type bench struct {
	*listener
	t         *testing.T
	near, far *wire
	dropped   drops
}

func newBench(t *testing.T, o Options) *bench {
	t.Helper()
	b := &bench{t: t}
	b.near, b.far = newWires()
	o.OnDrop, o.Batch = b.dropped.add, &b.near.batch
	b.listener = listenOn(b.near, UDP, loopback, o.withDefaults())
	t.Cleanup(func() { b.Close() })
	return b
}

// dial puts a dialler at the far end.
func (b *bench) dial() (Conn, error) {
	w, t := b.far, b.t
	caller := newCaller(w, flow{wirePath, 5000, 5000}, Options{Batch: &w.batch}.withDefaults()) // pion knows no other port
	t.Cleanup(caller.close)
	c, err := caller.dial(t.Context())
	if err == nil {
		t.Cleanup(func() { c.abort(net.ErrClosed) })
	}
	return c, err
}

func (b *bench) connect() (client, server Conn) {
	b.t.Helper()
	client, err := b.dial()
	if err != nil {
		b.t.Fatal(err)
	}
	return client, accept(b.t, b)
}

// puppet is a peer at the far end whose every packet a test writes.
type puppet struct {
	*bench
	header packet.Header
	cookie []byte
}

// firstTSN is a puppet's, so close to the end that its numbers wrap.
const firstTSN packet.TSN = 1<<32 - 2

// say sends a packet, and returns all that is answered before any time passes.
func (p *puppet) say(chunks packet.Chunks) packet.Chunks {
	p.t.Helper()
	return p.sayRaw(packet.Packet{Header: p.header, Chunks: chunks}.Marshal())
}

func (p *puppet) sayRaw(b []byte) packet.Chunks {
	p.t.Helper()
	p.far.put(b)
	return p.answers()
}

func (p *puppet) answers() (answers packet.Chunks) {
	p.t.Helper()
	for synctest.Wait(); len(p.far.in) > 0; {
		answer, err := packet.Parse(<-p.far.in)
		if err != nil {
			p.t.Fatal(err)
		}
		answers = append(answers, answer.Chunks...)
	}
	return answers
}

func (p *puppet) expect(answers packet.Chunks, want packet.Type) {
	p.t.Helper()
	if len(answers) == 0 || answers.First().Type() != want {
		p.t.Fatalf("the answer is %x, want a chunk of type %d", answers, want)
	}
}

// begin sends an INIT from a port, and lists any further addresses in it.
func (b *bench) begin(port uint16, more ...netip.Addr) *puppet {
	b.t.Helper()
	p := &puppet{bench: b, header: packet.Header{Source: port, Destination: s1apPort}}
	answers := p.say(packet.Init{Tag: newInit().Tag, Window: 1 << 16, Outbound: 2, Inbound: 2, TSN: firstTSN, Addrs: more}.Chunks())
	p.expect(answers, packet.TypeInitAck)
	ack, _ := answers.First().Init()
	p.header.Tag, p.cookie = ack.Tag, ack.Cookie
	return p
}

func (p *puppet) echoCookie() packet.Chunks {
	p.t.Helper()
	return p.say(packet.New(packet.TypeCookieEcho, 0, p.cookie))
}

func (p *puppet) complete() Conn {
	p.t.Helper()
	p.expect(p.echoCookie(), packet.TypeCookieAck)
	return accept(p.t, p)
}

const whole = packet.Beginning | packet.Ending

// data is a puppet's nth DATA chunk.
func data(n packet.TSN, flags packet.Flags, m Message) packet.Chunks {
	return packet.Chunks(nil).AddData(packet.Data{
		Flags: flags, TSN: firstTSN + n, Stream: uint16(m.Stream), PPID: uint32(m.PPID), Payload: m.Data,
	})
}
