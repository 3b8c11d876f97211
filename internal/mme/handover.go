package mme

import (
	"bytes"
	"cmp"
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// drainTime is how long the source keeps a UE that has left, to forward the last
// of its data (TS 23.401 5.5.1.2.2 step 14).
const drainTime = time.Second

// handover is an S1 handover between two of this MME's eNodeBs (TS 23.401 5.5.1.2).
type handover struct {
	ue             *ue
	source, target *conn
	direct         bool       // the eNodeBs can forward data without the SGW
	cause          s1ap.Cause // for the source, if it fails

	// What the policy makes of the target's cell.
	verdict *policy.Reason
	barred  lte.EBISet

	admitted  []s1ap.BearerTunnel
	indirect  bool // the SGW has been asked for forwarding tunnels
	commanded bool
}

func (u *ue) handingOver() *handover {
	if u.procedure == nil {
		return nil
	}
	return u.procedure.handover
}

// handoverRequired is step 2.
func (u *ue) handoverRequired(m *s1ap.HandoverRequired) {
	if u.handingOver() != nil { // a source prepares one at a time, so it has given that one up
		u.conclude(policy.Cancelled)
	}
	source, enb := u.conn, u.m.enbs.get(m.Target.ENB)
	var info *ctx.ENB
	if enb != nil {
		info = enb.info.Load()
	}
	refuse := func(why *policy.Reason, cause s1ap.Cause) {
		u.record(kindHandover, why)
		source.send(&s1ap.HandoverPreparationFailure{IDs: source.ids, Cause: cause})
	}
	// A bearer procedure gives way, since the source will take no more part in it
	// (TS 36.413 8.4.1.2). Any other is about to end, and the source can ask again.
	busy := u.procedure != nil && u.procedure.exchange == nil
	switch {
	case m.Type == s1ap.EPSTo5GS:
		refuse(policy.UnknownTarget, s1ap.CauseN26NotAvailable)
	case m.Type != s1ap.IntraLTE || m.Target.Other != nil:
		refuse(policy.UnknownTarget, s1ap.CauseHandoverTargetNotAllowed)
	case info == nil:
		refuse(policy.UnknownTarget, s1ap.CauseUnknownTargetID)
	case info.RATIn(m.Target.TAI) != lte.EUTRAN: // NB-IoT has no handover
		refuse(policy.AreaNotServed, s1ap.CauseHandoverTargetNotAllowed)
	case busy || source.switching || source.Plane != ctx.S1U || u.State != ctx.Registered:
		refuse(policy.Busy, s1ap.CauseInteractionWithOtherProcedure)
	default:
		h := &handover{ue: u, source: source, direct: m.DirectForwarding}
		if cell := (ctx.Cell{CSG: m.CSG, Hybrid: m.Hybrid}); h.screen(&cell, m.Target.TAI.PLMN) {
			h.prepare(enb, cell, m)
		} else {
			refuse(h.verdict, h.cause)
		}
	}
}

// screen reports whether the UE may go to a cell. If not, the source has its cause.
func (h *handover) screen(cell *ctx.Cell, plmn lte.PLMN) bool {
	u := h.ue
	switch h.barred, h.verdict = policy.HandOver(&u.UE, u.EBIs(), cell, plmn, u.now()); {
	case h.verdict.Is(policy.NotCSGMember):
		h.cause = s1ap.CauseInvalidCSGID
	case !h.verdict.OK():
		h.cause = s1ap.CauseHandoverTargetNotAllowed
	}
	return h.verdict.OK()
}

// prepare is step 5.
func (h *handover) prepare(enb *Association, cell ctx.Cell, m *s1ap.HandoverRequired) {
	u, target, plmn := h.ue, enb.newConn(h.ue), m.Target.TAI.PLMN
	h.target = target
	u.begin(&procedure{kind: kindHandover, handover: h, failed: h.fail})
	u.startTimer(&u.procedure.timer, u.m.config.Timers.Handover, h)
	target.location.TAI, target.Cell, target.AMBR = m.Target.TAI, cell, policy.UEAMBR(&u.UE, lte.Rates{})
	target.Membership = policy.Membership(&u.UE, &cell, plmn, u.now())
	target.send(&s1ap.HandoverRequest{
		MME:       target.ids.MME,
		Type:      m.Type,
		Cause:     cmp.Or(m.Cause, s1ap.CauseHandoverForRadioReason),
		AMBR:      target.AMBR,
		Bearers:   slices.DeleteFunc(u.appendBearerSetups(nil), func(b s1ap.BearerSetup) bool { return h.barred.Has(b.EBI) }),
		Container: m.Container,
		Security:  u.radioAlgorithms(),
		NextHop:   h.source.Chain.Next(&u.Security),
		// A shared cell has no other way to know the UE's network (TS 36.413 8.4.2.4).
		Restrictions:               policy.HandoverRestrictions(&u.UE, plmn, true),
		CSG:                        cell.CSG,
		Membership:                 target.Membership,
		EnhancedCoverageRestricted: policy.CoverageRestricted(&u.UE),
		RadioCapabilityID:          u.radioIDFor(target),
	})
}

func (h *handover) fromTarget(message s1ap.UEMessage) {
	u := h.ue
	switch m := message.(type) {
	case *s1ap.HandoverRequestAcknowledge:
		if !h.target.bound {
			h.acknowledged(m)
		}
	case *s1ap.HandoverNotify:
		if h.commanded {
			h.arrived(m)
		}
	case *s1ap.UEContextReleaseRequest:
		u.conclude(refusedByENB(m.Cause))
	case *s1ap.UEContextReleaseComplete:
		u.drop(h.target)
	default:
		u.m.metrics.drop("s1ap", "unexpected")
	}
}

// acknowledged is steps 5a to 9.
func (h *handover) acknowledged(m *s1ap.HandoverRequestAcknowledge) {
	u := h.ue
	if !h.target.enb.bind(h.target, m.ENB) {
		u.drop(h.target)
		return
	}
	if cell := &h.target.Cell; m.CSG.Present { // the target knows its cell better than the source
		cell.CSG, cell.Hybrid = m.CSG, cell.Hybrid || m.Hybrid
		if !h.screen(cell, h.target.location.TAI.PLMN) {
			u.conclude(h.verdict)
			return
		}
	}
	command := &s1ap.HandoverCommand{IDs: h.source.ids, Type: s1ap.IntraLTE, Container: bytes.Clone(m.Container)}
	var admitted lte.EBISet
	for _, b := range m.Bearers {
		admitted, h.admitted = admitted.With(b.EBI), append(h.admitted, b.BearerTunnel)
		if b.Forwarding != (s1ap.Forwarding{}) {
			command.Forwarded = append(command.Forwarded, s1ap.BearerForwarding{EBI: b.EBI, Forwarding: b.Forwarding})
		}
	}
	command.Released = withCause(u.EBIs()&^admitted, s1ap.CauseNoRadioResourcesInTarget)
	switch {
	case admitted&u.DefaultEBIs() == 0:
		u.conclude(policy.ENBRefused)
	case h.direct || len(command.Forwarded) == 0:
		h.command(command)
	default:
		h.forwardThroughGateway(command)
	}
}

func (h *handover) command(m *s1ap.HandoverCommand) {
	h.commanded = true
	h.source.send(m)
}

// relayStatus is step 10: the source's PDCP counts go to the target.
func (u *ue) relayStatus(m *s1ap.ENBStatusTransfer) {
	if h := u.handingOver(); h != nil && h.target.bound {
		h.target.send(&s1ap.MMEStatusTransfer{IDs: h.target.ids, Container: m.Container})
	}
}

// arrived is steps 13 to 21: the target's connection becomes the UE's.
func (h *handover) arrived(m *s1ap.HandoverNotify) {
	u, source, target := h.ue, h.source, h.target
	source.Chain.Arrive()
	told := target.Connection
	target.Connection, target.location = source.Connection, cmp.Or(m.Location, target.location)
	target.Cell, target.AMBR, target.Membership, target.RadioID = told.Cell, told.AMBR, told.Membership, told.RadioID
	target.Cell.LHN = lhnOf(m.LHN)
	u.conn = target
	u.conclude(h.verdict)

	source.parting, source.successor, source.onClose = s1ap.CauseSuccessfulHandover, target.ids, h.endForwarding
	u.startTimer(&source.timer, drainTime, source)
	u.settleIn(h.admitted, h.barred, h.verdict)
}

// handoverFailed is the target's refusal (TS 23.401 5.5.1.2.3).
func (a *Association) handoverFailed(m *s1ap.HandoverFailure) {
	c := a.m.connections.get(m.MME)
	if c == nil {
		return
	}
	u := c.ue
	u.event(func() {
		if c.enb != a || c.bound {
			return
		}
		c.close()
		if h := u.handingOver(); h != nil && h.target == c {
			if !c.stumbledOnRadioID(m.Cause, m.Diagnostics) { // which the source's next try will not
				h.cause = m.Cause
			}
			u.conclude(refusedByENB(m.Cause))
		}
	})
}

// cancelHandover is TS 23.401 5.5.1.2.4. It is acknowledged even if there is none.
func (u *ue) cancelHandover() {
	if u.handingOver() != nil {
		u.conclude(policy.Cancelled)
	}
	u.conn.send(&s1ap.HandoverCancelAcknowledge{IDs: u.conn.ids})
}

func (h *handover) expire(u *ue) {
	if h.commanded { // the UE has left one cell and not reached the other
		u.abandon(policy.UESilent)
	} else {
		u.conclude(policy.ENBSilent)
	}
}

// fail frees the target, and leaves the UE where it is.
func (h *handover) fail(u *ue, why *policy.Reason) {
	h.target.parting = s1ap.CauseHandoverCancelled
	h.target.command()
	h.endForwarding()
	if u.conn == h.source && !h.commanded && !why.Is(policy.Cancelled) {
		h.source.send(&s1ap.HandoverPreparationFailure{IDs: h.source.ids, Cause: cmp.Or(h.cause, s1ap.CauseHandoverFailureInTarget)})
	}
}
