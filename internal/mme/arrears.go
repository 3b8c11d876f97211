package mme

import (
	"errors"
	"slices"
	"time"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s11"
)

const (
	// firstReminder doubles each time, so the last comes some 45 minutes on.
	firstReminder = 10 * time.Second
	maxReminders  = 8
	// Not every SGW answers a command, and each try holds the UE's other requests up.
	maxCommandReminders = 3
)

// arrears is the tidying up that an SGW missed while it was out of reach. Nobody
// else would ask for it again: the SGW would keep sessions for ever, and send an
// idle UE's data to the eNodeB that it has left.
type arrears struct {
	timer     clock.Timer
	reminders int

	sessions   []owedSession
	forwarding bool
	move       lte.EBISet
	command    bool // abandoned bearers wait for the reminder

	// unconfirmed is until when a Create Bearer Response may still be on its way.
	unconfirmed ctx.Instant
}

type owedSession struct {
	sgw ctx.Gateway
	id  lte.EBI
	// era is MME.gatewayEra then. After a restart, the TEID may be another UE's.
	era uint32
}

func unanswered(err error) bool { return errors.Is(err, s11.ErrTimeout) || errors.Is(err, s11.ErrBusy) }

// remind returns the UE's arrears, to add to, and has them asked for again. After
// limit reminders in a row it gives up, and returns nil.
func (u *ue) remind(limit int) *arrears {
	a := u.gateway.openArrears()
	if a.reminders >= limit {
		return nil
	}
	if !a.timer.Running() {
		u.startTimer(&a.timer, firstReminder<<a.reminders, a)
	}
	return a
}

func (g *gatewayWork) openArrears() *arrears {
	if g.arrears == nil {
		g.arrears = new(arrears)
	}
	return g.arrears
}

// acceptedBearer notes a Create Bearer Response. Nothing confirms that it has arrived:
// if it is lost, the SGW repeats its request for some seconds (TS 29.274 7.6).
func (u *ue) acceptedBearer() {
	u.gateway.openArrears().unconfirmed = ctx.At(u.now()).Add(firstReminder)
}

// mayOvertake reports whether a request sent now could find the SGW without the newest
// bearer, and so has to be sent again later.
func (u *ue) mayOvertake() bool {
	a := u.gateway.arrears
	return a != nil && a.unconfirmed.After(u.now())
}

// awaitsReminder reports whether the SGW is being left alone for a while.
func (g *gatewayWork) awaitsReminder() bool { return g.arrears != nil && g.arrears.timer.Running() }

func (g *gatewayWork) commandWaits() bool { return g.arrears != nil && g.arrears.command }

// expire asks again. Abandoned bearers are taken up by settle.
func (a *arrears) expire(u *ue) {
	g := &u.gateway
	a.reminders++
	a.command = false
	g.release = g.release || g.connected && u.conn == nil
	g.move, a.move = g.move|a.move, 0
	if a.forwarding {
		a.forwarding = false
		u.deleteForwarding()
	}
	for range a.sessions {
		u.inTurn(func() { a.deleteNext(u) })
	}
}

// deleteNext leaves the sessions to the context that has taken u's place, if any.
func (a *arrears) deleteNext(u *ue) {
	if owner := u.m.byIMSI.Get(u.IMSI); len(a.sessions) == 0 || owner != nil && owner != u {
		return
	}
	s := a.sessions[0]
	if a.sessions = a.sessions[1:]; s.era == u.m.gatewayEra.Load() {
		u.deleteSessionNow(s.sgw, s.id)
	}
}

// oweSession notes a Delete Session Request that got no answer.
func (u *ue) oweSession(s owedSession) {
	if a := u.remind(maxReminders); a != nil {
		a.sessions = append(a.sessions, s)
	}
}

// oweCommand notes a Delete Bearer Command that came to nothing, and reports whether
// there will be another.
func (u *ue) oweCommand() bool {
	a := u.remind(maxCommandReminders)
	if a != nil {
		a.command = true
	}
	return a != nil
}

// displaced drops the owed sessions that a new one has taken the place of: that
// with its identity, or all if it is the UE's first there (TS 29.274 7.2.1).
func (u *ue) displaced(sgw ctx.Gateway, id lte.EBI) {
	if a := u.gateway.arrears; a != nil {
		a.sessions = slices.DeleteFunc(a.sessions, func(s owedSession) bool {
			return s.sgw.Addr == sgw.Addr && (s.id == id || len(u.PDNs) == 0)
		})
	}
}

// heardBack starts the count of reminders anew, once nothing is owed.
func (u *ue) heardBack() {
	if a := u.gateway.arrears; a != nil && !a.timer.Running() && len(a.sessions) == 0 && !u.mayOvertake() {
		u.gateway.arrears = nil
	}
}

// writeOffArrears is for a UE whose sessions end, which settles all but other sessions.
func (u *ue) writeOffArrears() {
	if a := u.gateway.arrears; a != nil && len(a.sessions) == 0 {
		u.stopTimer(&a.timer)
		u.gateway.arrears = nil
	}
}

// takeOver has u, which is behind, wait until the SGW has answered old, its IMSI's
// context before it. Were a request of old's repeated later, it could delete or
// displace u's session. What old still owes the SGW passes to u.
func (u *ue) takeOver(old *ue, then func()) {
	old.inTurn(func() {
		var owed []owedSession
		if a := old.gateway.arrears; a != nil {
			old.stopTimer(&a.timer)
			owed, a.sessions = a.sessions, nil
		}
		old.later(func() {
			u.event(func() {
				u.gateway.behind = false
				for _, s := range owed {
					u.oweSession(s)
				}
			})
			then()
		})
	})
}
