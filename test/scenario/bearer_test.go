package scenario

import (
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/test/kit"
	"reveille/test/lab"
)

// The gateway creates and updates dedicated bearers (TS 23.401 5.4.1 to 5.4.3).

var (
	voiceRates   = lte.Rates{Up: 64 * lte.Kbps, Down: 64 * lte.Kbps}
	voiceQoS     = lte.QoS{QCI: 1, ARP: lte.ARP{Priority: 9}, MBR: voiceRates, GBR: voiceRates}
	videoCallQoS = lte.QoS{QCI: 2, ARP: lte.ARP{Priority: 9}, MBR: megabits(9, 9), GBR: megabits(9, 9)}
	gamingQoS    = lte.QoS{QCI: 7, ARP: lte.ARP{Priority: 9}}
)

// inCall returns a connected UE with a GBR bearer, 6, beside its default one.
func inCall(l *lab.Lab) *lab.UE {
	ue := l.ConnectedUE()
	l.SGW.CreateBearer(ue, 5, voiceQoS)
	ue.ExpectBearers(5, 6)
	l.Forget()
	return ue
}

// confirmBearers outlasts the time in which a Create Bearer Response may yet be asked for again.
func confirmBearers(l *lab.Lab) { l.Advance(11 * time.Second) }

// askMME sends a request that the gateway itself would not make.
func askMME(l *lab.Lab, ue *lab.UE, m gtpv2.Message) {
	l.SGW.Send(gtpv2.Header{TEID: ue.Context().TEID, Sequence: 0x7000 + gtpv2.Sequence(m.Type())}, m)
}

func TestDedicatedBearer(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	outcome := l.SGW.CreateBearer(ue, 5, voiceQoS)
	l.ExpectFlow(
		"Create Bearer Request", "E-RAB Setup Request", "E-RAB Setup Response",
		"ACTIVATE DEDICATED EPS BEARER CONTEXT ACCEPT", "Create Bearer Response",
	)
	kit.Same(t, "the outcome", outcome.Result, gateway.Result{EBI: 6, Cause: gtpv2.Accepted})
	kit.Same(t, "the UE's QoS", ue.Bearer(6).QoS, nas.QoSOf(voiceQoS))
	ue.ExpectBearers(5, 6)
	l.SGW.DownlinkTo(ue.Bearer(5).Address, 5004)
	kit.Same(t, "the bearer of a voice packet", ue.Inbox[0].EBI, 6)
	expectEnded(l, "create_bearer", "ok")
}

func TestDedicatedBearerForAnIdleUE(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.SGW.CreateBearer(ue, 5, voiceQoS)
	l.Expect("Create Bearer Request", "Paging", "SERVICE REQUEST", "Modify Bearer Response", "E-RAB Setup Request", "Create Bearer Response")
	kit.Same(t, "the TFT", string(ue.Bearer(6).TFT), string(lab.Last[gtpv2.CreateBearerRequest](l).Bearers[0].TFT))
	ue.ExpectBearers(5, 6)
}

// A PCRF may add a bearer as soon as the session exists.
func TestDedicatedBearerDuringAttach(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	slow := l.Hold("Create Session Response")
	ue.Attach()
	l.SGW.CreateBearer(ue, 5, gamingQoS)
	slow.Release()
	l.Expect("ATTACH COMPLETE", "E-RAB Setup Request")
	ue.ExpectBearers(5, 6)
}

