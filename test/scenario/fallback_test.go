package scenario

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A UE leaves for a CS call (TS 23.272 6 and 7, TS 24.301 5.6.1).

const (
	extendedRequest = "EXTENDED SERVICE REQUEST"
	contextChange   = "UE Context Modification Request"
	inContact       = "SGsAP-SERVICE-REQUEST"
	callNotice      = "CS SERVICE NOTIFICATION"
)

func expectFallbacks(l *lab.Lab, n float64) {
	l.ExpectMetric(n, serviceRequests, "type=extended", "result=accepted", "reason=ok")
}

func TestCallFromIdle(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined())
	l.ENB.OnFallback = sim.FallbackWait
	ue.Dial()
	l.Expect(extendedRequest, "SGsAP-MO-CSFB-INDICATION", contextSetup, "Modify Bearer Response")
	kit.Same(t, "the order", l.ENB.LastFallback, sim.Fallback{IMSI: ue.IMSI, Indicator: s1ap.CSFallbackRequired, LAI: ue.CS.LAI})
	expectFallbacks(l, 1) // the user plane is set up

	ue.Release(s1ap.CauseCSFallbackTriggered)
	l.ExpectNo(suspendNotice)
	ue.ServiceRequest()
	kit.Same(t, "orders", l.ENB.Fallbacks, 1)
}

func TestCallFromConnectedEndsWithTheRedirection(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	l.ENB.OnFallback = sim.FallbackWait
	ue.Dial()
	l.Expect(extendedRequest, contextChange, "UE Context Modification Response")
	kit.Same(t, "the LAI", l.ENB.LastFallback.LAI, ue.CS.LAI)
	expectFallbacks(l, 0)
	ue.Release(s1ap.CauseCSFallbackTriggered)
	expectFallbacks(l, 1)
}

func TestEmergencyCallNeedsNoRegistration(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE()
	ue.Dial()
	ue.ExpectReject(nas.CSDomainNotAvailable)
	l.VLR.Down()
	ue.DialEmergency()
	kit.Same(t, "the order", l.ENB.LastFallback, sim.Fallback{IMSI: ue.IMSI, Indicator: s1ap.CSFallbackHighPriority})
	kit.Same(t, "restricted", lab.Last[s1ap.InitialContextSetupRequest](l).CSFallbackRestricted, s1ap.Some(false))
}

func TestCallWhileTheVLRIsDown(t *testing.T) {
	l := lab.New(t, lab.WithVLR(), lab.Config("csfb: {t3442: 2m}"))
	ue := l.IdleUE(lab.Combined())
	l.VLR.Down()
	ue.Dial()
	ue.ExpectReject(nas.CSServiceTemporarilyNotAvailable)
	kit.Same(t, "T3442", lab.Last[nas.ServiceReject](l).T3442.Duration(), 2*time.Minute)
	ue.Ping()
	l.VLR.Up()
	ue.Dial()
	expectFallbacks(l, 1)
}

func TestCallToAnIdleUE(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined())
	l.VLR.Call(ue)
	l.Expect("Paging", extendedRequest, inContact, contextSetup, releaseComplete)
	page := lab.Last[s1ap.Paging](l)
	kit.Same(t, "the domain", page.Domain, s1ap.CS)
	kit.Same(t, "the identity", page.Identity.STMSI, ue.GUTI().STMSI())
	kit.Same(t, "the mode", lab.Last[sgsap.ServiceRequest](l).Mode, sgsap.Idle)
	l.ExpectNo(callNotice, "SGsAP-MO-CSFB-INDICATION")
	expectFallbacks(l, 1)
}

func TestCallToAConnectedUE(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	caller := []byte{0x91, 0x21, 0x43}
	l.VLR.Send(&sgsap.PagingRequest{IMSI: ue.IMSI, VLRName: "vlr", Service: sgsap.CSCall, CLI: caller})
	l.Expect(inContact, callNotice, extendedRequest, contextChange, releaseComplete)
	l.ExpectNo("Paging", inContact)
	kit.Same(t, "the caller", []byte(ue.CS.Notification.CLI), caller)
	kit.Same(t, "the mode", lab.Last[sgsap.ServiceRequest](l).Mode, sgsap.Connected)
}

