package sctp

import (
	"net/netip"
	"sync"

	"reveille/internal/sctp/engine"
	"reveille/internal/sctp/packet"
)

// listener is the Listener of the user-space transports. It keeps nothing for
// an INIT: only a peer that echoes its cookie gets an association (RFC 9260 5.1).
type listener struct {
	*roster
	endpoint *endpoint
	cookies  *cookies
	running  sync.WaitGroup
}

func listenOn(on link, t Transport, addr netip.AddrPort, o Options) *listener {
	l := &listener{roster: newRoster(t, addr, o), cookies: newCookies()}
	l.endpoint = newEndpoint(on, o, l)
	l.running.Go(l.endpoint.serve)
	return l
}

func (l *listener) Close() error {
	l.dismiss()
	l.endpoint.link.close()
	l.running.Wait()
	return nil
}

func (l *listener) refused() {} // it concerns some INIT ACK, of which we keep nothing

func (l *listener) advance(f flow, p packet.Packet, now engine.Time) bool {
	switch p.Chunks.First().Type() {
	case packet.TypeInit:
		l.answerInit(f, p, now)
		return true
	case packet.TypeCookieEcho:
		return !l.redeem(f, p, now)
	}
	return false
}

// answerInit leaves a live association on the flow alone: anyone can forge an INIT (5.2.2).
func (l *listener) answerInit(f flow, p packet.Packet, now engine.Time) {
	first := p.Chunks.First()
	theirs, valid := first.Init()
	switch alone := len(p.Chunks)-len(first) < 4; {
	case !valid || !alone || p.Tag != 0: // 8.5.1 A
		l.onDrop(Malformed)
	case !l.endpoint.options.Allow(f.remote.Addr()):
		l.onDrop(NotAllowed)
		l.endpoint.reply(f, theirs.Tag, packet.New(packet.TypeAbort, 0))
	default:
		ours := newInit()
		ours.Outbound = min(ours.Outbound, theirs.Inbound)
		ours.Cookie, ours.Unknown = l.cookies.issue(f, ours, theirs, now), theirs.Unknown
		l.endpoint.reply(f, theirs.Tag, ours.Chunks())
	}
}

// redeem reports whether a COOKIE ECHO is for an association, new or not (5.1.5, 5.2.4).
func (l *listener) redeem(f flow, p packet.Packet, now engine.Time) bool {
	agreed, genuine := l.cookies.open(f, p.Chunks.First().Value())
	old, late := l.endpoint.find(f, 0), now-agreed.issued-cookieLife
	switch {
	case !genuine || p.Tag != agreed.ours.Tag:
		l.onDrop(BadTag)
		return false
	case old != nil && agreed.issued <= old.issued: // D: our COOKIE ACK was lost; or C: it is left over
		return agreed.issued == old.issued
	case late > 0:
		l.onDrop(HalfOpenExpired)
		l.endpoint.reply(f, agreed.theirs.Tag, packet.StaleCookie(late))
		return false
	case old != nil:
		old.end(ErrRestarted) // A; the peer has forgotten it, so no ABORT
	}
	a := newAssociation(l.endpoint, agreed)
	if !l.admit(a) {
		a.abort(ErrRefused)
		return false
	}
	return true
}
