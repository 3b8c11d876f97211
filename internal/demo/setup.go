package demo

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"path/filepath"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/sctp"
	"reveille/internal/settings"
)

// The demo's SIMs. Their keys are public, and serve nowhere else.
const sims = 20

var (
	firstIMSI   = lte.MustIMSI("001010000000001")
	credentials = aka.Credentials{K: lte.Key128([]byte("the demo's K....")), OPc: lte.Key128([]byte("the demo's OPc.."))}

	localhost = netip.AddrFrom4([4]byte{127, 0, 0, 1})
)

// hosts is each node's address.
type hosts struct{ enb, mme, gateway netip.Addr }

// chooseHosts picks a corner of 127.0.0.0/8 that nothing else uses. On macOS,
// which has 127.0.0.1 alone, the nodes share that and differ in their ports.
func chooseHosts() hosts {
	a, b := byte(64+rand.N(128)), byte(rand.N(256))
	host := func(n byte) netip.Addr { return netip.AddrFrom4([4]byte{127, a, b, n}) }
	if _, err := freePorts(host(1)); err != nil {
		return hosts{localhost, localhost, localhost}
	}
	return hosts{host(1), host(2), host(3)}
}

// freePorts finds an unused UDP port at each address, all of them different.
func freePorts(addrs ...netip.Addr) ([]netip.AddrPort, error) {
	var free []netip.AddrPort
	for _, addr := range addrs {
		conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.AddrPortFrom(addr, 0)))
		if err != nil {
			return nil, err
		}
		defer conn.Close()
		free = append(free, netip.AddrPortFrom(addr, conn.LocalAddr().(*net.UDPAddr).AddrPort().Port()))
	}
	return free, nil
}

// configure returns the default settings and the eNodeB's GTP-U port, all moved
// out of any daemon's way.
func configure(dir string, at hosts, usualHTTP bool) (_ *settings.Config, enbPort uint16, _ error) {
	free, err := freePorts(at.mme, at.mme, at.mme, at.gateway, at.gateway, at.enb)
	if err != nil {
		return nil, 0, err
	}
	c := settings.Default()
	c.Trace.All = true
	c.S1AP.Listen, c.S1AP.Transport = free[0], sctp.UDP
	c.S11.Listen, c.S11.UserPlane, c.S11.Advertise = free[1], free[2], at.mme
	c.Gateway.Listen, c.Gateway.UserPlane, c.Gateway.TUN = free[3], free[4], settings.TUNOff
	if !usualHTTP || !canListen(c.HTTP.Listen) {
		c.HTTP.Listen = netip.AddrPortFrom(localhost, 0)
	}
	c.Store.Dir, c.Subscribers.File = filepath.Join(dir, "state"), filepath.Join(dir, "subscribers.yaml")
	list := fmt.Sprintf("subscribers: [{imsi: %q, count: %d, k: %x, opc: %x}]\n", firstIMSI, sims, credentials.K[:], credentials.OPc[:])
	return c, free[5].Port(), os.WriteFile(c.Subscribers.File, []byte(list), 0o600)
}

func canListen(addr netip.AddrPort) bool {
	listener, err := net.Listen("tcp", addr.String())
	return err == nil && listener.Close() == nil
}
