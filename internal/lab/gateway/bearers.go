package gateway

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
)

// ErrNoBearer is a request about a UE or a bearer that the gateway does not have.
var ErrNoBearer = errors.New("no such bearer")

// Result is what became of a request to create, update or delete a bearer.
type Result struct {
	EBI   lte.EBI
	Cause gtpv2.Cause // the MME's, or zero if Err is set
	Err   error       // why there was no usable answer
}

// Change is an update of a bearer. A zero field stays as it is.
type Change struct {
	QoS     lte.QoS
	Filters []Filter  // replace all that it has
	AMBR    lte.Rates // of its PDN connection
}

// CreateBearer asks the MME for a dedicated bearer on the PDN connection whose
// default bearer is linked (TS 23.401 5.4.1). Unless it returns an error, done
// is called once, later; done may be nil.
func (g *Gateway) CreateBearer(imsi lte.IMSI, linked lte.EBI, qos lte.QoS, filters []Filter, done func(Result)) error {
	tft, err := encodeTFT(filters)
	if err != nil {
		return err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	parent, err := g.find(imsi, linked)
	if err != nil {
		return err
	}
	if !parent.isDefault() {
		return fmt.Errorf("EBI %d of IMSI %s is not a default bearer", linked, imsi)
	}
	b := g.newBearer(parent.pdn, qos)
	b.filters = slices.Clone(filters)
	m := &gtpv2.CreateBearerRequest{LinkedEBI: linked, Reporting: g.ask(b.pdn), Bearers: []gtpv2.DedicatedBearer{{
		TFT:        tft,
		SGW:        g.userEnd(gtpv2.S1USGW, b.teid),
		PGW:        g.userEnd(gtpv2.S5UPGW, b.teid),
		QoS:        qos,
		ChargingID: gtpv2.ChargingID(b.teid),
	}}}
	err = g.request(b.pdn.ue, m, exchange{func(answer gtpv2.Message) Result { return g.created(b, answer) }, done})
	if err != nil {
		delete(g.uplinks, b.teid)
	}
	return err
}

func (g *Gateway) created(b *bearer, answer gtpv2.Message) Result {
	result := Result{Cause: gtpv2.CauseOf(answer)}
	var outcome gtpv2.DedicatedBearerOutcome
	if m, ok := answer.(*gtpv2.CreateBearerResponse); ok && m.Cause.OK() {
		outcome = m.Bearers[0]
		result.Cause = outcome.Cause
	}
	u := b.pdn.ue
	old := u.bearer(outcome.EBI)
	switch {
	case !result.Cause.OK():
	case !b.pdn.linked.exists():
		result.Cause = gtpv2.ContextNotFound
	case outcome.EBI < lte.FirstEBI || old == b.pdn.linked:
		result.Cause = gtpv2.InvalidReplyFromRemotePeer
	default:
		if old != nil { // the MME has reused its identity, so has let it go
			g.unlink(old)
		}
		b.ebi, result.EBI = outcome.EBI, outcome.EBI
		u.bearers = append(u.bearers, b)
		g.connect(b, g.peerTunnel(outcome.ENodeB), false)
		return result
	}
	delete(g.uplinks, b.teid)
	return result
}

// UpdateBearer asks the MME to change a bearer (TS 23.401 5.4.2.1 and 5.4.3).
// done is as for CreateBearer.
func (g *Gateway) UpdateBearer(imsi lte.IMSI, ebi lte.EBI, change Change, done func(Result)) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	b, err := g.find(imsi, ebi)
	if err != nil {
		return err
	}
	change.Filters = slices.Clone(change.Filters)
	m := updateRequest(b, change)
	if len(change.Filters) > 0 {
		if m.Bearers[0].TFT, err = encodeTFT(change.Filters); err != nil {
			return err
		}
	}
	m.Reporting = g.ask(b.pdn)
	return g.request(b.pdn.ue, m, exchange{applyChange(b, change), done})
}

func updateRequest(b *bearer, change Change) *gtpv2.UpdateBearerRequest {
	return &gtpv2.UpdateBearerRequest{
		Bearers: []gtpv2.BearerToUpdate{{EBI: b.ebi, QoS: change.QoS}},
		AMBR:    cmp.Or(change.AMBR, b.pdn.ambr),
	}
}

func applyChange(b *bearer, change Change) func(gtpv2.Message) Result {
	return func(answer gtpv2.Message) Result {
		result := Result{EBI: b.ebi, Cause: gtpv2.CauseOf(answer)}
		if m, ok := answer.(*gtpv2.UpdateBearerResponse); ok && m.Cause.OK() {
			result.Cause = m.Bearers[0].Cause
		}
		if result.Cause.OK() {
			b.qos, b.pdn.ambr = cmp.Or(change.QoS, b.qos), cmp.Or(change.AMBR, b.pdn.ambr)
			if len(change.Filters) > 0 {
				b.filters = change.Filters
			}
		}
		return result
	}
}

// DeleteBearer asks the MME to end a dedicated bearer or, given a default one,
// its PDN connection (TS 23.401 5.4.4.1). cause is zero, or a reason such as
// gtpv2.ReactivationRequested. done is as for CreateBearer.
func (g *Gateway) DeleteBearer(imsi lte.IMSI, ebi lte.EBI, cause gtpv2.Cause, done func(Result)) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	b, err := g.find(imsi, ebi)
	if err != nil {
		return err
	}
	m := &gtpv2.DeleteBearerRequest{Cause: cause}
	if b.isDefault() {
		m.LinkedEBI = ebi
	} else {
		m.EBIs = m.EBIs.With(ebi)
	}
	return g.request(b.pdn.ue, m, exchange{g.applyDeletion(b), done})
}

// applyDeletion removes bearers whatever the MME says, unless that is "not now".
func (g *Gateway) applyDeletion(bearers ...*bearer) func(gtpv2.Message) Result {
	return func(answer gtpv2.Message) Result {
		cause := gtpv2.CauseOf(answer)
		for _, b := range bearers {
			if b.exists() && cause != gtpv2.MobilityInProgress && cause != gtpv2.UEPowerSaving {
				g.removeBearer(b)
			}
		}
		return Result{EBI: bearers[0].ebi, Cause: cause}
	}
}

func (g *Gateway) find(imsi lte.IMSI, ebi lte.EBI) (*bearer, error) {
	if u := g.known[identity{imsi: imsi}]; u != nil {
		if b := u.bearer(ebi); b != nil {
			return b, nil
		}
	}
	return nil, fmt.Errorf("%w: IMSI %s, EBI %d", ErrNoBearer, imsi, ebi)
}
