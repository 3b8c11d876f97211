package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/racs"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Radio capability signalling optimisation (TS 23.401 5.11.3a). The simulated
// eNodeB checks that each ID stands for the capabilities that its UE really has.

const manufacturersID nas.RadioCapabilityID = "000007ed90123456789f"

var (
	racsOn     = lab.Config(`racs: {enabled: true, dictionary: [{id: "` + string(manufacturersID) + `", capability: "0010000000"}]}`)
	racsUE     = lab.RACS("")
	otherRadio = lte.Octets{0x00, 0x70, 0x01, 0x00, 0xb8, 0x18, 0x00, 0x00, 0x18, 0x00, 0x0f, 0x30, 0x20, 0x80, 0x00, 0x00}
	otherModel = lab.Profile(func(p *sim.Profile) { p.RadioCapability = otherRadio })
	// narrowbandRadio is the least UERadioAccessCapabilityInformation-NB (TS 36.331 10.6.2).
	narrowbandRadio = lte.Octets{0x00, 0x40, 0x00, 0x00, 0x00, 0x00}
)

// expectRadioID checks the last Initial Context Setup: it has this ID in place of
// the capability, or the capability if id is empty.
func expectRadioID(t *testing.T, l *lab.Lab, id nas.RadioCapabilityID) {
	t.Helper()
	setup := lab.Last[s1ap.InitialContextSetupRequest](l)
	kit.Same(t, "the ID", racs.Unpack(setup.RadioCapabilityID), id)
	kit.Same(t, "the capability is sent", len(setup.RadioCapability) > 0, id == "")
}

func TestNetworkAssignedID(t *testing.T) {
	l := lab.New(t, racsOn)
	ue := l.NewUE(racsUE)
	ue.Attach()
	kit.Same(t, "the ID is asked for", lab.Last[nas.SecurityModeCommand](l).WantRadioCapabilityID, false)
	id := lab.Last[nas.GUTIReallocationCommand](l).RadioCapabilityID
	kit.Same(t, "its kind", racs.NetworkAssigned(id) && len(id) == 14, true)
	kit.Same(t, "what the eNodeB is told", racs.Unpack(lab.Last[s1ap.UEContextModificationRequest](l).RadioCapabilityID), id)

	campOn(l, ue, l.AddENB())
	ue.ServiceRequest()
	expectRadioID(t, l, id)
	l.Expect("UE Radio Capability ID Mapping Request", "UE Radio Capability ID Mapping Response")
	kit.Same(t, "the mapping", lab.Last[s1ap.UERadioCapabilityIDMappingResponse](l).RadioCapability, ue.RadioCapability)
	l.ExpectMetric(2, "mme_racs_lookups_total", "from=enb", "result=known")

	ue.Detach()
	l.Forget()
	ue.Attach()
	kit.Same(t, "the ID presented", lab.Last[nas.SecurityModeComplete](l).RadioCapabilityID, id)
	expectRadioID(t, l, id)
	l.ExpectNo("UE Capability Info Indication", "GUTI REALLOCATION COMMAND", "UE Radio Capability ID Mapping Request")

	kit.Same(t, "the same model's ID", l.ConnectedUE(racsUE).RadioCapabilityID(), id)
	kit.Same(t, "another model shares it", l.ConnectedUE(racsUE, otherModel).RadioCapabilityID() == id, false)
	l.ExpectMetric(2, "mme_racs_ids")
}

func TestManufacturerAssignedID(t *testing.T) {
	l := lab.New(t, racsOn, twoPLMNs)
	ue := l.NewUE(lab.RACS(manufacturersID))
	ue.Attach()
	expectRadioID(t, l, manufacturersID)
	l.ExpectMetric(1, "mme_racs_lookups_total", "from=ue", "result=known")
	ue.GoIdle()
	ue.PLMN = elsewhere
	ue.TAU(sim.Active)
	expectRadioID(t, l, manufacturersID)
	l.ExpectNo("UE Capability Info Indication", "GUTI REALLOCATION COMMAND")
	l.ExpectMetric(0, "mme_racs_ids")
}

