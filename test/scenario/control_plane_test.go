package scenario

import (
	"net/netip"
	"testing"
	"time"

	"reveille/internal/gtpu"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// NB-IoT, LTE-M and data over NAS (TS 23.401 5.3.4B).

const controlPlaneRequest = "CONTROL PLANE SERVICE REQUEST"

func withRadioBearers(m *nas.ControlPlaneServiceRequest) { m.Active = true }

// reading is a packet that the gateway takes and does not answer.
func reading(ue *lab.UE) []byte { return ue.Echo(5, netip.MustParseAddr("192.0.2.1")) }

func TestNBIoTAttachWithoutS1U(t *testing.T) {
	l := lab.New(t, lab.FirstCell(lab.NBIoT))
	ue := l.NewUE(lab.Capable(nas.CanControlPlaneCIoT), lab.Profile(func(p *sim.Profile) { p.Offer.NBIoTDRX = new(nas.NBIoTDRX(5)) }))
	ue.Attach()
	session := lab.Last[gtpv2.CreateSessionRequest](l)
	kit.Same(t, "the RAT on S11", session.RAT, lte.NBIoT)
	kit.Same(t, "the RAT on S6a", lab.Last[subscription.LocationUpdate](l).RAT, lte.NBIoT)
	kit.Same(t, "the flags", session.Indication, gtpv2.S11TF|gtpv2.CPOPCI|gtpv2.CRSI|gtpv2.CCRSI)
	kit.Same(t, "control plane only", lab.Last[nas.ActivateDefaultBearerRequest](l).ControlPlaneOnly, true)
	ue.Ping()
	ue.GoIdle()

	l.SGW.DownlinkData(ue)
	page := lab.Last[s1ap.Paging](l)
	kit.Same(t, "the index", page.NBIoTIndex, s1ap.Some(s1ap.IdentityIndex(ue.IMSI.Number()%4096)))
	kit.Same(t, "the DRX", page.NBIoTDRX, 512)
	ue.ExpectData(1)
	ue.ControlPlaneServiceRequest(withRadioBearers)
	ue.Ping()
	l.ExpectNo("Initial Context Setup Request")
}

func TestNBIoTPagingWaitsForItsLongCycle(t *testing.T) {
	l := lab.New(t, lab.FirstCell(lab.NBIoT), lab.Config("{mme: {tai_lists: [[7, 8]]}, paging: {retries: 0}}"))
	l.AddENB(lab.InTAC(8))
	ue := l.IdleUE(lab.ControlPlane())
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	kit.Same(t, "paged, leaving out the wideband cell", pagedENBs(l), []string{"enb1"})
	l.Advance(12 * time.Second)
	ue.AnswerPaging()
	ue.ExpectData(1)
}

func TestLTEMIsReportedToTheGateway(t *testing.T) {
	for name, options := range map[string][]lab.UEOption{"over S1-U": nil, "over NAS": {lab.ControlPlane()}} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE(append(options, lab.Profile(func(p *sim.Profile) { p.LTEM = true }))...)
			ue.Attach()
			kit.Same(t, "the RAT", lab.Last[gtpv2.ModifyBearerRequest](l).RAT, lte.LTEM)
			ue.GoIdle()
			l.SGW.DownlinkData(ue)
			kit.Same(t, "the index", lab.Last[s1ap.Paging](l).ExtendedIndex, s1ap.Some(s1ap.IdentityIndex(ue.IMSI.Number()%16384)))
			ue.ExpectData(1)
			l.ExpectCount("UE Capability Info Indication", 1)
		})
	}
}

func TestMovingToNBIoT(t *testing.T) {
	t.Run("ends dedicated bearers", func(t *testing.T) {
		l := lab.New(t)
		ue := busyPhone(l)
		ue.GoIdle()
		ue.MoveTo(l.AddENB(lab.NBIoT, lab.InTAC(8)))
		ue.RadioCapability = nil // so the wideband one must not be offered
		ue.TAU(sim.Active)
		kit.Same(t, "the RAT", lab.Last[gtpv2.ModifyBearerRequest](l).RAT, lte.NBIoT)
		ue.ExpectBearers(5, 6)
	})
	t.Run("is barred", func(t *testing.T) {
		l := lab.New(t)
		ue := l.IdleUE(lab.Subscribed(func(s *subscription.Subscription) { s.Barred = subscription.NoNBIoT }))
		ue.MoveTo(l.AddENB(lab.NBIoT, lab.InTAC(8)))
		ue.TAU()
		ue.ExpectReject(nas.NoSuitableCells)
		ue.MoveTo(l.ENB)
		ue.Ping()
	})
}

