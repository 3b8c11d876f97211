package main

import (
	"net/netip"

	"reveille/internal/daemon"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/sim/load"
	"reveille/internal/sim/loopback"
)

var anyLocalPort = netip.AddrPortFrom(loopback.Localhost, 0)

// placeOwnMME keeps a run without --mme on loopback, and out of any daemon's way.
func placeOwnMME(c *load.Config) error {
	free, err := loopback.FreePorts(loopback.Localhost)
	c.MMEs, c.Transport = free, sctp.UDP
	c.Local, c.SGW, c.HSS = netip.Addr{}, anyLocalPort, anyLocalPort
	return err
}

// startOwnMME runs a daemon for the crowd in this process.
func startOwnMME(c load.Config, crowd *load.Crowd) (stop func(), err error) {
	config := settings.Default()
	config.MME.PLMN, config.MME.TACs = c.PLMN, c.TACs
	config.Limits.UEs, config.Limits.ENBs = 2*c.UEs, c.ENBs
	config.S1AP.Listen, config.S1AP.Transport = c.MMEs[0], c.Transport
	config.S11.Listen, config.S11.UserPlane, config.HTTP.Listen = anyLocalPort, anyLocalPort, anyLocalPort
	config.S11.Advertise, config.S11.SGW, config.S6a.Peer = anyLocalPort.Addr(), crowd.SGWAddr(), crowd.HSSAddr()
	_, stop, err = loopback.Start(config, daemon.Options{})
	return stop, err
}
