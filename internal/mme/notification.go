package mme

import (
	"cmp"
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// downlinkDataNotification is TS 23.401 5.3.4.3 step 2. It notes that data is
// waiting; settle then pages, once however many notifications come.
func (u *ue) downlinkDataNotification(in s11.Incoming, m *gtpv2.DownlinkDataNotification) {
	ack := &gtpv2.DownlinkDataAcknowledge{Cause: gtpv2.Accepted, Throttling: u.m.governor.throttling()}
	settled := u.conn != nil && u.conn.Plane == ctx.S1U && u.gateway.quiet() && u.handingOver() == nil
	if m.Cause == gtpv2.ErrorIndicationReceived && settled {
		u.release(s1ap.CauseTransportUnavailable) // the eNodeB has lost the tunnel (TS 23.007 21.7)
	}
	switch c := u.conn; {
	case u.State != ctx.Registered: // attaching: Modify Bearer follows anyway
	case c == nil && !policy.MayPage(&u.UE, u.bearersOf(m), u.carriesVoice(u.bearersOf(m))):
		u.m.metrics.pagingRestricted.Inc()
		u.remember(&downlinkData, policy.PagingRestricted)
		ack.Cause = policy.PagingRestricted.GTP
	case c == nil && u.shedsNotification(m):
		u.m.governor.denied.Inc()
		u.remember(&downlinkData, policy.Congested)
		ack.Cause = policy.Congested.GTP
	case c == nil:
		u.awaitIdleUE(ack)
		if u.dataWaiting {
			u.callWaiting = u.callWaiting || u.carriesVoice(m.EBIs)
			u.hurry(u.priorityOf(m))
		}
	case !c.CarriesData() || !u.gateway.quiet() && m.Cause != gtpv2.ErrorIndicationReceived:
		u.dataWaiting = true
	default: // it crossed our Modify Bearer, or the SGW has missed that
		u.dataWaiting, u.gateway.modify = true, u.DefaultEBIs()
	}
	u.m.s11.Respond(in, u.SGW.TEID, ack)
}

// awaitIdleUE decides whether to page, and asks for extended buffering when the
// UE may not hear of its data soon (TS 23.401 4.3.17.7).
func (u *ue) awaitIdleUE(ack *gtpv2.DownlinkDataAcknowledge) {
	now := u.now()
	buffer := func(until time.Time) {
		wait := max(until.Sub(now), u.t3413())
		u.BufferedUntil, ack.BufferFor, ack.BufferPackets = ctx.At(now).Add(wait), gtpv2.Some(wait), uint16(u.m.config.IoT.BufferedPackets)
	}
	window, why := policy.Listening(&u.UE, now)
	u.missedData(why)
	switch {
	case u.asleepAt(now.Add(u.t3413())):
		buffer(u.IdleSince.Add(u.reachableFor()).Time())
	case u.hasTwoWindows() && why.OK():
		buffer(window.Closes.Add(u.Power.EDRX.Value.Cycle(u.RAT)))
	case window.Opens.After(now):
		buffer(window.Closes.Add(u.t3413()))
	}
	if why.OK() {
		u.dataWaiting = true
		return
	}
	u.remember(&downlinkData, why)
	if why.Is(policy.Unreachable) {
		u.m.metrics.pagingImpossible.Inc()
		ack.Cause = gtpv2.UnableToPage
	}
}

func (u *ue) asleepAt(t time.Time) bool {
	_, why := policy.Listening(&u.UE, t)
	return why.Is(policy.Asleep)
}

// bearersOf is the bearers that a notification is about: all, if it names none.
func (u *ue) bearersOf(m *gtpv2.DownlinkDataNotification) lte.EBISet {
	return cmp.Or(m.EBIs, u.EBIs())
}

func (u *ue) carriesVoice(bearers lte.EBISet) bool {
	for ebi := range bearers.All() {
		if _, b := u.Bearer(ebi); b != nil && policy.IsVoice(b.QoS.QCI) {
			return true
		}
	}
	return false
}

// heedRestriction gives up whatever an idle UE has asked not to be paged for.
func (u *ue) heedRestriction() {
	u.downlink = slices.DeleteFunc(u.downlink, func(p downlinkPacket) bool {
		bearer := lte.EBISet(0).With(p.ebi)
		restricted := !policy.MayPage(&u.UE, bearer, u.carriesVoice(bearer))
		if restricted {
			u.m.metrics.drop("s11u", policy.PagingRestricted.Name)
		}
		return restricted
	})
	restricted := func(e *errand) bool { return !policy.MayPage(&u.UE, e.about, e.voice) }
	for slices.ContainsFunc(u.errands, restricted) { // one that fails may queue another
		u.m.metrics.pagingRestricted.Inc()
		u.failErrands(policy.PagingRestricted, restricted)
	}
	if !u.sought() {
		u.urgency = 0
	}
}

// priorityOf is the notification's ARP, or else the best of the bearers that it names.
func (u *ue) priorityOf(m *gtpv2.DownlinkDataNotification) lte.Priority {
	priority := m.ARP.Priority
	for ebi := range m.EBIs.All() {
		if _, b := u.Bearer(ebi); b != nil && m.ARP.Priority == 0 {
			priority = higher(priority, b.QoS.ARP.Priority)
		}
	}
	return priority
}

// higher takes zero for no priority at all.
func higher(a, b lte.Priority) lte.Priority {
	if a == 0 || b != 0 && b < a {
		return b
	}
	return a
}

// leaveDataToGateway is for a paged UE that goes idle before Modify Bearer is answered.
// That request lets its data out, so the paging has failed only if the request does.
func (u *ue) leaveDataToGateway() {
	modified, waiting := u.gateway.answer, u.dataWaiting
	u.dataWaiting, u.BufferedUntil = false, 0
	u.gateway.answer = func(u *ue, answer gtpv2.Message, err error) {
		modified(u, answer, err)
		why := policy.FromGateway(answer, err)
		if waiting && !why.OK() && u.State == ctx.Registered && u.conn == nil && !u.sought() {
			u.dataWaiting = true
			u.giveUp(why)
		}
	}
}

// giveUp tells everyone who waits for the UE that it cannot be had
// (TS 23.401 5.3.4.3 step 5). The SGW may then notify again. What it holds for a
// UE in power saving mode stays there, until that UE calls.
func (u *ue) giveUp(why *policy.Reason) {
	if u.dataWaiting || len(u.downlink) > 0 {
		u.missedData(why)
		u.remember(&downlinkData, why)
	}
	now := u.now()
	if held := u.BufferedUntil.After(now) && u.asleepAt(now); u.dataWaiting && !held {
		failure := &gtpv2.DownlinkDataFailureIndication{Cause: gtpv2.UENotResponding}
		if why.Is(policy.PagingRestricted) {
			failure.Cause = why.GTP
		} else if why.Result == policy.Rejected {
			failure.Cause = gtpv2.ServiceDenied
		}
		u.m.s11.Notify(u.SGW.Addr, u.SGW.TEID, failure)
		u.BufferedUntil = 0
	}
	for range u.downlink {
		u.m.metrics.drop("s11u", "unreachable")
	}
	u.dataWaiting, u.callWaiting, u.downlink, u.urgency = false, false, nil, 0
	u.failErrands(why, anyErrand)
}
