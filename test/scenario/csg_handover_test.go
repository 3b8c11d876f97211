package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A handover is no way round a cell's CSG (TS 23.401 5.5.1.1.2, 5.5.1.2.2).

var handovers = map[string]func(*lab.UE, *lab.ENB){
	"S1": func(ue *lab.UE, target *lab.ENB) { ue.HandOverS1(target) },
	"X2": func(ue *lab.UE, target *lab.ENB) { ue.HandOverX2(target) },
}

func TestS1HandoverToAClosedCell(t *testing.T) {
	eachStanding(t, func(t *testing.T, l *lab.Lab, ue *lab.UE, member bool) {
		t.Helper()
		target := l.AddENB(lab.Closed(club))
		if ue.HandOverS1(target); member {
			request := lab.Last[s1ap.HandoverRequest](l)
			kit.Same(t, "the CSG", request.CSG, s1ap.Some(club))
			kit.Same(t, "the membership", request.Membership, s1ap.Member)
			kit.Same(t, "the cell", ue.Context().Location.ECGI, target.ECGI())
		} else {
			l.ExpectFlow("Handover Required", "Handover Preparation Failure")
			kit.Same(t, "the cause", ue.HandoverFailure, s1ap.CauseInvalidCSGID)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=handover", "reason=not_csg_member")
		}
		ue.Ping()
	})
}

func TestPathSwitchToAClosedCell(t *testing.T) {
	eachStanding(t, func(t *testing.T, l *lab.Lab, ue *lab.UE, member bool) {
		t.Helper()
		if ue.HandOverX2(l.AddENB(lab.Closed(club))); member {
			ue.Ping()
			return
		}
		l.Expect("Path Switch Request Failure")
		l.ExpectNo("Modify Bearer Request")
		l.ExpectMetric(1, "mme_procedures_total", "procedure=path_switch", "reason=not_csg_member")
		kit.Same(t, "the cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseCSGSubscriptionExpiry)
		ue.ExpectIdle()
		l.ExpectAtRest(1)
	})
}

func TestHandoverToAHybridCell(t *testing.T) {
	eachStanding(t, func(t *testing.T, l *lab.Lab, ue *lab.UE, member bool) {
		t.Helper()
		ue.HandOverS1(l.AddENB(lab.Hybrid(club)))
		kit.Same(t, "by S1", lab.Last[s1ap.HandoverRequest](l).Membership, standing(member))
		ue.HandOverX2(l.AddENB(lab.Hybrid(club)), func(m *s1ap.PathSwitchRequest) { m.Membership = s1ap.Member }) // the UE's word
		kit.Same(t, "by X2", lab.Last[s1ap.PathSwitchRequestAcknowledge](l).Membership, standing(member))
		ue.HandOverX2(l.ENB)
		kit.Same(t, "at an open cell", lab.Last[s1ap.PathSwitchRequestAcknowledge](l).Membership, "")
		l.ExpectNo("UE Context Modification Request")
		ue.Ping()
	})
}

func TestTheTargetCorrectsTheSourcesCSG(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(memberOf(subscription.CSG{ID: club}))
	ue.HandOverS1(l.AddENB(lab.Hybrid(club+1)), func(m *s1ap.HandoverRequired) { m.CSG = s1ap.Some(club) })
	kit.Same(t, "the membership", lab.Last[s1ap.UEContextModificationRequest](l).Membership, s1ap.NotMember)

	target := l.AddENB()
	lab.Alter(l, func(m *s1ap.HandoverRequestAcknowledge) { m.CSG = s1ap.Some(club + 1) })
	ue.HandOverS1(target)
	kit.Same(t, "the cause", ue.HandoverFailure, s1ap.CauseInvalidCSGID)
	kit.Same(t, "connections at the target", target.Connections(), 0)
	ue.Ping()
}

func TestEmergencyCallIsHandedOverToAClosedCell(t *testing.T) {
	for name, handOver := range handovers {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, emergencyService)
			ue := callerWithData(l)
			if handOver(ue, l.AddENB(lab.Closed(club))); name == "S1" {
				request := lab.Last[s1ap.HandoverRequest](l)
				kit.Same(t, "the E-RABs", ebisOf(request.Bearers), []lte.EBI{6})
				kit.Same(t, "the membership", request.Membership, s1ap.NotMember)
			}
			ue.ExpectBearers(6)
			ue.PingOn(6)
			l.ExpectMetric(1, "mme_procedures_total", "reason=emergency_alone")
			kit.Same(t, "attached for emergency alone", ue.Context().Emergency, true)
		})
	}
}

func TestTheCellFollowsAHandover(t *testing.T) {
	for name, handOver := range handovers {
		for _, inwards := range []bool{true, false} {
			t.Run(name, func(t *testing.T) {
				l := lab.New(t)
				from, to := l.AddENB(lab.Closed(club)), l.AddENB(lab.InTAC(8))
				if inwards {
					from, to = to, from
				}
				ue := l.ConnectedUE(lab.At(from), memberOf(subscription.CSG{ID: club, Expires: l.Now().Add(time.Minute)}))
				handOver(ue, to)
				l.Advance(time.Minute)
				if ue.TAU(); inwards {
					ue.ExpectReject(nas.NotAuthorisedForCSG)
				} else {
					ue.ExpectConnected()
				}
			})
		}
	}
}
