package scenario

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// New keys in the middle of a request (TS 23.401 5.3.4.1 step 3).

var alwaysReauthenticate = lab.Config("policy: {reauthenticate: {every: 1}}")

const (
	vectorRequest = "Authentication Information Request"
	vectorAnswer  = "Authentication Information Answer"
	challenge     = "AUTHENTICATION REQUEST"
)

func TestReauthenticationFlow(t *testing.T) {
	l := lab.New(t, alwaysReauthenticate)
	ue := l.IdleUE()
	ue.LoseServiceRequests(3) // so that the request's COUNT is not that of the new keys
	old := ue.Security
	ue.ServiceRequest()
	l.ExpectFlow("SERVICE REQUEST", vectorRequest, vectorAnswer, challenge, "AUTHENTICATION RESPONSE",
		"SECURITY MODE COMMAND", "SECURITY MODE COMPLETE", contextSetup, "Initial Context Setup Response",
		"Modify Bearer Request", "Modify Bearer Response")
	kit.Same(t, "KSI", ue.Security.KSI, old.KSI.Next())
	kit.Same(t, "KeNB", lab.Last[s1ap.InitialContextSetupRequest](l).Key, ue.Security.KeNB(security.Count(0)))
	l.ExpectMetric(1, serviceRequests, "result=accepted")
	ue.HandOverX2(l.AddENB()) // the chain of next hops starts there too
	ue.Ping()
}

func TestWhenKeysAreRenewed(t *testing.T) {
	for policy, want := range map[string]string{
		"{}":                           "......",
		"{reauthenticate: {every: 1}}": "KKKKKK",
		"{reauthenticate: {every: 3}}": "..K..K",
		"{reauthenticate: {age: 2m}}":  ".K.K.K",
		"{rules: [{name: check, match: {tac: [7]}, action: reauthenticate}]}":               "KKKKKK",
		"{rules: [{name: check, match: {tac: [8]}, action: reauthenticate}]}":               "......",
		"{rules: [{name: check, match: {tac: [7]}, action: reauthenticate, shadow: true}]}": "......",
	} {
		t.Run(policy, func(t *testing.T) {
			l := lab.New(t, lab.Config("policy: "+policy))
			ue, got := l.IdleUE(), ""
			for range len(want) {
				l.Advance(time.Minute)
				l.Forget()
				ue.Ping()
				ue.GoIdle()
				got += []string{".", "K"}[len(l.Records(challenge))]
			}
			kit.Same(t, "the wakes with new keys", got, want)
		})
	}
}

func TestEveryKindOfRequestSurvivesNewKeys(t *testing.T) {
	for name, c := range map[string]struct {
		ue      lab.UEOption
		request func(*lab.Lab, *lab.UE)
	}{
		"a page": {lab.MUSIM(), func(l *lab.Lab, ue *lab.UE) {
			l.SGW.DownlinkData(ue)
			ue.ExpectData(1)
		}},
		"an extended request": {lab.LowPriority(), func(_ *lab.Lab, ue *lab.UE) { ue.ConnectPDN(imsPDN) }},
		"data over NAS": {lab.ControlPlane(), func(l *lab.Lab, ue *lab.UE) {
			ue.SendPing(5, l.SGW.Address().IPv4)
			ue.ExpectData(1)
		}},
		"an active update": {lab.MUSIM(), func(_ *lab.Lab, ue *lab.UE) { ue.TAU(sim.Active) }},
		"an update with other algorithms": {lab.MUSIM(), func(_ *lab.Lab, ue *lab.UE) {
			ue.Capability = nas.UENetworkCapability{}.With(nas.CanEEA0, nas.CanEIA1)
			ue.TAU(sim.Active)
		}},
		"a used sequence number": {lab.MUSIM(), func(l *lab.Lab, ue *lab.UE) {
			usedElsewhere(&ue.Profile)
			ue.ServiceRequest()
			l.Expect("AUTHENTICATION FAILURE")
		}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config("policy: {reauthenticate: {age: 1m}}"))
			ue := l.IdleUE(c.ue)
			l.Advance(time.Minute)
			c.request(l, ue)
			l.ExpectCount("SECURITY MODE COMPLETE", 1)
			ue.ExpectConnected()
			ue.Ping()
		})
	}
}

