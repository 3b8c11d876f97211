package scenario

import (
	"net/netip"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// An HSS or an SGW that is slow, absent or wrong gives the UE a temporary cause,
// and leaves nothing half-made.

// outlastS11 lets a request to the gateway time out.
func outlastS11(l *lab.Lab) {
	l.Advance(l.Settings.S11.T3*time.Duration(l.Settings.S11.N3+1) + time.Second)
}

func TestHSSRefusals(t *testing.T) {
	refusal := func(code subscription.ResultCode, d subscription.Diagnostic) error {
		return &subscription.Refusal{Code: code, Experimental: true, Diagnostic: d}
	}
	for name, c := range map[string]struct {
		err   error
		cause nas.EMMCause
	}{
		"unknown":           {refusal(5001, 0), nas.EPSAndNonEPSServicesNotAllowed},
		"no EPS":            {refusal(5420, 0), nas.NoSuitableCells},
		"no packet service": {refusal(5420, subscription.NoGPRSDataSubscribed), nas.EPSServicesNotAllowed},
		"RAT":               {refusal(5421, 0), nas.NoSuitableCells},
		"roaming":           {refusal(5004, 0), nas.PLMNNotAllowed},
		"no vector":         {refusal(4181, 0), nas.NetworkFailure},
		"unable to comply":  {&subscription.Refusal{Code: 5012}, nas.NetworkFailure},
		"overridden":        {&subscription.Refusal{Code: 5001, Experimental: true, Override: 15}, nas.NoSuitableCells},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			for _, answer := range []*error{&l.HSS.LocationError, &l.HSS.AuthenticationError} {
				*answer = c.err
				ue := l.NewUE()
				ue.Attach()
				ue.ExpectReject(c.cause)
			}
			l.ExpectNo("Create Session Request")
			l.ExpectAtRest(0)
		})
	}
}

func TestSlowHSS(t *testing.T) {
	for _, answer := range []string{"Authentication Information Answer", "Update Location Answer"} {
		t.Run(answer+" after the timeout", func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			slow := l.Hold(answer)
			ue.Attach()
			l.AdvanceUntil("ATTACH REJECT", 15*time.Second) // before the UE's T3410
			ue.ExpectReject(nas.NetworkFailure)
			slow.Release()
			l.ExpectAtRest(0)
			expectEnded(l, "attach", "hss_unavailable")
			ue.Attach()
			ue.Ping()
		})
		t.Run(answer+" after the UE has gone", func(t *testing.T) {
			l := lab.New(t)
			slow := l.Hold(answer)
			l.NewUE().Attach()
			l.ENB.Disconnect()
			l.Forget()
			slow.Release()
			l.ExpectFlow()
			l.ExpectAtRest(0)
		})
	}
}

func TestSubscriptionWithoutAPNs(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	lab.Alter(l, func(s *subscription.Subscription) { s.APNs = nil })
	ue.Attach()
	ue.ExpectESMReject(nas.ESMUnknownAPN)
	l.ExpectAtRest(0)
}

func TestSlowSGWAtAttach(t *testing.T) {
	for _, held := range []string{"Create Session Request", "Create Session Response"} {
		t.Run(held, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			slow := l.Hold(held)
			ue.Attach()
			outlastS11(l)
			ue.ExpectReject(nas.NetworkFailure)
			expectEnded(l, "attach", "gateway_unavailable")
			slow.Release()
			l.ExpectCount("Delete Session Request", 1)
			l.ExpectAtRest(0)
		})
	}
}

// Some SGWs keep one TEID for an IMSI, so deleting the old session would end the new.
func TestLateSessionSparesItsSuccessor(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	slow := l.Hold("Create Session Response").Times(l.Settings.S11.N3 + 1)
	ue.Attach()
	outlastS11(l)
	ue.Attach()
	slow.Release()
	l.ExpectNo("Delete Session Request")
	ue.Ping()
}

func TestLateSessionDuringTheNextAttach(t *testing.T) {
	for _, succeeds := range []bool{true, false} {
		l := lab.New(t)
		ue := l.NewUE()
		slow := l.Hold("Create Session Response").Times(l.Settings.S11.N3 + 1)
		ue.Attach()
		outlastS11(l)
		hss := l.Hold("Update Location Answer")
		ue.Attach()
		if slow.Release(); !succeeds {
			ue.GoIdle()
		}
		hss.Release()
		l.Advance(time.Minute)
		if succeeds {
			l.ExpectNo("Delete Session Request")
			ue.Ping()
		} else {
			l.ExpectCount("Delete Session Request", 1)
		}
	}
}

