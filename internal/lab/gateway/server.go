package gateway

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"os"
	"sync"

	"go.uber.org/zap"

	"reveille/internal/datagram"
	"reveille/internal/settings"
)

// Server is a Gateway on UDP sockets, and perhaps a TUN device.
type Server struct {
	*Gateway
	control *datagram.Socket
	user    *net.UDPConn
	device  *os.File
	readers sync.WaitGroup
}

// Open binds the sockets, makes the TUN device if config says so, and serves
// them until Close.
func Open(config Config) (*Server, error) {
	config = config.withDefaults()
	if err := config.check(); err != nil {
		return nil, err
	}
	s := new(Server)
	links, err := s.openLinks(&config)
	if err == nil {
		s.Gateway, err = New(config, links)
	}
	if err != nil {
		s.closeLinks()
		return nil, err
	}
	s.serve("S11", func() error { return s.control.ReadLoop(s.ReceiveControl) })
	s.serve("GTP-U", func() error { return datagram.ReadLoop(s.user, s.ReceiveUser) })
	if s.device != nil {
		s.serve(config.TUNName, s.readDevice)
	}
	return s, nil
}

// Device is the name of the TUN device, or "" if there is none.
func (s *Server) Device() string {
	if s.device == nil {
		return ""
	}
	return s.config.TUNName
}

// Close stops the gateway, and removes its TUN device.
func (s *Server) Close() {
	s.Gateway.Close()
	s.closeLinks()
	s.readers.Wait()
}

// openLinks writes the ports that it got into config.
func (s *Server) openLinks(config *Config) (links Links, err error) {
	control, err := listen(&config.Listen)
	if err == nil {
		s.control, err = datagram.New(control, new(datagram.Batch))
	}
	if err != nil {
		return links, fmt.Errorf("gateway S11: %w", err)
	}
	if s.user, err = listen(&config.UserPlane); err != nil {
		return links, fmt.Errorf("gateway user plane: %w", err)
	}
	links = Links{Control: s.control, User: s.user}
	if config.TUN == settings.TUNOff {
		return links, nil
	}
	switch s.device, err = openTUN(*config); {
	case err == nil:
		links.Network = s.device
	case config.TUN == settings.TUNOn:
		return links, fmt.Errorf("gateway TUN device %s: %w", config.TUNName, err)
	default:
		config.Logger.Info("no TUN device: UEs can ping the gateway and reach each other, but nothing else", zap.Error(err))
	}
	return links, nil
}

func listen(addr *netip.AddrPort) (*net.UDPConn, error) {
	conn, err := datagram.Listen(*addr)
	if err == nil {
		*addr = netip.AddrPortFrom(addr.Addr(), conn.LocalAddr().(*net.UDPAddr).AddrPort().Port())
	}
	return conn, err
}

func (s *Server) closeLinks() {
	if s.control != nil {
		s.control.Close()
	}
	if s.user != nil {
		s.user.Close()
	}
	if s.device != nil {
		s.device.Close()
	}
}

func (s *Server) serve(link string, read func() error) {
	s.readers.Go(func() {
		if err := read(); err != nil {
			s.config.Logger.Error("the gateway can no longer read a link", zap.String("link", link), zap.Error(err))
		}
	})
}

func (s *Server) readDevice() error {
	buffer := make([]byte, 1<<16)
	for {
		n, err := s.device.Read(buffer)
		if errors.Is(err, os.ErrClosed) {
			return nil
		}
		if err != nil {
			return err
		}
		_ = s.Downlink(buffer[:n]) // Stats counts what is dropped
	}
}
