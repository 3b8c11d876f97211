package scenario

import (
	"bytes"
	"fmt"
	"testing"

	"reveille/internal/lte"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

func TestS1Setup(t *testing.T) {
	l := lab.New(t, lab.Config(`mme: {name: north, mcc: "310", mnc: "123", group_id: 513, code: 7}`))
	enb := l.NewENB()
	enb.SetUp()
	l.ExpectFlow("S1 Setup Request", "S1 Setup Response")
	kit.Same(t, "name", enb.MME.Name, "north")
	kit.Same(t, "GUMMEIs", enb.MME.GUMMEIs, []s1ap.ServedGUMMEI{
		{PLMNs: []lte.PLMN{lte.MustPLMN("310", "123")}, Groups: []lte.MMEGroup{513}, Codes: []lte.MMECode{7}},
	})
	l.ExpectMetric(2, "mme_enbs")
	l.IdleUE(lab.At(enb)).Ping() // S1AP orders a three-digit MNC unlike NAS and GTP
}

func TestS1SetupFromAnotherNetwork(t *testing.T) {
	for name, c := range map[string]struct {
		change   func(*sim.Cell)
		received string
	}{
		"PLMN":       {func(c *sim.Cell) { c.PLMNs = []lte.PLMN{lte.MustPLMN("208", "93")} }, "[208/93] TAC 7"},
		"longer MNC": {func(c *sim.Cell) { c.PLMNs = []lte.PLMN{lte.MustPLMN("001", "001")} }, "[001/001] TAC 7"},
		"TAC":        {lab.InTAC(1), "[001/01] TAC 1"},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			enb := l.NewENB(c.change)
			enb.SetUp()
			l.ExpectFlow("S1 Setup Request", "S1 Setup Failure")
			kit.Same(t, "failure", *lab.Last[s1ap.S1SetupFailure](l), s1ap.S1SetupFailure{Cause: s1ap.CauseUnknownPLMN, TimeToWait: 10})
			l.ExpectLog("S1 Setup refused", c.received, "configured=PLMNs [001/01] TACs [7 8 9]")
			l.ExpectMetric(1, "mme_s1_setups_total", "result=area_not_served")
			l.ExpectMetric(1, "mme_enbs")

			enb.PLMNs, enb.TAC = l.ENB.PLMNs, 7
			enb.SetUp()
			l.ConnectedUE(lab.At(enb)).Ping()
		})
	}
}

func TestOneENBTooMany(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {enbs: 1}"))
	second := l.NewENB()
	second.SetUp()
	kit.Same(t, "refusal", second.Refusal, s1ap.CauseControlOverload)
	l.ExpectMetric(1, "mme_s1_setups_total", "result=enb_limit")

	l.ENB.Reconnect() // one that restarts is no newcomer
	l.ENB.SetUp()
	l.ConnectedUE().Ping()

	l.ENB.Disconnect()
	second.SetUp()
	l.ConnectedUE(lab.At(second)).Ping()
}

func TestENBStartsAfresh(t *testing.T) {
	for name, restart := range map[string]func(*lab.ENB){
		"on the same association":       func(*lab.ENB) {},
		"after losing its association":  func(e *lab.ENB) { e.Disconnect(); e.Reconnect() },
		"while the old one looks alive": (*lab.ENB).Reconnect,
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			restart(l.ENB)
			l.ENB.SetUp()
			l.Expect("Release Access Bearers Request")
			l.ExpectNo("UE Context Release Command")
			ue.ExpectIdle()
			l.ExpectAtRest(1)
			l.ExpectMetric(1, "mme_enbs")

			l.SGW.DownlinkData(ue)
			l.ExpectCount("Paging", 1)
			ue.ExpectData(1)
		})
	}
}

func TestENBIsLostDuringAttach(t *testing.T) {
	for _, last := range []string{"AUTHENTICATION RESPONSE", "Update Location Answer", "Create Session Response", "ATTACH COMPLETE"} {
		t.Run(last, func(t *testing.T) {
			l := lab.New(t)
			held := l.Hold(last)
			l.NewUE().Attach()
			l.ENB.Disconnect()
			held.Release()
			l.ExpectAtRest(0)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=attach", "reason=connection_lost")
			l.ExpectMetric(0, "mme_enbs")
		})
	}
}

func TestAssociationsWithFewStreams(t *testing.T) {
	for _, streams := range []int{1, 2} {
		t.Run(fmt.Sprint(streams), func(t *testing.T) {
			l := lab.New(t)
			l.ENB.Streams = streams
			l.ENB.Reconnect()
			l.ENB.SetUp()
			ue := l.IdleUE()
			l.SGW.DownlinkData(ue)
			ue.ExpectData(1)
		})
	}
}

func TestENBConfigurationUpdate(t *testing.T) {
	l := lab.New(t, lab.Config("paging: {retries: 0}"))
	before := l.IdleUE()
	l.ENB.TAC = 8
	l.ENB.UpdateConfiguration()
	l.ExpectFlow("eNB Configuration Update", "eNB Configuration Update Acknowledge")
	l.SGW.DownlinkData(before)
	l.ExpectNo("Paging") // no eNodeB is left in its tracking area

	ue := l.IdleUE()
	l.ENB.UpdateConfiguration(func(m *s1ap.ENBConfigurationUpdate) { m.TAs[0].TAC = 1 })
	l.ExpectFlow("eNB Configuration Update", "eNB Configuration Update Failure")
	kit.Same(t, "refusal", l.ENB.Refusal, s1ap.CauseUnknownPLMN)
	l.ExpectLog("eNB Configuration Update refused", "TAC 1", "TACs [7 8 9]")

	l.ENB.UpdateConfiguration(func(m *s1ap.ENBConfigurationUpdate) { m.Name, m.TAs = "renamed", nil })
	l.SGW.DownlinkData(ue) // neither has changed the tracking area
	ue.ExpectData(1)
}