func TestUplinkOverNAS(t *testing.T) {
	for name, config := range map[string]string{
		"IPv4": "{}",
		"IPv6": `{s11: {listen: "[fd00::2]:2123"}, gateway: {listen: "[fd00::3]:2123"}}`,
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config(config))
			ue := l.IdleUE(lab.ControlPlane())
			ping := ue.Echo(5, l.SGW.Address().IPv4)
			ue.SendOverNAS(5, ping, 0)
			l.ExpectFlow(controlPlaneRequest, "Modify Bearer Request", "Modify Bearer Response", "SERVICE ACCEPT", "ESM DATA TRANSPORT")
			kit.Same(t, "at the gateway", l.SGW.Uplink[0].Packet, ping)
			ue.ExpectData(1)
			ue.Ping() // on the open connection
			l.ExpectMetric(1, "mme_service_requests_total", "type=control_plane", "result=accepted")
			ue.GoIdle()
			ue.ExpectIdle()
			l.ExpectAtRest(1)
		})
	}
}

func TestDownlinkOverNAS(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.ControlPlane())
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	l.SGW.DownlinkData(ue)
	ue.AnswerPaging()
	l.ExpectFlow(
		notification, notificationAck, "Paging", controlPlaneRequest,
		"Modify Bearer Request", "Modify Bearer Response", "SERVICE ACCEPT", "ESM DATA TRANSPORT", "ESM DATA TRANSPORT",
	)
	ue.ExpectData(2)
	l.ExpectMetric(1, "mme_pagings_total", "result=answered")
}

func TestReleaseAssistance(t *testing.T) {
	for name, newUE := range map[string]func(*lab.Lab, ...lab.UEOption) *lab.UE{
		"connected": (*lab.Lab).ConnectedUE, "idle": (*lab.Lab).IdleUE,
	} {
		t.Run("nothing more, "+name, func(t *testing.T) {
			l := lab.New(t)
			ue := newUE(l, lab.ControlPlane())
			ue.SendOverNAS(5, reading(ue), nas.NoFurtherData)
			kit.Same(t, "packets at the gateway", len(l.SGW.Uplink), 1)
			ue.ExpectIdle()
			l.ExpectAtRest(1)
		})
		t.Run("one answer, "+name, func(t *testing.T) {
			l := lab.New(t)
			ue := newUE(l, lab.ControlPlane())
			ue.SendOverNAS(5, reading(ue), nas.SingleDownlink)
			ue.ExpectConnected()
			l.SGW.DownlinkData(ue)
			ue.ExpectData(1)
			ue.ExpectIdle()
		})
	}
	t.Run("nothing more, but data is waiting", func(t *testing.T) {
		l := lab.New(t)
		ue := l.IdleUE(lab.ControlPlane(), lab.PSM(0, 0))
		l.SGW.DownlinkData(ue)
		late := l.Hold("G-PDU")
		ue.SendOverNAS(5, reading(ue), nas.NoFurtherData)
		late.Release()
		ue.ExpectData(1)
	})
}

func TestDownlinkOverNASCrossesARelease(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.ControlPlane())
	late := l.Hold("G-PDU")
	for range 70 {
		l.SGW.DownlinkData(ue)
	}
	ue.GoIdle()
	late.Release()
	l.ExpectCount("Paging", 1)
	ue.ExpectData(64)
	l.ExpectMetric(6, "mme_messages_dropped_total", "interface=s11u", "reason=queue_full")
}

func TestSwitchToS1U(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.ControlPlane())
	ue.ControlPlaneServiceRequest(withRadioBearers)
	l.Expect(
		controlPlaneRequest, "Release Access Bearers Request", "Release Access Bearers Response",
		"Initial Context Setup Request", "Initial Context Setup Response", "Modify Bearer Request",
	)
	kit.Same(t, "the flags", lab.Last[gtpv2.ModifyBearerRequest](l).Indication, 0)
	ue.ExpectBearers(5)
	ue.HandOverX2(l.AddENB())
	ue.Ping()
	l.ExpectNo("ESM DATA TRANSPORT")

	ue.GoIdle() // and back
	ue.Ping()
	l.ExpectCount("Initial Context Setup Request", 1)
}

func TestS1UFromIdleForAControlPlaneUE(t *testing.T) {
	for name, wake := range map[string]func(*lab.UE){
		"the active flag":   func(ue *lab.UE) { ue.ControlPlaneServiceRequest(withRadioBearers) },
		"a service request": func(ue *lab.UE) { ue.ServiceRequest() },
		"an update":         func(ue *lab.UE) { ue.TAU(sim.Active) },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(lab.ControlPlane())
			wake(ue)
			ue.ExpectBearers(5)
			ue.Ping()
			l.ExpectNo("ESM DATA TRANSPORT", "Release Access Bearers Request")
		})
	}
}

func TestDataDuringTheSwitchToS1U(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.ControlPlane())
	for _, stage := range []string{"Release Access Bearers Request", "Initial Context Setup Request"} {
		held := l.Hold(stage)
		ue.ControlPlaneServiceRequest(withRadioBearers)
		l.SGW.DownlinkData(ue)
		held.Release()
		ue.ExpectData(1)
		ue.GoIdle()
		ue.Ping()
	}
	l.ExpectNo("Paging")
}

