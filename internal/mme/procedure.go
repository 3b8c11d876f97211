package mme

import (
	"cmp"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/nas"
	"reveille/internal/policy"
)

// kind is a procedure's name in metrics and logs.
type kind uint8

const (
	kindService kind = iota
	kindExtendedService
	kindControlPlaneService
	kindAttach
	kindDetach
	kindNetworkDetach
	kindDetachNotice
	kindTAU
	kindGUTIReallocation
	kindPDNConnect
	kindPDNDisconnect
	kindBearerResource
	kindCreateBearer
	kindUpdateBearer
	kindDeleteBearer
	kindPathSwitch
	kindHandover
	kindLocationUpdate
	kindSMS
	kindCDMA2000
	kindPage
	kindRelease
	kinds
)

var kindNames = [kinds]struct{ label, text string }{
	kindService:             {"normal", "service request"},
	kindExtendedService:     {"extended", "extended service request"},
	kindControlPlaneService: {"control_plane", "control plane service request"},
	kindAttach:              {"attach", "attach"},
	kindDetach:              {"detach", "detach"},
	kindNetworkDetach:       {"network_detach", "network detach"},
	kindDetachNotice:        {"detach_notice", "detach request to the UE"},
	kindTAU:                 {"tau", "tracking area update"},
	kindGUTIReallocation:    {"guti_reallocation", "GUTI reallocation"},
	kindPDNConnect:          {"pdn_connect", "PDN connection"},
	kindPDNDisconnect:       {"pdn_disconnect", "PDN disconnection"},
	kindBearerResource:      {"bearer_resource", "bearer resource request"},
	kindCreateBearer:        {"create_bearer", "bearer creation"},
	kindUpdateBearer:        {"update_bearer", "bearer update"},
	kindDeleteBearer:        {"delete_bearer", "bearer deletion"},
	kindPathSwitch:          {"path_switch", "path switch"},
	kindHandover:            {"handover", "S1 handover"},
	kindLocationUpdate:      {"location_update", "location update at the VLR"},
	kindSMS:                 {"sms_delivery", "delivery of an SMS message"},
	kindCDMA2000:            {"cdma2000_delivery", "delivery of a cdma2000 message"},
	kindPage:                {"operator_page", "paging by the operator"},
	kindRelease:             {"operator_release", "release by the operator"},
}

func (k kind) isService() bool { return k <= kindControlPlaneService }

// procedure is the one thing that a connected UE is doing. It ends exactly once,
// in conclude, and takes its queries and timers with it.
type procedure struct {
	kind kind
	// failed undoes what was half made, and tells whoever asked.
	failed  func(u *ue, why *policy.Reason)
	verdict *policy.Reason // how the policy accepted it, if it was asked
	// next, if set, runs once the eNodeB and the gateway owe no answer.
	next step

	queries []*query
	timer   clock.Timer // for an eNodeB's answer, or the VLR's
	// At most one of these is set, and only in the procedures that need it.
	securing     *securing
	exchange     *exchange
	handover     *handover
	registration *csRegistration
	// promised is a PDN connection that the UE has been offered.
	promised *ctx.PDN

	request []byte  // the plain message that began it, to know it again
	pti     nas.PTI // likewise, for session management

	// For a service request.
	began    time.Time
	fallback *fallback // once the eNodeB has been told
	onAir    bool      // the eNodeB has set its bearers up
}

// begin makes p the UE's procedure, in place of any other.
func (u *ue) begin(p *procedure) {
	u.conclude(policy.Superseded)
	u.procedure = p
}

// conclude ends the UE's procedure, if it has one.
func (u *ue) conclude(why *policy.Reason) {
	p := u.procedure
	if p == nil {
		return
	}
	u.procedure = nil
	u.stopTimer(&p.timer)
	for _, q := range p.queries {
		u.stopTimer(&q.timer)
	}
	if p.registration != nil {
		u.endLocationUpdate(p, why)
	}
	if p.kind.isService() {
		why = u.serviceOutcome(p, why)
	}
	u.finish(p, why)
}

func (u *ue) finish(p *procedure, why *policy.Reason) {
	if s := p.securing; s != nil && u.IMSI == 0 && s.imsi != 0 {
		u.record(p.kind, why, zap.Stringer("claimed_imsi", s.imsi))
	} else {
		u.record(p.kind, why)
	}
	if !why.OK() && p.failed != nil {
		p.failed(u, why)
	}
}

// succeed is the step that ends a procedure well.
func (u *ue) succeed() {
	if p := u.procedure; p != nil {
		u.conclude(p.success())
	}
}

func (p *procedure) success() *policy.Reason { return cmp.Or(p.verdict, policy.OK) }

// resume continues p from outside, unless it has ended meanwhile.
func (u *ue) resume(p *procedure, next func()) {
	u.event(func() {
		if u.procedure == p {
			next()
		}
	})
}

// record counts, remembers and logs an outcome.
func (u *ue) record(k kind, why *policy.Reason, more ...zap.Field) {
	u.m.metrics.outcome(k, why).At(u.lane).Add(1)
	u.remember(&procedureNames[k], why)
	level := levelOf(k, why)
	if !u.m.log.Core().Enabled(level) {
		return
	}
	fields := append(u.identify(), more...)
	if why.Rule != "" {
		fields = append(fields, zap.String("rule", why.Rule))
	}
	if why != policy.OK {
		fields = append(fields, zap.String("reason", why.Name), zap.String("why", why.Text), zap.String("clause", why.Clause), zap.Error(why.Detail))
	}
	u.m.log.Log(level, kindNames[k].text+" "+string(why.Result), fields...)
}

func levelOf(k kind, why *policy.Reason) zapcore.Level {
	changesRegistration := k >= kindAttach && k <= kindNetworkDetach
	if why.Result == policy.Discarded || why.Shed() || why.OK() && !changesRegistration {
		return zap.DebugLevel
	}
	return zap.InfoLevel
}
