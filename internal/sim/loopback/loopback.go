// Package loopback runs a daemon for the simulator on this host, out of any other's way.
package loopback

import (
	"math/rand/v2"
	"net"
	"net/netip"
	"os"

	"reveille/internal/daemon"
	"reveille/internal/sctp"
	"reveille/internal/settings"
)

// Localhost is the one loopback address that every system has.
var Localhost = netip.AddrFrom4([4]byte{127, 0, 0, 1})

// Hosts is each node's address. Further eNodeBs can have those that follow the first.
type Hosts struct{ MME, Gateway, ENB netip.Addr }

// ChooseHosts picks a corner of 127.0.0.0/8 that nothing else uses. Where there is
// only Localhost, as on macOS, the nodes share it and there can be one eNodeB.
func ChooseHosts() Hosts {
	mme := netip.AddrFrom4([4]byte{127, byte(64 + rand.N(128)), byte(rand.N(256)), 1})
	if _, err := FreePorts(mme); err != nil {
		return Hosts{Localhost, Localhost, Localhost}
	}
	return Hosts{mme, mme.Next(), mme.Next().Next()}
}

// Place moves the UDP sockets of the MME and its gateway to free ports at the hosts,
// and returns one for the eNodeBs' GTP-U.
func (h Hosts) Place(c *settings.Config) (enbPort uint16, err error) {
	free, err := FreePorts(h.MME, h.MME, h.MME, h.Gateway, h.Gateway, h.ENB)
	if err != nil {
		return 0, err
	}
	c.S1AP.Listen, c.S1AP.Transport = free[0], sctp.UDP
	c.S11.Listen, c.S11.UserPlane, c.S11.Advertise = free[1], free[2], h.MME
	c.Gateway.Listen, c.Gateway.UserPlane, c.Gateway.TUN = free[3], free[4], settings.TUNOff
	c.S102.Listen = netip.AddrPortFrom(h.MME, 0)
	return free[5].Port(), nil
}

// FreePorts finds an unused UDP port at each address, all of them different.
func FreePorts(addrs ...netip.Addr) ([]netip.AddrPort, error) {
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

// Start runs a daemon whose state lasts only until stop.
func Start(c *settings.Config, o daemon.Options) (d *daemon.Daemon, stop func(), err error) {
	if c.Store.Dir, err = os.MkdirTemp("", "reveille-sim-"); err != nil {
		return nil, nil, err
	}
	if d, err = daemon.Start(c, o); err != nil {
		_ = os.RemoveAll(c.Store.Dir)
		return nil, nil, err
	}
	return d, func() {
		d.Close()
		_ = os.RemoveAll(c.Store.Dir)
	}, nil
}
