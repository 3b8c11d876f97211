package mme

import (
	"time"

	"reveille/internal/s1ap"
)

// An order that an X2 handover has crossed is given again once that has ended, well
// or badly (TS 23.401 5.5.1.1.1). All of it fits in the UE's 10 s of T3417ext.
const (
	x2Patience = 2 * time.Second
	maxOrders  = 4
)

// orderFallback tells an eNodeB that has the UE's context.
func (u *ue) orderFallback() {
	c, p := u.conn, u.procedure
	order := p.fallback
	order.sent++
	c.send(&s1ap.UEContextModificationRequest{IDs: c.ids, CSFallback: order.indicator, RegisteredLAI: order.lai, CSFallbackRestricted: order.restricted})
	u.startTimer(&p.timer, enbPatience, order)
}

// awaitHandover follows an eNodeB's word that it is handing the UE over.
func (u *ue) awaitHandover(cause s1ap.Cause) {
	if p := u.procedure; p.fallback.sent == 0 || p.fallback.sent >= maxOrders {
		u.refuseFallback(refusedByENB(cause))
	} else {
		u.startTimer(&p.timer, x2Patience, noPathSwitch{})
	}
}

// noPathSwitch is the only sign that an X2 handover has failed.
type noPathSwitch struct{}

func (noPathSwitch) expire(u *ue) { u.orderFallback() }

// carryFallback has the order repeated at the new eNodeB after a path switch. The
// source's refusal may not have come yet, and is not needed.
func (u *ue) carryFallback() {
	if p := u.procedure; u.fallingBack() && p.fallback.sent > 0 {
		u.stopTimer(&p.timer)
		p.next = (*ue).orderFallback
	}
}
