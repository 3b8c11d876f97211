package mme

import (
	"cmp"

	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/trace"
)

var (
	procedureNames = func() (names [kinds]trace.Procedure) {
		for k := range kinds {
			if names[k] = (trace.Procedure{Label: kindNames[k].label, Text: kindNames[k].text, Hears: k.audience()}); k.isService() {
				names[k].Label += "_service_request"
			}
		}
		return names
	}()
	downlinkData = trace.Procedure{Label: "downlink_data", Text: "paging for downlink data"}
)

func (k kind) audience() trace.Audience {
	switch k {
	case kindService, kindExtendedService, kindControlPlaneService, kindAttach, kindTAU:
		return trace.EMM
	case kindPDNConnect, kindPDNDisconnect, kindBearerResource:
		return trace.ESM
	case kindCreateBearer, kindUpdateBearer, kindDeleteBearer:
		return trace.GTP
	case kindNetworkDetach:
		return trace.Detachment
	}
	return trace.Nobody
}

// History is the latest decisions about all UEs.
func (m *MME) History() *trace.History { return &m.history }

// subject is the IMSI under which the UE is looked for: its own, or else the one
// that it claims.
func (u *ue) subject() lte.IMSI { return cmp.Or(u.IMSI, u.claimed) }

// remember adds an outcome to the UE's history.
func (u *ue) remember(p *trace.Procedure, why *policy.Reason) {
	d := trace.Decision{IMSI: u.subject(), Procedure: p, Reason: why, Claimed: u.IMSI == 0}
	if d.IMSI == 0 {
		return
	}
	if d.UnixNano = u.now().UnixNano(); u.conn != nil {
		d.Cell = u.conn.location.ECGI
	}
	if u.m.history.Add(d); u.m.tracer.On() {
		u.m.tracer.Decided(d)
	}
}

// holder is the IMSI of the UE that has an M-TMSI, or zero. No UE may be locked.
func (m *MME) holder(id lte.MTMSI) (imsi lte.IMSI) {
	m.byMTMSI.Get(id).peek(func(u *ue) { imsi = u.IMSI })
	return imsi
}

// peek reads a UE, if there is one, without that being an event. No UE may be locked.
func (u *ue) peek(read func(*ue)) {
	if u != nil {
		u.mu.Lock()
		defer u.mu.Unlock()
		read(u)
	}
}