func TestDedicatedBearerFails(t *testing.T) {
	deaf := func(nas.Message) bool { return false }
	for name, c := range map[string]struct {
		spoil  func(*lab.Lab, *lab.UE)
		cause  gtpv2.Cause
		reason string
	}{
		"UE refuses":      {func(_ *lab.Lab, ue *lab.UE) { ue.RefuseBearers = nas.ESMInsufficientResources }, gtpv2.UERefuses, "ue_refused"},
		"UE dislikes TFT": {func(_ *lab.Lab, ue *lab.UE) { ue.RefuseBearers = nas.ESMSemanticErrorInTFT }, gtpv2.TFTSemanticError, "ue_refused"},
		"UE is silent":    {func(_ *lab.Lab, ue *lab.UE) { ue.OnReceive = deaf }, gtpv2.UENotResponding, "ue_silent"},
		"UE is away":      {func(_ *lab.Lab, ue *lab.UE) { ue.IgnorePaging = true; ue.GoIdle() }, gtpv2.UENotResponding, "ue_silent"},
		"eNodeB refuses":  {func(l *lab.Lab, _ *lab.UE) { l.ENB.RefuseBearers = 1 << 6 }, gtpv2.NoResources, "enb_refused"},
		"eNodeB is silent": {func(l *lab.Lab, _ *lab.UE) { l.Drop("ACTIVATE DEDICATED EPS BEARER CONTEXT REQUEST") },
			gtpv2.NoResources, "enb_silent"},
		"eNodeB is handing over": {func(l *lab.Lab, _ *lab.UE) {
			l.ENB.RefuseBearers = 1 << 6
			lab.Alter(l, func(m *s1ap.ERABSetupResponse) { m.Failed[0].Cause = s1ap.CauseX2Handover })
		}, gtpv2.MobilityInProgress, "superseded"},
		"no such PDN": {func(l *lab.Lab, _ *lab.UE) {
			lab.Alter(l, func(m *gtpv2.CreateBearerRequest) { m.LinkedEBI = 9 })
		}, gtpv2.ContextNotFound, "no_such_bearer"},
		"TFT too long": {func(l *lab.Lab, _ *lab.UE) {
			lab.Alter(l, func(m *gtpv2.CreateBearerRequest) { m.Bearers[0].TFT = make([]byte, 256) })
		}, gtpv2.MandatoryIEIncorrect, "unusable_bearer"},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			c.spoil(l, ue)
			l.SGW.CreateBearer(ue, 5, voiceQoS)
			l.Advance(time.Minute)
			l.ExpectCount("Create Bearer Response", 1)
			response := lab.Last[gtpv2.CreateBearerResponse](l)
			kit.Same(t, "the causes", [2]gtpv2.Cause{response.Cause, response.Bearers[0].Cause}, [2]gtpv2.Cause{c.cause, c.cause})
			ue.ExpectBearers(5)
			_, left := ue.RadioBearer(6)
			kit.Same(t, "the presence of the E-RAB", left, false)
			expectEnded(l, "create_bearer", c.reason)
		})
	}
}

func TestDedicatedBearerIsOvertaken(t *testing.T) {
	for name, c := range map[string]struct {
		act   func(*lab.Lab, *lab.UE)
		cause gtpv2.Cause
	}{
		"release":     {func(_ *lab.Lab, ue *lab.UE) { ue.GoIdle() }, gtpv2.UENotResponding},
		"detach":      {func(_ *lab.Lab, ue *lab.UE) { ue.Detach() }, gtpv2.ContextNotFound},
		"update":      {func(_ *lab.Lab, ue *lab.UE) { ue.TAU() }, gtpv2.MobilityInProgress},
		"X2 handover": {func(l *lab.Lab, ue *lab.UE) { ue.HandOverX2(l.AddENB()) }, gtpv2.MobilityInProgress},
		"S1 handover": {func(l *lab.Lab, ue *lab.UE) { ue.HandOverS1(l.AddENB()) }, gtpv2.MobilityInProgress},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			l.Drop("ACTIVATE DEDICATED EPS BEARER CONTEXT ACCEPT").Once()
			outcome := l.SGW.CreateBearer(ue, 5, voiceQoS)
			c.act(l, ue)
			kit.Same(t, "the cause", outcome.Cause, c.cause)
			if ue.Registered {
				ue.Ping()
				ue.ExpectBearers(5)
				l.SGW.CreateBearer(ue, 5, voiceQoS) // the gateway tries again
				ue.ExpectBearers(5, 6)
			}
		})
	}
}

