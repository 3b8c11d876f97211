package diameter

import (
	"net/netip"
	"sync"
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
	s.accepting.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			n.Accept(conn)
		}
	})
	return s
}

// Addr is where the server listens.
func (s *Server) Addr() netip.AddrPort { return s.listener.Addr }

// Close closes the node and the listener.
func (s *Server) Close() {
	s.Node.Close()
	_ = s.listener.Close()
	s.accepting.Wait()
}
