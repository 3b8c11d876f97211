package live

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/netip"

	"reveille/internal/gtpu"
	"reveille/internal/nas"
	"reveille/internal/sctp"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
)

// What Options.Tap calls an eNodeB's peers.
const (
	MME = "MME"
	SGW = "SGW"
)

const maxDatagram = 1 << 16

// ENB is an eNodeB with its sockets.
type ENB struct {
	Sim *sim.ENB

	ran    *RAN
	conn   sctp.Conn
	user   *net.UDPConn
	closed bool
}

// AddENB connects an eNodeB to an MME, and waits until it is set up.
func (r *RAN) AddENB(ctx context.Context, mme netip.AddrPort, cell sim.Cell) (*ENB, error) {
	e := &ENB{ran: r}
	var err error
	own := netip.AddrPortFrom(cell.Addr, r.options.UserPort)
	if e.user, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(own)); err != nil {
		return nil, fmt.Errorf("the eNodeB's user plane: %w", err)
	}
	dialling, cancel := context.WithTimeout(ctx, r.options.Patience)
	defer cancel()
	if e.conn, err = sctp.Dial(dialling, r.options.Transport, mme, r.options.SCTP); err != nil {
		_ = e.user.Close()
		return nil, fmt.Errorf("connecting to the MME at %s: %w", mme, err)
	}
	r.Do(func() {
		r.enbs = append(r.enbs, e)
		e.Sim = r.sim.NewENB(cell, userLink{e})
		e.Sim.Connect(link{e})
		e.Sim.SetUp()
	})
	r.readers.Go(e.readS1)
	r.readers.Go(e.readUser)

	var refusal error
	err = r.Wait(ctx, "S1 Setup Response", func() bool {
		if e.Sim.Refusal != 0 {
			refusal = fmt.Errorf("the MME refuses %s: %s", e.Sim, e.Sim.Refusal)
		}
		return e.Sim.MME != nil || refusal != nil
	})
	if err = cmp.Or(err, refusal); err != nil {
		e.Close()
		return nil, err
	}
	return e, nil
}

// Close ends the association, which leaves the eNodeB's UEs idle.
func (e *ENB) Close() {
	e.ran.Do(func() {
		e.closed = true
		e.Sim.Disconnected()
	})
	_ = e.conn.Close()
	_ = e.user.Close()
}

func (e *ENB) readS1() {
	for {
		m, err := e.conn.Receive()
		e.ran.Do(func() {
			switch {
			case e.closed:
			case err != nil:
				e.Sim.Disconnected()
				e.ran.report(fmt.Errorf("%s has lost its association: %w", e.Sim, err))
			default:
				e.tapS1(nas.Downlink, m.Data)
				e.Sim.Receive(m)
			}
		})
		if err != nil {
			return
		}
	}
}

func (e *ENB) readUser() {
	buffer := make([]byte, maxDatagram)
	for {
		n, from, err := e.user.ReadFromUDPAddrPort(buffer)
		if err != nil {
			return
		}
		e.ran.Do(func() {
			if !e.closed {
				e.tapUser(nas.Downlink, from.Addr(), buffer[:n])
				e.Sim.ReceiveUser(buffer[:n], from)
			}
		})
	}
}

type link struct{ *ENB }

func (l link) Streams() int { return l.conn.Streams() }

func (l link) Send(m sctp.Message) error {
	l.tapS1(nas.Uplink, m.Data)
	return l.conn.Send(m)
}

type userLink struct{ *ENB }

func (l userLink) WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error) {
	l.tapUser(nas.Uplink, to.Addr(), datagram)
	if to.Port() == gtpu.Port {
		to = netip.AddrPortFrom(to.Addr(), l.ran.options.GatewayPort)
	}
	return l.user.WriteToUDPAddrPort(datagram, to)
}

func (e *ENB) tapS1(d nas.Direction, pdu []byte) {
	if e.ran.options.Tap != nil {
		e.tap(flow.S1AP(e.Sim, d, pdu), d, flow.Node{Name: MME, Addr: e.conn.RemoteAddr().Addr()})
	}
}

func (e *ENB) tapUser(d nas.Direction, peer netip.Addr, datagram []byte) {
	if e.ran.options.Tap != nil {
		e.tap(flow.GTPU(datagram), d, flow.Node{Name: SGW, Addr: peer})
	}
}

func (e *ENB) tap(m flow.Message, d nas.Direction, peer flow.Node) {
	e.ran.options.Tap(m.Between(flow.Node{Name: e.Sim.Name, Addr: e.Sim.Addr}, peer, d == nas.Uplink))
}
