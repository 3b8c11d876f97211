package s6a

import (
	"cmp"
	"errors"
	"net/netip"
	"time"

	"go.uber.org/zap"

	"reveille/internal/s6a/diameter"
	"reveille/internal/sctp"
	"reveille/internal/subscription"
)

// Config describes a Client. It needs Peer, OriginHost and OriginRealm.
type Config struct {
	// Peer is an HSS or a relay. SecondPeer, if set, stands in for it.
	Peer, SecondPeer netip.AddrPort
	// SCTP, if set, is the kind of SCTP to use instead of TCP.
	SCTP sctp.Transport

	OriginHost, OriginRealm string
	// DestinationRealm is OriginRealm unless set.
	DestinationRealm string
	// DestinationHost, if set, is the only HSS that may answer.
	DestinationHost string

	// Timeout is how long a request may take, failover included: 4 s.
	Timeout time.Duration
	// Watchdog is how long a peer may be silent before it is probed: 30 s.
	Watchdog time.Duration
	// MaxPending bounds the requests that await an answer: 16,384.
	MaxPending int
	// MaxNesting bounds the levels of AVPs in a peer's message: 16.
	MaxNesting int
	// Causes overrides TS 29.272 annex A.
	Causes map[subscription.ResultCode]subscription.EMMCause

	// Tap, if set, sees every message, keys and all: see message.WithoutKeys.
	Tap    diameter.Tap
	Logger *zap.Logger
}

func (c Config) check() error {
	switch {
	case !c.Peer.IsValid():
		return errors.New("S6a needs the address of a peer")
	case c.OriginHost == "" || c.OriginRealm == "":
		return errors.New("S6a needs an origin host and an origin realm")
	case c.Timeout < 0 || c.Watchdog < 0 || c.MaxPending < 0:
		return errors.New("S6a's timeout, watchdog and limit cannot be negative")
	}
	return nil
}

func (c Config) route() diameter.Route {
	return diameter.Route{To: diameter.Identity{Host: c.DestinationHost, Realm: cmp.Or(c.DestinationRealm, c.OriginRealm)}}
}