func TestCallIsPagedForOnceAndByIMSIWithoutATMSI(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined())
	ue.IgnorePaging = true
	l.VLR.Send(&sgsap.PagingRequest{IMSI: ue.IMSI, VLRName: "vlr", Service: sgsap.CSCall})
	l.Advance(time.Minute)
	l.ExpectCount("Paging", 1)
	kit.Same(t, "the identity", lab.Last[s1ap.Paging](l).Identity, s1ap.PagingIdentity{IMSI: ue.IMSI})
	ue.ServiceRequest()
	l.ExpectNo(callNotice)
}

func TestPriorityCall(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined())
	lab.Alter(l, func(m *sgsap.PagingRequest) { m.EMLPP = new(uint8(5)) })
	l.VLR.Call(ue)
	kit.Same(t, "the page", lab.Last[s1ap.Paging](l).Priority, 3)
	kit.Same(t, "the order", l.ENB.LastFallback.Indicator, s1ap.CSFallbackHighPriority)
}

func TestPagedUEThatComesForDataHearsOfItsCall(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined())
	ue.IgnorePaging = true
	l.VLR.Call(ue)
	ue.ServiceRequest()
	l.Expect("Paging", contextSetup, inContact, callNotice, contextChange)
}

func TestUserDeclinesACall(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	ue.Calls = sim.RefuseCalls
	l.VLR.Call(ue)
	kit.Same(t, "the cause", lab.Last[sgsap.PagingReject](l).Cause, sgsap.RejectedByUser)
	l.ExpectNo(contextChange, "SERVICE REJECT")
	ue.ExpectConnected()
	l.ExpectMetric(1, serviceRequests, "reason=call_declined")
}

func TestMUSIMUEAndCSCalls(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined(), lab.MUSIM())
	ue.Calls = sim.IgnoreCalls
	ue.Leave(onlyVoice)
	l.VLR.SendSMS(ue, "later")
	l.Expect("SGsAP-UE-UNREACHABLE")
	l.ExpectNo("Paging")

	l.VLR.Call(ue)
	l.Expect("Paging")
	kit.Same(t, "the paging cause", lab.Last[s1ap.Paging](l).Voice, true)
	ue.ExtendedServiceRequest(nas.TerminatingCSFB, func(m *nas.ExtendedServiceRequest) {
		m.CSFBResponse, m.UERequest, m.Restriction = new(nas.CSFBRejected), nas.RejectPaging, noPaging
	})
	l.Expect("SGsAP-PAGING-REJECT", "SERVICE ACCEPT", releaseComplete)

	l.Forget()
	l.VLR.Call(ue)
	l.ExpectFlow("SGsAP-PAGING-REQUEST", "SGsAP-PAGING-REJECT")
}

func TestCallerHangsUpFirst(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	ue.Calls = sim.IgnoreCalls
	l.VLR.Call(ue)
	l.VLR.Abort(ue)
	ue.AnswerCall()
	ue.ExpectReject(nas.CSServiceTemporarilyNotAvailable)
	kit.Same(t, "T3442", *lab.Last[nas.ServiceReject](l).T3442, 0)
	ue.ExpectConnected()

	l.VLR.Call(ue)
	ue.AnswerCall()
	expectFallbacks(l, 1)
}

func TestCallerHangsUpDuringAuthentication(t *testing.T) {
	l := lab.New(t, lab.WithVLR(), withRules("{name: check, match: {type: mt_csfb}, action: reauthenticate}"))
	ue := l.IdleUE(lab.Combined())
	held := l.Hold("AUTHENTICATION RESPONSE")
	l.VLR.Call(ue)
	l.VLR.Abort(ue)
	held.Release()
	l.ExpectCount("SERVICE REJECT", 1)
	ue.ExpectReject(nas.CSServiceTemporarilyNotAvailable)
	l.ExpectNo(contextSetup)
}

func TestENBDoesNotCarryTheFallbackOut(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	l.ENB.OnFallback = sim.FallbackRefuse
	ue.Dial()
	ue.ExpectReject(nas.CSServiceTemporarilyNotAvailable)
	ue.ExpectConnected()
	ue.GoIdle()
	ue.Dial()
	ue.ExpectIdle()
	l.ExpectMetric(2, serviceRequests, "reason=enb_refused")

	ue.Ping()
	l.ENB.OnFallback = sim.FallbackWait
	ue.Dial()
	l.Advance(time.Minute)
	l.ExpectMetric(1, serviceRequests, "reason=enb_silent")
	l.ExpectMetric(1, "mme_ues", "state=connected")
}