func TestSlowSGWForAFurtherPDN(t *testing.T) {
	for _, held := range []string{"Create Session Request", "Create Session Response"} {
		t.Run(held, func(t *testing.T) {
			l := lab.New(t, lab.Config("timers: {t3396: 10m}"))
			ue := l.ConnectedUE()
			slow := l.Hold(held)
			ue.ConnectPDN(imsPDN)
			outlastS11(l)
			ue.ExpectESMReject(nas.ESMServiceOptionOutOfOrder)
			kit.Same(t, "T3396", lab.Last[nas.PDNConnectivityReject](l).T3396, nil)
			slow.Release()
			ue.ExpectBearers(5)
			ue.ConnectPDN(imsPDN)
			ue.PingOn(6)
		})
	}
}

func TestSessionIsMadeAfterTheUEHasGone(t *testing.T) {
	l := lab.New(t)
	slow := l.Hold("Create Session Response")
	l.NewUE().Attach()
	l.ENB.Disconnect()
	slow.Release()
	l.Expect("Delete Session Request")
	l.ExpectAtRest(0)
}

func TestWrongCreateSessionResponse(t *testing.T) {
	for name, spoil := range map[string]func(*gtpv2.CreateSessionResponse){
		"no address":     func(m *gtpv2.CreateSessionResponse) { m.Address = lte.PDNAddress{} },
		"wrong version":  func(m *gtpv2.CreateSessionResponse) { m.Address = lte.PDNAddress{IPv6: netip.MustParseAddr("fd00::1")} },
		"no S1-U tunnel": func(m *gtpv2.CreateSessionResponse) { m.Bearers[0].SGW = gtpv2.FTEID{} },
		"another bearer": func(m *gtpv2.CreateSessionResponse) { m.Bearers[0].EBI = 9 },
		"bearer refused": func(m *gtpv2.CreateSessionResponse) { m.Bearers[0].Cause = gtpv2.NoResources },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE()
			lab.Alter(l, spoil)
			ue.Attach()
			ue.ExpectReject(nas.NetworkFailure)
			l.ExpectAtRest(0)

			ue.Attach()
			lab.Alter(l, spoil)
			ue.ConnectPDN(imsPDN)
			ue.ExpectESMReject(nas.ESMServiceOptionOutOfOrder)
			ue.ExpectBearers(5)
		})
	}
}

func TestFurtherPDNFindsTheUEUnknownAtTheSGW(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.SGW.RefuseAPN("ims", gtpv2.ContextNotFound, 0)
	ue.ConnectPDN(imsPDN)
	l.Expect("PDN CONNECTIVITY REJECT", "DETACH REQUEST")
	kit.Same(t, "the detach type", lab.Last[nas.NetworkDetachRequest](l).Type, nas.ReattachRequired)
}

func TestSilentSGWHoldsNothingUp(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	l.SGW.CreateBearer(ue, 5, voiceQoS)
	silence := l.Drop("Delete Session Response", "Delete Bearer Command")
	ue.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, 7)
	ue.Detach()
	for range 3 {
		outlastS11(l)
	}
	ue.ExpectDetached()
	silence.Release()
	l.Advance(time.Minute)
	l.ExpectAtRest(0)
	l.ExpectLog("the SGW gave no usable answer")
}

// There is no S10, but another MME is never left waiting.
func TestS10IsRefused(t *testing.T) {
	sender := gtpv2.S11MME.At(lte.Tunnel{Addr: netip.MustParseAddr("127.0.0.3"), TEID: 0x510})
	for _, c := range []struct {
		request gtpv2.Message
		teid    lte.TEID
		cause   gtpv2.Cause
	}{
		{&gtpv2.IdentificationRequest{}, 0, gtpv2.IMSINotKnown},
		{&gtpv2.ContextRequest{Sender: sender}, 0x510, gtpv2.IMSINotKnown},
		{&gtpv2.ForwardRelocationRequest{Sender: sender}, 0x510, gtpv2.RelocationFailure},
	} {
		t.Run(c.request.Type().String(), func(t *testing.T) {
			l := lab.New(t)
			l.SGW.Send(gtpv2.Header{Sequence: 77}, c.request)
			l.ExpectFlow(c.request.Type().String(), c.request.Type().Reply().String())
			header, answer, err := new(gtpv2.Decoder).Decode(l.Records()[1].Data)
			kit.Same(t, "the error", err, nil)
			kit.Same(t, "the TEID", header.TEID, c.teid)
			kit.Same(t, "the cause", gtpv2.CauseOf(answer), c.cause)
		})
	}
}
