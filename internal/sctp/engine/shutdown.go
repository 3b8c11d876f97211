package engine

import (
	"io"

	"reveille/internal/sctp/packet"
)

// Shutdown ends the association gracefully, once all that was sent is acknowledged (9.2).
func (e *Engine) Shutdown() {
	if e.state == established {
		e.state = shutdownPending
	}
}

func (e *Engine) handleFarewell(c packet.Chunk, now Time) {
	switch kind := c.Type(); {
	case kind == packet.TypeShutdown && !e.out.handleShutdown(c.TSN(), now):
		e.Abort(ErrViolation)
	case kind == packet.TypeShutdown: // if we had answered already, the answer was lost
		e.state, e.farewellAt = shutdownReceived, Never
	case kind == packet.TypeShutdownAck && e.state >= shutdownSent:
		e.end(io.EOF, packet.New(packet.TypeShutdownComplete, 0))
	case kind == packet.TypeShutdownComplete && e.state == shutdownAckSent:
		e.Forget(io.EOF)
	}
}

// addFarewell appends SHUTDOWN or SHUTDOWN ACK, if either is due.
func (e *Engine) addFarewell(cs packet.Chunks, now Time) packet.Chunks {
	switch {
	case e.state == established || e.out.queued() > 0:
		return cs
	case e.state == shutdownPending:
		e.state = shutdownSent
	case e.state == shutdownReceived:
		e.state = shutdownAckSent
	case now < e.farewellAt:
		return cs
	}
	if e.farewells > maxTimeouts { // all data has been delivered, so only the last word is missing
		e.Forget(io.EOF)
		return cs
	}
	e.farewellAt = now + min(e.out.path.rto<<e.farewells, MaxRTO)
	e.farewells++
	if e.state == shutdownSent {
		return cs.AddShutdown(e.in.cumulative)
	}
	return cs.Add(packet.TypeShutdownAck, 0)
}
