package mme

import (
	"bytes"
	"cmp"
	"errors"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
)

// everyBearer stands for a request without a bearer status.
const everyBearer = ^lte.EBISet(0)

// serviceRequest is TS 23.401 5.3.4.1, for a message that has passed its integrity
// check. Steps 2 to 4 are decided in package policy and carried out in
// admission.go; steps 4 and 7 go on in context_setup.go, and steps 8 and 12 in
// modify_bearer.go.
func (u *ue) serviceRequest() {
	if plane := u.conn.Plane; u.State == ctx.Registered && (plane == ctx.S1UPending || plane == ctx.S1U) {
		u.record(kindService, policy.Duplicate)
		return
	}
	u.admitService(kindService, nil, policy.Request{Type: policy.Service, Active: everyBearer}, (*ue).serveOverS1U)
}

var serviceTypes = map[nas.ServiceType]policy.RequestType{
	nas.PacketServices:  policy.ExtendedService,
	nas.OriginatingCSFB: policy.OriginatingCSFB,
	nas.TerminatingCSFB: policy.TerminatingCSFB,
	nas.EmergencyCSFB:   policy.EmergencyFallback,
}

func requestTypeOf(m *nas.ExtendedServiceRequest) policy.RequestType {
	return cmp.Or(serviceTypes[m.Type], policy.OriginatingCSFB)
}

// extendedServiceRequest is the same with more to say, or a CS call.
func (u *ue) extendedServiceRequest(m *nas.ExtendedServiceRequest, plain []byte) {
	request := policy.Request{
		Type:   requestTypeOf(m),
		Active: activeBearers(m.BearerStatus), LowPriority: m.LowPriority, MUSIM: m.MUSIM,
	}
	if request.Type.IsFallback() {
		u.fallbackRequest(m, plain, request)
		return
	}
	u.admitService(kindExtendedService, plain, request, func(u *ue) {
		if u.conn.Plane == ctx.S1U {
			u.sendNAS(&nas.ServiceAccept{BearerStatus: new(u.EBIs())})
		}
		u.serveOverS1U()
	})
}

func activeBearers(status *lte.EBISet) lte.EBISet {
	if status == nil {
		return everyBearer
	}
	return *status
}

// admitService begins a service request, and calls serve if it is to be served.
func (u *ue) admitService(k kind, plain []byte, request policy.Request, serve step) {
	c := u.conn
	if u.repeats(k, plain) {
		return
	}
	plan := u.decide(request)
	if !plan.Reason.OK() {
		if u.refuseService(k, plan.Reason); plan.Ruling().Releases {
			u.release(c.parting)
		}
		return
	}
	u.conclude(policy.Superseded) // first, for it may live in c.service
	c.service = procedure{kind: k, request: plain, began: u.now(), failed: (*ue).serviceFailed}
	u.begin(&c.service)
	u.locate()
	u.keyFromRequest()
	u.ServedWithKeys++
	if result := plan.RestrictionResult; plan.Leave {
		serve = func(u *ue) { // TS 24.301 5.6.1.4.1
			u.sendNAS(&nas.ServiceAccept{BearerStatus: new(u.EBIs()), Restriction: result})
			u.succeed()
			u.letGo()
		}
	}
	u.follow(plan, serve)
}

// serviceFailed rejects a request that fell at its authentication. Once bearers
// are being set up, it is too late for a reject (TS 24.301 5.6.1.5).
func (u *ue) serviceFailed(why *policy.Reason) {
	if c := u.conn; c != nil && c.service.securing != nil && why.EMM != 0 {
		u.turnAway(why, serviceReject(why))
	}
}

// repeats reports whether plain is the request that is being served (TS 24.301 5.6.1.7 c).
func (u *ue) repeats(k kind, plain []byte) bool {
	same := u.procedure != nil && plain != nil && bytes.Equal(u.procedure.request, plain)
	if same {
		u.record(k, policy.Duplicate)
	}
	return same
}

// serveOverS1U is steps 4 to 12. An S11-U tunnel is released first (5.3.4B.4).
func (u *ue) serveOverS1U() {
	switch c := u.conn; c.Plane {
	case ctx.OverNAS:
		c.Plane, u.gateway.release = ctx.NoPlane, true
		u.procedure.next = (*ue).serveOverS1U
		return
	case ctx.NoPlane:
		u.setUpContext(nil)
	}
	u.procedure.next = (*ue).succeed // once the gateway has the new tunnels
}

// serviceOutcome settles how a service request counts. A UE that has had its
// bearers was served, even if it moves on before the gateway has answered.
func (u *ue) serviceOutcome(p *procedure, why *policy.Reason) *policy.Reason {
	movedOn := why.Is(policy.ConnectionLost) || why.Is(policy.Superseded) || why.Is(policy.Detached)
	if p.onAir && movedOn {
		why = p.success()
	}
	if why.OK() {
		u.m.metrics.duration.Observe(u.lane, u.now().Sub(p.began))
	}
	return why
}

// refuseService sends SERVICE REJECT: protected if the request was verified,
// and plain to a stranger.
func (u *ue) refuseService(k kind, why *policy.Reason) {
	if u.toHearOfDetach() {
		why = why.WithEMM(0).Because(errors.New("it is sent DETACH REQUEST, not a reject"))
	}
	u.record(k, why)
	if why.EMM == nas.CSDomainNotAvailable || why.EMM == nas.CSServiceTemporarilyNotAvailable {
		u.sendNAS(serviceReject(why)) // whatever else the connection is for goes on
		return
	}
	u.conclude(policy.Superseded)
	u.turnAway(why, serviceReject(why))
}

func serviceReject(why *policy.Reason) *nas.ServiceReject {
	t := why.Timers
	if t.T3442 != nil {
		t.T3442 = new(t.T3442.InMinutes())
	}
	return &nas.ServiceReject{Cause: why.EMM, T3346: t.T3346, T3442: t.T3442, T3448: t.T3448}
}