func TestUnknownIDIsReplaced(t *testing.T) {
	for name, id := range map[string]nas.RadioCapabilityID{"a manufacturer's": "000007ed9aaaaaaaaaaa", "an earlier run's": "10100000000001"} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, racsOn)
			ue := l.NewUE(lab.RACS(id))
			ue.Attach()
			kit.Same(t, "the ID is passed on", len(lab.Last[s1ap.InitialContextSetupRequest](l).RadioCapabilityID), 0)
			kit.Same(t, "it is deleted", lab.Last[nas.AttachAccept](l).DeleteRadioCapabilityIDs, racs.NetworkAssigned(id))
			l.ExpectMetric(1, "mme_racs_lookups_total", "from=ue", "result=unknown")
			kit.Same(t, "the UE's ID", ue.RadioCapabilityID(), ue.Context().RadioIDs[0].ID)
		})
	}
}

func TestAnIDForEachPLMN(t *testing.T) {
	l := lab.New(t, racsOn, twoPLMNs)
	ue := l.IdleUE(racsUE)
	first := ue.RadioCapabilityID()
	wakeIn := func(plmn lte.PLMN, want nas.RadioCapabilityID) {
		t.Helper()
		ue.PLMN = plmn
		ue.ServiceRequest()
		expectRadioID(t, l, want)
		l.ExpectNo("GUTI REALLOCATION COMMAND")
		ue.GoIdle()
	}
	wakeIn(elsewhere, "")
	ue.TAU()
	second := lab.Last[nas.TAUAccept](l).RadioCapabilityID
	kit.Same(t, "the second ID is new", second != "" && second != first, true)
	wakeIn(elsewhere, second)
	wakeIn(homePLMN, first) // while it is registered in the other

	ue.Detach()
	ue.AssignedIDs[homePLMN] = second
	ue.Attach()
	l.ExpectMetric(1, "mme_racs_lookups_total", "from=ue", "result=unknown")
	kit.Same(t, "the ID that replaces the other PLMN's", ue.RadioCapabilityID(), first)
}

func TestNewCapabilitiesGetANewID(t *testing.T) {
	l := lab.New(t, racsOn)
	ue := l.IdleUE(racsUE)
	old := ue.RadioCapabilityID()
	ue.RadioCapability = otherRadio
	ue.TAU(sim.Active, func(m *nas.TAURequest) { m.RadioCapabilityChanged = true })
	ue.GoIdle()
	ue.ServiceRequest()
	kit.Same(t, "the ID is the old one", ue.RadioCapabilityID() == old, false)
	expectRadioID(t, l, ue.RadioCapabilityID())
}

func TestALostIDIsSentAgain(t *testing.T) {
	l := lab.New(t, racsOn)
	l.Drop("GUTI REALLOCATION COMMAND").Once()
	ue := l.IdleUE(racsUE)
	kit.Same(t, "the UE's ID", ue.RadioCapabilityID(), "")
	ue.TAU(sim.Periodic)
	kit.Same(t, "the UE's ID", ue.RadioCapabilityID(), ue.Context().RadioIDs[0].ID)
	l.ExpectAtRest(1)
}

func TestAnEvictedIDGivesWayToTheCapability(t *testing.T) {
	l := lab.New(t, racsOn, lab.Config("racs: {max_entries: 1}"))
	ue := l.IdleUE(racsUE)
	evicted := ue.RadioCapabilityID()
	l.IdleUE(racsUE, otherModel)
	l.ExpectMetric(1, "mme_racs_ids")
	l.ExpectMetric(1, "mme_racs_evictions_total")
	ue.ServiceRequest()
	expectRadioID(t, l, "")
	kit.Same(t, "the ID is the old one", ue.RadioCapabilityID() == evicted, false)
}

func TestMappingOfAnUnknownID(t *testing.T) {
	for name, options := range map[string][]lab.Option{"on": {racsOn}, "off": nil} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, options...)
			l.ENB.Send(&s1ap.UERadioCapabilityIDMappingRequest{RadioCapabilityID: lte.Octets{1, 2, 3}})
			l.ExpectFlow("UE Radio Capability ID Mapping Request", "Error Indication")
			answer := lab.Last[s1ap.ErrorIndication](l)
			kit.Same(t, "the cause", answer.Cause, s1ap.CauseSemanticError)
			kit.Same(t, "the procedure", answer.Diagnostics.Value.Procedure, s1ap.Some[s1ap.Procedure](63))
			l.ExpectMetric(1, "mme_racs_lookups_total", "from=enb", "result=unknown")
		})
	}
}

