package gateway

import (
	"cmp"
	"slices"
	"time"

	"go.uber.org/zap"

	"reveille/internal/lte"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

type refusal struct {
	apn     lte.APN
	cause   gtpv2.Cause
	backOff time.Duration
}

// RefuseAPN makes every new session for an APN fail with a cause and, unless it
// is zero, a back-off time. The cause gtpv2.Accepted lifts the refusal.
func (g *Gateway) RefuseAPN(apn lte.APN, cause gtpv2.Cause, backOff time.Duration) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.refusals = slices.DeleteFunc(g.refusals, func(r refusal) bool { return r.apn.Is(apn) })
	if !cause.OK() {
		g.refusals = append(g.refusals, refusal{apn, cause, backOff})
	}
}

// createSession opens a PDN connection: a UE's first if u is nil.
func (g *Gateway) createSession(in s11.Incoming, u *ue, m *gtpv2.CreateSessionRequest) {
	if u == nil && in.TEID != 0 {
		g.endpoint.Refuse(in, 0, gtpv2.ContextNotFound)
		return
	}
	answer := g.screen(u, m)
	if answer == nil {
		u = g.makeRoom(u, m)
		u.mme, u.mmeTEID = in.Peer, m.Sender.TEID
		answer = g.openPDN(u, m)
		if len(u.bearers) == 0 {
			g.removeUE(u)
		}
	}
	if !answer.Cause.OK() {
		g.config.Logger.Info("session refused", zap.Stringer("imsi", m.IMSI), zap.String("apn", string(m.APN)), zap.Stringer("cause", answer.Cause))
	}
	g.endpoint.Respond(in, m.Sender.TEID, answer)
}

// screen returns the refusal of a request that must change nothing, or nil.
func (g *Gateway) screen(u *ue, m *gtpv2.CreateSessionRequest) *gtpv2.CreateSessionResponse {
	switch {
	case u == nil && m.IMSI == 0 && m.MEI == "":
		return &gtpv2.CreateSessionResponse{Cause: gtpv2.ConditionalIEMissing, Offending: gtpv2.IE{Type: gtpv2.IEIMSI}}
	case m.Bearers[0].EBI < lte.FirstEBI:
		return &gtpv2.CreateSessionResponse{Cause: gtpv2.MandatoryIEIncorrect, Offending: gtpv2.IE{Type: gtpv2.IEEBI}}
	case len(m.Bearers) > 1: // only a move from another gateway brings more
		return &gtpv2.CreateSessionResponse{Cause: gtpv2.ServiceNotSupported}
	}
	for _, r := range g.refusals {
		if r.apn.Is(m.APN) {
			return &gtpv2.CreateSessionResponse{Cause: r.cause, BackOff: gtpv2.Optional[time.Duration]{Value: r.backOff, Present: r.backOff != 0}}
		}
	}
	return nil
}

// makeRoom removes what the new session collides with (TS 29.274 7.2.1), and
// returns the UE to add it to. An MME that sends TEID 0 knows none of the UE's
// sessions, so they all go.
func (g *Gateway) makeRoom(u *ue, m *gtpv2.CreateSessionRequest) *ue {
	if u != nil {
		if old := u.bearer(m.Bearers[0].EBI); old != nil {
			g.unlink(old)
		}
		return u
	}
	id := identityOf(m.IMSI, m.MEI)
	if old := g.known[id]; old != nil {
		g.removeUE(old)
	}
	u = &ue{identity: id, teid: g.newTEID()}
	g.ues[u.teid], g.known[id] = u, u
	return u
}

