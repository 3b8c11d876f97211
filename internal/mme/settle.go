package mme

import (
	"sync/atomic"

	"reveille/internal/ctx"
)

// settle takes every step that has become possible.
func (u *ue) settle() {
	for stepped := true; stepped; {
		stepped = u.callGateway() || u.advance()
	}
	u.account()
	if u.m.store != nil {
		u.keep()
	}
}

// advance takes one step towards the UE, and reports whether there was any.
func (u *ue) advance() bool {
	c := u.conn
	if c == nil {
		return u.advanceIdle()
	}
	answered := c.Plane != ctx.S1UPending && u.gateway.quiet()
	switch p := u.procedure; {
	case c.switching && answered:
		u.acknowledgePathSwitch()
	case p != nil && p.next != nil && answered:
		next := p.next
		p.next = nil
		next(u)
	case p != nil || c.switching:
		return false
	case u.owesVLR():
		u.answerVLR()
	case !u.needsConnection():
		u.release(c.parting)
	case !answered:
		return false
	default:
		return u.advanceAtRest()
	}
	return true
}

// advanceAtRest finds work for a connected UE that waits for nothing.
func (u *ue) advanceAtRest() bool {
	switch c := u.conn; {
	case c.Plane == ctx.NoPlane && u.wantsUserPlane():
		u.openUserPlane()
	case c.Plane != ctx.NoPlane && len(u.downlink) > 0:
		u.deliverData()
	case c.Plane == ctx.S1U && u.updateENB():
	case len(u.errands) > 0:
		u.runErrand()
	case c.renewGUTI:
		u.reallocateGUTI()
	default:
		return false
	}
	return true
}

func (u *ue) advanceIdle() bool {
	if u.Restriction.Type != 0 {
		u.heedRestriction()
	}
	switch {
	case u.leaving != nil: // a UE that is still being released would miss its page
		return false
	case u.csPage != nil && u.csPage.stage == pageDue:
		u.pageForVLR()
		return true
	case u.paging == nil && u.sought():
		u.startPaging(0)
		return true
	case u.paging != nil && !u.sought():
		u.endPaging(u.m.metrics.pagingAbandoned)
	}
	u.watchIdle()
	return false
}

// sought reports whether the network has something for the UE.
func (u *ue) sought() bool { return u.dataWaiting || len(u.downlink) > 0 || len(u.errands) > 0 }

func (u *ue) wantsUserPlane() bool { return u.State == ctx.Registered && u.sought() }

// needsConnection is false once a connection has done what it was for. One with
// a user plane lasts until the eNodeB finds it inactive.
func (u *ue) needsConnection() bool {
	c := u.conn
	if u.State != ctx.Registered {
		return u.sought() // to be told that it is detached
	}
	return c.Admitted && (u.sought() || c.Plane == ctx.S1UPending || c.Plane == ctx.S1U || c.linger)
}

// account keeps mme_ues true.
func (u *ue) account() {
	registered := u.State == ctx.Registered
	u.counted.registered.set(registered, &u.m.registered)
	u.counted.connected.set(registered && u.conn != nil, u.m.connected.At(u.lane))
}

// member is whether a UE is among those that a counter counts.
type member bool

func (m *member) set(is bool, count *atomic.Int64) {
	switch was := bool(*m); {
	case is && !was:
		count.Add(1)
	case was && !is:
		count.Add(-1)
	}
	*m = member(is)
}
