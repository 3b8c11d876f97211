package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Downlink Data Notification and paging (TS 23.401 5.3.4.3).

const (
	notification    = "Downlink Data Notification"
	notificationAck = "Downlink Data Notification Acknowledge"
	pagingFailure   = "Downlink Data Notification Failure Indication"
)

// pagedENBs names the eNodeBs that were sent Paging since it was last called.
func pagedENBs(l *lab.Lab) (names []string) {
	for _, r := range l.Records("Paging") {
		names = append(names, r.To.Name)
	}
	l.Forget()
	return names
}

// notifyMME sends a notification that the gateway itself would hold back.
func notifyMME(l *lab.Lab, ue *lab.UE, sequence gtpv2.Sequence, m gtpv2.DownlinkDataNotification) {
	l.SGW.Send(gtpv2.Header{TEID: l.SGW.SessionOf(ue).MME.TEID, Sequence: 0x5000 + sequence}, &m)
}

func TestPagingMessage(t *testing.T) {
	l := lab.New(t)
	capability := lte.Octets{0x00, 0x10, 0x00}
	ue := l.IdleUE(lab.Profile(func(p *sim.Profile) {
		p.IMSI, p.Offer.DRX, p.PagingCapability = lte.MustIMSI("001010000123456"), new(nas.NewDRX(64)), capability
	}))
	ue.TAU(sim.Periodic) // which does not repeat the DRX
	l.SGW.DownlinkData(ue)
	kit.Same(t, "Paging", *lab.Last[s1ap.Paging](l), s1ap.Paging{
		Index: 1010000123456 % 1024, Identity: s1ap.PagingIdentity{STMSI: ue.GUTI().STMSI()},
		DRX: 64, Domain: s1ap.PS, TAIs: []lte.TAI{ue.TAI()}, PagingCapability: capability,
	})
	kit.Same(t, "the stream", l.Records("Paging")[0].Stream, 0)
	ue.ExpectData(1)
}

func TestPagingWidensFromTheLastENB(t *testing.T) {
	l := lab.New(t, lab.Config("mme: {tai_lists: [[7, 8]]}"))
	l.AddENB()
	far := l.AddENB(lab.InTAC(8))
	l.AddENB(lab.InTAC(9))
	ue := l.IdleUE()
	ue.MoveTo(far)
	l.SGW.DownlinkData(ue)
	kit.Same(t, "at first", pagedENBs(l), []string{"enb1"})
	l.Advance(l.Settings.Timers.T3413)
	kit.Same(t, "after T3413", pagedENBs(l), []string{"enb1", "enb2", "enb3"})
	ue.ExpectData(1)

	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	kit.Same(t, "the next time", pagedENBs(l), []string{"enb3"})
	ue.GoIdle()
	far.Disconnect()
	l.SGW.DownlinkData(ue)
	kit.Same(t, "without the last eNodeB", pagedENBs(l), []string{"enb1", "enb2"})
}

func TestPagingStartsWide(t *testing.T) {
	for _, config := range []string{"last_enb_first: false", "retries: 0", "priority_arp: 8"} {
		t.Run(config, func(t *testing.T) {
			l := lab.New(t, lab.Config("paging: {"+config+"}"))
			l.AddENB()
			l.SGW.DownlinkData(l.IdleUE(lab.Subscribed(func(s *subscription.Subscription) { s.APNs[0].QoS.ARP.Priority = 8 })))
			kit.Same(t, "paged", pagedENBs(l), []string{"enb1", "enb2"})
		})
	}
}

func TestPagingIsBoundedWhileDataKeepsComing(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.IgnorePaging = true
	for sequence := range gtpv2.Sequence(12) {
		l.SGW.DownlinkData(ue)
		notifyMME(l, ue, sequence, gtpv2.DownlinkDataNotification{})
		l.Advance(time.Second)
	}
	l.ExpectCount("Paging", 3)
	l.ExpectCount(notificationAck, 13)
	l.ExpectCount(pagingFailure, 1)
	kit.Same(t, "the cause", lab.Last[gtpv2.DownlinkDataFailureIndication](l).Cause, gtpv2.UENotResponding)
	kit.Same(t, "packets still buffered", l.SGW.SessionOf(ue).Buffered, 0)
	l.ExpectMetric(1, "mme_pagings_total")
	l.ExpectMetric(1, "mme_pagings_total", "result=unanswered")
	l.ExpectAtRest(1)

	ue.IgnorePaging = false
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
}

func TestPagingGainsPriority(t *testing.T) {
	l := lab.New(t, lab.Config("paging: {priority_arp: 3}"))
	ue := busyPhone(l)
	ue.GoIdle()
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	l.SGW.DownlinkTo(ue.Bearer(5).Address, 5004) // the dedicated bearer's port
	notifyMME(l, ue, 1, gtpv2.DownlinkDataNotification{ARP: lte.ARP{Priority: 9}})
	l.Advance(l.Settings.Timers.T3413)
	ue.AnswerPaging()
	ue.ExpectData(2)
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	notifyMME(l, ue, 2, gtpv2.DownlinkDataNotification{EBIs: 1<<5 | 1<<7}) // without an ARP

	var priorities []s1ap.PagingPriority
	for _, m := range lab.All[s1ap.Paging](l) {
		priorities = append(priorities, m.Priority)
	}
	kit.Same(t, "the priorities", priorities, []s1ap.PagingPriority{0, 3, 3, 0, 3})
}

