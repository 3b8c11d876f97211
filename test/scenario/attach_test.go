package scenario

import (
	"testing"
	"time"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/mme"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

func TestWhatAttachAcceptGrants(t *testing.T) {
	l := lab.New(t, lab.Config("mme: {network_name: Morning, group_id: 9, code: 3}"))
	ue := l.NewUE()
	ue.Attach()
	accept, context := lab.Last[nas.AttachAccept](l), ue.Context()
	kit.Same(t, "result", accept.Result, nas.AttachedEPSOnly)
	kit.Same(t, "T3412", accept.T3412.Duration(), 54*time.Minute)
	kit.Same(t, "GUMMEI", accept.GUTI.GUMMEI, lte.GUMMEI{PLMN: ue.TAI().PLMN, Group: 9, Code: 3})
	kit.Same(t, "stored GUTI", context.GUTI, *accept.GUTI)
	kit.Same(t, "stored IMEISV", context.IMEISV, ue.IMEISV)
	kit.Same(t, "address", ue.Bearer(5).Address, l.SGW.SessionOf(ue).PDNs[0].Address)
	kit.Same(t, "network name", lab.Last[nas.EMMInformation](l).FullName, "Morning")
	l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "result=accepted")
}

func TestCombinedAttachGetsEPSAlone(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.Profile(func(p *sim.Profile) { p.AttachType = nas.CombinedAttach }))
	kit.Same(t, "combined", ue.Combined, false)
	kit.Same(t, "cause", ue.Grant.Cause, nas.CSDomainNotAvailable)
}

func TestAttachByItsOwnGUTI(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	old := ue.Context()
	ue.Attach()
	l.Expect("AUTHENTICATION RESPONSE", "SECURITY MODE COMPLETE", "Delete Session Response", "Create Session Request", "ATTACH COMPLETE")
	l.ExpectNo("IDENTITY REQUEST", "Purge UE Request")
	if now := ue.Context(); now.GUTI == old.GUTI || now.Security.KSI == old.Security.KSI {
		t.Errorf("the GUTI %v or the KSI %v is used again", old.GUTI, old.Security.KSI)
	}
	ue.Ping()
	ue.GoIdle()
	l.ExpectAtRest(1)
	kit.Same(t, "M-TMSIs", l.MME.Census().MTMSIs, 1)
}

func TestAttachByAnUnknownGUTI(t *testing.T) {
	for name, change := range map[string]func(*lte.GUTI){
		"forgotten":     func(g *lte.GUTI) { g.MTMSI++ },
		"another MME's": func(g *lte.GUTI) { g.Code++ },
		"from abroad":   func(g *lte.GUTI) { g.PLMN = lte.MustPLMN("310", "410") },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			guti, ue := l.IdleUE().GUTI(), l.NewUE()
			change(&guti)
			ue.SetGUTI(guti)
			ue.Attach()
			l.Expect("IDENTITY REQUEST", "IDENTITY RESPONSE", "Authentication Information Request")
			kit.Same(t, "identity asked for", lab.Last[nas.IdentityRequest](l).Type, nas.IdentityIMSI)
			ue.ExpectConnected()
		})
	}
}

func TestAttachByAnotherUEsGUTI(t *testing.T) {
	l := lab.New(t)
	owner := l.IdleUE()
	before := owner.Context()
	own := subscribers.Subscriber{IMSI: lte.MustIMSI("001019000000001"), Credentials: aka.Credentials{K: lte.Key128{9}}, AMF: aka.Separation}
	ue := l.NewUE(lab.Profile(func(p *sim.Profile) { p.IMSI, p.USIM.Credentials = own.IMSI, own.Credentials }))
	l.HSS.Provision(own)
	ue.SetGUTI(owner.GUTI())
	ue.Attach()
	l.Expect("AUTHENTICATION FAILURE", "IDENTITY REQUEST", "AUTHENTICATION RESPONSE")
	ue.ExpectConnected()
	kit.Same(t, "the owner's context", owner.Context(), before)
	owner.Ping()
}

func TestAttachWhileStillConnectedElsewhere(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.MoveTo(l.AddENB())
	ue.Attach()
	l.Expect("SECURITY MODE COMPLETE", "UE Context Release Command")
	kit.Same(t, "connections at the old eNodeB", l.ENB.Connections(), 0)
	ue.ExpectBearers(5)
	ue.Ping()
	l.ExpectMetric(1, "mme_ues")
}

func TestMTMSIsAreUniqueAndUnpredictable(t *testing.T) {
	l := lab.New(t)
	ues, seen, last := []*lab.UE{l.NewUE(), l.NewUE(), l.NewUE()}, map[lte.MTMSI]bool{}, lte.MTMSI(0)
	for range 20 {
		for _, ue := range ues {
			ue.Attach()
			id := ue.GUTI().MTMSI
			if seen[id] || id-last < 1<<12 {
				t.Fatalf("%v follows %v", id, last)
			}
			seen[id], last = true, id
			ue.Detach()
		}
	}
	l.ExpectAtRest(0)
	l.Advance(time.Hour)
	kit.Same(t, "what is left", l.MME.Census(), mme.Census{ENBs: 1})
}

