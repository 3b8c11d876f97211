package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Closed subscriber groups (TS 23.401 5.3.4.1 steps 2 and 4). The simulated UE
// reports a #25 that is not protected.

const club lte.CSGID = 0x5a5a5a5

var elsewhere = lte.MustPLMN("001", "02")

func memberOf(csgs ...subscription.CSG) lab.UEOption {
	return lab.Subscribed(func(s *subscription.Subscription) { s.CSGs = csgs })
}

// eachStanding runs a test for every way of being, or not being, in the club. The
// UE is connected at an open cell.
func eachStanding(t *testing.T, test func(t *testing.T, l *lab.Lab, ue *lab.UE, member bool)) {
	t.Helper()
	for name, c := range map[string]struct {
		csg     subscription.CSG
		expires time.Duration
		member  bool
	}{
		"a member":            {subscription.CSG{ID: club}, 0, true},
		"in this PLMN":        {subscription.CSG{ID: club, PLMN: lte.MustPLMN("001", "01")}, 0, true},
		"about to expire":     {subscription.CSG{ID: club}, 2 * time.Second, true},
		"expired":             {subscription.CSG{ID: club}, time.Second, false},
		"in another PLMN":     {subscription.CSG{ID: club, PLMN: elsewhere}, 0, false},
		"in another CSG only": {subscription.CSG{ID: club + 1}, 0, false},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			if c.expires > 0 {
				c.csg.Expires = l.Now().Add(c.expires)
			}
			ue := l.ConnectedUE(memberOf(c.csg))
			l.Advance(time.Second)
			test(t, l, ue, c.member)
		})
	}
}

func standing(member bool) s1ap.Membership {
	if member {
		return s1ap.Member
	}
	return s1ap.NotMember
}

func campOn(l *lab.Lab, ue *lab.UE, cell *lab.ENB) {
	if ue.Connected() {
		ue.GoIdle()
	}
	ue.MoveTo(cell)
	l.Forget()
}

func TestServiceRequestAtAClosedCell(t *testing.T) {
	eachStanding(t, func(t *testing.T, l *lab.Lab, ue *lab.UE, member bool) {
		t.Helper()
		campOn(l, ue, l.AddENB(lab.Closed(club)))
		ue.ServiceRequest()
		if member {
			kit.Same(t, "the membership IE", lab.Last[s1ap.InitialContextSetupRequest](l).Membership, "")
			l.ExpectMetric(1, "mme_service_requests_total", "result=accepted", "reason=ok")
			ue.Ping()
			return
		}
		ue.ExpectReject(nas.NotAuthorisedForCSG)
		l.ExpectNo("Initial Context Setup Request", "Modify Bearer Request")
		l.ExpectMetric(1, "mme_service_requests_total", "result=rejected", "reason=not_csg_member")
		ue.ExpectIdle()
		kit.Same(t, "the stored cell", ue.Context().Location.ECGI, l.ENB.ECGI())
		campOn(l, ue, l.ENB)
		ue.Ping()
	})
}

func TestMembershipWithoutAPLMNIsForTheRegisteredOne(t *testing.T) {
	l := lab.New(t, twoPLMNs)
	ue := l.IdleUE(memberOf(subscription.CSG{ID: club}))
	campOn(l, ue, l.AddENB(lab.Closed(club)))
	ue.PLMN = elsewhere
	ue.ServiceRequest()
	ue.ExpectReject(nas.NotAuthorisedForCSG)

	ue.TAU(sim.Active) // which registers it there, with the HSS's consent
	ue.ExpectConnected()
}

func TestUpdateAtAClosedCell(t *testing.T) {
	eachStanding(t, func(_ *testing.T, l *lab.Lab, ue *lab.UE, member bool) {
		campOn(l, ue, l.AddENB(lab.Closed(club), lab.InTAC(8)))
		if ue.TAU(sim.Active); member {
			ue.ExpectConnected()
			return
		}
		ue.ExpectReject(nas.NotAuthorisedForCSG)
		l.ExpectMetric(1, "mme_procedures_total", "procedure=tau", "reason=not_csg_member")
		ue.ExpectIdle()
		ue.ExpectBearers(5)
	})
}

func TestAttachAtAClosedCell(t *testing.T) {
	eachStanding(t, func(_ *testing.T, l *lab.Lab, ue *lab.UE, member bool) {
		ue.Detach()
		campOn(l, ue, l.AddENB(lab.Closed(club)))
		if ue.Attach(); member {
			ue.Ping()
			return
		}
		ue.ExpectReject(nas.NotAuthorisedForCSG)
		l.ExpectNo("Create Session Request")
		l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason=not_csg_member")
		ue.ExpectDetached()
	})
}

