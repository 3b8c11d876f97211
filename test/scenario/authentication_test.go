package scenario

import (
	"fmt"
	"testing"

	"reveille/internal/aka"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

func TestEveryAlgorithm(t *testing.T) {
	for eia := nas.EIA1; eia <= nas.EIA3; eia++ {
		for eea := nas.EEA0; eea <= nas.EEA3; eea++ {
			t.Run(fmt.Sprint(eia, " ", eea), func(t *testing.T) {
				l := lab.New(t, lab.Config(fmt.Sprintf("security: {integrity: [eia%d], ciphering: [eea%d]}", eia, eea)))
				ue := l.IdleUE()
				kit.Same(t, "algorithms", ue.Security.Algorithms, nas.Algorithms{Integrity: eia, Ciphering: eea})
				ue.Ping()
				ue.Detach()
				l.Expect("DETACH ACCEPT")
			})
		}
	}
}

func TestTheFirstCommonAlgorithmIsChosen(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.Profile(func(p *sim.Profile) {
		p.Capability = nas.UENetworkCapability{}.With(nas.CanEEA0, nas.CanEEA3, nas.CanEIA0, nas.CanEIA1, nas.CanEIA3)
	}))
	kit.Same(t, "algorithms", ue.Security.Algorithms, nas.Algorithms{Integrity: nas.EIA1, Ciphering: nas.EEA3})
}

// usedElsewhere gives a USIM a sequence number far ahead of the HSS's.
func usedElsewhere(p *sim.Profile) { p.USIM = *aka.NewUSIM(p.USIM.Credentials, 1<<20) }

func TestResynchronisation(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE(lab.Profile(usedElsewhere))
	ue.Attach()
	l.Expect("AUTHENTICATION FAILURE", "Authentication Information Request", "AUTHENTICATION RESPONSE")
	kit.Same(t, "what the HSS is told", lab.Last[subscription.VectorRequest](l).Resync, &subscription.Resync{
		RAND: lab.All[nas.AuthenticationRequest](l)[0].RAND, AUTS: *lab.Last[nas.AuthenticationFailure](l).AUTS,
	})
	ue.ExpectConnected()
}

func TestAuthenticationIsRejected(t *testing.T) {
	for name, arrange := range map[string]func(*lab.Lab, *lab.UE){
		"wrong key": func(_ *lab.Lab, ue *lab.UE) { ue.USIM.K[0]++ },
		"wrong RES": func(l *lab.Lab, _ *lab.UE) {
			lab.Alter(l, func(m *nas.AuthenticationResponse) { m.RES[0]++ })
		},
		"short RES": func(l *lab.Lab, _ *lab.UE) {
			lab.Alter(l, func(m *nas.AuthenticationResponse) { m.RES = m.RES[:4] })
		},
		"wrong AUTS": func(l *lab.Lab, ue *lab.UE) {
			usedElsewhere(&ue.Profile)
			lab.Alter(l, func(m *nas.AuthenticationFailure) { m.AUTS[13]++ })
		},
		"out of step twice": func(l *lab.Lab, ue *lab.UE) {
			usedElsewhere(&ue.Profile)
			lab.Alter(l, func(m *subscription.VectorRequest) { m.Resync = nil }).Times(2)
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			arrange(l, ue)
			ue.Attach()
			l.Expect("AUTHENTICATION REJECT", "UE Context Release Command")
			l.ExpectNo("SECURITY MODE COMMAND", "Update Location Request")
			kit.Same(t, "release cause", lab.Last[s1ap.UEContextReleaseCommand](l).Cause, s1ap.CauseAuthenticationFailure)
			l.ExpectLog("authentication_failed", "claimed_imsi="+ue.IMSI.String())
			kit.Same(t, "contexts", l.MME.Census().Contexts, 0)
			l.ExpectAtRest(0)
		})
	}
}

func TestUnprovenRequestsLeaveTheRealUEAlone(t *testing.T) {
	for name, request := range map[string]func(impostor, victim *lab.UE){
		"attach by IMSI": func(impostor, victim *lab.UE) {
			impostor.Attach(func(m *nas.AttachRequest) { m.Identity = nas.Identity{IMSI: victim.IMSI} })
		},
		"attach by GUTI": func(impostor, _ *lab.UE) { impostor.Attach() },
		"detach":         func(impostor, _ *lab.UE) { impostor.Detach() },
		"switch-off":     func(impostor, _ *lab.UE) { impostor.SwitchOff() },
		"update":         func(impostor, _ *lab.UE) { impostor.TAU() },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			victim, impostor := l.ConnectedUE(), l.IdleUE()
			impostor.USIM.K[0]++
			impostor.SetGUTI(victim.GUTI())
			before := victim.Context()
			request(impostor, victim)
			kit.Same(t, "the impostor is connected", impostor.Connected(), false)
			kit.Same(t, "the real UE's context", victim.Context(), before)
			victim.ExpectConnected()
			victim.GoIdle()
			victim.Ping()
		})
	}
}

// TS 24.301 5.4.3.4: the UE sees from HashMME that its request was altered, and
// sends it again under the new keys.
func TestAlteredAttachRequestIsMended(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE(lab.Profile(func(p *sim.Profile) { p.Offer.DRX = new(nas.NewDRX(32)) }))
	ue.Tamper(func(pdu []byte) []byte { return pdu[:len(pdu)-3] }) // the DRX parameter
	ue.Attach()
	l.ExpectViolation("HashMME")
	kit.Same(t, "HashMME", *lab.Last[nas.SecurityModeCommand](l).HashMME, security.HashMME(lab.Last[s1ap.InitialUEMessage](l).NAS))
	kit.Same(t, "DRX", ue.Context().DRX, 32)
}

func TestSecurityModeIsRejected(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	lab.Alter(l, func(m *s1ap.DownlinkNASTransport) { lab.BadMAC(m.NAS) }).Where(func(r *lab.Record) bool { return r.Is("SECURITY MODE COMMAND") })
	ue.Attach()
	l.ExpectViolation("SECURITY MODE COMMAND fails its check")
	l.Expect("SECURITY MODE REJECT", "UE Context Release Command")
	l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason=ue_refused")
	l.ExpectAtRest(0)
}

func TestSecurityModeCompleteMustBeProtected(t *testing.T) {
	for name, spoil := range map[string]func([]byte) []byte{
		"bad MAC": lab.BadMAC,
		"plain":   func([]byte) []byte { return []byte{0x07, byte(nas.TypeSecurityModeComplete)} },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue, held := l.NewUE(), l.Hold("SECURITY MODE COMMAND")
			ue.Attach()
			ue.Tamper(spoil)
			held.Release()
			l.ExpectNo("Update Location Request")
			l.ExpectMetric(1, "mme_messages_dropped_total", "reason=unverified")
			l.Advance(l.Settings.Timers.T3460)
			ue.ExpectConnected()
		})
	}
}

// The UE derives KeNB from its last answer, and so must the MME (TS 33.401 7.2.6.2).
func TestSecurityModeIsCompletedTwice(t *testing.T) {
	l := lab.New(t)
	ue, held := l.NewUE(), l.Hold("SECURITY MODE COMPLETE")
	ue.Attach()
	l.Advance(l.Settings.Timers.T3460)
	held.Release()
	l.ExpectCount("SECURITY MODE COMPLETE", 2)
	ue.ExpectConnected()
}
