package scenario

import (
	"errors"
	"slices"
	"testing"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// The MME's side of a pool. internal/pool has Redis's, and test/pool both together.

func claimOn(l *lab.Lab, ue *lab.UE) (claim ctx.Claim) {
	l.MME.Share(ue.IMSI, func(_ *ctx.Stored, c ctx.Claim) { claim = c })
	return claim
}

func TestAnotherMembersUEIsAuthenticatedAndThenTaken(t *testing.T) {
	for name, contact := range map[string]func(*lab.UE){
		"service request": (*lab.UE).ServiceRequest,
		"extended":        func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.PacketServices) },
		"update":          func(ue *lab.UE) { ue.TAU(sim.Active) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			old := ue.Security.KASME
			l.FailOver()
			contact(ue)
			l.Expect(challenge, "SECURITY MODE COMPLETE", "Modify Bearer Request")
			l.Expect("Update Location Request")
			kit.Same(t, "the SGW gets a new end", lab.All[gtpv2.ModifyBearerRequest](l)[0].Sender.TEID, ue.Context().TEID)
			kit.Same(t, "the key is another", ue.Security.KASME != old, true)
			kit.Same(t, "the GUTI's code", ue.GUTI().Code, l.Settings.MME.Code)
			ue.Ping()
			l.ExpectNo("ATTACH REQUEST", challenge)
		})
	}
}

func TestADetachAtAnotherMemberOutranksTheOldOwner(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	old := claimOn(l, ue)
	l.FailOver()
	ue.Detach()
	l.Expect(challenge, "Modify Bearer Request", "Delete Session Request")
	kit.Same(t, "the claim is the later", claimOn(l, ue).Epoch.After(old.Epoch), true)
}

func TestAReplayTakesNoUEFromAnotherMember(t *testing.T) {
	l := lab.New(t)
	victim := l.IdleUE()
	wakeAndRest(victim)
	overheard := slices.Clone(victim.LastPDU())
	l.FailOver()
	forger := l.IdleUE()
	forger.USIM.K[0]++
	forger.SetGUTI(victim.GUTI())
	forger.Tamper(func([]byte) []byte { return overheard })
	forger.ServiceRequest()
	l.Advance(time.Minute)
	l.Expect(challenge)
	l.ExpectNo("Modify Bearer Request", "Update Location Request", "Initial Context Setup Request")
	kit.Same(t, "the claim on the victim", claimOn(l, victim), ctx.Claim{})
}

func TestAUEThatThePoolCannotLookForStaysRegistered(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	pool := l.FailOver()
	pool.Err = errors.New("busy")
	ue.ServiceRequest()
	ue.ExpectReject(nas.NetworkFailure)
	l.ExpectMetric(1, "mme_service_requests_total", "reason=pool_busy")
	pool.Err = nil
	ue.Ping()
	l.ExpectNo("ATTACH REQUEST")
}

func TestAFullMemberTakesNoCallerButForAnEmergency(t *testing.T) {
	l := lab.New(t, emergencyService)
	first, second, updating, leaving := l.IdleUE(), l.IdleUE(), l.IdleUE(), l.IdleUE()
	dialling := l.IdleUE(givingRRCCause(s1ap.RRCEmergency))
	l.Settings.Limits.UEs = 1
	l.FailOver()
	expectServed(first)

	second.ServiceRequest()
	second.ExpectReject(nas.Congestion)
	header, _, _ := nas.ReadHeader(lab.Last[s1ap.DownlinkNASTransport](l).NAS)
	kit.Same(t, "the reject is ciphered", header.Type.IsCiphered(), true)
	kit.Same(t, "T3346 is sent", lab.Last[nas.ServiceReject](l).T3346.Duration() >= 2*time.Minute, true)
	l.ExpectMetric(1, serviceRequests, "reason=ue_limit")
	updating.TAU()
	updating.ExpectReject(nas.Congestion)
	expectLimit(l, "ues", 1, 2)

	leaving.Detach()
	l.Expect("Delete Session Request")
	expectServed(dialling)
	dialling.Detach()
	first.Detach()
	l.Advance(10 * time.Minute)
	second.Ping()
	l.ExpectNo("ATTACH REQUEST")
}

func TestAnAdoptedUEIsPagedByItsOldName(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	old := ue.GUTI()
	l.FailOver().Give(ue)
	l.Expect("Modify Bearer Request", "Release Access Bearers Request")
	kit.Same(t, "the SGW gets a new end", lab.Last[gtpv2.ModifyBearerRequest](l).Sender.TEID, ue.Context().TEID)
	l.ExpectAtRest(1)
	l.SGW.DownlinkData(ue)
	l.Expect("Paging", challenge)
	kit.Same(t, "the S-TMSI", lab.Last[s1ap.Paging](l).Identity.STMSI, old.STMSI())
	ue.ExpectData(1)
	kit.Same(t, "the GUTI's code", ue.GUTI().Code, old.Code+1)
}

