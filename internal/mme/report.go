package mme

import (
	"cmp"
	"math"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// news is what a PGW has yet to hear (TS 23.401 5.3.4.1 step 8). A field that is
// zero has none.
type news struct {
	rat        lte.RAT
	network    lte.PLMN
	zone       gtpv2.Optional[gtpv2.TimeZone]
	available  bool // for the signalling that it had to put off
	location   lte.Location
	csg        gtpv2.UserCSG
	exceptions gtpv2.Counter
}

// localTime is the time where the UE is.
func (u *ue) localTime() time.Time { return u.now().In(u.m.config.MME.ZoneOf(u.Location.TAI.TAC)) }

func (u *ue) whereabouts() ctx.Whereabouts {
	return ctx.Whereabouts{
		RAT: u.RAT, Network: u.Location.TAI.PLMN, Zone: gtpv2.TimeZoneAt(u.localTime()), Location: u.Location, CSG: u.gateway.csg,
	}
}

// located follows each time that the UE is found in a cell, which may be news.
func (u *ue) located() {
	c, g := u.conn, &u.gateway
	g.report, g.csg = u.DefaultEBIs(), u.userCSG()
	g.updating = u.procedure != nil && u.procedure.kind == kindTAU
	if c.RRCCause != s1ap.RRCMOExceptionData || u.RAT != lte.NBIoT {
		g.exception = 0
	} else if g.exception != c.ids.MME {
		g.exception = c.ids.MME
		for i := range u.PDNs {
			u.countException(&u.PDNs[i].Exceptions)
		}
	}
}

// userCSG describes the cell of the UE's connection, unless that is an open one.
func (u *ue) userCSG() gtpv2.UserCSG {
	cell, plmn := &u.conn.Cell, u.Location.TAI.PLMN
	if !cell.CSG.Present {
		return gtpv2.UserCSG{}
	}
	member := cell.Hybrid && policy.Membership(&u.UE, cell, plmn, u.now()) == s1ap.Member
	return gtpv2.UserCSG{PLMN: plmn, ID: cell.CSG.Value, Hybrid: cell.Hybrid, Member: member}
}

// countException notes one use of the RRC cause "MO exception data" (TS 23.401 4.7.7.2).
func (u *ue) countException(counter *gtpv2.Counter) {
	if counter.Count == 0 {
		counter.Since = gtpv2.TimestampAt(u.now())
	}
	if counter.Count < math.MaxUint8 {
		counter.Count++
	}
}

func (u *ue) newsFor(pdn *ctx.PDN) news {
	was, is := &pdn.Reported, u.whereabouts()
	n := news{available: pdn.SignallingPending}
	if is.RAT != was.RAT {
		n.rat = is.RAT
	}
	if is.Network != was.Network {
		n.network = is.Network
	}
	if is.Zone != was.Zone {
		n.zone = gtpv2.Some(is.Zone)
	}
	if pdn.Interest.InMove(was.Location, is.Location) {
		n.location = is.Location
	}
	switch {
	case is.CSG == was.CSG:
	case pdn.Interest.InCSG(is.CSG):
		n.csg = is.CSG
	case pdn.Interest.InCSG(was.CSG):
		n.csg = was.CSG
		n.csg.Left = true
	}
	if u.gateway.exception != 0 {
		n.exceptions = pdn.Exceptions
	}
	return n
}

// keep returns a copy for as long as a request is in flight. Mostly there is no news.
func (n news) keep() *news {
	if n == (news{}) {
		return nil
	}
	return new(n)
}

// accepted notes that the gateway has taken the news. Until then it stays news.
func (n *news) accepted(pdn *ctx.PDN) {
	if n == nil {
		return
	}
	r := &pdn.Reported
	r.RAT, r.Network, r.Location = cmp.Or(n.rat, r.RAT), cmp.Or(n.network, r.Network), cmp.Or(n.location, r.Location)
	if n.zone.Present {
		r.Zone = n.zone.Value
	}
	if r.CSG = cmp.Or(n.csg, r.CSG); r.CSG.Left {
		r.CSG = gtpv2.UserCSG{}
	}
	pdn.SignallingPending = pdn.SignallingPending && !n.available
	if pdn.Exceptions.Count -= n.exceptions.Count; pdn.Exceptions.Count == 0 { // more may have come meanwhile
		pdn.Exceptions = gtpv2.Counter{}
	}
}

// putOff notes the refusal of a request about a bearer. If the UE was asleep, the
// PGW of a delay-tolerant connection waits to be told that it is back
// (TS 23.401 5.4.1 step 3).
func (u *ue) putOff(about lte.EBI, why *policy.Reason) {
	if pdn, _ := u.Bearer(about); pdn != nil && pdn.DelayTolerant && why.GTP == gtpv2.UEPowerSaving {
		pdn.SignallingPending = true
	}
}

// heed takes in the wish that came with a request about a bearer.
func (u *ue) heed(about lte.EBI, wish gtpv2.Reporting) {
	if pdn, _ := u.Bearer(about); pdn != nil {
		pdn.Interest.Heed(wish)
	}
}

// awaitsUserPlane reports whether a Modify Bearer may yet come, and take the news along.
func (u *ue) awaitsUserPlane() bool {
	return u.conn != nil && u.conn.Plane == ctx.S1UPending || u.inService()
}

func (u *ue) inService() bool { return u.procedure != nil && u.procedure.kind.isService() }

// reportAlone passes on what one PGW is waiting for, when the UE has come without
// needing a user plane (TS 23.401 5.3.3.2 step 9, 5.9.2). The rest can wait for a wake.
func (u *ue) reportAlone() {
	g := &u.gateway
	pdn := u.nextPDN(&g.report)
	if pdn == nil {
		return
	}
	switch n := u.newsFor(pdn); {
	case n.available && g.updating:
		u.call(u.SGW, u.modifyRequest(pdn), (*ue).reported)
	case n.location != lte.Location{} || n.csg != gtpv2.UserCSG{}:
		g.telling = &news{location: n.location, csg: n.csg, exceptions: n.exceptions}
		request := &gtpv2.ChangeNotificationRequest{
			IMSI: u.IMSI, RAT: u.RAT, LinkedEBI: pdn.ID(), Location: n.location, CSG: n.csg, Exceptions: n.exceptions,
		}
		if u.IMSI == 0 {
			request.MEI = u.IMEISV
		}
		u.call(u.SGW, request, (*ue).reported)
	}
}

func (u *ue) reported(answer gtpv2.Message, err error) {
	g := &u.gateway
	switch pdn := u.PDN(first(g.subjects)); {
	case pdn == nil:
	case gtpv2.CauseOf(answer) == gtpv2.ContextNotFound:
		u.losePDNs(g.subjects)
	case gtpv2.CauseOf(answer).OK():
		g.telling.accepted(pdn)
		pdn.Interest.Heed(gtpv2.ReportingOf(answer))
	default:
		u.noteRefusal(answer, err)
	}
}
