package mme

import (
	"errors"
	"slices"

	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/policy"
	"reveille/internal/s102"
	"reveille/internal/s1ap"
)

// tunnelUplink passes a UE's 1x message to the IWS (TS 23.272 B.2.1.1). It has no
// NAS security of its own, so it counts only on a connection that has proved
// whose it is and has been admitted.
func (u *ue) tunnelUplink(m *s1ap.UplinkS1CDMA2000Tunnelling) {
	var refusal string
	switch c, link := u.conn, &u.m.iws; {
	case link.endpoint == nil:
		refusal = "no_iws"
	case !c.Secured || !c.Admitted || u.State != ctx.Registered || u.IMSI == 0:
		refusal = "not_admitted"
	case m.RAT != s1ap.OneXRTT: // HRPD would go over S101
		refusal = "not_1x"
	default:
		err := link.endpoint.Send(u.airInterfaceSignalling(m), link.addr, func(err error) {
			u.event(func() { u.iwsAnswered(err) })
		})
		if err == nil {
			return
		}
		if refusal = "unsendable"; errors.Is(err, s102.ErrBusy) {
			refusal = "busy"
		}
	}
	u.m.metrics.drop("s102", refusal)
	u.m.log.Info("a cdma2000 message from the UE is not relayed", u.identify(zap.String("reason", refusal))...)
}

func (u *ue) airInterfaceSignalling(m *s1ap.UplinkS1CDMA2000Tunnelling) s102.Message {
	out, info := s102.Message{Type: s102.AirInterfaceSignalling, IMSI: u.IMSI, PDU: m.PDU}, &m.OneX.Value
	out.SetOrigin(s102.Origin{Sector: m.Sector, RAND: m.RAND, MEID: info.MEID, Subscription: info.Subscription, Pilots: info.Pilots})
	return out
}

// iwsAnswered keeps track of whether S102 is established for the UE. A refusal of
// one message says nothing about that.
func (u *ue) iwsAnswered(err error) {
	if err == nil {
		u.OneX = u.State == ctx.Registered
		return
	}
	for _, fatal := range []error{s102.ErrTimeout, s102.UnknownMobile, s102.NoTunnelling, s102.MayBeReleased} {
		u.OneX = u.OneX && !errors.Is(err, fatal)
	}
	u.m.log.Info("the IWS did not take a cdma2000 message", u.identify(zap.Error(err))...)
}

// fromIWS returns the cause for the Ack, if the message is refused.
func (u *ue) fromIWS(m *s102.Message) *s102.Cause {
	switch {
	case u.State != ctx.Registered:
		return u.m.refuseIWS("unknown_ue", s102.UnknownMobile)
	case m.Type == s102.AirInterfaceSignalling:
		return u.tunnelDownlink(m)
	case *m.Event == s102.PowerDown, *m.Event == s102.LeftOneX:
		u.OneX = false
	}
	return nil
}

// tunnelDownlink passes a 1x message to the UE, which is paged if it is idle
// (B.2.3). It does not wait for a procedure, since a fallback may be waiting for it.
func (u *ue) tunnelDownlink(m *s102.Message) *s102.Cause {
	held := u.waiting(kindCDMA2000)
	if u.m.tooManyErrands(held, half) || u.m.tooManyErrands(len(u.errands), whole) {
		return u.m.refuseIWS("queue_full", s102.NoResources)
	}
	u.OneX = true
	down := &s1ap.DownlinkS1CDMA2000Tunnelling{RAT: s1ap.OneXRTT, PDU: m.PDU}
	if m.Handoff != 0 {
		down.HandoverSucceeded = s1ap.Some(m.Handoff == s102.HandoffSucceeded)
	}
	send := func() {
		down.IDs = u.conn.ids
		u.conn.send(down)
	}
	if c := u.conn; held == 0 && c != nil && c.Plane == ctx.S1U && !c.switching && u.handingOver() == nil {
		send()
		u.record(kindCDMA2000, policy.OK)
		return nil
	}
	u.enqueue(&errand{
		procedure: procedure{kind: kindCDMA2000},
		voice:     m.Control != nil && m.Control.Paging,
		relay:     send,
		run: func() {
			send()
			u.succeed()
		},
	})
	u.hurry(0)
	return nil
}

// relayHeld sends the 1x messages that wait. A fallback from connected mode would
// otherwise keep them, and all that follow them, until it had failed.
func (u *ue) relayHeld() {
	u.errands = slices.DeleteFunc(u.errands, func(e *errand) bool {
		if e.relay != nil {
			e.relay()
			u.record(e.kind, policy.OK)
		}
		return e.relay != nil
	})
}