func TestSeveralBearersInOneRequest(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	wanted := func(teid lte.TEID, qos lte.QoS) gtpv2.DedicatedBearer {
		udp := lte.Octets{0x21, 0x31, byte(teid), 2, 0x30, 17}
		return gtpv2.DedicatedBearer{TFT: udp, QoS: qos, SGW: gtpv2.S1USGW.At(lte.Tunnel{Addr: l.SGW.UserAddr().Addr(), TEID: teid})}
	}
	request := &gtpv2.CreateBearerRequest{LinkedEBI: 5, Bearers: []gtpv2.DedicatedBearer{wanted(1, voiceQoS), wanted(2, videoCallQoS), wanted(3, gamingQoS)}}
	l.ENB.RefuseBearers = 1 << 7
	askMME(l, ue, request)
	l.ExpectCount("E-RAB Setup Request", 1)
	created := lab.Last[gtpv2.CreateBearerResponse](l)
	kit.Same(t, "the cause of the creation", created.Cause, gtpv2.AcceptedPartially)
	for i, cause := range []gtpv2.Cause{gtpv2.Accepted, gtpv2.NoResources, gtpv2.Accepted} {
		got := created.Bearers[i]
		radio, _ := ue.RadioBearer(got.EBI)
		kit.Same(t, "a bearer's cause", got.Cause, cause)
		kit.Same(t, "the tunnel that names it", got.SGW, request.Bearers[i].SGW)
		kit.Same(t, "its eNodeB's tunnel", got.ENodeB.Tunnel(radio.ENB.Addr), radio.ENB)
	}

	askMME(l, ue, &gtpv2.UpdateBearerRequest{AMBR: ue.Bearer(5).AMBR, Bearers: []gtpv2.BearerToUpdate{
		{EBI: 6, QoS: videoCallQoS}, {EBI: 7, QoS: voiceQoS}, {EBI: 8, TFT: wanted(4, gamingQoS).TFT},
	}})
	updated := lab.Last[gtpv2.UpdateBearerResponse](l)
	kit.Same(t, "the cause of the update", updated.Cause, gtpv2.AcceptedPartially)
	kit.Same(t, "the bearers' causes", [3]gtpv2.BearerOutcome(updated.Bearers),
		[3]gtpv2.BearerOutcome{{EBI: 6, Cause: gtpv2.Accepted}, {EBI: 7, Cause: gtpv2.ContextNotFound}, {EBI: 8, Cause: gtpv2.Accepted}})

	askMME(l, ue, &gtpv2.DeleteBearerRequest{EBIs: 1<<6 | 1<<7 | 1<<8})
	kit.Same(t, "the cause of the deletion", lab.Last[gtpv2.DeleteBearerResponse](l).Cause, gtpv2.AcceptedPartially)
	l.ExpectCount("DEACTIVATE EPS BEARER CONTEXT ACCEPT", 2)
	ue.ExpectBearers(5)
}

func TestSeveralRequestsShareOnePage(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.Together(func() {
		l.SGW.CreateBearer(ue, 5, voiceQoS)
		l.SGW.CreateBearer(ue, 5, videoCallQoS)
		l.SGW.DownlinkData(ue)
	})
	l.ExpectCount("Paging", 1)
	ue.ExpectBearers(5, 6, 7)
	ue.ExpectData(1)
}

func TestNoDedicatedBearerOverNAS(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.ControlPlane())
	kit.Same(t, "the cause", l.SGW.CreateBearer(ue, 5, voiceQoS).Cause, gtpv2.BearerHandlingNotSupported)
	l.ExpectNo("Paging")
}