// askForDNS is protocol configuration options that ask for an IPv4 name server.
var askForDNS = lte.Octets{0x80, 0x00, 0x0d, 0x00}

func TestOptionsPassThroughAnAttach(t *testing.T) {
	for name, deferred := range map[string]bool{"in the request": false, "in ESM information": true} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE(lab.Profile(func(p *sim.Profile) { p.DeferAPN, p.PDN = deferred, sim.PDN{APN: "private", PCO: askForDNS} }))
			ue.Attach()
			kit.Same(t, "asked", len(l.Records("ESM INFORMATION REQUEST")) == 1, deferred)
			request, answer := lab.Last[gtpv2.CreateSessionRequest](l), lab.Last[gtpv2.CreateSessionResponse](l)
			kit.Same(t, "APN", request.APN, "private")
			kit.Same(t, "the UE's options", request.PCO, askForDNS)
			if kit.Same(t, "the gateway's options", ue.Bearer(5).PCO, answer.PCO); len(answer.PCO) == 0 {
				t.Error("the gateway gave no options")
			}
		})
	}
}

func TestESMInformationThatNeverComes(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE(lab.Profile(func(p *sim.Profile) { p.DeferAPN = true }))
	lab.Alter(l, func(m *nas.ESMInformationResponse) { m.PTI++ }).Times(3) // another transaction's is none
	ue.Attach()
	kit.Same(t, "wait", l.AdvanceUntil("ATTACH REJECT", time.Minute), 3*l.Settings.Timers.T3489)
	l.ExpectCount("ESM INFORMATION REQUEST", 3)
	ue.ExpectESMReject(nas.ESMInformationNotReceived)
	l.ExpectAtRest(0)
}

func TestAttachIsRefused(t *testing.T) {
	for reason, c := range map[string]struct {
		arrange func(*lab.Lab, *lab.UE)
		cause   nas.EMMCause
	}{
		"hss_refused": {
			func(l *lab.Lab, _ *lab.UE) { l.HSS.AuthenticationError = subscription.ErrUserUnknown }, nas.EPSAndNonEPSServicesNotAllowed,
		},
		"hss_unavailable":     {func(l *lab.Lab, _ *lab.UE) { l.Drop("Update Location Answer") }, nas.NetworkFailure},
		"gateway_unavailable": {func(l *lab.Lab, _ *lab.UE) { l.Drop("Create Session Request") }, nas.NetworkFailure},
		"gateway_refused":     {func(l *lab.Lab, _ *lab.UE) { l.SGW.RefuseAPN("internet", gtpv2.NoResources, 0) }, nas.ESMFailure},
		"area_not_served":     {func(l *lab.Lab, _ *lab.UE) { l.ENB.TAC = 1 }, nas.NoSuitableCells},
		"attach_without_pdn":  {func(_ *lab.Lab, ue *lab.UE) { ue.WithoutPDN = true }, nas.NoSuitableCells},
		"imei_not_accepted": {
			func(l *lab.Lab, ue *lab.UE) {
				lab.Alter(l, func(m *nas.AttachRequest) { m.Identity = nas.Identity{IMEI: ue.IMEI()} })
			}, nas.IMEINotAccepted,
		},
		"no_common_algorithm": {
			func(_ *lab.Lab, ue *lab.UE) { ue.Capability = nas.UENetworkCapability{}.With(nas.CanEEA0, nas.CanEIA0) }, nas.SecurityCapabilitiesMismatch,
		},
		"protocol_error": {
			func(l *lab.Lab, _ *lab.UE) { lab.Alter(l, func(m *nas.PDNConnectivityRequest) { m.PTI = nas.NoPTI }) }, nas.ESMFailure,
		},
	} {
		t.Run(reason, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			c.arrange(l, ue)
			ue.Attach()
			l.Advance(15 * time.Second) // the UE's T3410
			l.Expect("ATTACH REJECT", "UE Context Release Command")
			ue.ExpectReject(c.cause)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason="+reason)
			l.ExpectAtRest(0)
		})
	}
}

func TestOneUETooMany(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {ues: 1}"))
	first, second := l.IdleUE(), l.NewUE()
	second.Attach()
	second.ExpectReject(nas.Congestion)
	if wait := lab.Last[nas.AttachReject](l).T3346.Duration(); wait < 2*time.Minute || wait > 10*time.Minute {
		t.Errorf("the UE is to wait for %v", wait)
	}
	l.ExpectMetric(1, "mme_procedures_total", "reason=ue_limit")
	kit.Same(t, "contexts", l.MME.Census().Contexts, 1)

	first.Attach() // is no newcomer
	first.ExpectConnected()
	first.Detach()
	second.Attach()
	second.ExpectConnected()
}

