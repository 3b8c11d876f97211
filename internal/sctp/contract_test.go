//nolint:thelper // these are tests that take a transport, and report their own lines
package sctp

import (
	"errors"
	"io"
	"net"
	"sync"
	"testing"
)

// contract is what every transport promises, over real sockets on loopback.
var contract = map[string]func(*testing.T, Transport){
	"messages arrive whole":          messagesArriveWhole,
	"Serve":                          serveHandlesAllInOrder,
	"Close from a handler":           closeFromAHandler,
	"last words":                     lastWordsBeforeAnAbort,
	"one Dialler, many associations": diallerSetsUpMany,
	"address not allowed":            addressNotAllowed,
	"IPv6":                           overIPv6,
	"wildcard address":               wildcardAnswersFromTheAddressAsked,
	"concurrent senders":             concurrentSenders,
	"bad message":                    badMessageIsRefused,
	"oversized message":              oversizedMessageEndsTheAssociation,
	"peer that reads nothing":        deafPeerIsDroppedAlone,
	"peer that reads slowly":         slowPeerShowsAsClogged,
	"Close flushes":                  closeFlushes,
	"Close unblocks Receive":         closeUnblocksReceive,
	"listener closes its own":        listenerClosesItsAssociations,
	"port in use":                    portInUse,
	"address of some other machine":  addressNotLocal,
}

func keepsContract(t *testing.T, transport Transport) {
	t.Helper()
	for name, test := range contract {
		t.Run(name, func(t *testing.T) { test(t, transport) })
	}
}

func TestUDP(t *testing.T) { keepsContract(t, UDP) }

// assorted has the sizes at which a transport fragments, pads or reads in parts.
func assorted() []Message {
	var messages []Message
	for i, size := range []int{1, 2, 3, 4, 60, 1203, 1204, 1205, 4096, 4097, 16385, 20_000, 65_536, 128 << 10} {
		m := message(Stream(i%8), size)
		m.PPID = PPID(0x01020300 + i)
		messages = append(messages, m)
	}
	return messages
}

func messagesArriveWhole(t *testing.T, transport Transport) {
	l := listen(t, transport, loopback, Options{})
	client, server := connect(t, l, Options{})
	exchange(t, client, server, assorted()...)
	if client.RemoteAddr() != l.Addr() || server.RemoteAddr().Addr() != loopback.Addr() {
		t.Errorf("the peers of %v are %v and %v", l.Addr(), client.RemoteAddr(), server.RemoteAddr())
	}
	if client.Streams() != maxStreams || server.Streams() != maxStreams {
		t.Errorf("streams = %d and %d, want %d", client.Streams(), server.Streams(), maxStreams)
	}
}

func concurrentSenders(t *testing.T, transport Transport) {
	const senders, each = 8, 200
	client, server := connect(t, listen(t, transport, loopback, Options{}), Options{})
	var sending sync.WaitGroup
	defer sending.Wait()
	for stream := range Stream(senders) {
		sending.Go(func() {
			for size := 1; size <= each; size++ {
				if err := server.Send(message(stream, size)); err != nil {
					t.Error(err)
				}
			}
		})
	}
	var last [senders]int
	for range senders * each {
		m, err := client.Receive()
		if last[m.Stream]++; err != nil || len(m.Data) != last[m.Stream] {
			t.Fatalf("stream %d: got message %d (%v), want %d", m.Stream, len(m.Data), err, last[m.Stream])
		}
	}
}

func badMessageIsRefused(t *testing.T, transport Transport) {
	client, server := connect(t, listen(t, transport, loopback, Options{}), Options{MaxMessage: 100})
	for _, m := range []Message{message(0, 0), message(0, 101), message(maxStreams, 1)} {
		if err := client.Send(m); !errors.Is(err, ErrBadMessage) {
			t.Errorf("Send(%d bytes on stream %d) = %v", len(m.Data), m.Stream, err)
		}
	}
	exchange(t, client, server, message(maxStreams-1, 100))
}

func oversizedMessageEndsTheAssociation(t *testing.T, transport Transport) {
	var dropped drops
	client, server := connect(t, listen(t, transport, loopback, Options{MaxMessage: 5000, OnDrop: dropped.add}), Options{})
	send(t, client, message(0, 5000), message(0, 5001))
	expect(t, server, message(0, 5000))
	expectEnd(t, server, ErrOversized)
	expectEnd(t, client, ErrAborted)
	dropped.expectOne(t, Oversized)
}

