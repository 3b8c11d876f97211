package lab

import (
	"net/netip"

	"reveille/internal/sctp"
	"reveille/internal/sim/flow"
)

// maxDeliveries is more than any one action causes, short of a loop.
const maxDeliveries = 100_000

// Record is a message that was sent.
type Record struct {
	flow.Message
	Stream sctp.Stream // S1AP only

	deliver func(*Record)
	fate    string
	claimed bool
	forged  bool // by the test, which need not respect the protocol
}

// network is one queue for every interface, so that order is repeatable.
type network struct {
	records   []*Record
	forgotten int // how many of the records
	queue     []func()
	settling  bool
	forging   bool // the next message is the test's own work
	rules     []*Rule
	carry     func(r *Record, deliver func())
	sockets   map[netip.AddrPort]socket
}

// post records a message and, unless a rule says otherwise, queues it.
func (l *Lab) post(r *Record, from, to flow.Node, deliver func(*Record)) {
	r.Time, r.From, r.To, r.deliver = l.Now(), from, to, deliver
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

func (l *Lab) enqueue(r *Record) { l.queue = append(l.queue, func() { r.deliver(r) }) }

// Settle delivers messages until none is left.
func (l *Lab) Settle() {
	if l.settling || len(l.queue) == 0 {
		return
	}
	l.settling = true
	defer func() { l.settling = false }()
	for n := 0; len(l.queue) > 0; n++ {
		if n == maxDeliveries {
			l.records = l.records[:len(l.records)-maxDeliveries/2]
			l.t.Fatalf("%s: the messages never end", testLine())
		}
		next := l.queue[0]
		l.queue = l.queue[1:]
		next()
	}
}

// Together takes several actions before anything is delivered, so that their
// messages cross.
func (l *Lab) Together(actions func()) {
	l.settling = true
	actions()
	l.settling = false
	l.Settle()
}

// lend gives a receiver its own copy of a message, and then spoils it, to catch
// one that keeps what it only borrowed.
func lend(data []byte, receive func([]byte)) {
	borrowed := append([]byte(nil), data...)
	receive(borrowed)
	for i := range borrowed {
		borrowed[i] = 0xdb
	}
}

// socket is a UDP socket.
type socket struct {
	lab     *Lab
	node    flow.Node
	addr    netip.AddrPort
	read    func([]byte) flow.Message
	receive func(datagram []byte, from netip.AddrPort)
}

func (l *Lab) listen(node flow.Node, addr netip.AddrPort, read func([]byte) flow.Message, receive func([]byte, netip.AddrPort)) socket {
	l.sockets[addr] = socket{l, node, addr, read, receive}
	return l.sockets[addr]
}

// WriteToUDPAddrPort loses a datagram for an address at which nobody listens.
func (s socket) WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error) {
	peer := flow.Node{Name: to.String(), Addr: to.Addr()}
	if listener, ok := s.lab.sockets[to]; ok {
		peer = listener.node
	}
	s.lab.post(&Record{Message: s.read(datagram)}, s.node, peer, func(r *Record) {
		if listener, ok := s.lab.sockets[to]; ok {
			lend(r.Data, func(datagram []byte) { listener.receive(datagram, s.addr) })
		}
	})
	return len(datagram), nil
}
