package sctp

import (
	"cmp"
	"fmt"
	"net/netip"
	"time"

	"reveille/internal/datagram"
)

// maxStreams is how many outbound streams we ask for.
const maxStreams = 32

// Options tunes a Listener or a Conn. The zero value is a good choice.
type Options struct {
	// MaxMessage is the largest message in either direction, in bytes: 128 KiB.
	MaxMessage int
	// SendQueue is how many bytes may wait for one peer: 4 MiB.
	SendQueue int
	// MaxHalfOpen bounds the associations that wait for Accept: 1024. Until
	// its last step, a handshake takes no memory.
	MaxHalfOpen int
	// Heartbeat is how often a peer is probed: 5 s. It is given up
	// after four probes without an answer.
	Heartbeat time.Duration
	// Linger is how long a graceful shutdown may take before it becomes an
	// abort: 2 s.
	Linger time.Duration
	// ExtraAddrs are further local addresses, for multi-homing. Only Kernel
	// can use them; the other transports refuse them.
	ExtraAddrs []netip.Addr
	// LocalAddr is where Dial sends from. The system chooses what is left zero.
	LocalAddr netip.AddrPort
	// Allow says from which addresses a Listener takes associations: all.
	Allow func(netip.Addr) bool
	// Batch is shared with the other sockets on which the handlers of Serve
	// send, and whose handlers send here. Without one, only replies are bundled.
	Batch *datagram.Batch
	// OnWait hears how long messages waited, each time that some of one
	// association's are about to be handed to Serve. It must be quick.
	OnWait func(time.Duration)
	// OnDrop hears of each packet or association that is refused or dropped.
	// It is called from any goroutine, Send's included, and must neither block
	// nor call this package.
	OnDrop func(Reason)
}

func (o Options) withDefaults() Options {
	o.MaxMessage = cmp.Or(o.MaxMessage, 128<<10)
	o.SendQueue = cmp.Or(o.SendQueue, 4<<20)
	o.MaxHalfOpen = cmp.Or(o.MaxHalfOpen, 1024)
	o.Heartbeat = cmp.Or(o.Heartbeat, 5*time.Second)
	o.Linger = cmp.Or(o.Linger, 2*time.Second)
	o.Batch = cmp.Or(o.Batch, new(datagram.Batch))
	if o.Allow == nil {
		o.Allow = func(netip.Addr) bool { return true }
	}
	if o.OnWait == nil {
		o.OnWait = func(time.Duration) {}
	}
	if o.OnDrop == nil {
		o.OnDrop = func(Reason) {}
	}
	return o
}

// check is Send's test of a message for an association with so many streams.
func (o *Options) check(m Message, streams int) error {
	switch {
	case len(m.Data) == 0 || len(m.Data) > o.MaxMessage:
		return fmt.Errorf("%w: %d bytes, outside 1 to %d", ErrBadMessage, len(m.Data), o.MaxMessage)
	case int(m.Stream) >= streams:
		return fmt.Errorf("%w: stream %d, of %d", ErrBadMessage, m.Stream, streams)
	}
	return nil
}

// Reason says why something was refused or dropped. It suits a metric label.
type Reason string

// Reasons for dropping a packet or a handshake. The kernel keeps its own
// count of these, in /proc/net/sctp/snmp.
const (
	BadChecksum     Reason = "bad_checksum"
	Malformed       Reason = "malformed"
	BadTag          Reason = "bad_tag"           // not the association's verification tag, or not our cookie
	OutOfTheBlue    Reason = "out_of_the_blue"   // belongs to no association
	Overrun         Reason = "overrun"           // arrived faster than its association could take it
	HalfOpenExpired Reason = "half_open_expired" // its cookie came back too late
)

// Reasons for dropping an association.
const (
	NotAllowed    Reason = "not_allowed"
	HalfOpenLimit Reason = "half_open_limit" // too many wait for Accept
	AcceptFailed  Reason = "accept_failed"   // descriptors have run out, or the owner has no room
	PeerStalled   Reason = "peer_stalled"
	PeerSilent    Reason = "peer_silent"
	PeerRestarted Reason = "peer_restarted"
	Oversized     Reason = "oversized"
)

// Reasons lists every Reason, so that metrics can be resolved once.
func Reasons() []Reason {
	return []Reason{
		BadChecksum, Malformed, BadTag, OutOfTheBlue, Overrun, HalfOpenLimit, HalfOpenExpired,
		NotAllowed, AcceptFailed, PeerStalled, PeerSilent, PeerRestarted, Oversized,
	}
}
