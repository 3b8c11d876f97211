package gateway_test

import (
	"net/netip"
	"testing"

	"reveille/internal/gtpu"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

func ping(from, to netip.Addr) []byte { return packet.AppendEcho(nil, from, to, packet.Echo{ID: 7}) }

func TestGatewayAnswersPings(t *testing.T) {
	p := newLab(t).connected(alice)
	temporary := packet.InPrefix(netip.PrefixFrom(p.address.IPv6, 64), addr("::abcd"))
	for from, to := range map[netip.Addr]netip.Addr{p.address.IPv4: p.Address().IPv4, temporary: p.Address().IPv6} {
		p.uplink(ping(from, to))
		ip := p.expectIP(enb, 5)
		if e, _ := ip.Echo(); !e.Reply || e.ID != 7 || ip.Src != to || ip.Dst != from {
			t.Errorf("got %+v", ip)
		}
	}
}

func TestOneUEWakesAnother(t *testing.T) {
	l := newLab(t)
	callee, caller := l.idle(alice), l.connected(bob)
	caller.uplink(ping(caller.address.IPv4, callee.address.IPv4))
	callee.paged(willPage)
	callee.wake(5)
	same(t, l.expectIP(enb, 5).Src, caller.address.IPv4)
}

func TestUplinkIsObservedEvenIfDropped(t *testing.T) {
	var l *lab
	seen := 0
	l = newLab(t, func(c *gateway.Config) {
		c.OnUplink = func(u gateway.Uplink) {
			if _, ok := l.Session(u.IMSI); ok && u.IMSI == alice && u.EBI == 5 { // no lock is held
				seen++
			}
		}
	})
	p, other := l.connected(alice), l.connected(bob)
	p.uplink([]byte("not IP"))
	p.uplink(ping(other.address.IPv4, l.Address().IPv4))
	p.uplink(ping(p.address.IPv4, server.Addr()))
	same(t, seen, 3)
	same(t, l.Stats().UplinkDropped, 3)
}

func TestDownlinkSaysWhyItDrops(t *testing.T) {
	p := newLab(t).connected(alice)
	same(t, p.Downlink([]byte("text")), packet.ErrVersion)
	same(t, p.Downlink(ping(server.Addr(), addr("10.45.0.99"))), gateway.ErrNoRoute)
	same(t, p.push(1, string(make([]byte, 65500))), gateway.ErrTooLong)
}

func TestRouterAdvertisesThePrefix(t *testing.T) {
	p := newLab(t).connected(alice)
	for from, to := range map[string]string{"fe80::2": "fe80::2", "::": "ff02::1"} {
		p.uplink(packet.AppendSolicitation(nil, addr(from)))
		ip := p.expectIP(enb, 5)
		a, _ := ip.Advertisement()
		same(t, a, packet.Advertisement{Prefix: prefix("fd00:45:0:1::/64"), MTU: gateway.DefaultMTU})
		same(t, [2]netip.Addr{ip.Src, ip.Dst}, [2]netip.Addr{addr("fe80::1"), addr(to)})
	}
}

func TestGTPUSignalling(t *testing.T) {
	l := newLab(t)
	ephemeral := netip.AddrPortFrom(enb.Addr(), 40000)
	l.ReceiveUser(gtpu.AppendEchoRequest(nil, 42), ephemeral)
	same(t, l.expectUser(gtpu.EchoResponse, ephemeral, 0).Sequence, 42)

	for from, to := range map[netip.AddrPort]netip.AddrPort{ephemeral: enb, mmeUser: mmeUser} {
		l.ReceiveUser(gtpu.AppendGPDU(nil, 99, nil), from)
		unknown, _ := l.expectUser(gtpu.ErrorIndication, to, 0).UnknownTunnel()
		same(t, unknown, at(l.UserAddr(), 99))
	}
	l.ReceiveUser(gtpu.AppendGPDU(nil, 0, nil), enb)
	l.ReceiveUser(gtpu.AppendEndMarker(nil, 99), enb)
	l.ReceiveUser([]byte{0x30}, enb)
	same(t, l.Stats().Malformed, 1)
}

func TestPathSwitchEndsTheOldTunnel(t *testing.T) {
	p := newLab(t).connected(alice)
	p.wake(5) // the same tunnel again is no switch
	p.must(modifyRequest(enb2, 5))
	p.data("moved")
	p.expectUser(gtpu.EndMarker, enb, 5)
	p.expectIP(enb2, 5)
	p.ReceiveUser(gtpu.AppendErrorIndication(nil, at(enb, 5)), enb) // no longer of concern
}

func TestBearerMarkedForRemovalCarriesNothing(t *testing.T) {
	p := newLab(t).connected(alice)
	p.dedicate(6, 9)
	p.release()
	same(t, p.push(6, "lost"), nil)
	p.paged(willPage)

	m := modifyRequest(enb, 5, 9)
	m.Remove = ebis(6)
	p.send(p.teid, m)
	answer, _ := expect[*gtpv2.ModifyBearerResponse](p.lab)
	same(t, answer, &gtpv2.ModifyBearerResponse{
		Cause: gtpv2.AcceptedPartially,
		Bearers: []gtpv2.BearerModified{
			{EBI: 5, Cause: gtpv2.Accepted, SGW: gtpv2.S1USGW.At(p.bearer(5).Gateway)}, {EBI: 9, Cause: gtpv2.ContextNotFound},
		},
		Removed: []gtpv2.BearerOutcome{{EBI: 6, Cause: gtpv2.Accepted}},
	})
	same(t, p.push(6, "lost"), gateway.ErrNoRoute)
	same(t, p.bearer(6).MarkedForRemoval, true)
	same(t, p.session().Buffered, 0)
	same(t, p.ask(p.teid, modifyRequest(enb, 9)), gtpv2.ContextNotFound)
}

func TestDataOverS11U(t *testing.T) {
	l := newLab(t)
	m := sessionRequest(alice, 5)
	m.Bearers[0].S11UMME = gtpv2.S11UMME.At(at(mmeUser, 70))
	answer := l.create(0, m)
	p := &phone{l, alice, answer.Sender.TEID, answer.Address}
	same(t, answer.Bearers[0].S11USGW, gtpv2.S11USGW.At(p.bearer(5).Gateway))
	p.uplink(ping(p.address.IPv4, l.Address().IPv4))
	l.expectIP(mmeUser, 70)

	p.release()
	p.data("over NAS")
	p.paged(willPage)
	p.must(&gtpv2.ModifyBearerRequest{Bearers: []gtpv2.BearerToModify{{EBI: 5, S11UMME: gtpv2.S11UMME.At(at(mmeUser, 71))}}})
	l.expectIP(mmeUser, 71)
	same(t, p.bearer(5).MME, at(mmeUser, 71))

	p.wake(5)
	p.data("over S1-U")
	p.expectData(5, "over S1-U")
}

func forwardTo(downlink, uplink lte.Tunnel) *gtpv2.CreateIndirectForwardingRequest {
	return &gtpv2.CreateIndirectForwardingRequest{Bearers: []gtpv2.BearerToForward{
		{EBI: 5, Downlink: gtpv2.ENodeBDownlinkForwarding.At(downlink), Uplink: gtpv2.ENodeBUplinkForwarding.At(uplink)},
	}}
}

func TestIndirectForwarding(t *testing.T) {
	p := newLab(t).connected(alice)
	p.must(forwardTo(at(enb2, 40), lte.Tunnel{})) // a handover that came to nothing
	p.send(p.teid, forwardTo(at(enb2, 50), at(enb2, 51)))
	answer, _ := expect[*gtpv2.CreateIndirectForwardingResponse](p.lab)
	same(t, p.session().Forwarding, []lte.Tunnel{at(enb2, 50), at(enb2, 51)})
	down, up := answer.Bearers[0].Downlink.TEID, answer.Bearers[0].Uplink.TEID

	p.ReceiveUser(gtpu.AppendRelayed(nil, down, unhex("34ff0009 00000000 000000c0 01000900 ab")), enb)
	same(t, p.user.next(), sentDatagram{enb2, unhex("34ff0009 00000032 000000c0 01000900 ab")})
	p.ReceiveUser(gtpu.AppendEndMarker(nil, up), enb)
	p.expectUser(gtpu.EndMarker, enb2, 51)

	p.must(&gtpv2.DeleteIndirectForwardingRequest{})
	same(t, p.Stats().Tunnels, 1)
}

func TestForwardingNeverLoops(t *testing.T) {
	p := newLab(t, func(c *gateway.Config) { c.ENodeBPort = c.UserPlane.Port() }).connected(alice)
	p.must(forwardTo(at(p.UserAddr(), 3), lte.Tunnel{}))
	same(t, p.session().Forwarding, nil)
}

func FuzzReceiveUser(f *testing.F) {
	f.Add(gtpu.AppendGPDU(nil, 2, ping(addr("10.45.0.2"), addr("10.45.0.1"))))
	f.Add(gtpu.AppendGPDU(nil, 2, packet.AppendSolicitation(nil, addr("fe80::2"))))
	f.Add(gtpu.AppendErrorIndication(nil, at(enb, 5)))
	f.Fuzz(func(t *testing.T, data []byte) {
		p := newLab(t).connected(alice)
		p.ReceiveUser(data, enb)
		if sent := len(p.user.queue) + len(p.control.queue); sent > 1 || p.Stats().PDNs != 1 {
			t.Errorf("%d messages were sent; %+v", sent, p.Stats())
		}
		p.user.queue, p.control.queue = nil, nil
	})
}
