package gateway_test

import (
	"errors"
	"net"
	"net/netip"
	"syscall"
	"testing"
	"time"

	"go.uber.org/goleak"

	"reveille/internal/datagram"
	"reveille/internal/gtpu"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/settings"
)

// live is a gateway on loopback with one connected UE, and the sockets of its
// MME and eNodeB.
type live struct {
	*gateway.Server
	t        *testing.T
	mme, enb *net.UDPConn
	session  *gtpv2.CreateSessionResponse
}

func socket(t *testing.T, on netip.AddrPort) (*net.UDPConn, netip.AddrPort) {
	t.Helper()
	conn, err := datagram.Listen(on)
	same(t, err, nil)
	t.Cleanup(func() { conn.Close() })
	return conn, conn.LocalAddr().(*net.UDPAddr).AddrPort()
}

var anyPort = addrPort("127.0.0.1:0")

func liveConfig(mode settings.TUNMode) gateway.Config {
	config := labConfig()
	config.Listen, config.UserPlane, config.TUN = anyPort, anyPort, mode
	return config
}

func goLive(t *testing.T, config gateway.Config) *live {
	t.Helper()
	l := &live{t: t}
	var enbAddr netip.AddrPort
	l.mme, _ = socket(t, netip.AddrPortFrom(config.Listen.Addr(), 0))
	l.enb, enbAddr = socket(t, netip.AddrPortFrom(config.UserPlane.Addr(), 0))
	config.ENodeBPort = enbAddr.Port()
	var err error
	l.Server, err = gateway.Open(config)
	same(t, err, nil)
	t.Cleanup(l.Close)
	l.session, _ = decode[*gtpv2.CreateSessionResponse](t, l.ask(0, sessionRequest(alice, 5)))
	l.ask(l.session.Sender.TEID, modifyRequest(enbAddr, 5))
	return l
}

func (l *live) read(conn *net.UDPConn) []byte {
	l.t.Helper()
	buffer := make([]byte, 2048)
	same(l.t, conn.SetReadDeadline(time.Now().Add(30*time.Second)), nil)
	n, err := conn.Read(buffer)
	same(l.t, err, nil)
	return buffer[:n]
}

func (l *live) ask(teid lte.TEID, m gtpv2.Message) []byte {
	l.t.Helper()
	_, err := l.mme.WriteToUDPAddrPort(encode(l.t, gtpv2.Header{TEID: teid}, m), l.ControlAddr())
	same(l.t, err, nil)
	return l.read(l.mme)
}

func (l *live) expectPingAnswered(from, to netip.Addr) {
	l.t.Helper()
	_, err := l.enb.WriteToUDPAddrPort(gtpu.AppendGPDU(nil, l.session.Bearers[0].SGW.TEID, ping(from, to)), l.UserAddr())
	same(l.t, err, nil)
	m, _ := gtpu.Parse(l.read(l.enb))
	ip, _ := packet.Parse(m.Payload)
	if e, _ := ip.Echo(); !e.Reply || ip.Src != to {
		l.t.Errorf("got %+v", ip)
	}
}

func TestServerOnLoopback(t *testing.T) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	l := goLive(t, liveConfig(settings.TUNOff))
	l.expectPingAnswered(l.session.Address.IPv4, l.Address().IPv4)
	same(t, l.Device(), "")
	l.Close()
}

func TestFailedOpenHoldsNoPort(t *testing.T) {
	config := liveConfig(settings.TUNOff)
	free, control := socket(t, anyPort)
	_, taken := socket(t, anyPort)
	free.Close()
	config.Listen, config.UserPlane = control, taken
	_, err := gateway.Open(config)
	same(t, errors.Is(err, syscall.EADDRINUSE), true)
	socket(t, control)
}
