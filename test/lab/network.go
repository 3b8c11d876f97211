package lab

import (
	"errors"
	"net/netip"

	"reveille/internal/sim/flow"
	"reveille/internal/sim/wire"
)

// Record is a message that was sent.
type Record struct {
	wire.Parcel

	fate    string
	claimed bool
	forged  bool // by the test, which need not respect the protocol
}

// network is the wire, and what the test has seen and done on it.
type network struct {
	wire      *wire.Network
	records   []*Record
	forgotten int  // how many of the records
	forging   bool // the next message is the test's own work
	rules     []*Rule
	carry     func(r *Record, deliver func())
}

// record notes a message and, unless a rule says otherwise, queues it.
func (l *Lab) record(p wire.Parcel) {
	r := &Record{Parcel: p}
	r.forged, l.forging = l.forging, false
	if l.diverted(r) {
		return
	}
	l.records = append(l.records, r)
	for _, rule := range l.rules {
		if rule.remaining != 0 && rule.matches(r) {
			rule.remaining--
			rule.matched++
			if !rule.apply(r) {
				return
			}
		}
	}
	l.enqueue(r)
}

func (l *Lab) enqueue(r *Record) { l.wire.Deliver(&r.Parcel) }

func (l *Lab) wireFailed(err error) {
	const shown = 50_000
	if errors.Is(err, wire.ErrEndless) {
		l.records = l.records[:min(len(l.records), shown)]
		l.t.Fatalf("%s: %v", testLine(), err)
	}
	l.t.Errorf("%s: %v", testLine(), err)
}

// Settle delivers messages until none is left.
func (l *Lab) Settle() { l.wire.Settle() }

// did follows a neighbour's action, which must have been possible.
func (l *Lab) did(err error) {
	l.t.Helper()
	must(l.t, err)
	l.Settle()
}

// Together takes several actions before anything is delivered, so that their
// messages cross.
func (l *Lab) Together(actions func()) { l.wire.Together(actions) }

func (l *Lab) listen(node flow.Node, addr netip.AddrPort, read func([]byte) flow.Message, receive func([]byte, netip.AddrPort)) *wire.Socket {
	socket := l.wire.Listen(node, addr, read)
	socket.Receive = receive
	return socket
}
