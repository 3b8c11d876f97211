package mme

import (
	"cmp"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
)

// meetsCongestion reports whether a verified request is subject to it. A connection
// is let in once, and an attach was at its start.
func (u *ue) meetsCongestion(t policy.RequestType) bool {
	return !u.conn.Admitted && t != policy.Attach
}

// admitAttach sheds an attach before it has cost an HSS exchange. The reject is
// then without protection, which TS 24.301 4.4.4.2 allows.
func (u *ue) admitAttach(m *nas.AttachRequest) *policy.Reason {
	why := policy.OK
	if m.Type != nas.EmergencyAttach {
		why = cmp.Or(u.shedUnknown(policy.Attach, m.LowPriority), why)
	}
	u.m.governor.count(why, u.now())
	return why
}

// shedStranger does the same for a request that must be authenticated first. If it
// returns nil, the request counts against the rate once it has been.
func (u *ue) shedStranger(t policy.RequestType, lowPriority bool) *policy.Reason {
	why := u.shedUnknown(t, lowPriority)
	if why != nil {
		u.m.governor.count(why, u.now())
	}
	return why
}

// nobody stands for a UE of which nothing is known. It is never changed.
var nobody ctx.UE

func (u *ue) shedUnknown(t policy.RequestType, lowPriority bool) *policy.Reason {
	return policy.Shed(&policy.Request{
		Type: t, UE: &nobody, Connection: &u.conn.Connection, LowPriority: lowPriority, Load: u.m.governor.load(u.now()),
	})
}

// throttleFor is short, for every acknowledge renews it, and once an SGW holds all
// its notifications back there is no way to tell it to stop.
const throttleFor = 10 * time.Second

// throttling is what an acknowledge asks of the SGW (TS 23.401 4.3.7.4.1a).
func (g *governor) throttling() gtpv2.Optional[gtpv2.Throttling] {
	if level := g.announced.get(); level != policy.Clear && g.config.Throttle {
		return gtpv2.Some(gtpv2.Throttling{For: throttleFor, Percent: level.Throttled()})
	}
	return gtpv2.Optional[gtpv2.Throttling]{}
}

// shedsNotification picks the low-priority notifications that an idle UE is not
// paged for (TS 23.401 4.3.7.4.1a). One that is being paged already costs no more.
func (u *ue) shedsNotification(m *gtpv2.DownlinkDataNotification) bool {
	g := u.m.governor
	level := g.measured.get()
	if level == policy.Clear || !g.config.Throttle || u.sought() {
		return false
	}
	named := *m
	named.EBIs = u.bearersOf(m)
	return policy.MayThrottle(&u.UE, u.priorityOf(&named), u.carriesVoice(named.EBIs)) && 100*g.dice.Roll() < float64(level.Throttled())
}
