package diameter

import (
	"cmp"
	"context"
	"math/rand/v2"
	"net/netip"
	"sync"
	"time"

	"go.uber.org/zap"
)

// What a zero field of Config stands for.
const (
	DefaultTimeout    = 4 * time.Second
	DefaultWatchdog   = 30 * time.Second // RFC 3539 3.4.1
	DefaultMaxPending = 1 << 14
	DefaultMaxNesting = 16
)

// Config describes a Node.
type Config struct {
	Identity Identity
	// Applications are those that the node offers: S6a, unless set. A peer must
	// offer the first, or relay.
	Applications []Application
	// Serve is given each of their requests for this node, and must see that it
	// is answered once, now or later.
	Serve func(*Incoming)

	// Timeout is how long a request may take, failover included.
	Timeout time.Duration
	// Watchdog is how long a peer may be silent before it is probed.
	Watchdog time.Duration
	// MaxPending bounds the requests that await an answer.
	MaxPending int
	// MaxNesting bounds the levels of AVPs in a peer's message.
	MaxNesting int

	Tap    Tap
	Logger *zap.Logger
}

// Tap sees every message, from several goroutines. It must not block, nor
// change or keep message.
type Tap func(d Direction, peer netip.AddrPort, message []byte)

// Direction is which way a tapped message went.
type Direction uint8

// The directions.
const (
	Received Direction = iota
	Sent
)

// Node is one Diameter identity and its connections. It is safe for concurrent use.
type Node struct {
	config  Config
	started uint32 // in seconds: the Origin-State-Id
	closing context.Context
	close   context.CancelFunc
	busy    sync.WaitGroup // goroutines, and requests whose callback has yet to return

	mu       sync.Mutex
	peers    []*peer // those that we dial, the preferred first
	links    []*link
	accepted int
	pending  map[uint32]*request // by Hop-by-Hop Identifier
	serial   uint64              // numbers requests and their sessions
	count    Counters
}

// NewNode returns a node with no connections: see Connect and Accept.
func NewNode(c Config) *Node {
	c.Timeout = cmp.Or(c.Timeout, DefaultTimeout)
	c.Watchdog = cmp.Or(c.Watchdog, DefaultWatchdog)
	c.MaxPending = cmp.Or(c.MaxPending, DefaultMaxPending)
	c.MaxNesting = cmp.Or(c.MaxNesting, DefaultMaxNesting)
	c.Logger = cmp.Or(c.Logger, zap.NewNop())
	if len(c.Applications) == 0 {
		c.Applications = []Application{S6a}
	}
	if c.Tap == nil {
		c.Tap = func(Direction, netip.AddrPort, []byte) {}
	}
	n := &Node{config: c, started: uint32(time.Now().Unix()), pending: map[uint32]*request{}}
	// Identifiers must not repeat those from before a restart (RFC 6733 3 and 8.8).
	n.serial = uint64(n.started)<<32 | uint64(n.started<<20|rand.Uint32N(1<<20))
	n.closing, n.close = context.WithCancel(context.Background())
	return n
}

// Close fails the waiting requests and takes leave of each peer, which takes at
// most a second. No callback runs after it returns, except to refuse a new request.
func (n *Node) Close() {
	n.mu.Lock()
	n.close()
	abandoned := n.inOrder()
	for _, r := range abandoned {
		n.remove(r)
	}
	for _, l := range n.links {
		l.disconnect()
	}
	n.mu.Unlock()
	for _, r := range abandoned {
		n.finish(r, nil, ErrClosed)
	}
	n.busy.Wait()
}

func (n *Node) closed() bool { return n.closing.Err() != nil }