func TestKeysAreLeftAlone(t *testing.T) {
	for name, request := range map[string]func(*lab.UE){
		"while the radio uses them": func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.PacketServices) },
		"for a UE that is leaving": func(ue *lab.UE) {
			ue.GoIdle()
			ue.Leave(nil)
		},
		"for an emergency call": func(ue *lab.UE) {
			ue.GoIdle()
			ue.RRCCause = s1ap.RRCEmergency
			ue.ServiceRequest()
		},
		"with an emergency bearer": func(ue *lab.UE) {
			ue.ConnectPDN(emergencyPDN)
			ue.GoIdle()
			ue.ServiceRequest()
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, alwaysReauthenticate, emergencyService)
			request(l.ConnectedUE(lab.MUSIM()))
			l.ExpectNo(vectorRequest)
			l.ExpectMetric(1, serviceRequests, "result=accepted")
		})
	}
}

func TestReauthenticationFails(t *testing.T) {
	for reason, c := range map[string]struct {
		arrange func(*lab.Lab, *lab.UE)
		answer  string
	}{
		"authentication_failed": {func(_ *lab.Lab, ue *lab.UE) { ue.USIM.K[0]++ }, "AUTHENTICATION REJECT"},
		"hss_refused":           {func(l *lab.Lab, _ *lab.UE) { l.HSS.AuthenticationError = subscription.ErrUserUnknown }, "SERVICE REJECT"},
	} {
		t.Run(reason, func(t *testing.T) {
			l := lab.New(t, alwaysReauthenticate)
			ue := l.IdleUE()
			c.arrange(l, ue)
			ue.ServiceRequest()
			l.Expect(c.answer, releaseCommand)
			l.ExpectNo(contextSetup)
			l.ExpectMetric(1, serviceRequests, "result=rejected", "reason="+reason)
			ue.ExpectDetached()
			l.ExpectAtRest(0)
		})
	}
}

func TestReauthenticationMeetsSilence(t *testing.T) {
	for _, lost := range []string{challenge, "SECURITY MODE COMMAND"} {
		t.Run(lost, func(t *testing.T) {
			l := lab.New(t, alwaysReauthenticate)
			ue, loss := l.IdleUE(), l.Drop(lost)
			l.SGW.DownlinkData(ue)
			l.Advance(time.Minute)
			l.ExpectCount(lost, 5)
			l.ExpectNo(contextSetup)
			kit.Same(t, "the failure", lab.Last[gtpv2.DownlinkDataFailureIndication](l).Cause, gtpv2.UENotResponding)
			l.ExpectMetric(1, serviceRequests, "reason=ue_silent")
			ue.ExpectIdle()

			loss.Release()
			ue.Ping() // the old keys still open the door, but only to another challenge
			l.ExpectCount("SECURITY MODE COMPLETE", 1)
		})
	}
}

func TestAbsentHSSDoesNotStopAWake(t *testing.T) {
	const t3417 = 5 * time.Second
	l := lab.New(t, alwaysReauthenticate, lab.Config("s6a: {timeout: 10s}"))
	ue, slow := l.IdleUE(), l.Hold(vectorAnswer)
	ksi := ue.Security.KSI
	ue.ServiceRequest()
	l.AdvanceUntil(contextSetup, t3417/2)
	slow.Release() // too late
	l.ExpectNo(challenge)
	l.ExpectLog("warn", "the UE keeps its keys")
	kit.Same(t, "KSI", ue.Security.KSI, ksi)
	ue.Ping()

	ue.GoIdle()
	ue.Ping()
	kit.Same(t, "KSI once the HSS is back", ue.Security.KSI, ksi.Next())
}

func TestSecondRequestDuringReauthentication(t *testing.T) {
	for name, again := range map[string]func(*lab.Lab, *lab.UE){
		"on a new connection": func(_ *lab.Lab, ue *lab.UE) {
			ue.LoseRadio()
			ue.ServiceRequest()
		},
		"on the same one": func(_ *lab.Lab, ue *lab.UE) { ue.ServiceRequest() },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, alwaysReauthenticate)
			ue, slow := l.IdleUE(), l.Hold(vectorAnswer)
			l.Drop("TRACKING AREA UPDATE COMPLETE").Once() // so that the connection is established
			ue.TAU()
			ue.ServiceRequest()
			again(l, ue)
			slow.Release()
			l.ExpectCount(challenge, 1)
			l.ExpectMetric(1, serviceRequests, "reason=superseded")
			ue.Ping()
		})
	}
}

func TestKeysAreRenewedBeforeACountWraps(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.WearKeys()
	ue.GoIdle()
	ue.Ping()
	l.ExpectCount("SECURITY MODE COMPLETE", 1)
	kit.Same(t, "uplink COUNT", ue.Context().Security.Uplink, 1)
}
