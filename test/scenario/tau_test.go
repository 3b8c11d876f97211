package scenario

import (
	"io"
	"testing"
	"time"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Tracking area updates (TS 23.401 5.3.3). The simulator checks every KeNB.

const (
	tauRequest  = "TRACKING AREA UPDATE REQUEST"
	tauAccept   = "TRACKING AREA UPDATE ACCEPT"
	tauComplete = "TRACKING AREA UPDATE COMPLETE"
	tauReject   = "TRACKING AREA UPDATE REJECT"
)

// lastingQoS suits a dedicated bearer that outlives any release.
var lastingQoS = lte.QoS{QCI: 6, ARP: lte.ARP{Priority: 3}}

// busyPhone is connected with bearers 5 and 6, and with 7 dedicated to 5.
func busyPhone(l *lab.Lab) *lab.UE {
	ue := l.ConnectedUE()
	ue.ConnectPDN(sim.PDN{APN: "ims"})
	l.SGW.CreateBearer(ue, 5, lastingQoS)
	ue.ExpectBearers(5, 6, 7)
	l.Forget()
	return ue
}

func TestTAUPeriodic(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	guti := ue.GUTI()
	for range 3 {
		l.Advance(ue.T3412)
		ue.TAU(sim.Periodic)
		l.ExpectFlow(tauRequest, tauAccept, "UE Context Release Command", "UE Context Release Complete")
	}
	accept := lab.Last[nas.TAUAccept](l)
	kit.Same(t, "T3412", accept.T3412.Duration(), 54*time.Minute)
	kit.Same(t, "the result, without ISR", accept.Result, nas.TAUpdated)
	kit.Same(t, "the GUTI", ue.GUTI(), guti)
	ue.ExpectIdle()
	l.ExpectAtRest(1)
	l.ExpectMetric(3, "mme_procedures_total", "procedure=tau", "result=accepted")
}

func TestTAUIntoAnotherList(t *testing.T) {
	l := lab.New(t, lab.Config("mme: {tai_lists: [[8, 9]]}"))
	ue, there := l.IdleUE(), l.AddENB(lab.InTAC(8))
	old, plmn := ue.GUTI(), ue.TAI().PLMN
	kit.Same(t, "the first list", ue.TAIs, nas.TAIList{{PLMN: plmn, TAC: 7}})
	ue.MoveTo(there)
	ue.TAU()
	l.ExpectFlow(tauRequest, tauAccept, tauComplete, "UE Context Release Command", "UE Context Release Complete")
	kit.Same(t, "the second list", ue.TAIs, nas.TAIList{{PLMN: plmn, TAC: 8}, {PLMN: plmn, TAC: 9}})
	kit.Same(t, "the cell", ue.Context().Location.ECGI, there.ECGI())
	kit.Same(t, "the GUTI at the MME", ue.Context().GUTI, ue.GUTI())
	if ue.GUTI() == old || l.MME.Census().MTMSIs != 1 {
		t.Errorf("%v is still valid", old)
	}
	ue.MoveTo(l.AddENB(lab.InTAC(9)))
	l.SGW.DownlinkData(ue)
	l.Advance(l.Settings.Timers.T3413)
	ue.ExpectData(1)
}

func TestTAUWithActiveFlagRestartsTheKeyChain(t *testing.T) {
	l := lab.New(t)
	ue, other := l.ConnectedUE(), l.AddENB()
	keys := map[lte.Key256]bool{}
	for _, changes := range [][]func(*nas.TAURequest){{sim.Active}, {sim.Active, sim.Periodic}, {sim.Active}} {
		ue.GoIdle()
		ue.MoveTo(l.ENB)
		ue.TAU(changes...)
		keys[lab.Last[s1ap.InitialContextSetupRequest](l).Key] = true
		ue.ExpectBearers(5)
		ue.HandOverX2(other)
		kit.Same(t, "the first NCC", ue.NCC(), 2)
		ue.Ping()
	}
	kit.Same(t, "distinct KeNBs", len(keys), 3)
	l.ExpectNo("AUTHENTICATION REQUEST")
}

func TestTAUWhileConnected(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.HandOverX2(l.AddENB(lab.InTAC(8)))
	l.Forget()
	ue.TAU(sim.Active)
	l.ExpectFlow(tauRequest, tauAccept, tauComplete)
	kit.Same(t, "in its area", ue.InArea(), true)
	ue.HandOverS1(l.ENB)
	ue.ExpectConnected()
	ue.Ping()
}

func TestTAUThroughAnotherENBWhileConnected(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.MoveTo(l.AddENB(lab.InTAC(8)))
	ue.TAU()
	ue.ExpectIdle()
	kit.Same(t, "connections at the old eNodeB", l.ENB.Connections(), 0)
	l.ExpectAtRest(1)
}

func TestTAUBearerStatus(t *testing.T) {
	for name, c := range map[string]struct {
		forgotten lte.EBI
		told      string
		left      []lte.EBI
	}{
		"a dedicated bearer": {7, "Delete Bearer Command", []lte.EBI{5, 6}},
		"a PDN connection":   {5, "Delete Session Request", []lte.EBI{6}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := busyPhone(l)
			ue.GoIdle()
			ue.ForgetBearer(c.forgotten)
			ue.TAU(sim.Active)
			l.Expect(tauAccept)
			l.Expect(c.told)
			kit.Same(t, "the status", *lab.Last[nas.TAUAccept](l).BearerStatus, ue.Bearers())
			ue.ExpectBearers(c.left...)
			ue.Ping()
		})
	}
}

