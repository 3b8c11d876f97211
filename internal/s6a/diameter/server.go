package diameter

import (
	"net/netip"
	"sync"
	"time"

	"go.uber.org/zap"
)

// Server is a Node that takes a connection from any peer.
type Server struct {
	*Node
	listener  *Listener
	accepting sync.WaitGroup
}

// Serve gives the node whatever connects to the listener, until Close.
func (n *Node) Serve(listener *Listener) *Server {
	s := &Server{Node: n, listener: listener}
	s.accepting.Go(s.accept)
	return s
}

// accept outlasts errors that pass, such as a want of descriptors.
func (s *Server) accept() {
	for {
		switch conn, err := s.listener.Accept(); {
		case err == nil:
			s.Accept(conn)
		case s.closed():
			return
		default:
			s.config.Logger.Warn("A Diameter connection could not be accepted", zap.Error(err))
			select {
			case <-time.After(lastPause):
			case <-s.closing.Done():
			}
		}
	}
}

// Addr is where the server listens.
func (s *Server) Addr() netip.AddrPort { return s.listener.Addr }

// Close closes the node and the listener.
func (s *Server) Close() {
	s.Node.Close()
	_ = s.listener.Close()
	s.accepting.Wait()
}
