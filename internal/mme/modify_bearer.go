package mme

import (
	"cmp"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
)

// modifyBearer tells the SGW where one PDN's downlink now goes
// (TS 23.401 5.3.4.1 step 8).
func (u *ue) modifyBearer() {
	g := &u.gateway
	switch {
	case u.conn == nil || !u.conn.CarriesData():
		g.modify = 0
	case u.concernsSGWAlone():
		u.modifyAccessBearers()
	default:
		if pdn := u.nextPDN(&g.modify); pdn != nil {
			g.report &^= g.subjects
			g.connected = true
			u.call(u.SGW, u.modifyRequest(pdn), (*ue).bearerModified)
		}
	}
}

// modifyRequest carries a PDN's tunnels, if it has any, and all its news.
func (u *ue) modifyRequest(pdn *ctx.PDN) *gtpv2.ModifyBearerRequest {
	request, n := &u.tmp.modifyBearer, u.newsFor(pdn)
	u.gateway.telling = n.keep()
	*request = gtpv2.ModifyBearerRequest{
		RAT:            u.RAT,
		Delay:          gtpv2.Some(u.m.delay.current()),
		Indication:     u.planeFlag(),
		Bearers:        request.Bearers[:0],
		Remove:         pdn.Abandoned,
		Location:       n.location,
		CSG:            n.csg,
		ServingNetwork: n.network,
		TimeZone:       n.zone,
		Exceptions:     n.exceptions,
	}
	if u.m.pooled() && u.gateway.told != u.TEID { // the SGW would not move an idle UE's tunnel
		request.Sender = u.ownTunnel()
	}
	if n.available {
		request.Indication |= gtpv2.UASI
	}
	for i := range pdn.Bearers {
		request.Bearers = append(request.Bearers, u.downlinkEnd(&pdn.Bearers[i]))
	}
	return request
}

// plane is how the UE's data travels now.
func (u *ue) plane() ctx.Plane {
	if u.conn == nil {
		return ctx.NoPlane
	}
	return u.conn.Plane
}

func (u *ue) planeFlag() gtpv2.Indication {
	if u.plane() == ctx.OverNAS {
		return gtpv2.S11TF
	}
	return 0
}

func (u *ue) downlinkEnd(b *ctx.Bearer) gtpv2.BearerToModify {
	end := gtpv2.BearerToModify{EBI: b.EBI}
	switch u.plane() {
	case ctx.OverNAS:
		end.S11UMME = u.ownUserTunnel(b.EBI)
	case ctx.S1U:
		end.ENodeB = gtpv2.S1UENodeB.At(b.ENB)
	}
	return end
}

// bearerModified is step 12.
func (u *ue) bearerModified(answer gtpv2.Message, err error) {
	g := &u.gateway
	switch pdn, why := u.PDN(first(g.subjects)), policy.FromGateway(answer, err); {
	case pdn == nil:
	case why.OK():
		m := answer.(*gtpv2.ModifyBearerResponse)
		g.telling.accepted(pdn)
		pdn.Interest.Heed(m.Reporting)
		pdn.NeedsModifyBearer = false
		if g.suspension != nil {
			g.suspension.pdns &^= g.subjects
		}
		var refused lte.EBISet
		for _, outcome := range m.Bearers {
			refused |= u.keepOutcome(outcome)
		}
		u.downlinkMoved(refused)
	default:
		u.modifyFailed(gtpv2.CauseOf(answer), why)
	}
}

func (u *ue) modifyFailed(cause gtpv2.Cause, why *policy.Reason) {
	if cause == gtpv2.ContextNotFound {
		u.losePDNs(u.gateway.subjects & u.DefaultEBIs())
	} else if u.modifiedForPresent() {
		u.abandon(why)
	}
}

// modifiedForPresent reports whether the request that was just answered is about
// the UE's present user plane, and not one that it has left meanwhile.
func (u *ue) modifiedForPresent() bool {
	g := &u.gateway
	return u.conn != nil && u.conn.CarriesData() && !g.release && g.modify&g.subjects == 0
}

// keepOutcome takes the SGW's end of a bearer, or returns the bearer as refused. An
// end counts only if it says that it is the SGW's: Open5GS echoes the eNodeB's.
func (u *ue) keepOutcome(outcome gtpv2.BearerModified) (refused lte.EBISet) {
	switch _, b := u.Bearer(outcome.EBI); {
	case b == nil:
	case !outcome.Cause.OK():
		return refused.With(b.EBI)
	case outcome.S11USGW.Is(gtpv2.S11USGW) && (u.plane() == ctx.OverNAS || u.plane() == ctx.NoPlane):
		b.S11U = outcome.S11USGW.Tunnel(u.m.config.S11.Advertise)
		u.m.gateways.learn(b.S11U.Addr)
	case !outcome.SGW.Is(gtpv2.S1USGW):
	case u.plane() == ctx.OverNAS: // an SGW may give one end for both planes
		b.S11U = cmp.Or(b.S11U, outcome.SGW.Tunnel(u.m.config.S11.Advertise))
	case u.plane() == ctx.S1U:
		b.SGW = outcome.SGW.Tunnel(b.SGW.Addr)
	}
	return 0
}

// downlinkMoved follows the SGW's acceptance. Whatever it had buffered is on its
// way, so the DL Data Buffer Expiration Time is cleared.
func (u *ue) downlinkMoved(refused lte.EBISet) {
	if u.modifiedForPresent() {
		u.dataWaiting, u.conn.answersPaging, u.BufferedUntil = false, false, 0
	}
	u.dropBearers(refused)
}

// downlinkMoving reports whether the SGW has been sent all of the connection's
// tunnels, and only its answer is missing.
func (u *ue) downlinkMoving() bool {
	g := &u.gateway
	return u.conn.CarriesData() && g.answer != nil && g.modify == 0 && !g.release
}

// releaseAccessBearers has the SGW buffer the UE's downlink (TS 23.401 5.3.5 step 2).
func (u *ue) releaseAccessBearers() {
	g, request := &u.gateway, &u.tmp.releaseBearers
	*request = gtpv2.ReleaseAccessBearersRequest{}
	if g.radioLost {
		request.Indication = gtpv2.ARRL
	}
	g.release, g.radioLost = false, false
	if g.connected = u.mayOvertake(); g.connected {
		u.remind(maxReminders)
	}
	u.call(u.SGW, request, (*ue).accessBearersReleased)
}

func (u *ue) accessBearersReleased(answer gtpv2.Message, err error) {
	if unanswered(err) && u.State == ctx.Registered {
		u.gateway.connected = true
		u.remind(maxReminders)
	}
	if u.leaving != nil && !u.gateway.release {
		u.leaving.command()
	}
	if u.gatewayIsGone(err) || gtpv2.CauseOf(answer) == gtpv2.ContextNotFound {
		u.losePDNs(u.DefaultEBIs())
	}
}
