package mme

import (
	"bytes"
	"cmp"
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// bearerUpdate is bearer modification, with or without new QoS
// (TS 23.401 5.4.2.1, 5.4.3).
type bearerUpdate struct {
	ue       *ue
	from     s11.Incoming
	ambr     lte.Rates
	wanted   []gtpv2.BearerToUpdate
	outcomes []gtpv2.BearerOutcome // one for each that is wanted
}

func (u *ue) updateBearerRequest(in s11.Incoming, m *gtpv2.UpdateBearerRequest) {
	r := &bearerUpdate{ue: u, from: in, ambr: m.AMBR}
	var named lte.EBISet
	var priority lte.Priority
	for _, b := range m.Bearers {
		if named.Has(b.EBI) {
			continue
		}
		u.heed(b.EBI, m.Reporting)
		b.TFT = bytes.Clone(b.TFT)
		b.PCO, b.EPCO = options(either(b.PCO, m.PCO), b.EPCO)
		r.wanted, r.outcomes = append(r.wanted, b), append(r.outcomes, gtpv2.BearerOutcome{EBI: b.EBI})
		named, priority = named.With(b.EBI), higher(priority, b.QoS.ARP.Priority)
	}
	e := &errand{procedure: procedure{kind: kindUpdateBearer, failed: r.respond}, run: r.modify, about: named, voice: u.carriesVoice(named)}
	if u.conn == nil && len(u.errands) == 0 && !slices.ContainsFunc(r.wanted, r.concernsUE) {
		u.begin(&e.procedure) // it is not paged (step 3)
		r.modified(&exchange{})
		return
	}
	u.reserve(named)
	u.enqueue(e)
	u.hurry(priority)
}

// concernsUE is false if only the ARP changes, which a UE is never told.
func (r *bearerUpdate) concernsUE(wanted gtpv2.BearerToUpdate) bool {
	pdn, b := r.ue.Bearer(wanted.EBI)
	return b != nil && (len(wanted.TFT)+len(wanted.PCO)+len(wanted.EPCO) > 0 ||
		nas.QoSOf(cmp.Or(wanted.QoS, b.QoS)) != nas.QoSOf(b.QoS) || cmp.Or(r.ambr, pdn.AMBR) != pdn.AMBR)
}

// modify involves the eNodeB only in the bearers whose QoS changes.
func (r *bearerUpdate) modify() {
	u := r.ue
	x := u.newExchange(r.modified)
	requests := map[lte.EBI]*nas.ModifyBearerRequest{}
	var onRadio []s1ap.BearerModification
	seal := func(ebi lte.EBI) []byte {
		return x.toUE(requests[ebi], u.m.config.Timers.T3486, nas.TypeModifyBearerAccept, nas.TypeModifyBearerReject)
	}
	for _, wanted := range r.wanted {
		pdn, b := u.Bearer(wanted.EBI)
		if b == nil {
			continue
		}
		if len(wanted.TFT) > maxTFT {
			x.bearers[b.EBI].failure = policy.UnusableBearer
			continue
		}
		request := &nas.ModifyBearerRequest{ESMHeader: nas.ESMHeader{EBI: b.EBI}, TFT: wanted.TFT, PCO: wanted.PCO, EPCO: wanted.EPCO}
		requests[b.EBI] = request
		if r.ambr != pdn.AMBR && r.ambr != (lte.Rates{}) {
			request.AMBR = &r.ambr
		}
		qos := cmp.Or(wanted.QoS, b.QoS)
		if qos != b.QoS {
			request.QoS = new(nas.QoSOf(qos))
		}
		if qos != b.QoS && u.hasERABs() {
			onRadio = append(onRadio, s1ap.BearerModification{EBI: b.EBI, QoS: qos})
		} else {
			u.sendPDU(seal(b.EBI))
		}
	}
	if len(onRadio) > 0 {
		for i := range onRadio { // sealed last, so that the COUNTs arrive in order
			onRadio[i].NAS = seal(onRadio[i].EBI)
		}
		x.toENB(&s1ap.ERABModifyRequest{IDs: u.conn.ids, Bearers: onRadio})
	}
	x.check()
}

func (r *bearerUpdate) modified(x *exchange) {
	u := r.ue
	var verdicts tally
	var unknownToUE lte.EBISet
	for i, wanted := range r.wanted {
		why := cmp.Or(x.bearers[wanted.EBI].failure, policy.OK)
		pdn, b := u.Bearer(wanted.EBI)
		if b == nil {
			why = policy.NoSuchBearer
		}
		if r.outcomes[i].Cause = why.GTP; verdicts.add(why) {
			b.QoS, pdn.AMBR = cmp.Or(wanted.QoS, b.QoS), cmp.Or(r.ambr, pdn.AMBR)
			b.TFT = cmp.Or(ctx.Share(wanted.TFT), b.TFT)
		} else if why.Is(policy.UERefused) && why.ESM == nas.ESMInvalidEBI {
			unknownToUE = unknownToUE.With(b.EBI)
		}
	}
	verdicts.conclude(u, r.respond)
	u.dropBearers(unknownToUE) // TS 24.301 6.4.3.4
}

func (r *bearerUpdate) respond(u *ue, why *policy.Reason) {
	for i := range r.outcomes {
		r.outcomes[i].Cause = cmp.Or(r.outcomes[i].Cause, why.GTP)
		u.putOff(r.outcomes[i].EBI, why)
	}
	u.m.s11.Respond(r.from, u.SGW.TEID, &gtpv2.UpdateBearerResponse{Cause: why.GTP, Bearers: r.outcomes, Location: u.Location})
}
