package scenario

import (
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What needs S10, S3, Gn, N26, ISR or the user plane optimisation is refused aloud.

func TestHandoverToElsewhere(t *testing.T) {
	// Target IDs in PLMN 001/01: an RNC, and an NG-RAN node.
	rnc := lte.Octets{0x20, 0x00, 0xf1, 0x10, 0x00, 0x01, 0x00, 0x01}
	gnb := lte.Octets{0x80, 0x10, 0x00, 0x00, 0xf1, 0x10, 0x00, 0x00, 0x00, 0x04, 0x00, 0x00, 0xf1, 0x10, 0x00, 0x00, 0x01, 0x00}
	for name, c := range map[string]struct {
		change func(*s1ap.HandoverRequired)
		cause  s1ap.Cause
	}{
		"another MME's eNodeB": {func(m *s1ap.HandoverRequired) { m.Target.ENB.ID = 999 }, s1ap.CauseUnknownTargetID},
		"an area not served":   {func(m *s1ap.HandoverRequired) { m.Target.TAI.TAC = 99 }, s1ap.CauseHandoverTargetNotAllowed},
		"UTRAN":                {func(m *s1ap.HandoverRequired) { m.Type, m.Target.Other = s1ap.LTEToUTRAN, rnc }, s1ap.CauseHandoverTargetNotAllowed},
		"5GS":                  {func(m *s1ap.HandoverRequired) { m.Type, m.Target.Other = s1ap.EPSTo5GS, gnb }, s1ap.CauseN26NotAvailable},
		"NB-IoT":               {func(m *s1ap.HandoverRequired) { m.Target.ENB.ID, m.Target.TAI.TAC = 3, 8 }, s1ap.CauseHandoverTargetNotAllowed},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue, neighbour := l.ConnectedUE(), l.AddENB()
			l.AddENB(lab.NBIoT, lab.InTAC(8))
			lab.Alter(l, c.change)
			ue.HandOverS1(neighbour)
			l.ExpectFlow("Handover Required", "Handover Preparation Failure")
			kit.Same(t, "the cause", ue.HandoverFailure, c.cause)
			l.ExpectMetric(1, "mme_procedures_total", "procedure=handover", "result=rejected")
			ue.Ping()
		})
	}
}

func TestRequestsFromAnotherMME(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	sender := gtpv2.S11MME.At(lte.Tunnel{Addr: l.SGW.ControlAddr().Addr(), TEID: 9})
	l.SGW.Send(gtpv2.Header{Sequence: 101}, &gtpv2.IdentificationRequest{})
	kit.Same(t, "Identification", lab.Last[gtpv2.IdentificationResponse](l).Cause, gtpv2.IMSINotKnown)
	l.SGW.Send(gtpv2.Header{Sequence: 102}, &gtpv2.ContextRequest{Sender: sender})
	kit.Same(t, "Context", lab.Last[gtpv2.ContextResponse](l).Cause, gtpv2.IMSINotKnown)
	l.SGW.Send(gtpv2.Header{Sequence: 103}, &gtpv2.ForwardRelocationRequest{IMSI: ue.IMSI, Sender: sender})
	kit.Same(t, "Forward Relocation", lab.Last[gtpv2.ForwardRelocationResponse](l).Cause, gtpv2.RelocationFailure)
	ue.Ping()
}

func TestRequestFromAGnSGSN(t *testing.T) {
	const sgsnContextRequest = 50
	l := lab.New(t)
	l.SGW.SendRaw([]byte{0x32, sgsnContextRequest, 0, 4, 0, 0, 0, 0, 0, 1, 0, 0})
	kit.Same(t, "messages", len(l.Records()), 2)
	l.ExpectLog("Gn is not offered")
}

func TestUserPlaneOptimisationIsNotOffered(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.Capable(nas.CanUserPlaneCIoT, nas.CanS1UData), lab.Profile(func(p *sim.Profile) {
		p.Offer.AdditionalUpdate = &nas.AdditionalUpdateType{Preferred: nas.PreferUserPlane}
	}))
	kit.Same(t, "granted", ue.Grant.Features.Has(nas.FeatureUserPlaneCIoT), false)
	ids := ue.IDs()
	l.ENB.Send(&s1ap.UEContextResumeRequest{IDs: ids})
	l.ExpectFlow("UE Context Resume Request", "UE Context Resume Failure")

	l.ENB.Send(&s1ap.UEContextSuspendRequest{IDs: ids})
	l.Expect("UE Context Suspend Request", "Release Access Bearers Request", "UE Context Release Command")
	ue.ExpectIdle()
	l.ENB.Send(&s1ap.UEContextResumeRequest{IDs: ids})
	kit.Same(t, "the cause", lab.Last[s1ap.ErrorIndication](l).Cause, s1ap.CauseUnknownMMEUEID)
	ue.Ping()
}

func TestBearerResourcesAreNotTheUEsToAskFor(t *testing.T) {
	l := lab.New(t)
	ue, anyUDP := l.ConnectedUE(), lte.Octets{0x21, 0x31, 5, 2, 0x30, 17}
	ue.Send(&nas.BearerAllocationRequest{ESMHeader: ue.NewTransaction(), LinkedEBI: 5, TrafficFlow: anyUDP, QoS: nas.QoSOf(gamingQoS)})
	ue.ExpectESMReject(nas.ESMServiceOptionNotSupported)
	ue.Send(&nas.BearerModificationRequest{ESMHeader: ue.NewTransaction(), FilterEBI: 5, TrafficFlow: anyUDP})
	ue.ExpectESMReject(nas.ESMServiceOptionNotSupported)
	l.ExpectMetric(2, "mme_procedures_total", "procedure=bearer_resource", "reason=not_offered")
	ue.ExpectBearers(5)
}
