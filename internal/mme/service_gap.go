package mme

import (
	"reveille/internal/ctx"
	"reveille/internal/policy"
)

// startServiceGap is called as a connection ends, or gives way to a new attach.
// It reports whether that connection was of a kind to start the timer
// (TS 24.301 5.3.17).
func (u *ue) startServiceGap(c *conn) bool {
	if c == nil || !c.StartsGap {
		return false
	}
	if length := policy.GapLength(&u.UE); length > 0 {
		u.GapUntil = ctx.At(u.now()).Add(length)
	}
	return true
}

// bequeathServiceGap passes the timer to the context that takes this one's place,
// however its attach may end: attaching again is no way round the gap. A UE that
// never went idle is let in, as it would be for a service request.
func (u *ue) bequeathServiceGap(heir *ue) {
	neverIdle := u.startServiceGap(u.conn)
	until := u.GapUntil
	u.later(func() {
		heir.event(func() {
			if heir.GapUntil = until; heir.conn != nil {
				heir.conn.StartsGap = neverIdle
			}
		})
	})
}
