package wire

import (
	"fmt"
	"net"
	"net/netip"
	"time"

	"reveille/internal/gtpu"
	"reveille/internal/mme"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
)

// defaultStreams is how many an eNodeB's association has at first.
const defaultStreams = 4

// Station is an eNodeB on the network.
type Station struct {
	*sim.ENB
	// Streams is how many its next association has.
	Streams int
	// Backlog is how long its messages seem to have waited for the MME.
	Backlog time.Duration
	// Slow has it seem that the MME's messages to it are piling up.
	Slow bool

	network     *Network
	association *association // the latest
}

// NewStation returns an eNodeB that has its user plane, and is yet to Associate.
func (n *Network) NewStation(ran *sim.RAN, cell sim.Cell) *Station {
	user := n.Listen(flow.Node{}, netip.AddrPortFrom(cell.Addr, gtpu.Port), flow.GTPU)
	e := &Station{ENB: ran.NewENB(cell, user), Streams: defaultStreams, network: n}
	user.node, user.Receive = e.node(), e.ReceiveUser
	return e
}

func (e *Station) node() flow.Node { return flow.Node{Name: e.Name, Addr: e.Addr} }

// Associate makes a new association with the MME at a node. To the MME, an old one
// that was not ended still looks alive.
func (e *Station) Associate(m *mme.MME, at flow.Node) {
	a := &association{enb: e, at: at, streams: e.Streams}
	e.association, a.mme = a, m.Connect(downlink{a})
	e.Connect(uplink{a})
}

// Associated reports whether neither end has closed the latest association.
func (e *Station) Associated() bool { return !e.association.ended }

// Dissociate ends it, for both ends.
func (e *Station) Dissociate(why error) { e.association.end(why) }

type association struct {
	enb     *Station
	mme     *mme.Association
	at      flow.Node // the MME's
	streams int
	ended   bool
}

func (a *association) Streams() int { return a.streams }

func (a *association) end(why error) {
	if a.ended {
		return
	}
	if a.ended = true; a.enb.association == a {
		a.enb.Disconnected()
	}
	a.mme.Closed(why)
}

func (a *association) send(d nas.Direction, m sctp.Message, receive func(sctp.Message)) error {
	if a.ended {
		return net.ErrClosed
	}
	if int(m.Stream) >= a.streams || len(m.Data) == 0 {
		a.enb.network.fail(fmt.Errorf("%d octets cannot be sent on stream %d of %d", len(m.Data), m.Stream, a.streams))
		return sctp.ErrBadMessage
	}
	from, to := a.enb.node(), a.at
	if d == nas.Downlink {
		from, to = to, from
	}
	a.enb.network.post(Parcel{flow.S1AP(a.enb.ENB, d, m.Data), m.Stream, func(data []byte, stream sctp.Stream) {
		if !a.ended {
			receive(sctp.Message{Stream: stream, PPID: m.PPID, Data: data})
		}
	}}, from, to)
	return nil
}

type uplink struct{ *association }

func (u uplink) Send(m sctp.Message) error {
	return u.send(nas.Uplink, m, func(m sctp.Message) {
		m.Waited, m.Clogged = u.enb.Backlog, u.enb.Slow
		u.mme.Receive(m)
	})
}

type downlink struct{ *association }

func (d downlink) Send(m sctp.Message) error {
	return d.send(nas.Downlink, m, func(m sctp.Message) {
		if d.enb.association == d.association {
			d.enb.Receive(m)
		}
	})
}

func (d downlink) RemoteAddr() netip.AddrPort { return netip.AddrPortFrom(d.enb.Addr, s1ap.Port) }

func (d downlink) Close() error {
	n := d.enb.network
	n.queue = append(n.queue, func() { d.end(net.ErrClosed) })
	return nil
}
