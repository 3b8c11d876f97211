package gateway

import (
	"time"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

const (
	// maxNotices is a first notification, and one more for a bearer of higher
	// priority (TS 23.401 5.3.4.3 step 2).
	maxNotices = 2
	// maxDelays bounds the MMEs whose delay value is kept.
	maxDelays = 1024
	// longestSleep is the longest finite EPC Timer, and stands for the infinite one.
	longestSleep = 310 * time.Hour
)

// notices is what the MME has been told in one idle period.
type notices struct {
	period   uint32 // tells the answers of earlier periods apart
	sent     int
	priority lte.Priority // of the last one
	delay    clock.Timer  // runs before the first
	asleep   bool         // the MME asked for extended buffering
	moving   bool         // the MME asked to be told again after a handover or TAU
}

func (g *Gateway) forgetNotices(u *ue) {
	g.timers.Stop(&u.delay)
	u.notices = notices{period: u.period + 1}
}

// setDelay notes how long an MME wants notifications held back for all its UEs,
// in case a Modify Bearer Request is on its way (TS 23.401 5.3.4.2).
func (g *Gateway) setDelay(u *ue, delay gtpv2.Optional[time.Duration]) {
	switch mme := u.mme.Addr(); {
	case !delay.Present:
	case delay.Value == 0:
		delete(g.delays, mme)
	case len(g.delays) < maxDelays || g.delays[mme] != 0:
		g.delays[mme] = delay.Value
	}
}

// announce tells the MME of data for b, unless it knows enough already.
func (g *Gateway) announce(b *bearer) {
	u := b.pdn.ue
	switch delay := g.delays[u.mme.Addr()]; {
	case b.opening || u.asleep || u.moving || u.delay.Running():
	case u.sent == 0 && delay > 0:
		u.delay = g.timers.Start(delay, u)
	case u.sent == 0 || u.sent < maxNotices && b.qos.ARP.Priority < u.priority:
		g.notify(u, &gtpv2.DownlinkDataNotification{EBIs: lte.EBISet(0).With(b.ebi), ARP: b.qos.ARP})
	}
}

// notifyHeld names every bearer that has data waiting, with the highest of
// their priorities (TS 29.274 7.2.11.1).
func (g *Gateway) notifyHeld(u *ue) {
	var (
		ebis lte.EBISet
		arp  lte.ARP
	)
	for _, h := range u.packets {
		if b := h.bearer; !b.opening {
			if ebis == 0 || b.qos.ARP.Priority < arp.Priority {
				arp = b.qos.ARP
			}
			ebis = ebis.With(b.ebi)
		}
	}
	if ebis != 0 {
		g.notify(u, &gtpv2.DownlinkDataNotification{EBIs: ebis, ARP: arp})
	}
}

func (g *Gateway) notify(u *ue, m *gtpv2.DownlinkDataNotification) {
	period := u.period
	err := g.request(u, m, exchange{settle: func(answer gtpv2.Message) Result {
		ack, _ := answer.(*gtpv2.DownlinkDataAcknowledge)
		if ack != nil {
			g.setDelay(u, ack.Delay)
			g.setThrottle(u, ack.Throttling)
		}
		if u.period == period {
			g.acknowledged(u, ack)
		}
		return Result{}
	}})
	if err == nil { // otherwise the next packet tries again
		u.sent, u.priority = u.sent+1, m.ARP.Priority
		g.waitFor(u, g.config.BufferTime)
	}
}

// acknowledged acts on the MME's answer, which is nil if none came.
func (g *Gateway) acknowledged(u *ue, ack *gtpv2.DownlinkDataAcknowledge) {
	switch {
	case ack == nil:
		g.giveUp(u)
	case ack.Cause == gtpv2.ContextNotFound:
		g.removeUE(u)
	case ack.Cause == gtpv2.MobilityInProgress:
		u.moving = true
	case !ack.Cause.OK():
		g.giveUp(u)
	case ack.BufferFor.Value > 0: // TS 23.401 5.3.4.3 step 2
		g.waitFor(u, min(ack.BufferFor.Value, longestSleep))
		u.asleep, u.suggested = true, min(int(ack.BufferPackets), maxSuggested)
	}
}

// resume follows a Modify Bearer Request; reached says that it left a bearer
// with a peer. Data for another PDN connection waits on for that one's request.
func (g *Gateway) resume(u *ue, reached bool) {
	g.flush(u)
	switch {
	case reached && len(u.packets) == 0:
		g.giveUp(u)
	case u.moving:
		g.forgetNotices(u)
		g.notifyHeld(u)
	case reached:
		u.asleep = false
	}
}

// beginIdle starts an idle period. Data that the MME has been told of already
// does not page again, or a UE that cannot take it would be paged for ever.
func (g *Gateway) beginIdle(u *ue) {
	if u.asleep {
		return
	}
	untold := u.sent == 0 || u.moving
	g.forgetNotices(u)
	if untold {
		g.notifyHeld(u)
	}
}

// lost handles an Error Indication for a bearer's peer: the UE is idle, though
// the MME may not know it (TS 23.007 21.7).
func (g *Gateway) lost(b *bearer) {
	u := b.pdn.ue
	g.disconnect(u)
	g.forgetNotices(u)
	g.notify(u, &gtpv2.DownlinkDataNotification{Cause: gtpv2.ErrorIndicationReceived, EBIs: lte.EBISet(0).With(b.ebi), ARP: b.qos.ARP})
}
