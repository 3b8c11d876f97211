package scenario

import (
	"fmt"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

const serviceRequests = "mme_service_requests_total"

func TestWhatAWakeTellsItsPeers(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.MoveTo(l.AddENB())
	ue.ServiceRequest()
	context, radio := ue.Context(), lab.Last[s1ap.InitialContextSetupResponse](l).Bearers[0].Tunnel
	atGateway, _ := l.SGW.SessionOf(ue).Bearer(5)

	setup := lab.Last[s1ap.InitialContextSetupRequest](l)
	kit.Same(t, "KeNB", setup.Key, ue.Security.KeNB(ue.Security.LastUplink()))
	kit.Same(t, "E-RABs", setup.Bearers, []s1ap.BearerSetup{{EBI: 5, QoS: atGateway.QoS, Tunnel: atGateway.Gateway}})
	kit.Same(t, "UE-AMBR", setup.AMBR, context.Subscription.AMBR)
	kit.Same(t, "Modify Bearer", *lab.Last[gtpv2.ModifyBearerRequest](l), gtpv2.ModifyBearerRequest{
		RAT: lte.EUTRAN, Delay: gtpv2.Some[time.Duration](0), Bearers: []gtpv2.BearerToModify{{EBI: 5, ENodeB: gtpv2.S1UENodeB.At(radio)}},
	})
	kit.Same(t, "stored cell", context.Location.ECGI, ue.ENB.ECGI())
	l.ExpectNo("Downlink NAS Transport")
}

func TestServiceRequestsLostOnTheRadio(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	for lost := range 32 { // past many wraps of the 5 bits, and of the 8
		ue.LoseServiceRequests(lost)
		ue.Ping()
		kit.Same(t, "uplink COUNT", ue.Context().Security.Uplink, ue.Security.Uplink)
		ue.GoIdle()
	}
	l.ExpectMetric(32, serviceRequests, "type=normal", "result=accepted")

	ue.LoseServiceRequests(32) // more than 5 bits can tell
	ue.ServiceRequest()
	ue.ExpectReject(nas.UEIdentityCannotBeDerived)
}

func TestUnverifiedServiceRequest(t *testing.T) {
	const otherKSI = 0x20
	for name, c := range map[string]struct {
		forge  func(next, earlier []byte, radio *lte.STMSI) []byte
		reason string
	}{
		"bad MAC":        {func(next, _ []byte, _ *lte.STMSI) []byte { return lab.BadMAC(next) }, "bad_mac"},
		"replay":         {func(_, earlier []byte, _ *lte.STMSI) []byte { return earlier }, "bad_mac"},
		"another KSI":    {func(next, _ []byte, _ *lte.STMSI) []byte { next[1] ^= otherKSI; return next }, "bad_mac"},
		"unknown M-TMSI": {func(next, _ []byte, radio *lte.STMSI) []byte { radio.MTMSI++; return next }, "unknown_ue"},
		"another MME's":  {func(next, _ []byte, radio *lte.STMSI) []byte { radio.Code++; return next }, "unknown_ue"},
	} {
		for _, connected := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s, connected: %t", name, connected), func(t *testing.T) {
				l := lab.New(t)
				ue, other := l.IdleUE(), l.NewUE(lab.At(l.AddENB(lab.InTAC(8))))
				ue.ServiceRequest()
				earlier := ue.LastPDU()
				if !connected {
					ue.GoIdle()
				}
				before, census, keys, radio := ue.Context(), l.MME.Census(), ue.Security, ue.GUTI().STMSI()
				next, _, _ := keys.AppendServiceRequest(nil)
				forged := c.forge(next, earlier, &radio)
				l.Advance(time.Second)
				l.Forget()

				lab.Alter(l, func(m *s1ap.InitialUEMessage) { m.STMSI = s1ap.Some(radio) })
				other.SendPDU(forged)
				l.ExpectFlow("Initial UE Message", "SERVICE REJECT", "UE Context Release Command", "UE Context Release Complete")
				kit.Same(t, "the plain reject", lab.Last[s1ap.DownlinkNASTransport](l).NAS, []byte{0x07, 0x4e, 9})
				l.ExpectMetric(1, serviceRequests, "result=rejected", "reason="+c.reason)
				kit.Same(t, "the stored UE", ue.Context(), before)
				kit.Same(t, "the tables", l.MME.Census(), census)
				ue.Ping()
			})
		}
	}
}

