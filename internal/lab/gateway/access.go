package gateway

import (
	"slices"

	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

// modifyBearer learns where a UE's downlink goes, and sends what has waited for
// that (TS 23.401 5.3.4.1 steps 8 to 12).
func (g *Gateway) modifyBearer(in s11.Incoming, u *ue, m *gtpv2.ModifyBearerRequest) {
	if m.Sender.IsValid() {
		// A new MME is told of what the old one was (TS 23.401 5.3.4.3 step 2).
		u.moving = u.moving || u.sent > 0 && !u.isAt(in, m.Sender)
		u.mme, u.mmeTEID = in.Peer, m.Sender.TEID
	}
	g.setDelay(u, m.Delay)
	answer, reached := g.modifyAll(u, m.Bearers, m.Remove)
	if len(m.Bearers) > 0 {
		if b := u.bearer(m.Bearers[0].EBI); b != nil {
			b.pdn.suspended = false // TS 29.274 7.4.3
			b.pdn.heard.modify(m)
			answer.Reporting = g.ask(b.pdn)
		}
	}
	g.respond(in, u, answer)
	g.resume(u, reached)
}

// isAt reports whether a request's sender is the UE's present MME.
func (u *ue) isAt(in s11.Incoming, sender gtpv2.FTEID) bool {
	return in.Peer.Addr() == u.mme.Addr() && sender.TEID == u.mmeTEID
}

// modifyAccessBearers does the same for all PDN connections at once, unless the
// PGW's part has something to say (step 12).
func (g *Gateway) modifyAccessBearers(in s11.Incoming, u *ue, m *gtpv2.ModifyAccessBearersRequest) {
	switch {
	case !g.config.ModifyAccessBearers:
		g.refuse(in, u, gtpv2.ServiceNotSupported)
		return
	case slices.ContainsFunc(u.bearers, func(b *bearer) bool { return g.wishFor(b.pdn) != gtpv2.Reporting{} }):
		g.refuse(in, u, gtpv2.NotLimitedToS1U)
		return
	}
	g.setDelay(u, m.Delay)
	wanted := make([]gtpv2.BearerToModify, 0, lte.LastEBI)
	for _, b := range m.Bearers {
		wanted = append(wanted, gtpv2.BearerToModify(b))
	}
	outcome, reached := g.modifyAll(u, wanted, m.Remove)
	answer := &g.accessModified
	answer.Cause, answer.Bearers, answer.Removed = outcome.Cause, answer.Bearers[:0], outcome.Removed
	for _, b := range outcome.Bearers {
		answer.Bearers = append(answer.Bearers, gtpv2.AccessBearerModified(b))
	}
	g.respond(in, u, answer)
	g.resume(u, reached)
}

// modifyAll also reports whether it left a bearer with a peer.
func (g *Gateway) modifyAll(u *ue, bearers []gtpv2.BearerToModify, remove lte.EBISet) (answer *gtpv2.ModifyBearerResponse, reached bool) {
	answer = &g.modified
	*answer = gtpv2.ModifyBearerResponse{Bearers: answer.Bearers[:0], Removed: answer.Removed[:0]}
	found := 0
	for _, wanted := range bearers {
		outcome := gtpv2.BearerModified{EBI: wanted.EBI, Cause: gtpv2.ContextNotFound}
		if b := u.bearer(wanted.EBI); b != nil {
			outcome = g.modify(b, wanted)
			found, reached = found+1, reached || b.peer.IsValid()
		}
		answer.Bearers = append(answer.Bearers, outcome)
	}
	for ebi := range remove.All() {
		outcome := gtpv2.BearerOutcome{EBI: ebi, Cause: gtpv2.ContextNotFound}
		// It stays until the MME deletes it (TS 29.274 7.2.7).
		if b := u.bearer(ebi); b != nil {
			g.connect(b, lte.Tunnel{}, false)
			b.doomed, outcome.Cause = true, gtpv2.Accepted
			found++
		}
		answer.Removed = append(answer.Removed, outcome)
	}
	answer.Cause = overall(found, len(answer.Bearers)+len(answer.Removed))
	return answer, reached
}

func (g *Gateway) modify(b *bearer, wanted gtpv2.BearerToModify) gtpv2.BearerModified {
	outcome := gtpv2.BearerModified{EBI: b.ebi, Cause: gtpv2.Accepted, SGW: g.userEnd(gtpv2.S1USGW, b.teid)}
	b.doomed = false
	switch {
	case wanted.ENodeB.IsValid():
		peer := g.peerTunnel(wanted.ENodeB)
		// The target eNodeB holds new data back until the old path has
		// drained (TS 23.401 5.5.1.1.2 step 5).
		if b.peer.IsValid() && !b.viaMME && b.peer != peer {
			g.sendUser(gtpu.AppendEndMarker(g.datagram[:0], b.peer.TEID), g.peerAddr(b))
		}
		g.connect(b, peer, false)
	case wanted.S11UMME.IsValid():
		g.connect(b, g.peerTunnel(wanted.S11UMME), true)
		outcome.S11USGW = g.userEnd(gtpv2.S11USGW, b.teid)
	}
	return outcome
}

// overall is the cause of an answer about several bearers (TS 29.274 6.1.1).
func overall(found, asked int) gtpv2.Cause {
	switch found {
	case asked:
		return gtpv2.Accepted
	case 0:
		return gtpv2.ContextNotFound
	}
	return gtpv2.AcceptedPartially
}

var released = &gtpv2.ReleaseAccessBearersResponse{Cause: gtpv2.Accepted}

// releaseAccessBearers makes a UE idle (TS 23.401 5.3.5 step 3).
func (g *Gateway) releaseAccessBearers(in s11.Incoming, u *ue) {
	g.disconnect(u)
	g.respond(in, u, released)
	g.beginIdle(u)
}

func (g *Gateway) disconnect(u *ue) {
	for _, b := range u.bearers {
		g.connect(b, lte.Tunnel{}, false)
	}
}
