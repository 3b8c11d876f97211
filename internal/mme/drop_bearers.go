package mme

import (
	"slices"

	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// dropBearers deactivates bearers without a word to the UE, which has lost them
// or will miss them at its next wake (TS 24.301 6.4.4.6). A default bearer takes
// its PDN with it, and the last PDN takes the registration.
func (u *ue) dropBearers(set lte.EBISet) {
	if set &= u.EBIs(); set == 0 {
		return
	}
	if u.DefaultEBIs()&^set == 0 {
		u.detachImplicitly(policy.NoBearers)
		return
	}
	for id := range (set & u.DefaultEBIs()).All() {
		u.closePDN(id)
	}
	for i := range u.PDNs {
		pdn := &u.PDNs[i]
		pdn.Abandoned |= set & pdn.EBIs()
		pdn.Remove(set)
	}
}

// reserve keeps identities from being reused while a request that names them
// waits its turn. They are free again once no errand waits.
func (u *ue) reserve(named lte.EBISet) {
	u.freeReserved()
	u.Named |= named
}

func (u *ue) freeReserved() {
	if len(u.errands) == 0 {
		u.Named = 0
	}
}

// radioBearersLost is E-RAB Release Indication (TS 23.401 5.4.4.2).
func (u *ue) radioBearersLost(bearers []s1ap.BearerCause) {
	var lost lte.EBISet
	for _, b := range bearers {
		if !u.conn.ERABs.Has(b.EBI) {
			continue
		}
		if lost = lost.With(b.EBI); u.exchanging() != nil {
			u.exchanging().refused(b.EBI, b.Cause)
		}
	}
	u.conn.ERABs &^= lost
	u.dropBearers(lost)
	if x := u.exchanging(); x != nil {
		x.check()
	}
}

// losePDNs forgets connections that the gateway no longer has. A UE left with
// none is told to attach again (TS 23.007 16.1A.1).
func (u *ue) losePDNs(ids lte.EBISet) {
	u.PDNs = slices.DeleteFunc(u.PDNs, func(p ctx.PDN) bool { return ids.Has(p.ID()) })
	if len(u.PDNs) == 0 && ids != 0 {
		u.dismiss(policy.SessionLost, nas.ReattachRequired)
	}
}

// closePDN ends a connection here, and then at the gateway.
func (u *ue) closePDN(id lte.EBI) {
	u.RemovePDN(id)
	u.deleteSession(u.SGW, id)
}

func (u *ue) deleteSession(sgw ctx.Gateway, id lte.EBI) {
	u.inTurn(func() { u.deleteSessionNow(sgw, id) })
}

// deleteSessionNow needs the turn: no other request may be in flight.
func (u *ue) deleteSessionNow(sgw ctx.Gateway, id lte.EBI) {
	owed := owedSession{sgw, id, u.m.gatewayEra.Load()}
	u.call(sgw, &gtpv2.DeleteSessionRequest{LinkedEBI: id, Location: u.Location, Indication: gtpv2.OI, Sender: u.fence()}, func(u *ue, answer gtpv2.Message, err error) {
		if u.noteRefusal(answer, err); unanswered(err) {
			u.oweSession(owed)
		}
	})
}

// noteRefusal takes an answer on which nothing depends.
func (u *ue) noteRefusal(answer gtpv2.Message, err error) {
	if why := policy.FromGateway(answer, err); !why.OK() && gtpv2.CauseOf(answer) != gtpv2.ContextNotFound {
		u.m.log.Warn(why.Text, u.identify(zap.Error(why.Detail))...)
	}
}

// giveUpAbandoned sends Delete Bearer Command for one PDN's abandoned bearers
// (TS 23.401 5.4.4.2), and reports whether there were any. Their identities stay
// reserved until it ends.
func (u *ue) giveUpAbandoned() bool {
	for i := range u.PDNs {
		if set := u.PDNs[i].Abandoned; set != 0 {
			id, early := u.PDNs[i].ID(), u.mayOvertake()
			command := &gtpv2.DeleteBearerCommand{EBIs: set, Location: u.Location, Sender: u.ownTunnel()}
			u.call(u.SGW, command, func(u *ue, answer gtpv2.Message, err error) {
				done := set
				if missed := missedBy(answer, err, set, early); missed != 0 && u.oweCommand() {
					done &^= missed
				}
				if pdn := u.PDN(id); pdn != nil {
					pdn.Abandoned &^= done
				}
				u.noteCommand(answer, err)
			})
			return true
		}
	}
	return false
}

// missedBy returns those of a Delete Bearer Command's bearers that the SGW may yet
// have. If the command came early, that includes any that the SGW did not know.
func missedBy(answer gtpv2.Message, err error, named lte.EBISet, early bool) lte.EBISet {
	switch deletion, triggered := answer.(*gtpv2.DeleteBearerRequest); {
	case unanswered(err), early && gtpv2.CauseOf(answer) == gtpv2.ContextNotFound:
		return named
	case early && triggered && deletion.LinkedEBI == 0:
		return named &^ deletion.EBIs
	}
	return 0
}

// noteCommand takes the end of a command. The request that it triggers, if all
// is well, is then handled like any other.
func (u *ue) noteCommand(answer gtpv2.Message, err error) {
	if err != nil || answer.Type().Role() == gtpv2.Reply {
		u.noteRefusal(answer, err)
	}
}
