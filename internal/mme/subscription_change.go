package mme

import (
	"errors"
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/subscription"
)

var errDefaultAPN = errors.New("the default APN cannot be withdrawn")

// CancelLocation is the HSS's order to forget a UE (TS 23.401 5.3.8.4). One that
// has moved away is not looked for.
func (m *MME) CancelLocation(imsi lte.IMSI, c subscription.Cancellation) {
	u := m.byIMSI.Get(imsi)
	if u == nil {
		return
	}
	u.event(func() {
		switch {
		case c.Type == subscription.MovedToMME && m.pooled(): // its sessions go with it; the pool says when
			u.HSSForgot = true
		case c.Type != subscription.SubscriptionWithdrawn:
			u.detachImplicitly(policy.Withdrawn)
		case u.RLOS: // it is served without a subscription
		case c.Reattach:
			u.withdraw(policy.Withdrawn, nas.ReattachRequired)
		default:
			u.withdraw(policy.Withdrawn, nas.ReattachNotRequired)
		}
		if u.State != ctx.Registered {
			u.inTurn(u.forgetCancelled)
		}
	})
}

// forgetCancelled gives the IMSI up, with no Purge. It waits until the SGW has
// answered, for the next attach must find this context to take over from it.
func (u *ue) forgetCancelled() {
	attaching := u.procedure != nil && u.procedure.kind == kindAttach
	if u.State != ctx.Registered && !attaching && !u.gateway.awaitsReminder() {
		u.m.byIMSI.Remove(u.IMSI, u)
		u.stopTimer(&u.idleTimer)
	}
}

// withdraw detaches a UE that has lost its subscription, but lets an emergency
// call go on (TS 23.401 5.3.8.4).
func (u *ue) withdraw(why *policy.Reason, detachType nas.NetworkDetachType) {
	if !u.HasEmergencyPDN() {
		u.dismiss(why, detachType)
		return
	}
	u.Emergency = true
	u.conform(u.DefaultEBIs(), u.Subscription)
}

// ChangeSubscription is Insert or Delete Subscriber Data (TS 23.401 5.3.9.2).
func (m *MME) ChangeSubscription(imsi lte.IMSI, change subscription.Change) error {
	err := subscription.ErrUserUnknown
	u := m.byIMSI.Get(imsi)
	if u == nil {
		return err
	}
	u.event(func() {
		if u.RLOS {
			return
		}
		changed := change.Apply(u.Subscription)
		if len(changed.APNs) > 0 && slices.Contains(change.DeleteAPNs, changed.APNs[0].ID) {
			err = errDefaultAPN
			return
		}
		err = change.Shortfall(u.Subscription)
		u.unwatch(change)
		u.resubscribe(changed)
		if u.HSSWaiting = u.HSSWaiting || change.ReportReachability; u.conn != nil && u.State == ctx.Registered {
			u.tellHSS()
		}
	})
	return err
}

// Subscribers lists the UEs that have authenticated and are not yet forgotten.
func (m *MME) Subscribers() []lte.IMSI { return slices.Collect(m.byIMSI.Keys()) }

// ReplaceSubscription is ChangeSubscription with a whole subscription, which UEs
// may share. Nil withdraws it.
func (m *MME) ReplaceSubscription(imsi lte.IMSI, fresh *subscription.Subscription) {
	if fresh == nil {
		m.CancelLocation(imsi, subscription.Cancellation{Type: subscription.SubscriptionWithdrawn})
	} else if u := m.byIMSI.Get(imsi); u != nil {
		u.event(func() {
			if !u.RLOS { // which is served without one
				u.resubscribe(fresh)
			}
		})
	}
}

// HSSRestarted marks the UEs whose location the HSS may have lost (TS 23.007 4.2).
func (m *MME) HSSRestarted(affected func(lte.IMSI) bool) {
	for _, u := range m.byIMSI.Values() {
		u.event(func() { u.HSSForgot = u.HSSForgot || affected(u.IMSI) })
	}
}

// resubscribe replaces the subscription. The eNodeB hears of a new UE-AMBR
// through settle.
func (u *ue) resubscribe(fresh *subscription.Subscription) {
	old := u.Subscription
	u.Subscription = fresh
	if u.watch(); u.State == ctx.Registered {
		u.conform(u.DefaultEBIs(), old)
	}
}

// conform brings PDN connections that were granted under old in line with what
// the UE may have now.
func (u *ue) conform(ids lte.EBISet, old *subscription.Subscription) {
	fresh := u.Subscription
	if u.RLOS {
		return
	}
	if !u.Emergency && (fresh.PacketBarred || fresh.Barred.Bars(u.RAT)) {
		u.withdraw(policy.Withdrawn, nas.ReattachRequired) // its attach will bring it the cause
		return
	}
	for id := range ids.All() {
		pdn := u.PDN(id)
		if pdn == nil || pdn.Emergency {
			continue
		}
		switch was, is := old.Profile(pdn.APN), fresh.Profile(pdn.APN); {
		case is == nil || u.Emergency:
			u.disconnect(id, nas.ESMRegularDeactivation)
		case was == nil || was.QoS != is.QoS || policy.APNAMBR(was, old) != policy.APNAMBR(is, fresh):
			u.commandQoS(pdn)
		}
	}
}

// commandQoS passes new subscribed QoS to the PGW, which decides what follows
// (TS 23.401 5.4.2.2). Changes that pile up make one command.
func (u *ue) commandQoS(changed *ctx.PDN) {
	if changed.QoSChanged {
		return
	}
	changed.QoSChanged = true
	id := changed.ID()
	u.inTurn(func() {
		pdn := u.PDN(id)
		if pdn == nil || !pdn.QoSChanged {
			return
		}
		pdn.QoSChanged = false
		if profile := u.Subscription.Profile(pdn.APN); profile != nil {
			u.call(u.SGW, &gtpv2.ModifyBearerCommand{
				AMBR:    policy.APNAMBR(profile, u.Subscription),
				Bearers: []gtpv2.SubscribedBearer{{EBI: id, QoS: profile.QoS}},
				Sender:  u.ownTunnel(),
			}, (*ue).noteCommand)
		}
	})
}
