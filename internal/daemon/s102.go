package daemon

import (
	"fmt"
	"math/rand/v2"
	"net"
	"net/netip"

	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/datagram"
	"reveille/internal/lab/iws"
	"reveille/internal/mme"
	"reveille/internal/s102"
)

// s102Side is the MME's S102 socket, and the built-in IWS if there is one.
type s102Side struct {
	conn    *net.UDPConn // nil without an IWS
	peer    netip.AddrPort
	tap     func(sent bool, peer netip.AddrPort, datagram []byte)
	builtIn *iws.IWS
}

// IWS is the built-in IWS, or nil.
func (d *Daemon) IWS() *iws.IWS { return d.s102.builtIn }

// open returns the way to the IWS, for an MME that is yet to be made.
func (s *s102Side) open(d *Daemon) (_ mme.IWS, err error) {
	c := &d.config.S102
	if !c.Enabled() {
		return mme.IWS{}, nil
	}
	if s.conn, err = datagram.Listen(c.Listen); err != nil {
		return mme.IWS{}, fmt.Errorf("s102.listen: %w", err)
	}
	d.onClose(func() { _ = s.conn.Close() })
	if s.peer, s.tap = c.IWS, d.options.TapS102; c.BuiltIn {
		err = s.startIWS(d)
	}
	return mme.IWS{Socket: s, Addr: s.peer}, err
}

// startIWS takes any port beside the MME's, and listens to the MME alone.
func (s *s102Side) startIWS(d *Daemon) error {
	c := &d.config.S102
	host := c.Listen.Addr()
	if host == netip.IPv4Unspecified() {
		host = netip.AddrFrom4([4]byte{127, 0, 0, 1})
	} else if host.IsUnspecified() {
		host = netip.IPv6Loopback()
	}
	conn, err := datagram.Listen(netip.AddrPortFrom(host, 0))
	if err != nil {
		return fmt.Errorf("the built-in IWS (s102.builtin): %w", err)
	}
	s.peer = netip.AddrPortFrom(host, conn.LocalAddr().(*net.UDPAddr).AddrPort().Port())
	s.builtIn = iws.New(s102.Config{
		Clock: clock.System{}, Timeout: c.Timeout, Retries: c.Retries, Peer: host, FirstCorrelation: rand.N(^s102.Correlation(0)),
	}, conn)
	d.onClose(func() {
		s.builtIn.Close()
		_ = conn.Close()
	})
	d.serve("the built-in IWS", func() error { return datagram.ReadLoop(conn, s.builtIn.Receive) })
	d.log.Info("the built-in IWS is ready; it has no 1x network behind it", zap.Stringer("address", s.peer))
	return nil
}

// serve feeds the MME, now that there is one.
func (s *s102Side) serve(d *Daemon) {
	if s.conn == nil {
		return
	}
	d.serve("S102", func() error {
		return datagram.ReadLoop(s.conn, func(packet []byte, from netip.AddrPort) {
			if s.tap != nil {
				s.tap(false, from, packet)
			}
			d.mme.ReceiveS102(packet, from)
		})
	})
}

func (s *s102Side) WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error) {
	if s.tap != nil {
		s.tap(true, to, datagram)
	}
	return s.conn.WriteToUDPAddrPort(datagram, to)
}
