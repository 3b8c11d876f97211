// Package hssd puts the built-in HSS on Diameter, for tests and labs. It serves
// any peer that connects, and remembers each UE's MME only while it runs.
//
// The methods that send a request wait for the MME's answer.
package hssd

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"sync"
	"time"

	"go.uber.org/zap"

	"reveille/internal/lte"
	"reveille/internal/s6a/diameter"
	"reveille/internal/sctp"
	"reveille/internal/subscription"
)

// HSS makes the answers. *hss.HSS is one. A subscription has at least one APN.
type HSS interface {
	Authenticate(subscription.VectorRequest, func(subscription.Vector, error))
	UpdateLocation(subscription.LocationUpdate, func(*subscription.Subscription, error))
}

// Config describes a Server. It needs only Listen.
type Config struct {
	// Listen may have port 0, for any that is free.
	Listen netip.AddrPort
	// SCTP, if set, is the kind of SCTP to use instead of TCP.
	SCTP sctp.Transport
	// Realm is localdomain unless set. The host is hss.localdomain.
	Realm string
	// Notified, if set, hears of each Notify that is accepted. It must not block.
	Notified func(subscription.Notification)
	// Tap, if set, sees every message, keys included.
	Tap    diameter.Tap
	Logger *zap.Logger
}

// Server is safe for concurrent use.
type Server struct {
	hss      HSS
	notified func(subscription.Notification)
	node     *diameter.Node
	server   *diameter.Server
	greeted  chan struct{} // closed once an MME has been answered

	mu sync.Mutex
	// serving is bounded by the HSS's subscribers.
	serving map[lte.IMSI]registration
}

// registration is the way to a UE's MME, and the default APN that it was told.
type registration struct {
	diameter.Route
	defaultAPN subscription.ContextID
}

// Listen serves hss until Close.
func Listen(hss HSS, c Config) (*Server, error) {
	listener, err := diameter.Transport{SCTP: c.SCTP}.Listen(c.Listen)
	if err != nil {
		return nil, fmt.Errorf("the lab HSS: %w", err)
	}
	s := &Server{hss: hss, notified: c.Notified, greeted: make(chan struct{}), serving: map[lte.IMSI]registration{}}
	greet := sync.OnceFunc(func() { close(s.greeted) })
	s.node = diameter.NewNode(diameter.Config{
		Identity: diameter.Identity{Host: "hss.localdomain", Realm: cmp.Or(c.Realm, "localdomain")},
		Serve:    s.serve,
		Logger:   c.Logger,
		Tap: func(d diameter.Direction, peer netip.AddrPort, message []byte) {
			if d == diameter.Sent {
				greet()
			}
			if c.Tap != nil {
				c.Tap(d, peer, message)
			}
		},
	})
	s.server = s.node.Serve(listener)
	return s, nil
}

// Addr is where the server listens.
func (s *Server) Addr() netip.AddrPort { return s.server.Addr() }

// patience is twice the usual wait between a Diameter node's attempts to connect (RFC 6733 12).
const patience = time.Minute

// AwaitMME returns once an MME has, at some time, connected.
func (s *Server) AwaitMME(ctx context.Context) error {
	select {
	case <-s.greeted:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(patience):
		return fmt.Errorf("no MME has connected to the HSS at %s in %v; make that its S6a peer", s.Addr(), patience)
	}
}

// Close disconnects every peer.
func (s *Server) Close() { s.server.Close() }

// MME names the MME that serves a UE, or is empty.
func (s *Server) MME(imsi lte.IMSI) string { return s.route(imsi).To.Host }

func (s *Server) route(imsi lte.IMSI) diameter.Route {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.serving[imsi].Route
}
