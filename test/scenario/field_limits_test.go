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
	"reveille/test/kit"
	"reveille/test/lab"
)

// Past a limit comes a refusal, and the tables stop growing.

func expectLimit(l *lab.Lab, name string, used, refused float64) {
	l.ExpectMetric(used, "mme_limit_used", "limit="+name)
	l.ExpectMetric(refused, "mme_limit_refusals_total", "limit="+name)
}

func TestLimitsOnENBsAndUEsAreMeasured(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {enbs: 1, ues: 2}"))
	for range 5 {
		l.NewENB().SetUp()
		l.NewUE().Attach()
	}
	l.ExpectMetric(2, "mme_limit", "limit=ues")
	expectLimit(l, "enbs", 1, 5)
	expectLimit(l, "ues", 2, 3)
}

func TestCallersWithoutASIMHaveALimitOfTheirOwn(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {ues: 2}"), lab.Config("emergency: {apn: sos, unauthenticated: true}"))
	emergency := lab.Profile(func(p *sim.Profile) { p.AttachType = nas.EmergencyAttach })
	for range 7 {
		l.NewUE(lab.WithoutSIM(), emergency).Attach()
	}
	expectLimit(l, "ues", 4, 3)
	subscriber := l.NewUE(emergency)
	subscriber.Attach()
	subscriber.ExpectConnected()
}

func TestSilentAssociationsKeepNoENBOut(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {half_open: 2}"))
	oldest := l.NewENB()
	for range 9 {
		l.NewENB()
	}
	l.Settle()
	expectLimit(l, "half_open", 2, 8)
	kit.Same(t, "the oldest is associated", oldest.Associated(), false)

	l.ConnectedUE(lab.At(l.AddENB())).Ping()
	l.ConnectedUE().Ping()
	expectLimit(l, "half_open", 1, 9)
}

func TestUnauthenticatedConnectionsAreLimitedAtEachENB(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {unauthenticated: 3}"))
	known, elsewhere := l.IdleUE(), l.AddENB()
	silence := l.Drop("AUTHENTICATION RESPONSE")
	for range 20 {
		l.NewUE().Attach()
	}
	silence.Release()
	kit.Same(t, "the cause", lab.Last[s1ap.ErrorIndication](l).Cause, s1ap.CauseControlOverload)
	expectLimit(l, "unauthenticated", 3, 17)
	l.ExpectMetric(3, "mme_s1_connections")

	known.Ping()
	l.ConnectedUE(lab.At(elsewhere)).Ping()
	l.Advance(time.Minute)
	l.ExpectMetric(0, "mme_limit_used", "limit=unauthenticated")
}

func TestEmergenciesHaveAReserveOfUnauthenticatedConnections(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {unauthenticated: 3}"), emergencyService)
	silentCrowd := func(options ...lab.UEOption) {
		defer l.Drop("AUTHENTICATION RESPONSE").Release()
		for range 10 {
			l.NewUE(options...).Attach()
		}
	}
	silentCrowd()
	l.ConnectedUE(emergencyAttach).ExpectConnected()
	silentCrowd(emergencyAttach)
	l.ExpectMetric(6, "mme_limit_used", "limit=unauthenticated")
}

func TestPendingS11RequestsAreLimited(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {s11_pending: 2}"))
	slow := l.Hold("Create Session Response")
	for range 6 {
		l.NewUE().Attach()
	}
	expectLimit(l, "s11_pending", 2, 4)
	l.ExpectCount("ATTACH REJECT", 4)
	slow.Release()
	l.ExpectMetric(2, "mme_ues")
}

func TestProceduresThatWaitForAUEAreLimited(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {ue_procedures: 4}"))
	ue := l.IdleUE()
	ue.IgnorePaging = true
	for i := range 7 {
		outcome := l.SGW.CreateBearer(ue, 5, lte.QoS{QCI: 8, ARP: lte.ARP{Priority: 9}})
		kit.Same(t, "refused at once", outcome.Done, i >= 4)
	}
	l.ExpectMetric(3, "mme_limit_refusals_total", "limit=ue_procedures")
}

var sgwUserPlane = netip.MustParseAddrPort("127.0.0.3:2152")

func TestPacketsThatWaitForAUEAreLimited(t *testing.T) {
	l := lab.New(t, lab.Config("limits: {ue_packets: 4}"))
	ue := l.IdleUE(lab.ControlPlane())
	ue.IgnorePaging = true
	for range 10 {
		l.MME.ReceiveS11U(gtpu.AppendGPDU(nil, ue.Context().TEID|5, reading(ue)), sgwUserPlane)
	}
	l.ExpectMetric(6, "mme_limit_refusals_total", "limit=ue_packets")
}

func notify(from *lab.Gateway, ue *lab.UE) {
	from.Send(gtpv2.Header{TEID: ue.Context().TEID, Sequence: 900}, &gtpv2.DownlinkDataNotification{})
}

func TestUnknownGatewayGetsOnlyEcho(t *testing.T) {
	l := lab.New(t)
	ue, stranger := l.IdleUE(lab.ControlPlane()), l.AddGateway("127.0.0.9", "10.9.0.0/16")
	notify(stranger, ue)
	l.MME.ReceiveS11U(gtpu.AppendGPDU(nil, ue.Context().TEID|5, reading(ue)), netip.MustParseAddrPort("127.0.0.9:2152"))
	l.ExpectFlow("Downlink Data Notification")
	l.ExpectMetric(1, "mme_s11_events_total", "event=unknown_peer")
	l.ExpectMetric(1, "mme_messages_dropped_total", "interface=s11u", "reason=unknown_peer")
	l.ExpectLog("127.0.0.9", "s11.allow")

	stranger.Send(gtpv2.Header{Sequence: 901}, &gtpv2.EchoRequest{})
	l.Expect("Echo Request", "Echo Response")
}

func TestGatewayIsKnownByTheAllowList(t *testing.T) {
	l := lab.New(t, lab.Config("s11: {allow: [127.0.0.8/30]}"))
	notify(l.AddGateway("127.0.0.9", "10.9.0.0/16"), l.IdleUE())
	l.Expect("Paging")
}

func TestGatewayIsKnownByItsFTEID(t *testing.T) {
	l := lab.New(t)
	other := l.AddGateway("127.0.0.9", "10.9.0.0/16")
	lab.Alter(l, func(m *gtpv2.CreateSessionResponse) {
		m.Sender = gtpv2.S11SGW.At(lte.Tunnel{Addr: netip.MustParseAddr("127.0.0.9"), TEID: m.Sender.TEID})
	})
	l.Drop("Modify Bearer Request") // that address is only played
	ue := l.NewUE()
	ue.Attach()
	notify(other, ue)
	l.Expect("Downlink Data Notification Acknowledge")
}