// TestWhatCutsAFallbackShort is TS 24.301 5.6.1.7.
func TestWhatCutsAFallbackShort(t *testing.T) {
	for name, c := range map[string]struct {
		act    func(*lab.UE)
		reason string
		orders int
	}{
		"a: the radio fails":  {func(ue *lab.UE) { ue.Release(s1ap.CauseRadioConnectionLost) }, "connection_lost", 1},
		"b: a protocol error": {func(ue *lab.UE) { ue.SendBytes([]byte{0x07, byte(nas.TypeExtendedServiceRequest)}) }, "protocol_error", 1},
		"c: the same request": {func(ue *lab.UE) { ue.Dial() }, "duplicate", 1},
		"c: a different one":  {func(ue *lab.UE) { ue.DialEmergency() }, "superseded", 2},
		"d: an attach":        {func(ue *lab.UE) { ue.Attach() }, "superseded", 1},
		"e: an update":        {func(ue *lab.UE) { ue.TAU(combinedUpdate) }, "superseded", 1},
		"a detach":            {func(ue *lab.UE) { ue.Detach() }, "detached", 1},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.WithVLR())
			ue := l.ConnectedUE(lab.Combined())
			l.Drop(contextChange)
			ue.Dial()
			c.act(ue)
			l.ExpectMetric(1, serviceRequests, "type=extended", "reason="+c.reason)
			l.ExpectCount(contextChange, c.orders)
		})
	}
}

func TestCallWhileBearersAreBeingSetUp(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined())
	held := l.Hold("Initial Context Setup Response")
	ue.ServiceRequest()
	ue.Dial()
	l.ExpectNo(contextChange)
	held.Release()
	l.Expect(contextChange, releaseComplete)
	expectFallbacks(l, 1)
}

func TestLowPriorityPacketServices(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined(), lab.LowPriority())
	ue.ExtendedServiceRequest(nas.PacketServices)
	kit.Same(t, "low priority", lab.Last[nas.ExtendedServiceRequest](l).LowPriority, true)
	kit.Same(t, "orders", l.ENB.Fallbacks, 0)
	ue.ExpectConnected()
	ue.Ping()
}

func TestRulesReleaseAfterARejectAndKeepTheGUTI(t *testing.T) {
	l := lab.New(t, acceptCombined, withRules(
		"{name: no-calls, match: {type: mo_csfb}, action: reject, cause: 39, t3442: 1m, release: true}",
		"{name: same-guti, match: {type: tau}, action: accept, keep_guti: true}"))
	ue := l.ConnectedUE(lab.Combined())
	ue.Dial()
	l.Expect("SERVICE REJECT", releaseComplete)
	kit.Same(t, "T3442", *lab.Last[nas.ServiceReject](l).T3442, 0x21)

	l.Forget()
	ue.TAU(combinedUpdate)
	l.ExpectFlow("TRACKING AREA UPDATE REQUEST", "TRACKING AREA UPDATE ACCEPT", releaseCommand, releaseComplete)
	accept := lab.Last[nas.TAUAccept](l)
	kit.Same(t, "a new identity", accept.GUTI != nil || accept.MSIdentity != nil, false)
}

func TestExtendedServiceRequestNeedNotBeOffered(t *testing.T) {
	l := lab.New(t, lab.Config("mme: {extended_service_request: false, ims_voice: false}"))
	kit.Same(t, "the features", l.ConnectedUE().Grant.Features, 0)
}

func TestCallDoesNotWaitForASilentSGW(t *testing.T) {
	for request, prepare := range map[string]func(*lab.UE){
		"Release Access Bearers Request": func(ue *lab.UE) { ue.GoIdle() },
		"Modify Bearer Request":          func(ue *lab.UE) { ue.GoIdle(); ue.ServiceRequest() },
	} {
		t.Run(request, func(t *testing.T) {
			l := lab.New(t, lab.WithVLR())
			ue := l.ConnectedUE(lab.Combined())
			l.Drop(request)
			prepare(ue)
			l.Advance(1500 * time.Millisecond) // a release goes on without the SGW
			ue.DialEmergency()
			kit.Same(t, "orders", l.ENB.Fallbacks, 1)
		})
	}
}