func TestUnverifiedRequestDoesNotAnswerPaging(t *testing.T) {
	l := lab.New(t)
	ue, other := l.IdleUE(), l.IdleUE()
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	other.SetGUTI(ue.GUTI())
	other.ServiceRequest()
	other.ExpectReject(nas.UEIdentityCannotBeDerived)
	ue.IgnorePaging = false
	l.AdvanceUntil("Paging", l.Settings.Timers.T3413)
	ue.ExpectData(1)
}

func TestAttachAfterServiceReject(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.Tamper(lab.BadMAC)
	ue.ServiceRequest()
	ue.ExpectReject(nas.UEIdentityCannotBeDerived)
	ue.Attach()
	ue.ExpectBearers(5)
	ue.GoIdle()
	ue.Ping()
}

func TestVerifiedServiceRequestIsRefused(t *testing.T) {
	for reason, c := range map[string]struct {
		request    func(*lab.Lab, *lab.UE)
		cause      nas.EMMCause
		registered int
	}{
		"not_registered":  {func(_ *lab.Lab, ue *lab.UE) { ue.Detach(); ue.ServiceRequest() }, nas.ImplicitlyDetached, 0},
		"area_not_served": {func(l *lab.Lab, ue *lab.UE) { l.ENB.TAC = 1; ue.ServiceRequest() }, nas.NoSuitableCells, 1},
		"no_bearers": {func(_ *lab.Lab, ue *lab.UE) {
			ue.ExtendedServiceRequest(nas.PacketServices, func(m *nas.ExtendedServiceRequest) { m.BearerStatus = new(lte.EBISet(0).With(9)) })
		}, nas.NoBearerContextActivated, 0},
	} {
		t.Run(reason, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			c.request(l, ue)
			ue.ExpectReject(c.cause)
			header, _, _ := nas.ReadHeader(lab.Last[s1ap.DownlinkNASTransport](l).NAS)
			kit.Same(t, "protection", header.Type, nas.Ciphered)
			l.ExpectNo("Initial Context Setup Request")
			l.ExpectMetric(1, serviceRequests, "result=rejected", "reason="+reason)
			l.ExpectAtRest(c.registered)
		})
	}
}

func TestGatewayHearsThatAPagedUEWasRefused(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	lab.Alter(l, func(m *s1ap.InitialUEMessage) { m.Location.TAI.TAC = 1 })
	l.SGW.DownlinkData(ue)
	ue.ExpectReject(nas.NoSuitableCells)
	kit.Same(t, "cause", lab.Last[gtpv2.DownlinkDataFailureIndication](l).Cause, gtpv2.ServiceDenied)
	l.ExpectCount("Paging", 1)
	l.ExpectAtRest(1)
}

func TestWakeFailsAndTheNextOneWorks(t *testing.T) {
	for name, c := range map[string]struct {
		arrange func(*lab.Lab)
		reason  string
	}{
		"the eNodeB refuses":   {func(l *lab.Lab) { l.ENB.RefuseBearers = lte.EBISet(0).With(5) }, "enb_refused"},
		"the eNodeB is silent": {func(l *lab.Lab) { l.Drop("Initial Context Setup Response").Once() }, "enb_silent"},
		"the gateway refuses": {func(l *lab.Lab) {
			lab.Alter(l, func(m *gtpv2.ModifyBearerResponse) { m.Cause = gtpv2.SystemFailure })
		}, "gateway_refused"},
		"the gateway is silent": {func(l *lab.Lab) { l.Drop("Modify Bearer Response").Times(4) }, "gateway_unavailable"},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			c.arrange(l)
			ue.ServiceRequest()
			l.Advance(15 * time.Second)
			l.ExpectNo("SERVICE REJECT") // too late for one (TS 24.301 5.6.1.5)
			l.ExpectMetric(1, serviceRequests, "result=failed", "reason="+c.reason)
			ue.ExpectIdle()
			l.ExpectAtRest(1)

			l.ENB.RefuseBearers = 0
			ue.Ping()
			l.ExpectMetric(2, serviceRequests)
		})
	}
}