func TestWholeReset(t *testing.T) {
	l := lab.New(t)
	first, second, elsewhere := l.ConnectedUE(), l.ConnectedUE(), l.ConnectedUE(lab.At(l.AddENB()))
	l.ENB.Reset()
	l.Expect("Reset", "Reset Acknowledge")
	l.ExpectCount("Release Access Bearers Request", 2)
	l.ExpectNo("UE Context Release Command")
	first.ExpectIdle()
	second.ExpectIdle()
	elsewhere.ExpectConnected()
	first.Ping()
}

func TestPartialReset(t *testing.T) {
	l := lab.New(t)
	byPair, byMME, byENB, spared := l.ConnectedUE(), l.ConnectedUE(), l.ConnectedUE(), l.ConnectedUE()
	elsewhere := l.ConnectedUE(lab.At(l.AddENB()))
	named := []s1ap.PartialIDs{
		byPair.IDs().Partial(),
		{MME: s1ap.Some(byMME.IDs().MME)},
		{ENB: s1ap.Some(byENB.IDs().ENB)},
		s1ap.IDs{MME: 999, ENB: 999}.Partial(),
		{MME: s1ap.Some(elsewhere.IDs().MME)}, // not this eNodeB's to reset
	}
	l.ENB.Reset(named...)
	kit.Same(t, "echo", lab.Last[s1ap.ResetAcknowledge](l).Connections, named)
	for _, ue := range []*lab.UE{byPair, byMME, byENB} {
		ue.ExpectIdle()
	}
	spared.ExpectConnected()
	elsewhere.ExpectConnected()
}

func TestResetNamesAUEThatHasMoved(t *testing.T) {
	for name, move := range map[string]func(*lab.UE, *lab.ENB){
		"by handover":        func(ue *lab.UE, to *lab.ENB) { ue.HandOverX2(to) },
		"by service request": func(ue *lab.UE, to *lab.ENB) { ue.MoveTo(to); ue.ServiceRequest() },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			old := ue.IDs().Partial()
			move(ue, l.AddENB())
			l.ENB.Reset(old)
			l.ENB.Reset()
			l.ExpectCount("Reset Acknowledge", 2)
			ue.ExpectConnected()
			ue.Ping()
		})
	}
}

func TestErrorIndicationFromENB(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ids := ue.IDs().Partial()
	l.ENB.Send(&s1ap.ErrorIndication{PartialIDs: ids, Cause: s1ap.CauseTransferSyntax})
	l.ExpectFlow("Error Indication")
	l.ExpectLog("eNodeB reports an error")
	ue.ExpectConnected()

	ue.LoseRadio()
	l.ENB.Send(&s1ap.ErrorIndication{PartialIDs: ids, Cause: s1ap.CauseUnknownIDPair})
	l.ExpectFlow("Error Indication", "Release Access Bearers Request", "Release Access Bearers Response")
	ue.ExpectIdle()
	l.ExpectAtRest(1)
}

func TestGNodeBIsToldWhatItNeeds(t *testing.T) {
	const ngap sctp.PPID = 60
	l := lab.New(t)
	l.NewENB().SendWithPPID(ngap, []byte{0x00, 0x15, 0x00, 0x03, 0x00, 0x00, 0x00}) // NG Setup Request
	kit.Same(t, "messages", len(l.Records()), 1)
	l.ExpectLog("NGAP", "needs an AMF")
	l.ExpectMetric(1, "mme_messages_dropped_total", "reason=ngap")
}

func TestRadioCapabilityIsGivenBack(t *testing.T) {
	for _, size := range []int{16, 16383, 16384, 70000} { // PER fragments from 16,384 on
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			capability := append(bytes.Clone(ue.RadioCapability), make([]byte, size)...)[:max(size, len(ue.RadioCapability))]
			ue.RadioCapability = capability
			ue.Attach() // which clears the stored one
			l.Expect("UE Capability Info Indication")
			ue.GoIdle()
			ue.ServiceRequest()
			if !bytes.Equal(lab.Last[s1ap.InitialContextSetupRequest](l).RadioCapability, capability) {
				t.Error("the eNodeB is not given the capability that it reported")
			}
			l.ExpectNo("UE Capability Info Indication")
			ue.Ping()
		})
	}
}

func TestRadioCapabilityTooLargeToGiveBack(t *testing.T) {
	l := lab.New(t)
	lab.Alter(l, func(m *s1ap.UECapabilityInfoIndication) { m.RadioCapability = make([]byte, 127<<10) })
	ue := l.IdleUE()
	l.ExpectMetric(1, "mme_messages_dropped_total", "reason=capability_not_kept")
	ue.Ping()
	l.Expect("UE Capability Info Indication")
}

func TestUndeliveredNASIsSentAgain(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	l.Drop("AUTHENTICATION REQUEST").Once()
	ue.Attach()
	lost := lab.Last[s1ap.DownlinkNASTransport](l)
	l.ENB.Send(&s1ap.NASNonDeliveryIndication{IDs: lost.IDs, NAS: lost.NAS, Cause: s1ap.CauseRadioConnectionLost})
	l.ExpectLog("could not deliver")
	l.ExpectMetric(1, "mme_messages_dropped_total", "reason=not_delivered")
	l.Advance(l.Settings.Timers.T3460)
	l.ExpectCount("AUTHENTICATION REQUEST", 2)
	ue.ExpectConnected()
}
