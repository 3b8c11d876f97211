package main

import (
	"net"
	"net/netip"
	"os"

	"reveille/internal/daemon"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/sim/load"
)

var anyLocalPort = netip.MustParseAddrPort("127.0.0.1:0")

// placeOwnMME keeps a run without --mme on loopback, and out of any daemon's way.
func placeOwnMME(c *load.Config) error {
	free, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(anyLocalPort))
	if err != nil {
		return err
	}
	c.MMEs, c.Transport = []netip.AddrPort{free.LocalAddr().(*net.UDPAddr).AddrPort()}, sctp.UDP
	c.Local, c.SGW, c.HSS = netip.Addr{}, anyLocalPort, anyLocalPort
	return free.Close()
}

// startOwnMME runs a daemon for the crowd in this process.
func startOwnMME(c load.Config, crowd *load.Crowd) (stop func(), err error) {
	config := settings.Default()
	config.MME.PLMN, config.MME.TACs = c.PLMN, c.TACs
	config.Limits.UEs, config.Limits.ENBs = 2*c.UEs, c.ENBs
	config.S1AP.Listen, config.S1AP.Transport = c.MMEs[0], c.Transport
	config.S11.Listen, config.S11.UserPlane, config.HTTP.Listen = anyLocalPort, anyLocalPort, anyLocalPort
	config.S11.Advertise, config.S11.SGW, config.S6a.Peer = anyLocalPort.Addr(), crowd.SGWAddr(), crowd.HSSAddr()
	if config.Store.Dir, err = os.MkdirTemp("", "reveille-load-"); err != nil {
		return nil, err
	}
	d, err := daemon.Start(config, daemon.Options{})
	if err != nil {
		_ = os.RemoveAll(config.Store.Dir)
		return nil, err
	}
	return func() {
		d.Close()
		_ = os.RemoveAll(config.Store.Dir)
	}, nil
}