func TestTAURefusals(t *testing.T) {
	foreign := func(m *nas.TAURequest) { m.OldGUTI.Code++ }
	for name, c := range map[string]struct {
		change     func(*nas.TAURequest)
		cause      nas.EMMCause
		reason     string
		registered int
	}{
		"no bearer in common": {func(m *nas.TAURequest) { *m.BearerStatus = 1 << 9 }, nas.NoBearerContextActivated, "no_bearers", 0},
		"from another MME":    {foreign, nas.UEIdentityCannotBeDerived, "unknown_ue", 1},
		"from another network": {
			func(m *nas.TAURequest) { m.OldGUTI.PLMN = lte.MustPLMN("001", "001") }, nas.UEIdentityCannotBeDerived, "unknown_ue", 1,
		},
		"from an SGSN": {
			func(m *nas.TAURequest) { foreign(m); m.OldGUTIMapped = new(true) }, nas.UEIdentityCannotBeDerived, "unknown_ue", 1,
		},
		"an unknown M-TMSI": {func(m *nas.TAURequest) { m.OldGUTI.MTMSI++ }, nas.UEIdentityCannotBeDerived, "unknown_ue", 1},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			ue.TAU(sim.Active, c.change)
			ue.ExpectReject(c.cause)
			l.ExpectNo("Initial Context Setup Request")
			l.ExpectAtRest(c.registered)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=tau", "reason="+c.reason)
			ue.Attach()
			ue.Ping()
		})
	}
}

func TestTAUInAnAreaThatIsNotServed(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.ENB.TAC = 99
	ue.TAU()
	ue.ExpectReject(nas.NoSuitableCells)
	kit.Same(t, "the stored area", ue.Context().Location.TAI.TAC, 7)
	l.ENB.TAC = 7
	ue.Ping()
}

func TestTAUCombinedIsAcceptedForEPSOnly(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.TAU(func(m *nas.TAURequest) { m.Type = nas.CombinedUpdatingWithIMSIAttach })
	kit.Same(t, "the cause", lab.Last[nas.TAUAccept](l).Cause, nas.CSDomainNotAvailable)
	ue.ExpectIdle()
}

func TestTAUWithANewRadioCapability(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.TAU(sim.Active, func(m *nas.TAURequest) { m.RadioCapabilityChanged = true })
	l.Expect("Initial Context Setup Request", "UE Capability Info Indication")
}

func TestTAUWithBadMACIsAuthenticated(t *testing.T) {
	l := lab.New(t)
	ue := busyPhone(l)
	ue.GoIdle()
	ue.Tamper(lab.BadMAC)
	ue.TAU(sim.Active)
	l.Expect(tauRequest, "AUTHENTICATION RESPONSE", "SECURITY MODE COMPLETE", tauAccept, "Modify Bearer Response")
	ue.ExpectBearers(5, 6, 7)
	ue.GoIdle()
	ue.Ping()
	ue.GoIdle()
	confirmBearers(l)
	l.ExpectAtRest(1)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=tau")
}