func TestSignallingActiveFlagKeepsTheConnection(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.ControlPlane())
	ue.TAU(func(m *nas.TAURequest) { m.AdditionalUpdate = &nas.AdditionalUpdateType{SignallingActive: true} })
	ue.ExpectConnected()
	ue.Ping()
	l.ExpectNo(controlPlaneRequest, "Initial Context Setup Request")
}

func TestSecondPDNOverNAS(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.ControlPlane())
	ue.ConnectPDN(sim.PDN{APN: "meters"})
	ue.GoIdle()
	ue.PingOn(6)
	ue.PingOn(5)
	ue.DisconnectPDN(6)
	ue.ExpectBearers(5)
	l.ExpectNo("Initial Context Setup Request", "E-RAB Setup Request", "E-RAB Release Command")
}

func TestDataOverNASThatGoesNowhere(t *testing.T) {
	t.Run("a bad MAC", func(t *testing.T) {
		l := lab.New(t)
		ue := l.IdleUE(lab.ControlPlane())
		ue.Tamper(lab.BadMAC)
		ue.SendOverNAS(5, reading(ue), 0)
		ue.ExpectReject(nas.UEIdentityCannotBeDerived)
		l.ExpectNo("G-PDU", "Modify Bearer Request")
		l.ExpectAtRest(1)
	})
	t.Run("an unknown bearer", func(t *testing.T) {
		l := lab.New(t)
		ue := l.IdleUE(lab.ControlPlane())
		ue.SendOverNAS(9, reading(ue), 0)
		kit.Same(t, "the cause", lab.Last[nas.ESMStatus](l).Cause, nas.ESMInvalidEBI)
		l.ExpectNo("G-PDU")
	})
	t.Run("what is not data", func(t *testing.T) {
		for answer, fill := range map[string]func(*nas.ControlPlaneServiceRequest){
			"ESM STATUS": func(m *nas.ControlPlaneServiceRequest) {
				m.ESM = nas.ESMContainer{0x52, 0, byte(nas.TypeESMDataTransport)}
			},
			"EMM STATUS": func(m *nas.ControlPlaneServiceRequest) { m.Container = lte.Octets{0x09, 0x04} }, // SMS
		} {
			l := lab.New(t)
			ue := l.IdleUE(lab.ControlPlane())
			lab.Alter(l, fill)
			ue.SendOverNAS(5, reading(ue), 0)
			l.Expect("SERVICE ACCEPT", answer)
			ue.Ping()
		}
	})
	t.Run("not granted", func(t *testing.T) {
		l := lab.New(t, lab.Config("iot: {control_plane: false}"))
		ue := l.IdleUE(lab.ControlPlane())
		ue.SendOverNAS(5, reading(ue), 0)
		l.Expect("ESM STATUS")
		l.ExpectNo("G-PDU")
		ue.Ping()
	})
	t.Run("a silent gateway", func(t *testing.T) {
		l := lab.New(t)
		ue := l.IdleUE(lab.ControlPlane())
		l.Drop("Modify Bearer Request")
		ue.SendOverNAS(5, reading(ue), 0)
		l.Advance(20 * time.Second)
		l.ExpectNo("SERVICE ACCEPT", "G-PDU")
		l.ExpectMetric(1, "mme_service_requests_total", "type=control_plane", "reason=gateway_unavailable")
		l.ExpectAtRest(1)
	})
}

func TestS11UAnswersWhatIsNotForAUE(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.ControlPlane())
	tunnel := l.SGW.SessionOf(ue).PDNs[0].Bearers[0].MME
	answer := func(datagram []byte) (types []gtpu.Type) {
		l.Forget()
		l.MME.ReceiveS11U(datagram, l.SGW.UserAddr())
		for _, m := range lab.All[gtpu.Message](l) {
			types = append(types, m.Type)
		}
		return types
	}
	kit.Same(t, "to an echo", answer(gtpu.AppendEchoRequest(nil, 1)), []gtpu.Type{gtpu.EchoResponse})
	kit.Same(t, "to another bearer", answer(gtpu.AppendGPDU(nil, tunnel.TEID+1, reading(ue))), []gtpu.Type{gtpu.ErrorIndication})
	kit.Same(t, "to another UE", answer(gtpu.AppendGPDU(nil, tunnel.TEID+16, reading(ue))), []gtpu.Type{gtpu.ErrorIndication})
	kit.Same(t, "to TEID 0", answer(gtpu.AppendGPDU(nil, 0, reading(ue))), nil)
	kit.Same(t, "to noise", answer([]byte{0x30}), nil)
	ue.ExpectData(0)
	ue.Ping()
}