func TestAttachMessagesAreRepeated(t *testing.T) {
	for _, c := range []struct{ request, answer string }{
		{"IDENTITY REQUEST", "IDENTITY RESPONSE"},
		{"AUTHENTICATION REQUEST", "AUTHENTICATION RESPONSE"},
		{"SECURITY MODE COMMAND", "SECURITY MODE COMPLETE"},
		{"ATTACH ACCEPT", "ATTACH COMPLETE"},
	} {
		attach := func(l *lab.Lab) *lab.UE {
			ue := l.NewUE()
			ue.SetGUTI(lte.GUTI{GUMMEI: lte.GUMMEI{PLMN: ue.TAI().PLMN}, MTMSI: 1})
			ue.Attach()
			return ue
		}
		t.Run(c.answer+" is lost once", func(t *testing.T) {
			l := lab.New(t)
			l.Drop(c.answer).Once()
			ue := attach(l)
			kit.Same(t, "wait", l.AdvanceUntil(c.request, time.Minute), 6*time.Second)
			ue.ExpectConnected()
			ue.Ping()
		})
		t.Run(c.answer+" never comes", func(t *testing.T) {
			l := lab.New(t)
			l.Drop(c.answer)
			attach(l)
			kit.Same(t, "wait", l.AdvanceUntil("UE Context Release Command", time.Minute), 30*time.Second)
			l.ExpectCount(c.request, 5)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason=ue_silent")
			l.ExpectAtRest(0)
		})
	}
}

func TestAnswersMayTakeLongerInNBIoT(t *testing.T) {
	l := lab.New(t, lab.FirstCell(lab.NBIoT))
	l.Drop("AUTHENTICATION RESPONSE")
	l.NewUE().Attach()
	kit.Same(t, "wait", l.AdvanceUntil("AUTHENTICATION REQUEST", time.Hour), 246*time.Second)
}

func TestUEWithoutS1UNeedsTheControlPlane(t *testing.T) {
	l := lab.New(t, lab.Config("iot: {control_plane: false}"))
	ue := l.NewUE(lab.Capable(nas.CanControlPlaneCIoT))
	ue.Attach()
	ue.ExpectReject(nas.NoSuitableCells)
	kit.Same(t, "extended cause", lab.Last[nas.AttachReject](l).ExtendedCause, nas.OptimisationNotSupported)
	l.ConnectedUE(lab.ControlPlane()).Ping() // this one has both
}

func TestModifyBearerWaitsForBothAnswers(t *testing.T) {
	for _, late := range []string{"Initial Context Setup Response", "ATTACH COMPLETE"} {
		t.Run(late, func(t *testing.T) {
			l := lab.New(t)
			ue, held := l.NewUE(), l.Hold(late)
			ue.Attach()
			l.ExpectNo("Modify Bearer Request")
			held.Release()
			l.ExpectCount("Modify Bearer Request", 1)
			ue.ExpectBearers(5)
		})
	}
}

func TestAttachFailsAtItsLastStep(t *testing.T) {
	for reason, arrange := range map[string]func(*lab.Lab, *lab.UE){
		"enb_refused": func(l *lab.Lab, _ *lab.UE) { l.ENB.RefuseBearers = lte.EBISet(0).With(5) },
		"enb_silent":  func(l *lab.Lab, _ *lab.UE) { l.Drop("ATTACH ACCEPT") },
		"detached":    func(_ *lab.Lab, ue *lab.UE) { ue.RefuseBearers = nas.ESMInsufficientResources },
		"ue_refused":  func(l *lab.Lab, _ *lab.UE) { lab.Alter(l, func(m *nas.ActivateDefaultBearerAccept) { m.EBI++ }) },
	} {
		t.Run(reason, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			arrange(l, ue)
			ue.Attach()
			l.Advance(time.Minute)
			l.Expect("Create Session Response", "Delete Session Request")
			l.ExpectNo("Modify Bearer Request")
			l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason="+reason)
			l.ExpectAtRest(0)
		})
	}
}

// TS 24.301 5.5.1.2.7 e.
func TestSecondAttachRequestOnOneConnection(t *testing.T) {
	l := lab.New(t)
	ue, held := l.NewUE(), l.Hold("AUTHENTICATION RESPONSE").Once()
	ue.Attach()
	ue.SendPDU(lab.Last[s1ap.InitialUEMessage](l).NAS)
	l.ExpectCount("AUTHENTICATION REQUEST", 1)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason=duplicate")

	ue.PDN.APN = "other"
	ue.Attach()
	held.Release()
	l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason=superseded")
	kit.Same(t, "APN", ue.Bearer(5).APN, "other")
	ue.Ping()
}

// The UE gives up waiting, and tries again on a new connection.
func TestAnswerForAnAbandonedAttach(t *testing.T) {
	for _, late := range []string{"Authentication Information Answer", "Update Location Answer", "Create Session Response", "ATTACH COMPLETE"} {
		t.Run(late, func(t *testing.T) {
			l := lab.New(t)
			ue, held := l.NewUE(), l.Hold(late).Once()
			ue.Attach()
			ue.LoseRadio()
			ue.Attach()
			held.Release()
			l.Advance(time.Minute)
			ue.ExpectBearers(5)
			ue.Ping()
			ue.GoIdle()
			l.ExpectAtRest(1)
			kit.Same(t, "M-TMSIs", l.MME.Census().MTMSIs, 1)
		})
	}
}
