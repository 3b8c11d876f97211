package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Short messages travel between NAS and SGs (TS 23.272 8.2, TS 29.118 5.11).

func TestSMSBothWays(t *testing.T) {
	for name, options := range map[string][]lab.UEOption{
		"a phone":            {lab.Combined()},
		"a control plane UE": {lab.Combined(), lab.ControlPlane()},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.WithVLR())
			ue := l.IdleUE(options...)
			l.VLR.SendSMS(ue, "one")
			l.Expect("Paging", inContact, "SGsAP-DOWNLINK-UNITDATA", "SGsAP-UPLINK-UNITDATA", "SGsAP-RELEASE-REQUEST")
			kit.Same(t, "the domain", lab.Last[s1ap.Paging](l).Domain, s1ap.PS)
			l.VLR.SendSMS(ue, "two")
			l.ExpectNo("Paging")
			kit.Same(t, "received", len(ue.SMS.Received), 2)
			kit.Same(t, "the text", ue.SMS.Received[0].Text, "one")

			ue.GoIdle()
			ue.SendSMS("+4477009001", "three")
			kit.Same(t, "submitted", ue.SMS.Submitted, 1)
		})
	}
}

func TestSMSOnlyUETakesNoCalls(t *testing.T) {
	smsOnly := lab.Profile(func(p *sim.Profile) { p.Offer.AdditionalUpdate = &nas.AdditionalUpdateType{SMSOnly: true} })
	for name, c := range map[string]struct {
		cell []func(*sim.Cell)
		ue   []lab.UEOption
	}{
		"by a combined attach":       {nil, []lab.UEOption{lab.Combined(), smsOnly}},
		"by an EPS attach in NB-IoT": {[]func(*sim.Cell){lab.NBIoT}, []lab.UEOption{smsOnly}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.WithVLR(), lab.FirstCell(c.cell...))
			ue := l.IdleUE(c.ue...)
			kit.Same(t, "the result", ue.Grant.AdditionalResult, nas.SMSOnly)
			l.VLR.Call(ue)
			l.ExpectFlow("SGsAP-PAGING-REQUEST", "SGsAP-PAGING-REJECT")
			l.VLR.SendSMS(ue, "hello")
			kit.Same(t, "received", len(ue.SMS.Received), 1)
		})
	}
}

func TestSMSForAUEThatHasGoneIdleMeanwhile(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	held := l.Hold("SGsAP-DOWNLINK-UNITDATA")
	l.VLR.SendSMS(ue, "hello")
	ue.GoIdle()
	held.Release()
	l.Expect("Paging")
	kit.Same(t, "received", len(ue.SMS.Received), 1)
}

func TestUnreachableUEIsReportedWhenItIsBack(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined(), lab.PSM(2*time.Second, 0))
	l.Advance(time.Minute)
	l.VLR.Call(ue)
	kit.Same(t, "the cause", lab.Last[sgsap.UEUnreachable](l).Cause, sgsap.Unreachable)
	l.VLR.Alert(ue)
	l.Expect("SGsAP-ALERT-ACK")
	l.ExpectNo("Paging")
	ue.TAU(sim.Periodic)
	ue.ServiceRequest()
	l.ExpectCount("SGsAP-UE-ACTIVITY-INDICATION", 1)
}

func TestSMSWaitsForANearPagingWindowOnly(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined(), lab.EDRX(nas.EDRX{WindowCode: 1, CycleCode: 9}))
	page := &sgsap.PagingRequest{IMSI: ue.IMSI, VLRName: "vlr", Service: sgsap.SMS}
	l.Advance(ue.UntilPagingWindow() + 10*time.Second)
	l.VLR.Send(page)
	kit.Same(t, "the cause", lab.Last[sgsap.UEUnreachable](l).Cause, sgsap.TemporarilyUnreachable)

	l.Advance(ue.UntilPagingWindow() - 10*time.Second)
	l.VLR.Send(page)
	l.ExpectNo("Paging")
	l.Advance(15 * time.Second)
	l.Expect("Paging", inContact)
}

func TestUEThatTheVLRHasLostRegistersAgain(t *testing.T) {
	for name, lose := range map[string]func(*lab.Lab, *lab.UE){
		"by a restart": func(l *lab.Lab, ue *lab.UE) {
			l.VLR.Restart()
			ue.SendSMS("+4477009001", "hello")
		},
		"by its own word": func(l *lab.Lab, ue *lab.UE) {
			l.VLR.Send(&sgsap.ReleaseRequest{IMSI: ue.IMSI, Cause: sgsap.IMSIUnknown})
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.WithVLR())
			ue := l.ConnectedUE(lab.Combined())
			lose(l, ue)
			kit.Same(t, "the detach", lab.Last[nas.NetworkDetachRequest](l).Type, nas.NetworkIMSIDetach)
			l.ExpectNo("SGsAP-UPLINK-UNITDATA")
			ue.TAU(func(m *nas.TAURequest) { m.Type = nas.CombinedUpdatingWithIMSIAttach })
			l.Expect(locationAccepted)
			ue.Ping()
		})
	}
}

func TestMMInformationReachesAConnectedUE(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.ConnectedUE(lab.Combined())
	anHourEast := &sgsap.MMInformationRequest{IMSI: ue.IMSI, Information: []byte{0x46, 0x40}}
	l.VLR.Send(anHourEast)
	kit.Same(t, "the zone, in quarters", *lab.Last[nas.EMMInformation](l).Zone, 4)
	ue.GoIdle()
	l.Forget()
	l.VLR.Send(anHourEast)
	l.ExpectFlow("SGsAP-MM-INFORMATION-REQUEST")
}

func TestWaitingSMSLeavesRoomForTheGateway(t *testing.T) {
	l := lab.New(t, lab.WithVLR())
	ue := l.IdleUE(lab.Combined())
	ue.IgnorePaging = true
	cpAck := []byte{0x09, 0x04}
	for range 20 {
		l.VLR.Send(&sgsap.DownlinkUnitdata{IMSI: ue.IMSI, NAS: cpAck})
	}
	l.ExpectMetric(16, "mme_procedures_total", "procedure=sms_delivery", "reason=busy")
	l.SGW.CreateBearer(ue, 5, lte.QoS{QCI: 8, ARP: lte.ARP{Priority: 9}})
	ue.AnswerPaging()
	ue.ExpectBearers(5, 6)
}
