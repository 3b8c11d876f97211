package s11

import (
	"errors"
	"hash/maphash"
	"net/netip"
	"sync"

	"go.uber.org/zap"

	"reveille/internal/lane"
	"reveille/internal/s11/gn"
	"reveille/internal/s11/gtpv2"
)

var decoders = sync.Pool{New: func() any { return lane.Alone[gtpv2.Decoder]() }}

// arrival is one received message, well formed or not.
type arrival struct {
	from    netip.AddrPort
	packet  []byte
	header  gtpv2.Header
	message gtpv2.Message
	fault   *gtpv2.Error
}

// Receive handles one datagram to its end, calling the Handler on this
// goroutine. It does not keep the packet.
func (e *Endpoint[T]) Receive(packet []byte, from netip.AddrPort) {
	from = unmapped(from)
	if e.config.Tap != nil {
		e.config.Tap(Received, from, packet)
	}
	if refusal := gn.Refusal(packet); refusal != nil && e.allows(from) {
		e.tableOf(0).received.Add(1)
		e.count.unexpected.Add(1)
		e.config.Logger.Warn("GTPv1-C request refused: Gn is not offered", zap.Stringer("peer", from))
		e.send(newDatagram(from, 0, refusal))
		return
	}
	decoder := decoders.Get().(*gtpv2.Decoder)
	defer decoders.Put(decoder)

	first, piggybacked := gtpv2.Split(packet)
	a, ok := e.decode(decoder, first, from)
	if e.tableOf(a.header.Sequence).received.Add(1); !ok {
		return
	}
	e.dispatch(&a)
	// A piggybacked request falls with the response that carried it (7.7.0).
	if piggybacked == nil || !gtpv2.CauseOf(a.message).OK() {
		return
	}
	if a, ok = e.decode(decoder, piggybacked, from); !ok {
		return
	}
	if a.fault != nil && a.fault.Offending == (gtpv2.IE{}) {
		a.fault.Cause = gtpv2.InvalidPiggybackLength // 7.7.3
	}
	e.dispatch(&a)
}

// decode reports false for a packet that has no GTPv2 header.
func (e *Endpoint[T]) decode(decoder *gtpv2.Decoder, packet []byte, from netip.AddrPort) (arrival, bool) {
	h, m, err := decoder.Decode(packet)
	a := arrival{from: from, packet: packet, header: h, message: m}
	if err == nil {
		return a, true
	}
	e.count.malformed.Add(1)
	e.config.Logger.Warn("malformed GTPv2-C message", zap.Stringer("peer", from), zap.Error(err))
	// Answering a refusal with a refusal would never end.
	if v, ok := errors.AsType[gtpv2.VersionError](err); ok && v.Newer() && h.Type != gtpv2.TypeVersionNotSupported && e.allows(from) {
		e.Notify(from, 0, &gtpv2.VersionNotSupported{})
	}
	a.fault, _ = errors.AsType[*gtpv2.Error](err)
	return a, a.fault != nil
}

func (e *Endpoint[T]) dispatch(a *arrival) {
	switch role := a.header.Type.Role(); {
	case role == gtpv2.Reply:
		e.receiveReply(a)
	case role == 0: // 7.7.4
		e.count.unexpected.Add(1)
	case a.header.Type == gtpv2.TypeEchoRequest && !e.knows(a.from):
		e.echoStranger(a)
	case e.allows(a.from):
		e.receiveRequest(a)
	}
}

// echoStranger shows that this node lives, which the other members of a pool ask,
// and remembers nothing.
func (e *Endpoint[T]) echoStranger(a *arrival) {
	d, _, _ := e.encode(a.from, gtpv2.Header{Sequence: a.header.Sequence}, &gtpv2.EchoResponse{Features: e.config.Features}) // it always fits
	e.send(d)
}

func (e *Endpoint[T]) knows(from netip.AddrPort) bool {
	return e.config.Allow == nil || e.config.Allow(from.Addr())
}

func (e *Endpoint[T]) allows(from netip.AddrPort) bool {
	if e.knows(from) {
		return true
	}
	e.count.filtered.Add(1)
	e.config.Logger.Warn("GTPv2-C request from an unknown peer dropped; if it is yours, add it to s11.allow", zap.Stringer("peer", from))
	return false
}

func (e *Endpoint[T]) receiveReply(a *arrival) {
	r, found := e.claim(a.from.Addr(), a.header)
	if !found {
		e.receiveLate(a)
		return
	}
	e.report(a.from.Addr(), e.hearReply(a, r.introduces))
	e.complete(r, a)
}

// complete gives the owner the outcome of its request. A malformed answer is an
// outcome too: asking again would only fetch the same one (7.7.1).
func (e *Endpoint[T]) complete(r request[T], a *arrival) {
	switch {
	case r.probe || r.unawaited:
	case a.fault != nil:
		e.handler.Response(r.token, nil, a.fault)
	case a.header.Type == gtpv2.TypeVersionNotSupported:
		e.handler.Response(r.token, nil, ErrVersion)
	default:
		e.handler.Response(r.token, a.message, nil)
	}
}

func (e *Endpoint[T]) receiveRequest(a *arrival) {
	h := a.header
	in := Incoming{a.from, h.Type, h.TEID, h.Sequence, maphash.Bytes(e.seed, a.packet)}

	if e.closed.Load() {
		return
	}
	e.mu.Lock()
	if earlier, seen := e.answers.remember(in, e.config.Clock.Now()); seen {
		var again *datagram
		if len(earlier.packet) > 0 {
			again = newDatagram(a.from, h.Sequence, earlier.packet)
		}
		e.mu.Unlock()
		e.count.duplicates.Add(1)
		e.send(again)
		return
	}
	news := e.hear(e.peer(a.from.Addr(), maxPeers), h, a.message)
	e.mu.Unlock()
	command, triggered := e.claim(a.from.Addr(), h)

	e.report(a.from.Addr(), news)
	if triggered {
		e.complete(command, a)
	}
	switch {
	case h.Type == gtpv2.TypeEchoRequest: // even a malformed one (7.7.3, 7.7.6)
		e.Respond(in, 0, &gtpv2.EchoResponse{Features: e.config.Features})
	case a.fault == nil:
		e.handler.Request(in, a.message)
	case h.Type.Role() != gtpv2.OneWay:
		e.Respond(in, 0, &gtpv2.Rejection{Of: h.Type, Cause: a.fault.Cause, Offending: a.fault.Offending})
	}
}
