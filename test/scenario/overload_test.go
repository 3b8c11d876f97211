package scenario

import (
	"errors"
	"net/netip"
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Overload Start and Stop (TS 36.413 8.7.6, 8.7.7), and the throttling of
// notifications (TS 23.401 4.3.7.4.1a).

func TestOverloadEscalatesAndEases(t *testing.T) {
	ladder := []*s1ap.OverloadStart{
		{Action: s1ap.RejectDelayTolerant},
		{Action: s1ap.RejectMOData, Reduction: 33},
		{Action: s1ap.RejectSignalling, Reduction: 67},
		{Action: s1ap.RejectSignalling},
		{Action: s1ap.PermitEmergencyAndMT},
	}
	l := lab.New(t)
	caller, phone := l.IdleUE(givingRRCCause(s1ap.RRCEmergency)), l.IdleUE()
	l.Waiting = time.Second
	for _, want := range ladder {
		l.Advance(3 * time.Second)
		l.ExpectCount("Overload Start", 1)
		kit.Same(t, "the overload", l.ENB.Overload, want)
		caller.Ping()
		caller.GoIdle()
		l.Forget()
	}
	l.ExpectLog("warn", "congestion rises", "measured=critical", "message_wait=1s")
	phone.ServiceRequest()
	l.Advance(time.Minute)
	l.Waiting = 150 * time.Millisecond // better, but not good
	l.Advance(time.Minute)
	l.ExpectFlow()

	l.Waiting = 0
	for i := len(ladder) - 2; i >= 0; i-- {
		l.Advance(5 * time.Second)
		kit.Same(t, "the overload", l.ENB.Overload, ladder[i])
	}
	l.Advance(4 * time.Second)
	l.ExpectNo("Overload Stop")
	l.Advance(time.Second)
	l.Expect("Overload Stop")
	l.ExpectLog("congestion eases", "overload=clear")
	l.ExpectMetric(9, "mme_overload_messages_total", "message=start")
	l.ExpectMetric(1, "mme_overload_messages_total", "message=stop")
}

func TestOverloadReachesEveryENBThatIsSetUp(t *testing.T) {
	l := lab.New(t)
	gone, _ := l.AddENB(), l.NewENB()
	gone.Disconnect()
	l.Forget()
	congest(l, policy.Light)
	l.ExpectFlow("Overload Start")

	late := l.AddENB()
	l.ExpectFlow("Overload Start") // after S1 Setup Response, which AddENB claims
	kit.Same(t, "the newcomer's overload", late.Overload, l.ENB.Overload)
	l.Waiting = 0
	l.Advance(5 * time.Second)
	l.ExpectFlow("Overload Stop", "Overload Stop")
	l.AddENB()
	l.ExpectFlow()
}

func TestLastingExcessOverTheRateIsAnOverload(t *testing.T) {
	l := lab.New(t, lab.Config("congestion: {rate: 1}"))
	for range 20 {
		for range 12 {
			l.NewUE().Attach()
		}
		l.Advance(time.Second)
	}
	kit.Same(t, "the overload, which stops short of barring all", l.ENB.Overload, &s1ap.OverloadStart{Action: s1ap.RejectSignalling, Reduction: 67})
	l.ExpectMetric(20, "mme_procedures_total", "procedure=attach", "result=accepted")
	l.ExpectMetric(float64(policy.Heavy), "mme_overload_level")
	l.Advance(15 * time.Second)
	l.Expect("Overload Stop")
}

func TestOverloadAndThrottlingCanBeOff(t *testing.T) {
	l := lab.New(t, unannounced)
	ue := l.IdleUE()
	congest(l, policy.Severe)
	l.AddENB()
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
	l.ExpectNo("Overload Start")
	kit.Same(t, "throttling", lab.Last[gtpv2.DownlinkDataAcknowledge](l).Throttling.Present, false)
}

// offer reports whether the gateway takes a packet for the UE's first PDN connection.
func offer(l *lab.Lab, ue *lab.UE) bool {
	from, to := netip.AddrPortFrom(l.SGW.Address().IPv4, 9), netip.AddrPortFrom(l.SGW.SessionOf(ue).PDNs[0].Address.IPv4, 9)
	defer l.Settle()
	return !errors.Is(l.SGW.Downlink(packet.AppendUDP(nil, from, to, nil)), gateway.ErrThrottled)
}

func TestLowPriorityNotificationsAreThrottled(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	congest(l, policy.Severe)
	l.Forget()
	l.SGW.DownlinkData(ue)
	l.ExpectFlow("Downlink Data Notification", "Downlink Data Notification Acknowledge")
	kit.Same(t, "the acknowledge", *lab.Last[gtpv2.DownlinkDataAcknowledge](l), gtpv2.DownlinkDataAcknowledge{
		Cause: gtpv2.UnableToPage, Throttling: gtpv2.Some(gtpv2.Throttling{For: 10 * time.Second, Percent: 100}),
	})
	l.ExpectMetric(1, "mme_notifications_shed_total")
	l.Advance(9 * time.Second)
	kit.Same(t, "the gateway takes more", offer(l, ue), false)
	l.ExpectFlow()

	l.Waiting = 0
	l.Advance(20 * time.Second)
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
	kit.Same(t, "throttling", lab.Last[gtpv2.DownlinkDataAcknowledge](l).Throttling.Present, false)
}

func TestThrottlingTakesItsShare(t *testing.T) {
	l := lab.New(t)
	crowd := idleCrowd(l, 41)
	congest(l, policy.Moderate)
	for _, ue := range crowd {
		offer(l, ue)
	}
	l.ExpectCount("Downlink Data Notification", 21) // the first, and half of the rest
	shed := l.Metric("mme_notifications_shed_total")
	if shed < 6 || shed > 15 {
		t.Errorf("%v of 21 notifications were shed, want about half", shed)
	}
	l.ExpectMetric(21-shed, serviceRequests, "result=accepted")
}

func TestPriorityNotificationsAreNotThrottled(t *testing.T) {
	for name, c := range map[string]struct {
		pdn    sim.PDN
		notice gtpv2.DownlinkDataNotification
	}{
		"ARP 8":     {imsPDN, gtpv2.DownlinkDataNotification{ARP: lte.ARP{Priority: 8}}},
		"voice":     {imsPDN, gtpv2.DownlinkDataNotification{EBIs: lte.EBISet(0).With(6), ARP: lte.ARP{Priority: 15}}},
		"emergency": {emergencyPDN, gtpv2.DownlinkDataNotification{EBIs: lte.EBISet(0).With(5), ARP: lte.ARP{Priority: 15}}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, emergencyService)
			ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
			ue.ConnectPDN(c.pdn)
			ue.GoIdle()
			congest(l, policy.Severe)
			lab.Alter(l, func(m *gtpv2.DownlinkDataNotification) { *m = c.notice })
			l.SGW.DownlinkData(ue)
			ue.ExpectData(1)
		})
	}
}