func TestHybridCellIsToldTheMembership(t *testing.T) {
	eachStanding(t, func(t *testing.T, l *lab.Lab, ue *lab.UE, member bool) {
		t.Helper()
		campOn(l, ue, l.AddENB(lab.Hybrid(club)))
		ue.Ping()
		kit.Same(t, "at a hybrid cell", lab.Last[s1ap.InitialContextSetupRequest](l).Membership, standing(member))
		l.ExpectNo("UE Context Modification Request")
		campOn(l, ue, l.ENB)
		ue.Ping()
		kit.Same(t, "at an open cell", lab.Last[s1ap.InitialContextSetupRequest](l).Membership, "")
	})
}

func TestPagedNonMemberAtAClosedCell(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	campOn(l, ue, l.AddENB(lab.Closed(club)))
	l.SGW.DownlinkData(ue)
	l.AdvanceUntil("SERVICE REJECT", time.Minute)
	ue.ExpectReject(nas.NotAuthorisedForCSG)
	l.Expect("Downlink Data Notification Failure Indication")
	l.ExpectAtRest(1)
}

// callerWithData has an ordinary PDN connection (5, with 7) and an emergency one (6).
func callerWithData(l *lab.Lab, options ...lab.UEOption) *lab.UE {
	ue := l.ConnectedUE(options...)
	ue.ConnectPDN(emergencyPDN)
	l.SGW.CreateBearer(ue, 5, lte.QoS{QCI: 8, ARP: lte.ARP{Priority: 9}})
	ue.ExpectBearers(5, 6, 7)
	l.Forget()
	return ue
}

func ebisOf(bearers []s1ap.BearerSetup) (ebis []lte.EBI) {
	for _, b := range bearers {
		ebis = append(ebis, b.EBI)
	}
	return ebis
}

func TestEmergencyBearerAloneAtAClosedCell(t *testing.T) {
	for name, request := range map[string]func(*lab.UE){
		"service request": func(ue *lab.UE) { ue.ServiceRequest() },
		"update":          func(ue *lab.UE) { ue.TAU(sim.Active) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, emergencyService)
			ue := callerWithData(l)
			campOn(l, ue, l.AddENB(lab.Closed(club)))
			request(ue)
			kit.Same(t, "the E-RABs", ebisOf(lab.Last[s1ap.InitialContextSetupRequest](l).Bearers), []lte.EBI{6})
			ue.ExpectBearers(6)
			ue.PingOn(6)
			counted := l.Metric("mme_service_requests_total", "reason=emergency_alone") + l.Metric("mme_procedures_total", "reason=emergency_alone")
			kit.Same(t, "the count", counted, 1)

			ue.ConnectPDN(sim.PDN{})
			l.ExpectMetric(1, "mme_procedures_total", "procedure=pdn_connect", "result=rejected")
			ue.ExpectBearers(6)
		})
	}
}

func TestMemberKeepsAllBesideAnEmergencyBearer(t *testing.T) {
	l := lab.New(t, emergencyService)
	ue := callerWithData(l, memberOf(subscription.CSG{ID: club}))
	campOn(l, ue, l.AddENB(lab.Closed(club)))
	ue.ServiceRequest()
	ue.ExpectBearers(5, 6, 7)
}

func TestEmergencyAttachAtAClosedCell(t *testing.T) {
	l := lab.New(t, emergencyService, lab.FirstCell(lab.Closed(club)))
	l.IdleUE(emergencyAttach).Ping()
}

func TestAnEmergencyCauseAloneDoesNotOpenAClosedCell(t *testing.T) {
	l := lab.New(t, emergencyService)
	ue := l.IdleUE()
	campOn(l, ue, l.AddENB(lab.Closed(club)))
	ue.RRCCause = s1ap.RRCEmergency
	ue.ServiceRequest()
	ue.ExpectReject(nas.NotAuthorisedForCSG)
}

func TestMembershipLapsesWhileConnected(t *testing.T) {
	lapse := func(t *testing.T, l *lab.Lab, ue *lab.UE) {
		t.Helper()
		kit.Same(t, "the HSS's answer", l.HSS.ChangeSubscription(ue, subscription.Change{CSGs: new([]subscription.CSG)}), nil)
	}
	member := memberOf(subscription.CSG{ID: club})
	t.Run("closed", func(t *testing.T) {
		l := lab.New(t, lab.FirstCell(lab.Closed(club)))
		ue := l.ConnectedUE(member)
		lapse(t, l, ue)
		kit.Same(t, "the cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseCSGSubscriptionExpiry)
		ue.ExpectIdle()
	})
	t.Run("closed, in an emergency call", func(t *testing.T) {
		l := lab.New(t, emergencyService, lab.FirstCell(lab.Closed(club)))
		ue := callerWithData(l, member)
		lapse(t, l, ue)
		ue.ExpectBearers(6)
	})
	t.Run("hybrid", func(t *testing.T) {
		l := lab.New(t, lab.FirstCell(lab.Hybrid(club)))
		ue := l.ConnectedUE(member)
		lapse(t, l, ue)
		kit.Same(t, "the membership", lab.Last[s1ap.UEContextModificationRequest](l).Membership, s1ap.NotMember)
		ue.ExpectConnected()
	})
}