func deafPeerIsDroppedAlone(t *testing.T, transport Transport) {
	var dropped drops
	l := listen(t, transport, loopback, Options{SendQueue: 256 << 10, OnDrop: dropped.add})
	_, deaf := connect(t, l, Options{})
	client, server := connect(t, l, Options{})
	var err error
	for sent := 0; err == nil && sent < 2000; sent++ {
		err = deaf.Send(message(1, 16_000))
		exchange(t, client, server, message(1, 60))
	}
	if !errors.Is(err, ErrStalled) {
		t.Fatalf("Send = %v, want %v", err, ErrStalled)
	}
	expectEnd(t, deaf, ErrStalled)
	dropped.expectOne(t, PeerStalled)
}

func closeFlushes(t *testing.T, transport Transport) {
	client, server := connect(t, listen(t, transport, loopback, patient), patient)
	var queued []Message
	for size := range 150 { // more than any window or socket buffer
		queued = append(queued, message(1, 16_000+size))
	}
	send(t, server, queued...)
	server.Close()
	expect(t, client, queued...)
	expectEnd(t, client, io.EOF)
}

func closeUnblocksReceive(t *testing.T, transport Transport) {
	client, server := connect(t, listen(t, transport, loopback, Options{}), Options{})
	go client.Close()
	expectEnd(t, client, net.ErrClosed)
	expectEnd(t, server, io.EOF)
	if err := client.Send(message(0, 1)); !errors.Is(err, net.ErrClosed) {
		t.Errorf("Send after Close = %v", err)
	}
}

func listenerClosesItsAssociations(t *testing.T, transport Transport) {
	l := listen(t, transport, loopback, patient)
	client, server := connect(t, l, Options{})
	send(t, server, message(0, 60))
	l.Close()
	expect(t, client, message(0, 60))
	expectEnd(t, client, io.EOF)
	expectEnd(t, server, net.ErrClosed)
	if _, err := l.Accept(); !errors.Is(err, net.ErrClosed) {
		t.Errorf("Accept after Close = %v", err)
	}
	listen(t, transport, l.Addr(), Options{})
}

func serveHandlesAllInOrder(t *testing.T, transport Transport) {
	client, server := connect(t, listen(t, transport, loopback, patient), patient)
	messages := assorted()
	for size := range 3000 { // a backlog, which takes another way to the handler
		messages = append(messages, message(1, 1+size%300))
	}
	send(t, client, messages[0]) // before Serve begins
	ended := make(chan error, 1)
	go func() { ended <- server.Serve(func(m Message) { _ = server.Send(m) }) }()
	expect(t, client, messages[0])
	for _, m := range messages[:20] {
		send(t, client, m)
		expect(t, client, m)
	}
	send(t, client, messages...)
	expect(t, client, messages...)
	client.Close()
	if err := <-ended; !errors.Is(err, io.EOF) {
		t.Errorf("Serve = %v", err)
	}
}

func closeFromAHandler(t *testing.T, transport Transport) {
	client, server := connect(t, listen(t, transport, loopback, patient), patient)
	send(t, client, message(0, 1), message(0, 2))
	err := server.Serve(func(m Message) {
		_ = server.Send(m)
		server.Close()
	})
	if !errors.Is(err, net.ErrClosed) {
		t.Errorf("Serve = %v", err)
	}
	expect(t, client, message(0, 1))
	expectEnd(t, client, io.EOF)
}

func lastWordsBeforeAnAbort(t *testing.T, transport Transport) {
	client, server := connect(t, listen(t, transport, loopback, Options{}), Options{})
	send(t, client, message(0, 60))
	client.(member).abort(net.ErrClosed)
	expect(t, server, message(0, 60))
	expectEnd(t, server, ErrAborted)
}

func slowPeerShowsAsClogged(t *testing.T, transport Transport) {
	client, server := connect(t, listen(t, transport, loopback, Options{SendQueue: 1 << 20}), Options{})
	clogged := make(chan bool, 1)
	go func() { _ = server.Serve(func(m Message) { clogged <- m.Clogged }) }()
	ask := func() bool {
		send(t, client, message(1, 60))
		return <-clogged
	}
	var unread []Message
	for !ask() { // or the queue fills, and send fails
		unread = append(unread, message(1, 16_000))
		send(t, server, unread[0])
	}
	if expect(t, client, unread...); len(unread) < (1<<19)/16_000 || ask() {
		t.Errorf("it was clogged after %d messages, or still is", len(unread))
	}
}
