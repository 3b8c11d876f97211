package mme

import (
	"cmp"
	"fmt"
	"slices"

	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// retrySetupAfter is long enough to keep a misconfigured eNodeB from filling the log.
const retrySetupAfter s1ap.TimeToWait = 10

// setUp is S1 Setup (TS 36.413 8.7.3). It erases whatever the eNodeB had here
// before, on this association or on one that still looks alive.
func (a *Association) setUp(request *s1ap.S1SetupRequest) {
	m, own := a.m, &a.m.config.MME
	a.retire()
	a.info.Store(nil)
	refuse := func(label string, cause s1ap.Cause) {
		a.awaitSetup()
		m.metrics.setups.WithLabelValues(label).Inc()
		a.send(nil, commonStream, &s1ap.S1SetupFailure{Cause: cause, TimeToWait: retrySetupAfter, Diagnostics: a.diagnostics()})
	}

	if m.pool.withdrawn.Load() {
		refuse("drained", s1ap.CauseOMIntervention)
		return
	}
	info := &ctx.ENB{ID: request.ENB, Name: request.Name, Areas: m.servedAreas(request.TAs)}
	if len(info.Areas) == 0 {
		a.logMismatch("S1 Setup", request.TAs, zap.Stringer("enb", info.ID), zap.String("name", info.Name))
		refuse("area_not_served", s1ap.CauseUnknownPLMN)
		return
	}
	a.open()
	displaced, fits := m.enbs.put(a, info, m.config.Limits.ENBs)
	if !fits {
		m.log.Warn("S1 Setup refused: limits.enbs is reached", a.identify(zap.Stringer("enb", info.ID), zap.Int("limit", m.config.Limits.ENBs))...)
		m.refused.enbs.Add(1)
		refuse("enb_limit", s1ap.CauseControlOverload)
		return
	}
	m.lobby.leave(a)
	a.displace(displaced)
	m.metrics.setups.WithLabelValues("accepted").Inc()
	m.log.Info("eNodeB set up", a.identify(zap.Strings("areas", describeAreas(request.TAs)))...)
	a.send(nil, commonStream, &s1ap.S1SetupResponse{
		Name:        own.Name,
		GUMMEIs:     []s1ap.ServedGUMMEI{{PLMNs: m.plmns, Groups: []lte.MMEGroup{own.Group}, Codes: []lte.MMECode{own.Code}}},
		Capacity:    m.capacity(),
		Diagnostics: a.diagnostics(),
	})
	m.enbs.overload.join(a)
}

func (a *Association) displace(old *Association) {
	if old != nil {
		a.m.log.Info("eNodeB replaces its earlier association; if this repeats, two eNodeBs share an identity",
			a.identify(zap.Stringer("earlier", old.link.RemoteAddr()))...)
		old.retire()
		_ = old.link.Close() // it is of no more use either way
	}
}

// update is eNB Configuration Update (TS 36.413 8.7.4).
func (a *Association) update(request *s1ap.ENBConfigurationUpdate) {
	if a.m.enbs.get(a.info.Load().ID) != a {
		return // displaced, and closing
	}
	info := *a.info.Load()
	info.Name = cmp.Or(request.Name, info.Name)
	if len(request.TAs) > 0 {
		info.Areas = a.m.servedAreas(request.TAs)
	}
	if len(info.Areas) == 0 {
		a.logMismatch("eNB Configuration Update", request.TAs)
		a.send(nil, commonStream, &s1ap.ENBConfigurationUpdateFailure{Cause: s1ap.CauseUnknownPLMN, Diagnostics: a.diagnostics()})
		return
	}
	displaced, _ := a.m.enbs.put(a, &info, a.m.config.Limits.ENBs)
	a.displace(displaced)
	a.send(nil, commonStream, &s1ap.ENBConfigurationUpdateAcknowledge{Diagnostics: a.diagnostics()})
}

// relayConfiguration passes one eNodeB's message to another, unread. It is how
// they learn each other's X2 addresses (TS 36.413 8.15, 8.16).
func (a *Association) relayConfiguration(transfer *s1ap.ENBConfigurationTransfer) {
	if target := a.m.enbs.get(transfer.SON.Value.Target.ENB); target != nil && transfer.SON.Present {
		target.send(nil, commonStream, &s1ap.MMEConfigurationTransfer{SON: transfer.SON})
	} else {
		a.m.metrics.drop("s1ap", "unknown_target")
	}
}

func (m *MME) servedAreas(supported []s1ap.SupportedTA) (areas []ctx.Area) {
	for _, ta := range supported {
		for _, plmn := range ta.PLMNs {
			tai := lte.TAI{PLMN: plmn, TAC: ta.TAC}
			if m.serves(tai) && !slices.ContainsFunc(areas, func(a ctx.Area) bool { return a.TAI == tai }) {
				areas = append(areas, ctx.Area{TAI: tai, RAT: ta.RAT.RAT()})
			}
		}
	}
	return areas
}

func (a *Association) logMismatch(procedure string, supported []s1ap.SupportedTA, more ...zap.Field) {
	a.m.log.Warn(procedure+" refused: the eNodeB has no tracking area that mme.mcc, mme.mnc and mme.tacs name",
		a.identify(append(more,
			zap.Strings("received", describeAreas(supported)),
			zap.String("configured", fmt.Sprintf("PLMNs %v TACs %v", a.m.plmns, a.m.config.MME.TACs)))...)...)
}

func describeAreas(supported []s1ap.SupportedTA) (areas []string) {
	const most = 16
	for _, ta := range supported[:min(len(supported), most)] {
		areas = append(areas, fmt.Sprintf("PLMNs %v TAC %d", ta.PLMNs, ta.TAC))
	}
	return areas
}