func TestContextSetupResponseWithoutItsBearerList(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.Drop("Initial Context Setup Response").Once()
	ue.ServiceRequest()
	ids := ue.IDs()
	l.ENB.SendRaw(1, []byte{0x20, 0x09, 0x00, 0x0f, 0, 0, 2, 0, 0, 0x40, 2, 0, byte(ids.MME), 0, 8, 0x40, 2, 0, byte(ids.ENB)})
	l.ExpectMetric(1, serviceRequests, "reason=enb_refused")
	ue.ExpectIdle()
	ue.Ping()
}

func TestWakeWithOnlySomeBearers(t *testing.T) {
	for name, wake := range map[string]func(*lab.Lab, *lab.UE){
		"the eNodeB admits one": func(l *lab.Lab, ue *lab.UE) {
			l.ENB.RefuseBearers = lte.EBISet(0).With(6)
			ue.ServiceRequest()
		},
		"the UE has kept one": func(_ *lab.Lab, ue *lab.UE) {
			ue.ForgetBearer(6)
			ue.ExtendedServiceRequest(nas.PacketServices)
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			ue.ConnectPDN(sim.PDN{APN: "ims"})
			ue.GoIdle()
			l.Forget()
			wake(l, ue)
			kit.Same(t, "deleted", lab.Last[gtpv2.DeleteSessionRequest](l).LinkedEBI, 6)
			l.ExpectNo("DEACTIVATE EPS BEARER CONTEXT REQUEST")
			ue.ExpectBearers(5)
			ue.Ping()
		})
	}
}

func TestExtendedRequestForPacketServices(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	lab.Alter(l, func(m *s1ap.InitialUEMessage) { m.STMSI.Present = false }) // the M-TMSI inside will do
	ue.ExtendedServiceRequest(nas.PacketServices)
	l.ExpectFlow("EXTENDED SERVICE REQUEST", "Initial Context Setup Request", "Initial Context Setup Response", "Modify Bearer Request", "Modify Bearer Response")
	ue.Ping()
	l.ExpectMetric(1, serviceRequests, "type=extended", "result=accepted")
}

func TestUnverifiedExtendedRequest(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	before := ue.Context()
	ue.Tamper(lab.BadMAC)
	ue.ExtendedServiceRequest(nas.OriginatingCSFB)
	ue.ExpectReject(nas.UEIdentityCannotBeDerived)
	kit.Same(t, "the stored UE", ue.Context(), before)
	l.ExpectMetric(1, serviceRequests, "type=extended", "reason=bad_mac")
}

func TestCallWithoutACSDomain(t *testing.T) {
	for _, call := range []nas.ServiceType{nas.OriginatingCSFB, nas.TerminatingCSFB, nas.EmergencyCSFB} {
		t.Run(call.String(), func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			ue.ExtendedServiceRequest(call)
			l.ExpectFlow("EXTENDED SERVICE REQUEST", "SERVICE REJECT", "UE Context Release Command", "UE Context Release Complete")
			ue.ExpectReject(nas.CSDomainNotAvailable)
			ue.ExpectIdle()

			ue.Ping()
			l.Forget()
			ue.ExtendedServiceRequest(call)
			l.ExpectFlow("EXTENDED SERVICE REQUEST", "SERVICE REJECT")
			ue.ExpectConnected()
			ue.Ping()
			l.ExpectMetric(2, serviceRequests, "type=extended", "reason=no_cs_domain")
		})
	}
}

func TestWaitingDataReachesAUEThatCameForSomethingElse(t *testing.T) {
	for name, request := range map[string]func(*lab.UE){
		"a call":      func(ue *lab.UE) { ue.ExtendedServiceRequest(nas.OriginatingCSFB) },
		"IMSI detach": func(ue *lab.UE) { ue.Detach(func(m *nas.DetachRequest) { m.Type = nas.IMSIDetach }) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			ue.IgnorePaging = true
			l.SGW.DownlinkData(ue)
			request(ue)
			l.Expect("Paging", "UE Context Release Complete", "Paging") // that request was not admitted to a user plane
			l.ExpectNo("Initial Context Setup Request", pagingFailure)
			ue.AnswerPaging()
			ue.ExpectData(1)
		})
	}
}