func TestTAUByAnotherDeviceLeavesTheUEAlone(t *testing.T) {
	for reason, prepare := range map[string]func(*lab.UE){
		"unknown_ue":            func(*lab.UE) {}, // honest, with a GUTI that has gone to another
		"authentication_failed": func(other *lab.UE) { other.USIM.K[1]++ },
		"ue_silent":             func(other *lab.UE) { other.OnReceive = func(nas.Message) bool { return false } },
	} {
		t.Run(reason, func(t *testing.T) {
			l := lab.New(t)
			own := aka.Credentials{K: lte.Key128{7}} // the lab's SIMs otherwise share their keys
			ue := l.ConnectedUE()
			other := l.NewUE(lab.At(l.AddENB(lab.InTAC(8))), lab.Unknown(), lab.Profile(func(p *sim.Profile) { p.USIM.Credentials = own }))
			l.HSS.Provision(subscribers.Subscriber{IMSI: other.IMSI, Credentials: own, AMF: aka.Separation})
			before := ue.Context()
			prepare(other)
			other.SetGUTI(ue.GUTI())
			other.TAU()
			l.Advance(time.Minute)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=tau", "reason="+reason)
			kit.Same(t, "the stored UE", ue.Context(), before)
			kit.Same(t, "connections", l.MME.Census().Connections, 1)
			ue.Ping()
		})
	}
}

func TestTAUAcceptIsLost(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	old := ue.GUTI()
	lost := l.Drop(tauAccept)
	ue.TAU()
	l.Advance(5 * l.Settings.Timers.T3450)
	l.ExpectCount(tauAccept, 5)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=tau", "reason=ue_silent")
	lost.Release()

	ue.Ping() // the old GUTI still serves, and the new one is offered again
	l.Expect("GUTI REALLOCATION COMPLETE")
	if ue.GUTI() == old || l.MME.Census().MTMSIs != 1 {
		t.Errorf("%v is still valid", old)
	}
}

func TestTAUCompleteIsLost(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.Drop(tauComplete)
	ue.TAU()
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	l.ExpectCount("Paging", 2) // by either identity
	ue.ExpectData(1)
	kit.Same(t, "the GUTI at the MME", ue.Context().GUTI, ue.GUTI())
	l.ExpectNo("GUTI REALLOCATION COMMAND")
}

func TestTAURepeated(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.Drop(tauAccept).Once()
	ue.TAU()
	ue.TAU()
	l.ExpectFlow(tauRequest, tauAccept, tauRequest, tauAccept, tauComplete)
	accepts := lab.All[nas.TAUAccept](l)
	kit.Same(t, "the second accept", accepts[1], accepts[0])
	l.ExpectMetric(1, "mme_procedures_total", "procedure=tau", "result=accepted")
}

func TestTAUIsNotRejectedAfterItsAccept(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.Drop(tauComplete, "Modify Bearer Request")
	ue.TAU(sim.Active)
	l.Advance(time.Minute)
	l.ExpectNo(tauReject)
	ue.ExpectIdle()
	l.ExpectAtRest(1)
}

func TestTAUToAnotherNetwork(t *testing.T) {
	guest := lte.MustPLMN("310", "123")
	move := func(t *testing.T, refusal error) (*lab.Lab, *lab.UE) {
		t.Helper()
		l := lab.New(t, lab.Config(`mme: {extra_plmns: [{mcc: "310", mnc: "123"}]}`))
		ue := l.IdleUE()
		ue.PLMN, l.HSS.LocationError = guest, refusal
		ue.TAU()
		kit.Same(t, "the visited network", lab.Last[subscription.LocationUpdate](l).PLMN, guest)
		return l, ue
	}
	t.Run("allowed", func(t *testing.T) {
		l, ue := move(t, nil)
		kit.Same(t, "the GUTI's network", ue.GUTI().PLMN, guest)
		l.SGW.DownlinkData(ue)
		kit.Same(t, "paged in", lab.Last[s1ap.Paging](l).TAIs, []lte.TAI{{PLMN: guest, TAC: 7}})
		kit.Same(t, "the serving network", lab.Last[gtpv2.ModifyBearerRequest](l).ServingNetwork, guest)
		ue.ExpectData(1)
		ue.HandOverS1(l.AddENB())
		kit.Same(t, "the target's network", lab.Last[s1ap.HandoverRequest](l).Restrictions.Value.Serving, guest)
	})
	t.Run("barred", func(t *testing.T) {
		l, ue := move(t, subscription.ErrRoamingNotAllowed)
		ue.ExpectReject(nas.PLMNNotAllowed)
		l.ExpectAtRest(0)
	})
	t.Run("without an answer from the HSS", func(t *testing.T) {
		l, ue := move(t, io.EOF)
		ue.ExpectReject(nas.NetworkFailure)
		l.ExpectAtRest(1)
	})
}
