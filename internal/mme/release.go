package mme

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

const (
	// gatewayGrace is how long a release waits for the SGW before it goes on without.
	gatewayGrace = time.Second
	// releaseGuard is how long an eNodeB has to confirm a release.
	releaseGuard = 5 * time.Second
)

// releaseRequested is the eNodeB's side of TS 23.401 5.3.5. GBR bearers outlive
// the connection only if the radio did not fail them.
func (u *ue) releaseRequested(cause s1ap.Cause) {
	if u.fallingBack() && redirects(cause) {
		u.succeed()
	}
	u.release(cause)
	u.setSuspended(suspends(cause) && u.State == ctx.Registered && u.IMSI != 0) // a resume needs the IMSI
	u.gateway.radioLost = u.gateway.release && cause == s1ap.CauseRadioConnectionLost
	switch cause {
	case s1ap.CauseUserInactivity, s1ap.CauseInterRATRedirection, s1ap.CauseCSFallbackTriggered:
	default:
		u.dropBearers(u.guaranteedEBIs())
	}
}

// release ends the UE's connection in the order of TS 23.401 5.3.5: the SGW
// first, so that it buffers, and then the eNodeB.
func (u *ue) release(cause s1ap.Cause) {
	c := u.conn
	if c == nil {
		return
	}
	c.parting = cause
	u.goIdle()
	u.leaving = c
	if u.gateway.release {
		u.startTimer(&c.timer, gatewayGrace, c)
	} else {
		c.command()
	}
}

// drop forgets a connection that the eNodeB no longer has.
func (u *ue) drop(c *conn) {
	if c == u.conn {
		if c.switching { // there is nobody left to tell
			c.switching = false
			u.record(kindPathSwitch, policy.ConnectionLost)
		}
		u.goIdle()
		u.dropBearers(u.guaranteedEBIs())
	}
	c.close()
	if h := u.handingOver(); h != nil && h.target == c {
		u.conclude(policy.ConnectionLost)
	}
}

// goIdle parts the UE from its connection, and asks the gateway to buffer.
func (u *ue) goIdle() {
	if u.conn.answersPaging && u.downlinkMoving() {
		u.leaveDataToGateway()
	}
	c := u.disown(policy.ConnectionLost)
	u.gateway.release = u.gateway.release || u.gateway.connected
	if c.Secured {
		u.IdleSince = ctx.At(u.now())
	}
	u.startServiceGap(c)
	if c.answersPaging {
		u.giveUp(policy.ConnectionLost) // paging again could go on for ever
	}
}

// disown ends whatever depended on the UE's current connection.
func (u *ue) disown(why *policy.Reason) *conn {
	c := u.conn
	if c.switching {
		u.refusePathSwitch(why)
	}
	u.conn, u.gateway.modify = nil, 0
	u.stopTimer(&c.timer)
	u.conclude(why)
	if len(u.errands) > 0 {
		u.failErrands(why, fromUE)
	}
	return c
}

// command sends UE Context Release Command, once.
func (c *conn) command() {
	if c.commanded || c.closed {
		return
	}
	c.commanded = true
	command := &c.ue.tmp.releaseCommand
	*command = s1ap.UEContextReleaseCommand{IDs: c.ids, MMEOnly: !c.bound, Cause: c.parting}
	c.send(command)
	c.ue.startTimer(&c.timer, releaseGuard, c)
}

// whileLeaving handles what crosses a release. Most of it no longer matters.
func (c *conn) whileLeaving(m s1ap.UEMessage) {
	switch m := m.(type) {
	case *s1ap.ENBStatusTransfer: // the target's Handover Notify has overtaken it
		if target := c.ue.conn; target != nil && target.ids == c.successor {
			target.send(&s1ap.MMEStatusTransfer{IDs: target.ids, Container: m.Container})
		}
	case *s1ap.UEContextReleaseComplete:
		c.close()
		c.recycle()
	case *s1ap.UEContextReleaseRequest:
		c.command()
	case *s1ap.HandoverRequired:
		c.send(&s1ap.HandoverPreparationFailure{IDs: c.ids, Cause: s1ap.CauseInteractionWithOtherProcedure})
	case *s1ap.HandoverCancel:
		c.send(&s1ap.HandoverCancelAcknowledge{IDs: c.ids})
	default:
		c.ue.m.metrics.drop("s1ap", "crossed_release")
	}
}

func (u *ue) guaranteedEBIs() (set lte.EBISet) {
	for i := range u.PDNs {
		for _, b := range u.PDNs[i].Bearers[1:] {
			if b.QoS.Guaranteed() {
				set = set.With(b.EBI)
			}
		}
	}
	return set
}
