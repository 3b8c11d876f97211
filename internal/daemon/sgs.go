package daemon

import (
	"fmt"
	"net/netip"

	"reveille/internal/clock"
	"reveille/internal/lab/vlr"
	"reveille/internal/sctp"
	"reveille/internal/sgs"
)

// anyLoopbackPort is for a built-in neighbour that only the MME needs to find.
var anyLoopbackPort = netip.MustParseAddrPort("127.0.0.1:0")

// VLR is the built-in VLR, or nil.
func (d *Daemon) VLR() *vlr.VLR { return d.vlr }

// prepareSGs makes the link, which connects once the MME is there to hear it.
func (d *Daemon) prepareSGs() error {
	c := &d.config.SGs
	if !c.Enabled() {
		return nil
	}
	config := sgs.Config{VLR: c.VLR, Transport: c.Transport, Log: d.log, Tap: d.tapSGs}
	if c.BuiltIn {
		server, err := vlr.Open(sctp.UDP, anyLoopbackPort, vlr.Config{Clock: clock.System{}, Limit: d.config.Limits.UEs})
		if err != nil {
			return fmt.Errorf("sgs.builtin: %w", err)
		}
		d.onClose(server.Close)
		d.vlr, config.VLR, config.Transport = server.VLR, server.Addr(), sctp.UDP
	}
	d.sgs = sgs.New(config)
	d.exportSGs()
	return nil
}
