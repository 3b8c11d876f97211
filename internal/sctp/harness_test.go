package sctp

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"net/netip"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
)

const s1ap PPID = 18

var (
	loopback = netip.MustParseAddrPort("127.0.0.1:0")
	// patient keeps a slow machine from turning a shutdown into an abort.
	patient = Options{Linger: time.Minute}
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func listen(tb testing.TB, t Transport, addr netip.AddrPort, o Options) Listener {
	tb.Helper()
	l, err := Listen(t, addr, o)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { l.Close() })
	return l
}

func dial(tb testing.TB, t Transport, addr netip.AddrPort, o Options) Conn {
	tb.Helper()
	c, err := Dial(tb.Context(), t, addr, o)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { c.Close() })
	return c
}

func accept(tb testing.TB, l Listener) Conn {
	tb.Helper()
	c, err := l.Accept()
	if err != nil {
		tb.Fatal(err)
	}
	return c
}

// connect returns the two ends of a new association.
func connect(tb testing.TB, l Listener, o Options) (client, server Conn) {
	tb.Helper()
	return dial(tb, l.Transport(), l.Addr(), o), accept(tb, l)
}

// message returns size bytes that depend on both arguments.
func message(stream Stream, size int) Message {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{byte(stream), byte(size), byte(size >> 8)}).Read(data)
	return Message{Stream: stream, PPID: s1ap, Data: data}
}

func send(tb testing.TB, c Conn, messages ...Message) {
	tb.Helper()
	for _, m := range messages {
		if err := c.Send(m); err != nil {
			tb.Fatal(err)
		}
	}
}

func expect(tb testing.TB, c Conn, messages ...Message) {
	tb.Helper()
	for i, want := range messages {
		got, err := c.Receive()
		if err != nil || got.Stream != want.Stream || got.PPID != want.PPID || !bytes.Equal(got.Data, want.Data) {
			tb.Fatalf("message %d: got %d bytes on stream %d with PPID %d (%v), want %d on %d with %d",
				i, len(got.Data), got.Stream, got.PPID, err, len(want.Data), want.Stream, want.PPID)
		}
	}
}

// exchange sends each message there and back.
func exchange(tb testing.TB, a, b Conn, messages ...Message) {
	tb.Helper()
	for _, m := range messages {
		send(tb, a, m)
		expect(tb, b, m)
		send(tb, b, m)
		expect(tb, a, m)
	}
}

// echoAll returns every message for as long as it can.
func echoAll(c Conn) {
	for m, err := c.Receive(); err == nil && c.Send(m) == nil; {
		m, err = c.Receive()
	}
}

func expectEnd(tb testing.TB, c Conn, want error) {
	tb.Helper()
	for range 2 { // an error is final
		if m, err := c.Receive(); !errors.Is(err, want) {
			tb.Fatalf("Receive = %d bytes, %v; want %v", len(m.Data), err, want)
		}
	}
}

// drops counts what Options.OnDrop is told.
type drops struct {
	mu     sync.Mutex
	counts map[Reason]int
}

func (d *drops) add(r Reason) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.counts == nil {
		d.counts = map[Reason]int{}
	}
	d.counts[r]++
}

func (d *drops) expectOne(tb testing.TB, r Reason) {
	tb.Helper()
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.counts[r] != 1 {
		tb.Errorf("drops = %v, want one of %s", d.counts, r)
	}
}
