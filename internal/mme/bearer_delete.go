package mme

import (
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
)

// bearerDeletion is the PGW's bearer deactivation (TS 23.401 5.4.4.1). It
// cannot be refused: the bearers go whether or not the UE hears of it.
type bearerDeletion struct {
	ue      *ue
	from    s11.Incoming
	request gtpv2.DeleteBearerRequest
	// restarts is the SGW's counter when it asked.
	restarts gtpv2.Optional[uint8]

	removed  bool
	existing lte.EBISet // those of the request's bearers that there were
	erabs    lte.EBISet // with the dedicated bearers of a whole PDN
}

func (u *ue) deleteBearerRequest(in s11.Incoming, m *gtpv2.DeleteBearerRequest) {
	r := &bearerDeletion{ue: u, from: in, request: *m, restarts: u.m.s11.RestartCounter(in.Peer.Addr())}
	r.request.PCO, r.request.EPCO = options(m.PCO, m.EPCO)
	if in.Triggered() { // by our own command, for bearers that are gone already
		r.existing = m.EBIs
	}
	// An idle UE learns of it when it wakes, unless it is to connect again now.
	reconnects := m.Cause == gtpv2.ReactivationRequested && r.named()&u.DefaultEBIs() != 0 && !r.takesLastPDN()
	if in.Triggered() || u.conn == nil && !reconnects {
		u.record(kindDeleteBearer, policy.OK)
		r.finish(u, policy.OK)
		return
	}
	u.reserve(r.named())
	u.enqueue(&errand{procedure: procedure{kind: kindDeleteBearer, failed: r.finish}, run: r.deactivate, about: r.named()})
}

// named is empty once the SGW has restarted: an attach may since have given the
// identities to a new session.
func (r *bearerDeletion) named() lte.EBISet {
	switch {
	case r.restarts.Present && r.restarts != r.ue.m.s11.RestartCounter(r.from.Peer.Addr()):
		return 0
	case r.request.LinkedEBI != 0:
		return lte.EBISet(0).With(r.request.LinkedEBI)
	}
	return r.request.EBIs
}

func (r *bearerDeletion) takesLastPDN() bool {
	u := r.ue
	return len(u.PDNs) > 0 && u.DefaultEBIs()&^r.named() == 0
}

// deactivate is steps 4b to 7b.
func (r *bearerDeletion) deactivate() {
	u := r.ue
	done := func(*exchange) {
		u.succeed()
		r.finish(u, policy.OK)
	}
	if r.takesLastPDN() || r.request.Cause == gtpv2.RATChangedToNon3GPP {
		done(nil)
		return
	}
	r.remove()
	cause := nas.ESMRegularDeactivation
	if r.request.Cause == gtpv2.ReactivationRequested {
		cause = nas.ESMReactivationRequested
	}
	x := u.newExchange(done)
	for ebi := range r.existing.All() {
		request := &nas.DeactivateBearerRequest{ESMHeader: nas.ESMHeader{EBI: ebi}, Cause: cause, PCO: r.request.PCO, EPCO: r.request.EPCO}
		x.deactivate(request, (r.erabs &^ r.existing).With(ebi))
	}
	x.check()
}

// remove lets the bearers go, once.
func (r *bearerDeletion) remove() {
	u, named := r.ue, r.named()
	if r.removed {
		return
	}
	before := u.EBIs()
	for id := range (named & u.DefaultEBIs()).All() {
		u.RemovePDN(id)
	}
	for i := range u.PDNs {
		u.PDNs[i].Remove(named)
	}
	r.removed, r.existing, r.erabs = true, r.existing|named&before, before&^u.EBIs()
}

// finish is step 8a. With the last PDN connection goes the registration (step 4a).
func (r *bearerDeletion) finish(u *ue, _ *policy.Reason) {
	last := !r.removed && r.takesLastPDN()
	r.remove()
	response := &gtpv2.DeleteBearerResponse{Cause: gtpv2.Accepted, LinkedEBI: r.request.LinkedEBI, Location: u.Location}
	if r.existing == 0 {
		response.Cause = gtpv2.ContextNotFound
	} else if r.existing != r.named() {
		response.Cause = gtpv2.AcceptedPartially
	}
	for ebi := range r.request.EBIs.All() {
		outcome := gtpv2.BearerOutcome{EBI: ebi, Cause: gtpv2.ContextNotFound}
		if r.existing.Has(ebi) {
			outcome.Cause = gtpv2.Accepted
		}
		response.Bearers = append(response.Bearers, outcome)
	}
	u.m.s11.Respond(r.from, u.SGW.TEID, response)

	if last && r.request.Cause == gtpv2.RATChangedToNon3GPP {
		u.detachImplicitly(policy.SessionLost)
	} else if last {
		u.dismiss(policy.SessionLost, nas.ReattachRequired)
	}
}
