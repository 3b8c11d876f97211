package mme

import (
	"go.uber.org/zap"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// forConnection routes a message that names a connection.
func (a *Association) forConnection(m s1ap.UEMessage) {
	ids := m.UE()
	c := a.m.connections.get(ids.MME)
	if c == nil {
		a.unknownConnection(m, s1ap.CauseUnknownMMEUEID)
		return
	}
	if _, names := m.(*s1ap.HandoverRequestAcknowledge); names && a.connection(ids.ENB) != c {
		a.evict(ids.ENB)
	}
	u := c.ue
	u.lock()
	defer u.unlock()
	switch {
	case c.closed || c.enb != a:
		a.unknownConnection(m, s1ap.CauseUnknownMMEUEID)
	case c.bound && c.ids.ENB != ids.ENB:
		a.unknownConnection(m, s1ap.CauseUnknownIDPair)
	case c == u.conn:
		u.fromENB(m)
	case u.handingOver() != nil && c == u.handingOver().target:
		u.handingOver().fromTarget(m)
	default:
		c.whileLeaving(m)
	}
}

// unknownConnection is TS 36.413 10.6. The last message of a connection gets no answer.
func (a *Association) unknownConnection(m s1ap.UEMessage, cause s1ap.Cause) {
	a.m.metrics.drop("s1ap", "unknown_connection")
	if _, last := m.(*s1ap.UEContextReleaseComplete); !last {
		ids := m.UE().Partial()
		a.reply(ids, &s1ap.ErrorIndication{PartialIDs: ids, Cause: cause})
	}
}

// fromENB handles a message on the UE's current connection.
func (u *ue) fromENB(message s1ap.UEMessage) {
	c := u.conn
	switch m := message.(type) {
	case *s1ap.InitialContextSetupResponse:
		u.contextSetUp(m)
	case *s1ap.InitialContextSetupFailure:
		u.contextSetupFailed(m)
	case *s1ap.UEContextReleaseRequest:
		u.releaseRequested(m.Cause)
	case *s1ap.UEContextReleaseComplete:
		u.drop(c)
	case *s1ap.UplinkNASTransport:
		u.uplink(m)
	case *s1ap.UplinkS1CDMA2000Tunnelling:
		u.tunnelUplink(m)
	case *s1ap.UECapabilityInfoIndication:
		u.keepCapabilities(m)
	case *s1ap.NASNonDeliveryIndication:
		// The message's own timer sends it again (TS 24.301 5.4.2.7 and its like).
		u.m.metrics.drop("nas", "not_delivered")
		u.m.log.Info("the eNodeB could not deliver a NAS message", u.identify(zap.Stringer("cause", m.Cause))...)
	case *s1ap.ERABSetupResponse:
		u.radioAnswered(message, m.Bearers, m.Failed)
	case *s1ap.ERABModifyResponse:
		u.radioAnswered(message, nil, m.Failed)
	case *s1ap.ERABReleaseResponse:
		u.radioAnswered(message, nil, nil)
	case *s1ap.ERABReleaseIndication:
		u.radioBearersLost(m.Bearers)
	case *s1ap.UEContextModificationResponse:
	case *s1ap.UEContextModificationFailure:
		u.contextNotModified(m)
	case *s1ap.HandoverRequired:
		u.handoverRequired(m)
	case *s1ap.HandoverCancel:
		u.cancelHandover()
	case *s1ap.ENBStatusTransfer:
		u.relayStatus(m)
	case *s1ap.UEContextSuspendRequest:
		// The user plane optimisation is not offered, and suspension has no failure message.
		u.release(s1ap.CauseMessageNotCompatible)
	case *s1ap.UEContextResumeRequest:
		c.send(&s1ap.UEContextResumeFailure{IDs: c.ids, Cause: s1ap.CauseMessageNotCompatible})
	default:
		c.enb.refuse("unexpected", s1ap.Unexpected(m))
	}
}

// ratAt is the UE's radio access in a cell of its connection, and zero if the
// cell's tracking area is not served.
func (u *ue) ratAt(c *conn) lte.RAT {
	rat := c.enb.info.Load().RATIn(c.location.TAI)
	if rat == lte.EUTRAN && u.LTEM {
		return lte.LTEM
	}
	return rat
}

// locate records that the UE is where its connection is.
func (u *ue) locate() {
	c := u.conn
	if rat := u.ratAt(c); rat != 0 {
		u.Location, u.RAT, u.LastENB = c.location, rat, c.enb.info.Load().ID
		u.located()
	}
}