func TestNotificationRetransmitted(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	l.Drop(notificationAck).Once()
	l.SGW.DownlinkData(ue)
	l.AdvanceUntil(notificationAck, time.Minute)
	acks := l.Records(notificationAck)
	kit.Same(t, "the second answer", acks[1].Data, acks[0].Data)
	l.ExpectCount("Paging", 1)
	l.ExpectCount("Modify Bearer Request", 1)
}

func TestNotificationForAConnectedUE(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	notifyMME(l, ue, 1, gtpv2.DownlinkDataNotification{})
	l.ExpectFlow(notification, notificationAck, "Modify Bearer Request", "Modify Bearer Response")
	ue.GoIdle()
	l.ExpectNo("Paging")
	l.ExpectAtRest(1)
}

func TestNotificationOfALostTunnel(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	notifyMME(l, ue, 1, gtpv2.DownlinkDataNotification{Cause: gtpv2.ErrorIndicationReceived})
	l.Expect("Release Access Bearers Request", "UE Context Release Complete", "Paging", "Modify Bearer Response")
	ue.ExpectBearers(5)
	ue.Ping()
}

func TestNotificationDuringRelease(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	command := l.Hold("UE Context Release Command")
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	l.ExpectNo("Paging") // the UE would not hear it yet
	command.Release()
	ue.ExpectData(1)
}

func TestPagingCrossesTheUEsOwnRequest(t *testing.T) {
	for name, c := range map[string]struct {
		act     func(*lab.UE)
		packets int
	}{
		"a service request": {func(ue *lab.UE) { ue.ServiceRequest() }, 1},
		"a periodic update": {func(ue *lab.UE) { ue.TAU(sim.Periodic) }, 1},
		"a normal update":   {func(ue *lab.UE) { ue.TAU() }, 1},
		"a detach":          {func(ue *lab.UE) { ue.Detach() }, 0},
		"an attach":         {func(ue *lab.UE) { ue.Attach() }, 0},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			ue.IgnorePaging = true
			l.SGW.DownlinkData(ue)
			c.act(ue)
			l.Advance(time.Minute)
			ue.ExpectData(c.packets)
			l.ExpectCount("Paging", 1)
			l.ExpectCount(notificationAck, 1)
			l.ExpectNo(pagingFailure)
			l.ExpectMetric(1, "mme_pagings_total")
		})
	}
}

func TestPagingGoesOnPastABadAnswer(t *testing.T) {
	l := lab.New(t)
	ue, other := l.IdleUE(), l.IdleUE()
	ue.IgnorePaging = true
	l.SGW.DownlinkData(ue)
	other.SetGUTI(ue.GUTI())
	other.AnswerPaging()
	ue.IgnorePaging = false
	l.Advance(l.Settings.Timers.T3413)
	ue.ExpectData(1)
}

func TestPagedUECannotBeServed(t *testing.T) {
	for name, c := range map[string]struct {
		spoil func(*lab.ENB)
		cause gtpv2.Cause
	}{
		"the radio fails":    {func(e *lab.ENB) { e.RefuseBearers = 1 << 5 }, gtpv2.UENotResponding},
		"the MME rejects it": {func(e *lab.ENB) { e.TAC = 99 }, gtpv2.ServiceDenied},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			ue.IgnorePaging = true
			l.SGW.DownlinkData(ue)
			c.spoil(l.ENB)
			ue.AnswerPaging()
			l.Advance(time.Minute)
			l.ExpectCount("Paging", 1)
			l.ExpectCount(pagingFailure, 1)
			kit.Same(t, "the cause", lab.Last[gtpv2.DownlinkDataFailureIndication](l).Cause, c.cause)
			l.ExpectAtRest(1)
		})
	}
}

func TestReleaseOvertakesAPagedUEsModifyBearer(t *testing.T) {
	for cause, failures := range map[gtpv2.Cause]int{gtpv2.Accepted: 0, gtpv2.NoResources: 1} {
		t.Run(cause.String(), func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE()
			lab.Alter(l, func(m *gtpv2.ModifyBearerResponse) { m.Cause = cause }).Once()
			answer := l.Hold("Modify Bearer Response")
			l.SGW.DownlinkData(ue)
			ue.GoIdle()
			answer.Release()
			l.Advance(time.Minute)
			ue.ExpectData(1)
			l.ExpectCount("Paging", 1)
			l.ExpectCount(pagingFailure, failures)
			l.ExpectAtRest(1)
		})
	}
}
