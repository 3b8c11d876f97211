package mme

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// movesSettle is how long after a UE has changed members its SGW may still turn to the old one.
const movesSettle = time.Minute

// MeetGateways asks the SGWs for their restart counters, ahead of any adoption.
func (m *MME) MeetGateways() {
	usual, _ := m.config.ChooseGateways("", 0)
	m.useGateway(usual)
	for _, rule := range m.config.S11.Gateways {
		if rule.SGW.IsValid() {
			m.useGateway(rule.SGW)
		}
	}
}

// restartedSince reports whether the SGW of s has restarted since s was written, so
// that its TEID may be another UE's. If the SGW has yet to say, PeerRestarted will.
func (m *MME) restartedSince(s *ctx.Stored) bool {
	counter := m.s11.RestartCounter(s.SGW.Addr.Addr())
	if !counter.Present {
		m.s11.Recall(s.SGW.Addr.Addr(), s.SGWRestarts)
	}
	m.s11.Supervise(s.SGW.Addr)
	return counter.Present && s.SGWRestarts.Present && counter != s.SGWRestarts
}

// missedRestart is PeerRestarted for a UE whose member did not live to see it.
func (u *ue) missedRestart() {
	pool := &u.m.pool
	delay := max(0, pool.nextPage.Sub(u.now()))
	pool.nextPage = u.now().Add(delay + restorationPace)
	if u.losePDNs(u.DefaultEBIs()); u.paging == nil && u.sought() {
		u.startPaging(delay)
	}
}

// moveTunnel gives the SGW this MME's end of the S11 tunnel, for one PDN, as the new
// MME does in a tracking area update (TS 23.401 5.3.3.2 step 9, TS 29.274 7.2.7).
func (u *ue) moveTunnel() {
	g := &u.gateway
	pdn := u.nextPDN(&g.move)
	if pdn == nil {
		return
	}
	request := &gtpv2.ModifyBearerRequest{RAT: u.RAT, Sender: u.ownTunnel()}
	for _, b := range pdn.Bearers {
		request.Bearers = append(request.Bearers, gtpv2.BearerToModify{EBI: b.EBI})
	}
	g.moved = true
	u.call(u.SGW, request, (*ue).tunnelMoved)
}

func (u *ue) tunnelMoved(answer gtpv2.Message, err error) {
	g := &u.gateway
	switch ours := g.subjects & u.DefaultEBIs(); {
	case gtpv2.CauseOf(answer) == gtpv2.ContextNotFound:
		u.losePDNs(ours)
	case unanswered(err):
		if a := u.remind(maxReminders); a != nil {
			a.move |= ours
		}
	case gtpv2.CauseOf(answer).OK():
		g.told = u.TEID
	default:
		u.noteRefusal(answer, err)
	}
}

// Reclaim puts the SGW right after another member may have told it otherwise.
func (m *MME) Reclaim(imsi lte.IMSI) {
	u := m.byIMSI.Get(imsi)
	if u == nil {
		return
	}
	u.event(func() {
		if u.State != ctx.Registered {
			return
		}
		g := &u.gateway
		if g.move = u.DefaultEBIs(); u.conn == nil {
			g.release = true
		} else if u.conn.CarriesData() {
			g.modify = g.move
		}
	})
}

// inDoubt reports whether the UE may be another member's without our knowing.
func (u *ue) inDoubt() bool { return u.m.pooled() && u.m.pool.Doubtful(u.now()) }

// fence is the Sender F-TEID of a Delete Session Request, by which the SGW refuses
// an MME that is no longer the UE's (TS 29.274 7.2.9.1).
func (u *ue) fence() gtpv2.FTEID {
	if !u.m.pooled() || u.gateway.told == 0 {
		return gtpv2.FTEID{}
	}
	return gtpv2.S11MME.At(lte.Tunnel{Addr: u.m.config.S11.Advertise, TEID: u.gateway.told})
}

// unknownTunnel is the cause for a request that names no UE here. "Context not found"
// has the SGW delete the session, which may be on its way between two members.
func (m *MME) unknownTunnel() gtpv2.Cause {
	if m.pooled() && m.clock.Now().Sub(*m.pool.lastMove.Load()) < movesSettle {
		return gtpv2.MobilityInProgress
	}
	return gtpv2.ContextNotFound
}
