package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/gtpu"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/hss"
	"reveille/internal/mme"
	"reveille/internal/nas"
	"reveille/internal/s11"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/sim"
	"reveille/internal/sim/flow"
)

// memory is a network on one goroutine and a fake clock. It has one queue for
// every interface and seeded randomness, so each run is like the last.
type memory struct {
	*clock.Fake
	recorder *recorder
	mme      *mme.MME
	node     flow.Node // the MME's
	ran      *sim.RAN
	sockets  map[netip.AddrPort]*socket
	queue    []func()
	fault    error // the first
}

func newMemory(run *run, config *settings.Config, log *zap.Logger) (*memory, error) {
	n := &memory{
		Fake: clock.NewFake(), recorder: run.recorder, sockets: map[netip.AddrPort]*socket{},
		node: flow.Node{Name: nodeMME, Addr: config.S11.Advertise},
	}
	n.ran = sim.New(sim.Config{Clock: n, Report: func(err error) { n.fault = cmp.Or(n.fault, err) }})

	sgw := gateway.ConfigOf(config)
	sgw.Reserved, sgw.Clock, sgw.S11 = run.scenario.sims.StaticAddresses(), n, s11.Config{RestartCounter: 1, FirstSequence: 1}
	control, user := n.listen(nodeSGW, sgw.Listen, flow.GTPv2), n.listen(nodeSGW, sgw.UserPlane, flow.GTPU)
	var err error
	if run.gateway, err = gateway.New(sgw, gateway.Links{Control: control, User: user}); err != nil {
		return nil, err
	}
	control.receive, user.receive = run.gateway.ReceiveControl, run.gateway.ReceiveUser

	control, user = n.listen(nodeMME, config.S11.Listen, flow.GTPv2), n.listen(nodeMME, config.S11.UserPlane, flow.GTPU)
	random := rand.NewChaCha8([32]byte{})
	deps := mme.Deps{
		Settings: config, Clock: n, Random: random, Log: log, Metrics: prometheus.NewRegistry(),
		HSS: hss.New(run.scenario.sims, hss.InMemory, random), S11: control, S11U: user, RestartCounter: 1,
	}
	if config.SGs.Enabled() {
		run.vlr, deps.VLR = n.newVLR()
	}
	if config.S102.Enabled() {
		run.iws, deps.IWS = n.newIWS(&config.S102)
	}
	n.mme = mme.New(deps)
	control.receive, user.receive = n.mme.ReceiveS11, n.mme.ReceiveS11U
	if run.vlr != nil {
		n.mme.VLRChanged(true)
	}
	return n, n.do(func() {})
}

// Every delivers what a timer sends before time moves on.
func (n *memory) Every(period time.Duration, f func()) (stop func()) {
	return n.Fake.Every(period, func() {
		f()
		n.deliver()
	})
}

func (n *memory) post(m flow.Message, from, to flow.Node, receive func([]byte)) {
	m.Time, m.From, m.To = n.Now(), from, to
	n.recorder.add(m)
	n.queue = append(n.queue, func() { receive(slices.Clone(m.Data)) })
}

func (n *memory) deliver() {
	for delivered := 0; len(n.queue) > 0 && n.fault == nil; delivered++ {
		if delivered == maxMessages {
			n.fault = errors.New("the messages never end")
		}
		next := n.queue[0]
		n.queue = n.queue[1:]
		next()
	}
}

func (n *memory) do(f func()) error {
	f()
	n.deliver()
	return n.fault
}

func (n *memory) settle(ctx context.Context, _ func() bool) error { return cmp.Or(n.fault, ctx.Err()) }

func (n *memory) pass(ctx context.Context, d time.Duration) error {
	for ; d > 0 && n.fault == nil && ctx.Err() == nil; d -= time.Minute {
		n.Advance(min(d, time.Minute))
	}
	return cmp.Or(n.fault, ctx.Err())
}

func (n *memory) tick() time.Duration { return clock.Resolution }

// close has nothing to release: the timers stop with their clock.
func (n *memory) close() {}

func (n *memory) addCell(_ context.Context, c sim.Cell) (*sim.ENB, error) {
	c.Addr = netip.AddrFrom4([4]byte{127, 1, 0, byte(c.ID)})
	user := n.listen(c.Name, netip.AddrPortFrom(c.Addr, gtpu.Port), flow.GTPU)
	enb := n.ran.NewENB(c, user)
	user.receive = enb.ReceiveUser

	read := func(d nas.Direction) func([]byte) flow.Message {
		return func(pdu []byte) flow.Message { return flow.S1AP(enb, d, pdu) }
	}
	association := n.mme.Connect(&pipe{n, n.node, user.node, read(nas.Downlink), enb.Receive})
	enb.Connect(&pipe{n, user.node, n.node, read(nas.Uplink), association.Receive})
	if err := n.do(func() { enb.SetUp() }); err != nil || enb.MME != nil {
		return enb, err
	}
	return nil, fmt.Errorf("the MME refuses %s: %s", enb, enb.Refusal)
}

// pipe is one direction of an SCTP association.
type pipe struct {
	network  *memory
	from, to flow.Node
	read     func([]byte) flow.Message
	receive  func(sctp.Message)
}

func (p *pipe) Send(m sctp.Message) error {
	p.network.post(p.read(m.Data), p.from, p.to, func(data []byte) {
		m.Data = data
		p.receive(m)
	})
	return nil
}

func (p *pipe) Streams() int               { return 4 }
func (p *pipe) RemoteAddr() netip.AddrPort { return netip.AddrPortFrom(p.to.Addr, s1ap.Port) }

func (p *pipe) Close() error {
	p.network.fault = cmp.Or(p.network.fault, fmt.Errorf("%s has closed its association with %s", p.from.Name, p.to.Name))
	return nil
}

// socket is a UDP socket.
type socket struct {
	network *memory
	node    flow.Node
	addr    netip.AddrPort
	read    func([]byte) flow.Message
	receive func(datagram []byte, from netip.AddrPort)
}

func (n *memory) listen(name string, addr netip.AddrPort, read func([]byte) flow.Message) *socket {
	n.sockets[addr] = &socket{network: n, node: flow.Node{Name: name, Addr: addr.Addr()}, addr: addr, read: read}
	return n.sockets[addr]
}

// WriteToUDPAddrPort loses a datagram for an address at which nobody listens.
func (s *socket) WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error) {
	if peer := s.network.sockets[to]; peer != nil {
		s.network.post(s.read(datagram), s.node, peer.node, func(data []byte) { peer.receive(data, s.addr) })
	}
	return len(datagram), nil
}