func TestIDEvictedBeforeTheENodeBAsks(t *testing.T) {
	l := lab.New(t, racsOn, lab.Config("racs: {max_entries: 1}"))
	ue := l.IdleUE(racsUE)
	campOn(l, ue, l.AddENB())
	question := l.Hold("UE Radio Capability ID Mapping Request").Once()
	ue.ServiceRequest()
	l.IdleUE(racsUE, otherModel)
	question.Release()
	l.Expect("Error Indication", "UE Capability Info Indication")
	ue.Ping()
}

func TestNoRACS(t *testing.T) {
	for name, c := range map[string]struct {
		lab []lab.Option
		ue  lab.UEOption
	}{
		"when it is off":      {nil, lab.RACS(manufacturersID)},
		"for a UE without it": {[]lab.Option{racsOn}, lab.Capable()},
		"in NB-IoT":           {[]lab.Option{racsOn, lab.FirstCell(lab.NBIoT)}, lab.RACS(manufacturersID)},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, c.lab...)
			ue := l.NewUE(c.ue)
			if l.ENB.NBIoT {
				ue.RadioCapability = narrowbandRadio
			}
			ue.Attach(func(m *nas.AttachRequest) { m.HasRadioCapabilityID = true })
			kit.Same(t, "the ID is asked for", lab.Last[nas.SecurityModeCommand](l).WantRadioCapabilityID, false)
			ue.GoIdle()
			ue.ServiceRequest()
			expectRadioID(t, l, "")
			l.ExpectNo("GUTI REALLOCATION COMMAND")
		})
	}
}

func TestIDsAreLeftBehindForNBIoT(t *testing.T) {
	l := lab.New(t, racsOn)
	ue := l.IdleUE(racsUE)
	campOn(l, ue, l.AddENB(lab.NBIoT, lab.InTAC(8)))
	ue.RadioCapability = narrowbandRadio
	ue.TAU(sim.Active)
	kit.Same(t, "the IDs held", len(ue.Context().RadioIDs), 0)
	l.ExpectNo("GUTI REALLOCATION COMMAND")
}

func TestIDInAHandover(t *testing.T) {
	l := lab.New(t, racsOn)
	ue, old := l.ConnectedUE(racsUE), l.AddENB(lab.WithoutRACS)
	ue.HandOverS1(l.AddENB())
	kit.Same(t, "the ID", racs.Unpack(lab.Last[s1ap.HandoverRequest](l).RadioCapabilityID), ue.RadioCapabilityID())
	l.ExpectNo("UE Context Modification Request")

	l.Advance(time.Second)
	ue.HandOverS1(old)
	l.Expect("Handover Preparation Failure")
	ue.HandOverS1(old)
	kit.Same(t, "the cell", ue.Context().Location.ECGI, old.ECGI())
}

func TestENodeBWithoutRACS(t *testing.T) {
	l := lab.New(t, racsOn, lab.FirstCell(lab.WithoutRACS))
	ue := l.NewUE(lab.RACS(manufacturersID))
	ue.Attach()
	ue.Ping()
	expectRadioID(t, l, "")
	ue.GoIdle()
	ue.Ping()
	l.ExpectCount("Initial Context Setup Failure", 1)

	campOn(l, ue, l.AddENB(lab.WithoutRACS))
	ue.Ping()
	l.ExpectMetric(2, "mme_service_requests_total", "result=accepted")
	l.ExpectLog("does not support RACS")

	l.NewUE(racsUE, lab.At(l.AddENB(lab.WithoutRACS))).Attach()
	l.ExpectCount("UE Context Modification Failure", 1)
}

func TestIDPresentedInAnUpdateThatAuthenticates(t *testing.T) {
	l := lab.New(t, racsOn)
	ue := l.IdleUE(racsUE, otherModel)
	clear(ue.AssignedIDs)
	ue.ManufacturerID, ue.RadioCapability = manufacturersID, l.Settings.RACS.Dictionary[0].Capability
	campOn(l, ue, l.AddENB(lab.ExtendedCoverage))
	ue.Tamper(lab.BadMAC)
	ue.TAU(sim.Active, func(m *nas.TAURequest) { m.RadioCapabilityChanged = true })
	expectRadioID(t, l, manufacturersID)
	kit.Same(t, "the coverage level", ue.Context().ExtendedCoverage, true)
}