func (g *Gateway) openPDN(u *ue, m *gtpv2.CreateSessionRequest) *gtpv2.CreateSessionResponse {
	if g.stats.PDNs >= g.config.MaxPDNs {
		return &gtpv2.CreateSessionResponse{Cause: gtpv2.NoResources}
	}
	kind, verdict := g.choosePDNType(m)
	if !verdict.OK() {
		return &gtpv2.CreateSessionResponse{Cause: verdict}
	}
	address, cause := g.addresses.choose(kind, m.Address)
	if !cause.OK() {
		return &gtpv2.CreateSessionResponse{Cause: cause}
	}

	wanted := m.Bearers[0]
	p := &pdn{ue: u, apn: m.APN, address: address, ambr: m.AMBR, offers: m.Indication}
	p.heard = Heard{Network: m.ServingNetwork, TimeZone: m.TimeZone.Value}
	p.heard.move(m.RAT, m.Location, m.CSG, m.Exceptions)
	b := g.newBearer(p, wanted.QoS)
	b.ebi, b.opening, p.linked = wanted.EBI, true, b
	u.bearers = append(u.bearers, b)
	g.addresses.assign(p)
	g.stats.PDNs++
	return g.acceptSession(p, m, verdict)
}

func (g *Gateway) acceptSession(p *pdn, m *gtpv2.CreateSessionRequest, verdict gtpv2.Cause) *gtpv2.CreateSessionResponse {
	u, b, wanted := p.ue, p.linked, m.Bearers[0]
	created := gtpv2.BearerCreated{
		EBI:        b.ebi,
		Cause:      gtpv2.Accepted,
		SGW:        g.userEnd(gtpv2.S1USGW, b.teid),
		PGW:        g.userEnd(gtpv2.S5UPGW, b.teid),
		ChargingID: gtpv2.ChargingID(b.teid),
	}
	if wanted.S11UMME.IsValid() {
		g.connect(b, g.peerTunnel(wanted.S11UMME), true)
		created.S11USGW = g.userEnd(gtpv2.S11USGW, b.teid)
	}
	var flags gtpv2.Indication
	if slices.ContainsFunc(g.config.DelayTolerant, m.APN.Is) {
		flags = gtpv2.DTCI
	}
	return &gtpv2.CreateSessionResponse{
		Cause:          verdict,
		Sender:         g.controlEnd(gtpv2.S11SGW, u.teid),
		PGW:            g.controlEnd(gtpv2.S5CPGW, u.teid),
		Address:        p.address,
		APNRestriction: gtpv2.Some[uint8](0),
		AMBR:           m.AMBR,
		PCO:            g.config.answerPCO(m.PCO),
		EPCO:           g.config.answerPCO(m.EPCO),
		Bearers:        []gtpv2.BearerCreated{created},
		Indication:     flags,
		Reporting:      g.ask(p),
	}
}

// choosePDNType follows TS 23.401 5.3.1.1.
func (g *Gateway) choosePDNType(m *gtpv2.CreateSessionRequest) (lte.PDNType, gtpv2.Cause) {
	asked := cmp.Or(m.PDNType, m.Address.Type())
	switch offered := asked & g.addresses.own.Type(); {
	case offered == 0 || asked > lte.IPv4v6:
		return 0, gtpv2.PDNTypeNotSupported
	case offered != asked:
		return offered, gtpv2.NewPDNTypeNetworkPreference
	case asked == lte.IPv4v6 && !m.Indication.Has(gtpv2.DAF):
		return lte.IPv4, gtpv2.NewPDNTypeSingleAddress
	}
	return asked, gtpv2.Accepted
}

// deleteSession closes one PDN connection or, if none is named, all of a UE's.
func (g *Gateway) deleteSession(in s11.Incoming, u *ue, m *gtpv2.DeleteSessionRequest) {
	switch b := u.bearer(m.LinkedEBI); {
	case m.Sender.IsValid() && !u.isAt(in, m.Sender): // TS 29.274 7.2.9.1
		g.endpoint.Refuse(in, m.Sender.TEID, gtpv2.InvalidPeer)
		return
	case m.LinkedEBI == 0:
		g.removeUE(u)
	case b != nil && b.isDefault():
		g.removeBearer(b)
	default:
		g.refuse(in, u, gtpv2.ContextNotFound)
		return
	}
	g.respond(in, u, &gtpv2.DeleteSessionResponse{Cause: gtpv2.Accepted})
}
