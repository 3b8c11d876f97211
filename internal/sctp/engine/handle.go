package engine

import (
	"errors"

	"reveille/internal/sctp/packet"
)

// Why Handle discarded some or all of a packet. The association carries on.
var (
	ErrBadTag  = errors.New("wrong verification tag")
	ErrOverrun = errors.New("data beyond the window")
)

// Verified applies the rules for the verification tag (8.5, 8.5.1).
func Verified(tag packet.Tag, c packet.Chunk, ours, theirs packet.Tag) bool {
	mayReflect := c.Type() == packet.TypeAbort || c.Type() == packet.TypeShutdownComplete
	if mayReflect && c.Flags()&packet.Reflected != 0 {
		return tag == theirs && tag != 0
	}
	return tag == ours
}

// Handle takes a packet from the peer. It returns any answer that must go back
// the way that the packet came, at once: one chunk at most, after any COOKIE ACK,
// so that we amplify nothing.
func (e *Engine) Handle(p packet.Packet, now Time) (answer packet.Chunks, dropped error) {
	var welcome packet.Chunks
	for c := range p.Chunks.All() {
		if e.state == closed {
			return nil, dropped
		}
		if !Verified(p.Tag, c, e.ourTag, e.theirTag) {
			return answer, ErrBadTag
		}
		e.silence = 0
		switch c.Type() {
		case packet.TypeData:
			if !e.handleData(c.Data(), now) {
				dropped = ErrOverrun
			}
		case packet.TypeSack:
			if !e.out.handleSack(c, now) {
				e.Abort(ErrViolation)
			}
		case packet.TypeHeartbeat:
			answer = welcome.Add(packet.TypeHeartbeatAck, 0, c.Value())
		case packet.TypeCookieEcho: // the first, or a repeat (5.2.4 D)
			welcome = packet.New(packet.TypeCookieAck, 0)
			answer = welcome
		case packet.TypeAbort:
			e.Forget(ErrAborted)
		case packet.TypeShutdown, packet.TypeShutdownAck, packet.TypeShutdownComplete:
			e.handleFarewell(c, now)
		case packet.TypeHeartbeatAck, packet.TypeCookieAck, packet.TypeInit, packet.TypeInitAck, packet.TypeError:
		default: // 3.2
			if c.Type().Reportable() && answer == nil {
				answer = packet.Unrecognised(c)
			}
			if !c.Type().Skippable() {
				return answer, dropped
			}
		}
	}
	return answer, dropped
}

// handleData reports whether there was room for d.
func (e *Engine) handleData(d packet.Data, now Time) bool {
	if len(d.Payload) == 0 { // 6.2
		e.Abort(ErrViolation)
		return true
	}
	if d.Stream >= e.in.streams { // 6.5
		e.queueControl(packet.InvalidStream(d.Stream))
	}
	if e.state == shutdownSent { // 9.2
		e.farewellAt, e.farewells = now, 0
	}
	fitted, err := e.in.accept(d)
	if err != nil {
		e.Abort(err)
	}
	return fitted
}
