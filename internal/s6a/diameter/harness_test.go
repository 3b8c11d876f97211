package diameter

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"testing"
	"testing/synctest"
	"time"
)

// These tests run in a synctest bubble, on its clock and over pipes.

const someCommand Command = 318

var (
	us      = Identity{"mme.example", "example"}
	them    = Identity{"hss.example", "example"}
	success = Result{Code: Success}
)

// site is an address at which the test plays the peer.
type site struct {
	t     *testing.T
	calls chan *far
}

// far is the test's end of a connection.
type far struct {
	t *testing.T
	Conn
}

func newNode(t *testing.T, c Config) *Node {
	t.Helper()
	c.Identity = us
	if c.Serve == nil {
		c.Serve = func(in *Incoming) { in.Reply(success) }
	}
	n := NewNode(c)
	t.Cleanup(n.Close)
	return n
}

func pipe(t *testing.T) (Conn, *far) {
	t.Helper()
	near, other := net.Pipe()
	return Stream(near), &far{t, Stream(other)}
}

// connect gives n a peer that refuses connections unless the test is waiting for one.
func connect(t *testing.T, n *Node) site {
	t.Helper()
	s := site{t, make(chan *far)}
	n.Connect(netip.AddrPort{}, func(context.Context, netip.AddrPort) (Conn, error) {
		near, f := pipe(t)
		select {
		case s.calls <- f:
			return near, nil
		default:
			return nil, errors.New("refused")
		}
	})
	return s
}

// open takes the next connection through the capabilities exchange.
func (s site) open() *far {
	f := <-s.calls
	f.answer(f.expect(CapabilitiesExchange), success, S6a.avp())
	return f
}

func (f *far) expect(c Command) *Message {
	f.t.Helper()
	b, err := f.Receive()
	if err != nil {
		f.t.Fatalf("waiting for command %d: %v", c, err)
	}
	m, err := Decode(b)
	if err != nil || m.Command() != c {
		f.t.Fatalf("waiting for command %d, got %v (%v)", c, m, err)
	}
	return m
}

func (f *far) expectEnd() {
	f.t.Helper()
	if b, err := f.Receive(); err == nil {
		f.t.Fatalf("the connection goes on, with %x", b)
	}
	synctest.Wait()
}

// send returns when the node has dealt with b.
func (f *far) send(b []byte) {
	f.t.Helper()
	if err := f.Send(b); err != nil {
		f.t.Fatal(err)
	}
	synctest.Wait()
}

func (f *far) answer(request *Message, r Result, avps ...AVP) {
	f.t.Helper()
	f.send(request.Answer(them, r, avps...).Encode())
}

// theirRequest is a peer's request, with its session and origin before avps.
func theirRequest(application Application, c Command, avps ...AVP) *Message {
	m := &Message{AVPs: append([]AVP{SessionID.Text("hss;1"), OriginHost.Text(them.Host), OriginRealm.Text(them.Realm)}, avps...)}
	m.CommandFlags, m.CommandCode, m.ApplicationID, m.HopByHopID, m.EndToEndID = 0x80, uint32(c), uint32(application), 11, 12
	return m
}

type outcome struct {
	result Result
	err    error
	took   time.Duration
}

// ask makes a request. Its test fails if there is more than one outcome.
func ask(t *testing.T, n *Node, avps ...AVP) <-chan outcome {
	t.Helper()
	c, began, calls := make(chan outcome, 2), time.Now(), 0
	n.Request(someCommand, Route{To: them}, avps, func(m *Message, err error) {
		if calls++; calls > 1 {
			t.Error("a request has a second outcome")
		}
		o := outcome{err: err, took: time.Since(began)}
		if err == nil {
			o.result = m.Read().Result()
		}
		c <- o
	})
	return c
}

func pass(d time.Duration) {
	<-time.After(d)
	synctest.Wait()
}
