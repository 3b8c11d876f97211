// Package wire joins an MME, its neighbours and the simulator in memory, on one
// goroutine and a fake clock. Every interface shares one queue, so that each run
// is like the last.
package wire

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/clock"
	"reveille/internal/sctp"
	"reveille/internal/sim/flow"
)

// maxDeliveries is more than any one action causes, short of a loop.
const maxDeliveries = 100_000

// ErrEndless is the fault of nodes that never stop answering each other.
var ErrEndless = errors.New("the messages never end")

// Parcel is a message on its way.
type Parcel struct {
	flow.Message
	Stream sctp.Stream // S1AP only

	receive func(data []byte, stream sctp.Stream)
}

// Network is the queue, and the clock of every node on it.
type Network struct {
	*clock.Fake
	carry func(Parcel)
	fail  func(error)

	queue    []func()
	settling bool
	sockets  map[netip.AddrPort]*Socket
}

// New returns a network that hands each message to carry, which may keep it, change
// it, and Deliver it as often as it likes. What no real network would do goes to fail.
func New(carry func(Parcel), fail func(error)) *Network {
	return &Network{Fake: clock.NewFake(), carry: carry, fail: fail, sockets: map[netip.AddrPort]*Socket{}}
}

// Every delivers what a timer sends before time moves on.
func (n *Network) Every(period time.Duration, f func()) (stop func()) {
	return n.Fake.Every(period, func() {
		f()
		n.Settle()
	})
}

// Post sends a message whose Data is for receive.
func (n *Network) Post(m flow.Message, from, to flow.Node, receive func(data []byte)) {
	n.post(Parcel{Message: m, receive: func(data []byte, _ sctp.Stream) { receive(data) }}, from, to)
}

func (n *Network) post(p Parcel, from, to flow.Node) {
	p.Time, p.From, p.To = n.Now(), from, to
	n.carry(p)
}

// Deliver queues a parcel. Its receiver gets a copy that is then spoilt, to catch
// one that keeps what it only borrowed.
func (n *Network) Deliver(p *Parcel) {
	n.queue = append(n.queue, func() {
		borrowed := slices.Clone(p.Data)
		p.receive(borrowed, p.Stream)
		for i := range borrowed {
			borrowed[i] = 0xdb
		}
	})
}

// Settle empties the queue, unless that is already being done.
func (n *Network) Settle() {
	if n.settling || len(n.queue) == 0 {
		return
	}
	n.settling = true
	defer func() { n.settling = false }()
	for delivered := 0; len(n.queue) > 0; delivered++ {
		if delivered == maxDeliveries {
			n.queue = nil
			n.fail(ErrEndless)
			return
		}
		next := n.queue[0]
		n.queue = n.queue[1:]
		next()
	}
}

// Together takes several actions before anything is delivered, so that their
// messages cross.
func (n *Network) Together(actions func()) {
	n.settling = true
	actions()
	n.settling = false
	n.Settle()
}
