package demo

import (
	"fmt"
	"net"
	"net/netip"
	"os"
	"path/filepath"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/settings"
	"reveille/internal/sim/loopback"
)

// The demo's SIMs. Their keys are public, and serve nowhere else.
const sims = 20

var (
	firstIMSI   = lte.MustIMSI("001010000000001")
	credentials = aka.Credentials{K: lte.Key128([]byte("the demo's K....")), OPc: lte.Key128([]byte("the demo's OPc.."))}
)

// configure returns the default settings and the eNodeB's GTP-U port, all moved
// out of any daemon's way.
func configure(dir string, at loopback.Hosts, usualHTTP bool) (_ *settings.Config, enbPort uint16, _ error) {
	c := settings.Default()
	c.Trace.All = true
	enbPort, err := at.Place(c)
	if err != nil {
		return nil, 0, err
	}
	if !usualHTTP || !canListen(c.HTTP.Listen) {
		c.HTTP.Listen = netip.AddrPortFrom(loopback.Localhost, 0)
	}
	c.Store.Dir, c.Subscribers.File = filepath.Join(dir, "state"), filepath.Join(dir, "subscribers.yaml")
	list := fmt.Sprintf("subscribers: [{imsi: %q, count: %d, k: %x, opc: %x}]\n", firstIMSI, sims, credentials.K[:], credentials.OPc[:])
	return c, enbPort, os.WriteFile(c.Subscribers.File, []byte(list), 0o600)
}

func canListen(addr netip.AddrPort) bool {
	listener, err := net.Listen("tcp", addr.String())
	return err == nil && listener.Close() == nil
}
