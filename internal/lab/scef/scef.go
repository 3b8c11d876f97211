// Package scef is as much of an SCEF as tests need: it takes reports of
// monitoring events over T6a (TS 29.128 5.2), from any peer that connects.
package scef

import (
	"fmt"
	"net/netip"

	"reveille/internal/s6a/diameter"
	"reveille/internal/s6a/message"
	"reveille/internal/subscription"
)

// Config describes a Server. It needs Listen and Take.
type Config struct {
	// Listen may have port 0, for any that is free.
	Listen    netip.AddrPort
	Transport diameter.Transport
	// Take is given each report, and must not block. A *subscription.Refusal from
	// it is the answer's result.
	Take func(subscription.Report) error
	Tap  diameter.Tap
}

// Server is safe for concurrent use.
type Server struct {
	take   func(subscription.Report) error
	server *diameter.Server
}

// Listen serves until Close.
func Listen(c Config) (*Server, error) {
	listener, err := c.Transport.Listen(c.Listen)
	if err != nil {
		return nil, fmt.Errorf("the lab SCEF: %w", err)
	}
	s := &Server{take: c.Take}
	s.server = diameter.NewNode(diameter.Config{
		Identity:     diameter.Identity{Host: "scef.localdomain", Realm: "localdomain"},
		Applications: []diameter.Application{diameter.T6a},
		Serve:        s.serve,
		Tap:          c.Tap,
	}).Serve(listener)
	return s, nil
}

// Addr is where the server listens.
func (s *Server) Addr() netip.AddrPort { return s.server.Addr() }

// Close disconnects every peer.
func (s *Server) Close() { s.server.Close() }

func (s *Server) serve(in *diameter.Incoming) {
	if in.Command() != message.ReportingInformation {
		in.Reply(diameter.Result{Code: diameter.CommandUnsupported})
		return
	}
	r := in.Read()
	if report := message.ReadRIR(r); r.Err() == nil {
		message.Reply(in, s.take(report))
	} else {
		in.Refuse(r.Err())
	}
}