func TestBearerQoSUpdate(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	outcome := l.SGW.UpdateBearer(ue, 6, gateway.Change{QoS: videoCallQoS})
	l.ExpectFlow(
		"Update Bearer Request", "E-RAB Modify Request", "E-RAB Modify Response",
		"MODIFY EPS BEARER CONTEXT ACCEPT", "Update Bearer Response",
	)
	kit.Same(t, "the cause", outcome.Cause, gtpv2.Accepted)
	kit.Same(t, "the UE's QoS", ue.Bearer(6).QoS, nas.QoSOf(videoCallQoS))
	ue.GoIdle()
	ue.ServiceRequest()
	radio, _ := ue.RadioBearer(6)
	kit.Same(t, "the QoS at the next wake", radio.QoS, videoCallQoS)
	expectEnded(l, "update_bearer", "ok")
}

func TestAPNAMBRUpdateForAnIdleUE(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.SGW.UpdateBearer(ue, 5, gateway.Change{AMBR: megabits(30, 50)})
	l.Expect("Paging", "SERVICE REQUEST", "MODIFY EPS BEARER CONTEXT ACCEPT", "Update Bearer Response", "UE Context Modification Request")
	l.ExpectNo("E-RAB Modify Request")
	kit.Same(t, "the APN-AMBR", ue.Bearer(5).AMBR, megabits(30, 50))
	kit.Same(t, "the UE-AMBR", ue.UEAMBR, megabits(30, 50))
}

func TestARPUpdateDoesNotWakeTheUE(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	qos := lte.QoS{QCI: 9, ARP: lte.ARP{Priority: 3}}
	outcome := l.SGW.UpdateBearer(ue, 5, gateway.Change{QoS: qos})
	l.ExpectFlow("Update Bearer Request", "Update Bearer Response")
	kit.Same(t, "the cause", outcome.Cause, gtpv2.Accepted)
	ue.ServiceRequest()
	radio, _ := ue.RadioBearer(5)
	kit.Same(t, "the QoS at the next wake", radio.QoS, qos)
}

// This is how a PGW names a new P-CSCF (TS 23.380 5.1).
func TestUpdateCarriesPCO(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	pco := lte.Octets{0x80, 0, 0x0c, 4, 192, 0, 2, 61}
	askMME(l, ue, &gtpv2.UpdateBearerRequest{AMBR: ue.Bearer(5).AMBR, PCO: pco, Bearers: []gtpv2.BearerToUpdate{{EBI: 5}}})
	kit.Same(t, "the PCO", string(lab.Last[nas.ModifyBearerRequest](l).PCO), string(pco))
}

func TestBearerUpdateIsRefused(t *testing.T) {
	for cause, spoil := range map[gtpv2.Cause]func(*lab.Lab, *lab.UE){
		gtpv2.UERefuses:       func(_ *lab.Lab, ue *lab.UE) { ue.RefuseBearers = nas.ESMQoSNotAccepted },
		gtpv2.UENotResponding: func(_ *lab.Lab, ue *lab.UE) { ue.OnReceive = func(nas.Message) bool { return false } },
		gtpv2.NoResources:     func(l *lab.Lab, _ *lab.UE) { l.ENB.RefuseBearers = 1 << 6 },
	} {
		t.Run(cause.String(), func(t *testing.T) {
			l := lab.New(t)
			ue := inCall(l)
			spoil(l, ue)
			l.SGW.UpdateBearer(ue, 6, gateway.Change{QoS: videoCallQoS})
			l.Advance(time.Minute)
			kit.Same(t, "the cause", lab.Last[gtpv2.UpdateBearerResponse](l).Cause, cause)
			kit.Same(t, "the MME's QoS", ue.Context().PDNs[0].Bearers[1].QoS, voiceQoS)
			ue.ExpectBearers(5, 6)
		})
	}
}

func TestUpdateFindsTheBearerGoneAtTheUE(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	ue.ForgetBearer(6)
	l.SGW.UpdateBearer(ue, 6, gateway.Change{QoS: videoCallQoS})
	l.Expect("MODIFY EPS BEARER CONTEXT REJECT", "Update Bearer Response", "Delete Bearer Command", "E-RAB Release Command")
	ue.ExpectBearers(5)
}