// A restarted SGW may have given the UE's TEID to another, whose tunnel would then move.
func TestNoTunnelIsMovedAfterAnSGWRestartThatADeadMemberMissed(t *testing.T) {
	for name, adopt := range map[string]func(*lab.Pool, *lab.UE){
		"unasked":    (*lab.Pool).Give,
		"as it asks": func(_ *lab.Pool, ue *lab.UE) { ue.ServiceRequest() },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			pool := l.FailOver()
			l.SGW.Restart()
			l.MME.MeetGateways()
			l.Settle()
			adopt(pool, ue)
			l.Advance(time.Second)
			l.ExpectNo("Modify Bearer Request", releaseBearers, "Delete Session Request")
			kit.Same[nas.Message](t, "what the UE is told", ue.Rejection, &nas.NetworkDetachRequest{Type: nas.ReattachRequired})
			ue.Attach()
			ue.Ping()
		})
	}
}

func TestALostUEIsDroppedWithoutAWord(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.FailOver().Give(ue)
	judged := claimOn(l, ue)
	l.Advance(time.Second)
	wakeAndRest(ue)
	kit.Same(t, "yielded on a claim that has changed since", l.MME.Yield(judged), false)

	teid := ue.Context().TEID
	l.Forget()
	kit.Same(t, "yielded", l.MME.Yield(claimOn(l, ue)), true)
	l.SGW.Send(gtpv2.Header{TEID: teid, Sequence: 77}, &gtpv2.DownlinkDataNotification{EBIs: lte.EBISet(0).With(5)})
	kit.Same(t, "the cause", lab.Last[gtpv2.DownlinkDataAcknowledge](l).Cause, gtpv2.MobilityInProgress)
	l.Advance(3 * time.Hour)
	l.ExpectNo("Delete Session Request", "Release Access Bearers Request", "Purge UE Request", "Paging")
	l.ExpectMetric(0, "mme_contexts")
	kit.Same(t, "PDN connections at the SGW", len(l.SGW.SessionOf(ue).PDNs), 1)
}

// A drain writes a UE and then lets it go. The heir has only what was written.
func TestAUEThatHasChangedSinceItWasWrittenIsNotLetGo(t *testing.T) {
	for name, change := range map[string]func(*lab.Lab, *lab.UE){
		"data waits":        func(l *lab.Lab, ue *lab.UE) { l.SGW.DownlinkData(ue) },
		"a bearer has gone": func(l *lab.Lab, ue *lab.UE) { l.SGW.DeleteBearer(ue, 6, 0) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			l.FailOver()
			ue := l.ConnectedUE()
			l.SGW.CreateBearer(ue, 5, lte.QoS{QCI: 8, ARP: lte.ARP{Priority: 9}})
			ue.GoIdle()
			ue.IgnorePaging = true
			written := claimOn(l, ue)
			change(l, ue)
			kit.Same(t, "let go", l.MME.Yield(written), false)
			kit.Same(t, "let go once it is written again", l.MME.Yield(claimOn(l, ue)), true)
		})
	}
}

func TestAMemberInDoubtDetachesNobodyForSilence(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	pool := l.FailOver()
	pool.Give(ue)
	pool.Lapsed = true
	l.Advance(4 * time.Hour)
	l.ExpectNo("Delete Session Request")
	pool.Lapsed = false
	l.Advance(2 * time.Hour)
	kit.Same(t, "the fence", lab.Last[gtpv2.DeleteSessionRequest](l).Sender.IsValid(), true)
	l.ExpectAtRest(0)
}

func TestADrainingMemberTakesNoUEBack(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.FailOver()
	l.Drop("MME Configuration Update")
	l.MME.Drain()
	l.Settle()
	kit.Same(t, "the capacity", lab.Last[s1ap.MMEConfigurationUpdate](l).Capacity, s1ap.Some[uint8](0))
	ue.ServiceRequest()
	l.ExpectNo(challenge, "SERVICE REJECT")
	kit.Same(t, "the cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseLoadBalancingTAU)
	l.ExpectMetric(1, "mme_service_requests_total", "reason=draining")

	ue.TAU(sim.Active) // the eNodeB has no other MME
	ue.Ping()
}

func TestADrainWaitsForCalls(t *testing.T) {
	l := lab.New(t)
	l.FailOver()
	browser, caller := l.ConnectedUE(), l.ConnectedUE()
	l.SGW.CreateBearer(caller, 5, voiceQoS)
	l.MME.Offload(browser.IMSI)
	l.MME.Offload(caller.IMSI)
	kit.Same(t, "calls", l.MME.Withdraw(), 1)
	l.Settle()
	browser.ExpectIdle()
	caller.ExpectConnected()

	l.SGW.DeleteBearer(caller, 6, 0)
	kit.Same(t, "calls", l.MME.Withdraw(), 0)
	l.Settle()
	kit.Same(t, "the eNodeB is associated", l.ENB.Associated(), false)
}
