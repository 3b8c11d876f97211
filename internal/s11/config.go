package s11

import (
	"cmp"
	"math/rand/v2"
	"net/netip"
	"time"

	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/s11/gtpv2"
)

// Port is where GTPv2-C requests go (TS 29.274 4.2.2.2).
const Port = 2123

// What a zero field of Config stands for.
const (
	DefaultT3            = 2 * time.Second
	DefaultN3            = 3
	DefaultEchoInterval  = time.Minute
	DefaultMaxPending    = 1 << 16
	DefaultMaxRemembered = 1 << 16
)

// Config tunes an Endpoint. The zero value works.
type Config struct {
	// T3 is the wait for an answer, and N3 how often a request is then sent
	// again. A negative N3 means never.
	T3 time.Duration
	N3 int
	// EchoInterval is the time between Echo Requests to a supervised peer.
	EchoInterval time.Duration
	// RestartCounter must change when this node has lost its sessions.
	RestartCounter uint8
	// Features are announced in Echo.
	Features gtpv2.Features
	// FirstSequence numbers the first request. Zero picks at random, so that
	// a peer does not take a restarted node's requests for duplicates.
	FirstSequence gtpv2.Sequence

	// MaxPending bounds the requests that await an answer.
	MaxPending int
	// MaxRemembered bounds the peers' requests that are kept to recognise
	// their duplicates. Past it, the oldest is forgotten early.
	MaxRemembered int

	// Allow, if set, says which peers may send anything other than answers and Echo.
	Allow func(peer netip.Addr) bool
	// Tap, if set, sees every datagram. It runs on the sender's or receiver's
	// goroutine, under whatever locks that holds, and must not keep packet.
	Tap func(d Direction, peer netip.AddrPort, packet []byte)

	Clock  clock.Clock
	Logger *zap.Logger
}

// Direction is which way a tapped datagram went.
type Direction uint8

// The directions.
const (
	Received Direction = iota
	Sent
)

func (c Config) withDefaults() Config {
	c.T3 = cmp.Or(c.T3, DefaultT3)
	c.N3 = max(cmp.Or(c.N3, DefaultN3), 0)
	c.EchoInterval = cmp.Or(c.EchoInterval, DefaultEchoInterval)
	c.FirstSequence = cmp.Or(c.FirstSequence, gtpv2.Sequence(rand.Uint32()))
	c.MaxPending = cmp.Or(c.MaxPending, DefaultMaxPending)
	c.MaxRemembered = cmp.Or(c.MaxRemembered, DefaultMaxRemembered)
	if c.Clock == nil {
		c.Clock = clock.System{}
	}
	if c.Logger == nil {
		c.Logger = zap.NewNop()
	}
	return c
}

// patience is how long a peer may go on repeating a message. Its timers are
// unknown, so this allows for slower ones than ours.
func (c Config) patience() time.Duration {
	return max(30*time.Second, 2*c.T3*time.Duration(c.N3+1))
}
