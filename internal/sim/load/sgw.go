package load

import (
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/datagram"
	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

// sgw is an SGW with no user plane. It shares the UEs' memory, which lets it
// hold each tunnel against the one that the eNodeB gave.
type sgw struct {
	*Crowd
	addr     netip.AddrPort
	socket   *datagram.Socket
	endpoint *s11.Endpoint[*ue]
	mmes     []netip.AddrPort

	// Reused, so that a cycle allocates no message.
	modified     gtpv2.ModifyBearerResponse
	notification gtpv2.DownlinkDataNotification
}

// session is a UE's one PDN connection.
type session struct {
	mmeTEID    lte.TEID
	mme        uint16 // in sgw.mmes
	generation uint8
	open       bool
	connected  bool // it has a tunnel to an eNodeB
}

// remembered is few enough answers to stay in the processor's cache. A duplicate
// that comes later is served again, with the same outcome.
const remembered = 2048

var accessReleased = &gtpv2.ReleaseAccessBearersResponse{Cause: gtpv2.Accepted}

func (c *Crowd) openSGW() error {
	if !c.config.SGW.IsValid() {
		return nil
	}
	conn, err := datagram.Listen(c.config.SGW)
	if err != nil {
		return fmt.Errorf("the SGW: %w", err)
	}
	port := conn.LocalAddr().(*net.UDPAddr).AddrPort().Port()
	g := &sgw{Crowd: c, addr: netip.AddrPortFrom(c.config.SGW.Addr(), port)}
	if g.socket, err = datagram.New(conn, &c.batch); err != nil {
		return fmt.Errorf("the SGW: %w", err)
	}
	// The counter tells an MME that the sessions of an earlier run are gone.
	g.endpoint = s11.New[*ue](s11.Config{RestartCounter: uint8(time.Now().Unix()), MaxRemembered: remembered}, g.socket, g)
	c.sgw = g
	c.running.Go(func() { _ = g.socket.ReadLoop(g.endpoint.Receive) })
	return nil
}

func (g *sgw) close() {
	g.endpoint.Close()
	_ = g.socket.Close()
}

func (g *sgw) control(u *ue) lte.Tunnel {
	return lte.Tunnel{Addr: g.addr.Addr(), TEID: u.number.teid(u.session.generation)}
}

// uplink differs from the control tunnel, so that an MME cannot mistake one for the other unseen.
func (g *sgw) uplink(u *ue) lte.Tunnel {
	return lte.Tunnel{Addr: g.addr.Addr(), TEID: ^g.control(u).TEID}
}

func (g *sgw) Request(in s11.Incoming, m gtpv2.Message) {
	g.lock()
	defer g.unlock()
	if m, ok := m.(*gtpv2.CreateSessionRequest); ok {
		g.createSession(in, m)
		return
	}
	u := g.find(in.TEID)
	if u == nil {
		g.endpoint.Refuse(in, 0, gtpv2.ContextNotFound)
		return
	}
	s := &u.session
	if m, ok := m.(*gtpv2.ModifyBearerRequest); ok && m.Sender.IsValid() { // TS 29.274 7.2.7
		s.mme, s.mmeTEID = g.mmeAt(in.Peer), m.Sender.TEID
	}
	if g.mmes[s.mme].Addr() != in.Peer.Addr() {
		g.report.Faults.ForeignRequests++
	}
	switch m := m.(type) {
	case *gtpv2.ModifyBearerRequest:
		g.modifyBearer(in, u, m)
	case *gtpv2.ReleaseAccessBearersRequest:
		g.endpoint.Respond(in, s.mmeTEID, accessReleased)
		g.disconnect(u)
	case *gtpv2.DeleteSessionRequest:
		g.endpoint.Respond(in, s.mmeTEID, &gtpv2.DeleteSessionResponse{Cause: gtpv2.Accepted})
		g.closeSession(u)
	default:
		g.endpoint.Refuse(in, s.mmeTEID, gtpv2.ServiceNotSupported)
	}
}

func (g *sgw) find(teid lte.TEID) *ue {
	if n := numberIn(teid); n < number(len(g.ues)) && g.ues[n].session.open && g.control(&g.ues[n]).TEID == teid {
		return &g.ues[n]
	}
	return nil
}

func (g *sgw) mmeAt(addr netip.AddrPort) uint16 {
	i := slices.Index(g.mmes, addr)
	if i < 0 {
		i, g.mmes = len(g.mmes), append(g.mmes, addr)
	}
	return uint16(i)
}

func (g *sgw) createSession(in s11.Incoming, m *gtpv2.CreateSessionRequest) {
	n := m.IMSI - g.config.FirstIMSI
	if n >= lte.IMSI(len(g.ues)) || len(m.Bearers) == 0 {
		g.endpoint.Refuse(in, m.Sender.TEID, gtpv2.ServiceNotSupported)
		return
	}
	u := &g.ues[n]
	if s := (session{mmeTEID: m.Sender.TEID, mme: g.mmeAt(in.Peer), generation: u.session.generation, open: true}); s != u.session {
		s.generation++
		u.session = s
	}
	var address [4]byte
	binary.BigEndian.PutUint32(address[:], uint32(u.number.teid(10))) // in 10.0.0.0/8
	g.endpoint.Respond(in, m.Sender.TEID, &gtpv2.CreateSessionResponse{
		Cause: gtpv2.Accepted, Sender: gtpv2.S11SGW.At(g.control(u)), PGW: gtpv2.S5CPGW.At(g.control(u)),
		Address: lte.PDNAddress{IPv4: netip.AddrFrom4(address)}, APNRestriction: gtpv2.Some[uint8](0), AMBR: m.AMBR,
		Bearers: []gtpv2.BearerCreated{{
			EBI: m.Bearers[0].EBI, Cause: gtpv2.Accepted, SGW: gtpv2.S1USGW.At(g.uplink(u)), PGW: gtpv2.S5UPGW.At(g.uplink(u)),
		}},
	})
}

func (g *sgw) modifyBearer(in s11.Incoming, u *ue, m *gtpv2.ModifyBearerRequest) {
	answer, reached := &g.modified, false
	answer.Cause, answer.Bearers = gtpv2.Accepted, answer.Bearers[:0]
	for _, b := range m.Bearers {
		answer.Bearers = append(answer.Bearers, gtpv2.BearerModified{EBI: b.EBI, Cause: gtpv2.Accepted, SGW: gtpv2.S1USGW.At(g.uplink(u))})
		if !b.ENodeB.IsValid() {
			continue
		}
		want := g.downlink(u)
		got := b.ENodeB.Tunnel(want.Addr)
		u.session.connected, reached = true, got == want && b.EBI == u.ebi
		if late := u.disturbed && numberIn(got.TEID) == u.number; !reached && !late {
			g.report.Faults.WrongTunnels++
		}
	}
	g.endpoint.Respond(in, u.session.mmeTEID, answer)
	if reached && u.task != nil && u.task.stage == modifying {
		g.served(u.task)
	}
}

func (g *sgw) disconnect(u *ue) {
	if u.session.connected = false; u.task != nil {
		g.released(u.task)
	}
}

func (g *sgw) closeSession(u *ue) {
	u.session.open = false
	g.disconnect(u)
}

// notify has downlink data arrive for a task's UE (TS 23.401 5.3.4.3).
func (g *sgw) notify(t *task) {
	u, m := t.ue, &g.notification
	if !u.session.open {
		g.deregister(u)
		g.fail(t, "the SGW has no session to page for")
		return
	}
	*m = gtpv2.DownlinkDataNotification{EBIs: lte.EBISet(0).With(u.ebi), ARP: lte.ARP{Priority: 9, Preemptable: true}}
	if u.session.connected { // the data would have gone to an eNodeB that knows nothing of it (TS 23.007 21.7)
		m.Cause, u.session.connected = gtpv2.ErrorIndicationReceived, false
	}
	delete(g.paged, t.pagedAs)
	t.stage, t.pagedAs, g.paged[u.stmsi] = paging, u.stmsi, t
	if err := g.endpoint.Request(g.mmes[u.session.mme], u.session.mmeTEID, m, u); err != nil {
		g.fail(t, err.Error())
	}
}

// Response is the answer to a notification. Without one, the task's deadline will pass.
func (g *sgw) Response(u *ue, m gtpv2.Message, err error) {
	cause := gtpv2.CauseOf(m)
	if err != nil || cause.OK() {
		return
	}
	g.lock()
	defer g.unlock()
	if t := u.task; t != nil && t.stage == paging {
		if cause == gtpv2.ContextNotFound {
			g.closeSession(u)
		}
		g.fail(t, "notification refused: "+cause.String())
	}
}

// PeerRestarted drops the sessions that an MME has lost (TS 23.007 16.1A).
func (g *sgw) PeerRestarted(mme netip.Addr) {
	g.lock()
	defer g.unlock()
	g.report.ContextLosses++
	for i := range g.ues {
		if u := &g.ues[i]; u.session.open && g.mmes[u.session.mme].Addr() == mme {
			g.closeSession(u)
		}
	}
}

// PathChanged is never called: no peer is supervised.
func (*sgw) PathChanged(netip.Addr, bool) {}

// SessionCount is the sessions that one MME has at the SGW.
type SessionCount struct{ Idle, Connected int }

// Sessions counts what the SGW holds, by the S11 address of each MME.
func (c *Crowd) Sessions() map[netip.Addr]SessionCount {
	c.lock()
	defer c.unlock()
	counts := map[netip.Addr]SessionCount{}
	for i := range c.ues {
		if s := c.ues[i].session; s.open {
			mme := c.sgw.mmes[s.mme].Addr()
			count := counts[mme]
			if s.connected {
				count.Connected++
			} else {
				count.Idle++
			}
			counts[mme] = count
		}
	}
	return counts
}
