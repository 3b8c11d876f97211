package lab

import (
	"net/netip"
	"slices"
	"strings"

	"reveille/internal/gtpu"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim/flow"
	"reveille/internal/sim/wire"
)

// Gateway is an SGW and PGW.
type Gateway struct {
	*gateway.Gateway
	// Uplink is every packet that it has had from a UE.
	Uplink []gateway.Uplink

	lab           *Lab
	config        gateway.Config
	control, user *wire.Socket
}

// AddGateway returns a further gateway, for s11.gateways to name.
func (l *Lab) AddGateway(addr, pool string) *Gateway {
	l.t.Helper()
	config, own := l.SGW.config, netip.MustParseAddr(addr)
	config.Listen, config.UserPlane = netip.AddrPortFrom(own, s11.Port), netip.AddrPortFrom(own, gtpu.Port)
	config.Pool, config.Pool6 = netip.MustParsePrefix(pool), netip.Prefix{}
	return l.newGateway("SGW "+addr, config)
}

func (l *Lab) newGateway(name string, config gateway.Config) *Gateway {
	l.t.Helper()
	g, node := &Gateway{lab: l, config: config}, flow.Node{Name: name, Addr: config.Listen.Addr()}
	g.config.Clock, g.config.S11.FirstSequence = l.wire, 1
	g.config.OnUplink = func(u gateway.Uplink) {
		u.Packet = slices.Clone(u.Packet)
		g.Uplink = append(g.Uplink, u)
	}
	g.control = l.listen(node, config.Listen, flow.GTPv2, func(datagram []byte, from netip.AddrPort) { g.ReceiveControl(datagram, from) })
	g.user = l.listen(node, config.UserPlane, flow.GTPU, func(datagram []byte, from netip.AddrPort) { g.ReceiveUser(datagram, from) })
	g.start()
	l.gateways = append(l.gateways, g)
	return g
}

func (g *Gateway) start() {
	g.lab.t.Helper()
	g.config.S11.RestartCounter++
	var err error
	g.Gateway, err = gateway.New(g.config, gateway.Links{Control: g.control, User: g.user})
	must(g.lab.t, err)
}

// Restart loses every session. The MME learns of it from the next answer.
func (g *Gateway) Restart() {
	g.lab.t.Helper()
	const sequencesPerRun = 1 << 16
	g.Close()
	g.config.S11.FirstSequence += sequencesPerRun
	g.start()
}

// SessionOf returns what the gateway holds for a UE. It must hold something.
func (g *Gateway) SessionOf(ue *UE) gateway.Session {
	g.lab.t.Helper()
	session, ok := g.find(ue)
	if !ok {
		g.lab.t.Fatalf("the gateway has no session for %s", ue)
	}
	return session
}

func (g *Gateway) find(ue *UE) (gateway.Session, bool) {
	const deviceDigits = 14 // that an IMEI and an IMEISV share
	if session, ok := g.Session(ue.IMSI); ue.IMSI != 0 && (ok || !ue.anonymous()) {
		return session, ok
	}
	for _, session := range g.Sessions() {
		if strings.HasPrefix(string(session.IMEI), string(ue.IMEISV[:deviceDigits])) {
			return session, true
		}
	}
	return gateway.Session{}, false
}

// DownlinkData sends a UE a datagram on its first PDN connection.
func (g *Gateway) DownlinkData(ue *UE) {
	g.lab.t.Helper()
	const discard = 9
	g.DownlinkTo(g.SessionOf(ue).PDNs[0].Address, discard)
}

// DownlinkTo sends a datagram to a port of a UE's address. It ends in UE.Inbox.
func (g *Gateway) DownlinkTo(address lte.PDNAddress, port uint16) {
	g.lab.t.Helper()
	from, to := g.Address().IPv4, address.IPv4
	if !to.IsValid() {
		from, to = g.Address().IPv6, address.IPv6
	}
	g.lab.did(g.Downlink(packet.AppendUDP(nil, netip.AddrPortFrom(from, port), netip.AddrPortFrom(to, port), []byte("wake up"))))
}

// Outcome is what became of a gateway's request. It is filled in when the MME
// answers, which may be after further steps.
type Outcome struct {
	gateway.Result
	Done bool
}

func (g *Gateway) ask(request func(done func(gateway.Result)) error) *Outcome {
	g.lab.t.Helper()
	outcome := new(Outcome)
	g.lab.did(request(func(r gateway.Result) { *outcome = Outcome{r, true} }))
	return outcome
}

// CreateBearer asks for a dedicated bearer. Without filters, it takes UDP port 5004.
func (g *Gateway) CreateBearer(ue *UE, linked lte.EBI, qos lte.QoS, filters ...gateway.Filter) *Outcome {
	g.lab.t.Helper()
	if len(filters) == 0 {
		filters = []gateway.Filter{{Precedence: 1, Protocol: packet.UDP, LocalPorts: gateway.Port(5004)}}
	}
	return g.ask(func(done func(gateway.Result)) error {
		return g.Gateway.CreateBearer(ue.IMSI, linked, qos, filters, done)
	})
}

// UpdateBearer asks to change a bearer.
func (g *Gateway) UpdateBearer(ue *UE, ebi lte.EBI, change gateway.Change) *Outcome {
	g.lab.t.Helper()
	return g.ask(func(done func(gateway.Result)) error { return g.Gateway.UpdateBearer(ue.IMSI, ebi, change, done) })
}

// DeleteBearer asks to end a bearer or, given a default one, its PDN connection.
// The cause may be zero.
func (g *Gateway) DeleteBearer(ue *UE, ebi lte.EBI, cause gtpv2.Cause) *Outcome {
	g.lab.t.Helper()
	return g.ask(func(done func(gateway.Result)) error { return g.Gateway.DeleteBearer(ue.IMSI, ebi, cause, done) })
}

// Send sends the MME any message from the gateway's address, unknown to the
// gateway. SessionOf gives the MME's TEID.
func (g *Gateway) Send(h gtpv2.Header, m gtpv2.Message) {
	g.lab.t.Helper()
	datagram, err := gtpv2.Append(nil, h, m)
	must(g.lab.t, err)
	g.SendRaw(datagram)
}

// SendRaw is Send for any bytes.
func (g *Gateway) SendRaw(datagram []byte) {
	l := g.lab
	l.forging = true
	_, _ = g.control.WriteToUDPAddrPort(datagram, netip.AddrPortFrom(l.node.Addr, l.Settings.S11.Listen.Port()))
	l.Settle()
}
