package s11

import (
	"net/netip"

	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// Incoming names a peer's request. Keep a copy to answer it later.
type Incoming struct {
	Peer     netip.AddrPort
	Type     gtpv2.Type
	TEID     lte.TEID
	Sequence gtpv2.Sequence
	digest   uint64 // of the whole message
}

// Triggered reports whether the request is the outcome of a command.
func (in Incoming) Triggered() bool {
	return in.Type.Role() == gtpv2.Request && in.Sequence&gtpv2.CommandBit != 0
}

// Respond answers a request, and its duplicates from now on. teid is the
// peer's, or zero if the request's own was unknown (TS 29.274 5.5.2).
func (e *Endpoint[T]) Respond(in Incoming, teid lte.TEID, m gtpv2.Message) {
	e.mu.Lock()
	d, introduces, err := e.encode(in.Peer, gtpv2.Header{TEID: teid, Sequence: in.Sequence}, m)
	if err == nil {
		e.answers.record(in, d.packet, e.config.Clock.Now())
	}
	if p := e.known(in.Peer.Addr()); introduces && p != nil {
		p.knowsUs.Store(true)
	}
	e.mu.Unlock()
	if err != nil {
		e.Refuse(in, teid, gtpv2.SystemFailure)
		return
	}
	e.send(d)
}

// Refuse answers any request or command with a cause alone. For a one-way
// message it does nothing.
func (e *Endpoint[T]) Refuse(in Incoming, teid lte.TEID, cause gtpv2.Cause) {
	if in.Type.Role() != gtpv2.OneWay {
		e.Respond(in, teid, &gtpv2.Rejection{Of: in.Type, Cause: cause})
	}
}
