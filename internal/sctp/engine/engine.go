package engine

import (
	"errors"
	"io"
	"time"

	"reveille/internal/sctp/packet"
)

// Why an association ended, other than by io.EOF: a graceful shutdown.
var (
	ErrAborted     = errors.New("the association was aborted")
	ErrUnreachable = errors.New("the peer does not answer")
	ErrOversized   = errors.New("the peer sent a message above the size limit")
	ErrViolation   = errors.New("the peer broke the rules of SCTP")
)

const (
	// MTU is the size of the packets that we send. It fits, inside UDP, in the
	// least that IPv6 guarantees.
	MTU = 1232
	// Window is how much a peer may send ahead of its reader.
	Window = 256 << 10
	// MaxSilence is how many heartbeats in a row a peer may leave unanswered.
	MaxSilence = 4

	// maxChunks is the room in a packet.
	maxChunks = MTU - packet.HeaderSize
)

// Time is a moment, as the time since any fixed earlier one.
type Time = time.Duration

// Never is the deadline of a timer that is not running.
const Never Time = 1<<63 - 1

// Config is what the handshake agreed, and the owner's limits.
type Config struct {
	Ours, Theirs packet.Init
	MaxMessage   int
	Heartbeat    time.Duration
}

// state is one of clause 4.
type state uint8

const (
	established state = iota
	shutdownPending
	shutdownReceived
	shutdownSent
	shutdownAckSent
	closed
)

// Engine is one association. One goroutine at a time may use it.
type Engine struct {
	in  receiver
	out sender

	ourTag, theirTag packet.Tag
	state            state
	err              error
	control          packet.Chunks // goes first in the next packet

	heartbeat   time.Duration
	heartbeatAt Time
	silence     int // heartbeats since the peer was last heard

	farewellAt Time // when SHUTDOWN or SHUTDOWN ACK is due, or due again
	farewells  int
}

// New returns an association that has just been established.
func New(c Config, now Time) *Engine {
	return &Engine{
		in: newReceiver(c), out: newSender(c), ourTag: c.Ours.Tag, theirTag: c.Theirs.Tag,
		heartbeat: c.Heartbeat, heartbeatAt: now + c.Heartbeat, farewellAt: Never,
	}
}

// Err is why the association has ended, or nil. Poll may still have a last packet.
func (e *Engine) Err() error { return e.err }

// Faltering reports whether the last DATA or heartbeat has gone unanswered.
func (e *Engine) Faltering() bool {
	return e.state != closed && (e.silence > 1 || e.out.timeouts > 0 && e.out.peerWindow > 0)
}

// Streams is the number of outbound streams.
func (e *Engine) Streams() int { return len(e.out.sequences) }

// Queued is the size of what has been given to Send and is not yet acknowledged.
func (e *Engine) Queued() int { return e.out.queued() }

// Send queues a copy of a message, which must not be empty and must be on one
// of the streams. It fails with io.EOF once either end has begun to shut down.
func (e *Engine) Send(m Message) error {
	if e.state != established {
		return io.EOF
	}
	e.out.push(m)
	return nil
}

// Poll appends the chunks of the next packet, if one is due, to the room for its header.
func (e *Engine) Poll(cs packet.Chunks, now Time) packet.Chunks {
	cs, e.control = append(cs, e.control...), nil
	if e.state == closed {
		return cs
	}
	if e.in.ackDue {
		cs = e.in.addSack(cs)
	}
	return e.addFarewell(e.out.fill(cs, now), now)
}

// OnlyAckIsDue reports whether Poll would give nothing but a routine SACK, for
// less than a packet of data. That one may be put off a little (6.2).
func (e *Engine) OnlyAckIsDue() bool {
	return e.state == established && len(e.control) == 0 && e.in.ackDue && !e.in.ackUrgent && e.out.lost == 0 && e.out.sent == len(e.out.queue())
}

// Deadline is when Expire has something to do. It may be stale until Poll has run dry.
func (e *Engine) Deadline() Time { return min(e.heartbeatAt, e.out.retransmitAt, e.farewellAt) }

// Expire runs the timers that are due.
func (e *Engine) Expire(now Time) {
	if e.state == closed {
		return
	}
	if now >= e.out.retransmitAt && !e.out.timeOut() {
		e.Abort(ErrUnreachable)
	} else if now >= e.heartbeatAt {
		e.probe(now)
	}
}

// probe sends a heartbeat, or gives up a peer that stays silent (8.1, 8.3).
func (e *Engine) probe(now Time) {
	if e.silence++; e.silence > MaxSilence {
		e.Abort(ErrUnreachable)
		return
	}
	e.heartbeatAt = now + e.heartbeat
	e.queueControl(packet.Heartbeat(native.AppendUint64(nil, uint64(now))))
}

// queueControl drops what would crowd a SACK out of the packet. The peer's
// timers make up for it, and a flood is not amplified.
func (e *Engine) queueControl(chunks packet.Chunks) {
	if len(e.control)+len(chunks) <= maxChunks/4 {
		e.control = append(e.control, chunks...)
	}
}

// Abort ends the association, and tells the peer (9.1).
func (e *Engine) Abort(cause error) { e.end(cause, packet.New(packet.TypeAbort, 0)) }

// Forget ends the association without a word.
func (e *Engine) Forget(cause error) { e.end(cause, nil) }

func (e *Engine) end(cause error, lastWord packet.Chunks) {
	if e.state != closed {
		e.state, e.err, e.control = closed, cause, lastWord
		e.out.bytes, e.out.chunks, e.out.head, e.out.headChunk = nil, nil, 0, 0
		e.in.held, e.in.partial = nil, nil
	}
}
