package scenario

import (
	"fmt"
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What a wake tells the SGW (TS 23.401 5.3.4.1 steps 7, 8 and 12).

// rewake wakes a UE afresh, and returns the last Modify Bearer Request of that wake.
func rewake(l *lab.Lab, ue *lab.UE) *gtpv2.ModifyBearerRequest {
	if ue.Connected() {
		ue.GoIdle()
	}
	l.Forget()
	ue.ServiceRequest()
	return lab.Last[gtpv2.ModifyBearerRequest](l)
}

// failWake has the SGW's refusal end a wake.
func failWake(l *lab.Lab, ue *lab.UE) {
	lab.Alter(l, func(m *gtpv2.ModifyBearerResponse) { *m = gtpv2.ModifyBearerResponse{Cause: gtpv2.SystemFailure} }).Once()
	rewake(l, ue)
	ue.ExpectIdle()
}

func idleBusyPhone(l *lab.Lab) *lab.UE {
	ue := busyPhone(l)
	ue.GoIdle()
	l.Forget()
	return ue
}

func modifiedEBIs(l *lab.Lab) (lists [][]lte.EBI) {
	for _, m := range lab.All[gtpv2.ModifyBearerRequest](l) {
		var list []lte.EBI
		for _, b := range m.Bearers {
			list = append(list, b.EBI)
		}
		lists = append(lists, list)
	}
	return lists
}

func TestEachPDNGetsAModifyBearer(t *testing.T) {
	l := lab.New(t)
	ue := idleBusyPhone(l)
	ue.ServiceRequest()
	kit.Same(t, "the bearers", modifiedEBIs(l), [][]lte.EBI{{5, 7}, {6}})
	for _, m := range lab.All[gtpv2.ModifyBearerRequest](l) {
		m.Bearers = nil
		kit.Same(t, "the rest", *m, gtpv2.ModifyBearerRequest{RAT: lte.EUTRAN, Delay: gtpv2.Some[time.Duration](0)})
	}
	l.ExpectNo("Delete Bearer Command", "Delete Session Request")
	ue.ExpectBearers(5, 6, 7)
	l.ExpectMetric(1, serviceRequests, "result=accepted")
}

func TestBearersThatTheENBRefuses(t *testing.T) {
	t.Run("a dedicated bearer goes alone", func(t *testing.T) {
		l := lab.New(t)
		ue := idleBusyPhone(l)
		l.ENB.RefuseBearers = 1 << 7
		ue.ServiceRequest()
		kit.Same(t, "the bearers", modifiedEBIs(l), [][]lte.EBI{{5}, {6}})
		kit.Same(t, "to be removed", lab.All[gtpv2.ModifyBearerRequest](l)[0].Remove, 1<<7)
		kit.Same(t, "given up", lab.Last[gtpv2.DeleteBearerCommand](l).EBIs, 1<<7)
		l.ExpectNo("Delete Session Request", "DEACTIVATE EPS BEARER CONTEXT REQUEST")
		ue.ExpectBearers(5, 6)
		l.ExpectMetric(1, serviceRequests, "result=accepted")
	})
	t.Run("a default bearer takes its PDN", func(t *testing.T) {
		l := lab.New(t)
		ue := idleBusyPhone(l)
		l.ENB.RefuseBearers = 1 << 5
		ue.ServiceRequest()
		kit.Same(t, "the bearers", modifiedEBIs(l), [][]lte.EBI{{6}})
		kit.Same(t, "deleted", lab.Last[gtpv2.DeleteSessionRequest](l).LinkedEBI, 5)
		kit.Same(t, "released", lab.Last[s1ap.ERABReleaseCommand](l).Bearers, []s1ap.BearerCause{{EBI: 7, Cause: s1ap.CauseNormalRelease}})
		ue.ExpectBearers(6)
		l.ExpectMetric(1, serviceRequests, "result=accepted")
	})
	t.Run("the last PDN takes the registration", func(t *testing.T) {
		l := lab.New(t)
		ue := idleBusyPhone(l)
		lab.Alter(l, func(m *s1ap.InitialContextSetupResponse) { m.Bearers = m.Bearers[1:2] }) // the dedicated one
		ue.ServiceRequest()
		l.ExpectCount("Delete Session Request", 2)
		l.ExpectNo("Modify Bearer Request")
		l.ExpectMetric(1, serviceRequests, "reason=enb_refused")
		l.ExpectAtRest(0)
	})
}

func TestSGWsAnswerIsHeededForEachBearer(t *testing.T) {
	l := lab.New(t)
	ue := idleBusyPhone(l)
	moved := ue.Context().PDNs[0].Bearers[0].SGW
	moved.TEID += 100
	lab.Alter(l, func(m *gtpv2.ModifyBearerResponse) {
		m.Cause, m.Bearers[0].SGW, m.Bearers[1].Cause = gtpv2.AcceptedPartially, gtpv2.S1USGW.At(moved), gtpv2.ContextNotFound
	}).Once()
	ue.ServiceRequest()
	ue.ExpectBearers(5, 6)
	rewake(l, ue)
	kit.Same(t, "the uplink", lab.Last[s1ap.InitialContextSetupRequest](l).Bearers[0].Tunnel, moved)
}

func TestEchoedTunnelIsNotTakenForTheSGWs(t *testing.T) {
	for name, options := range map[string][]lab.UEOption{"over S1-U": nil, "over NAS": {lab.ControlPlane()}} {
		for _, short := range []bool{false, true} {
			t.Run(fmt.Sprint(name, ", Modify Access Bearers: ", short), func(t *testing.T) {
				l := lab.New(t, lab.GatewayConfig(func(c *gateway.Config) { c.ModifyAccessBearers = short }))
				ue := l.IdleUE(options...)
				before := ue.Context().PDNs[0].Bearers[0]
				enb, own := gtpv2.S1UENodeB.At(lte.Tunnel{Addr: before.SGW.Addr.Next(), TEID: 99}), gtpv2.S11UMME.At(lte.Tunnel{Addr: before.SGW.Addr.Prev(), TEID: 98})
				if short {
					lab.Alter(l, func(m *gtpv2.ModifyAccessBearersResponse) { m.Bearers[0].SGW, m.Bearers[0].S11USGW = enb, own })
				} else {
					lab.Alter(l, func(m *gtpv2.ModifyBearerResponse) { m.Bearers[0].SGW, m.Bearers[0].S11USGW = enb, own })
				}
				for range 2 {
					ue.Ping()
					ue.GoIdle()
				}
				after := ue.Context().PDNs[0].Bearers[0]
				kit.Same(t, "the SGW's ends", [2]lte.Tunnel{after.SGW, after.S11U}, [2]lte.Tunnel{before.SGW, before.S11U})
			})
		}
	}
}

func TestBufferExpiryIsClearedOnceTheSGWHasTheTunnels(t *testing.T) {
	for _, short := range []bool{false, true} {
		t.Run(fmt.Sprint("Modify Access Bearers: ", short), func(t *testing.T) {
			l := lab.New(t, lab.GatewayConfig(func(c *gateway.Config) { c.ModifyAccessBearers = short }))
			ue := l.IdleUE(lab.PSM(0, 0))
			l.SGW.DownlinkData(ue)
			held := l.Hold(modifyRequest, accessRequest)
			ue.ServiceRequest()
			kit.Same(t, "set", ue.Context().BufferedUntil.After(l.Now()), true)
			held.Release()
			kit.Same(t, "the expiry", ue.Context().BufferedUntil, 0)
			ue.ExpectData(1)
			ue.GoIdle()
			l.Forget()
			ue.TAU(sim.Periodic)
			l.ExpectNo("Initial Context Setup Request")
		})
	}
}

// wakeNeedlessly has a notification cross each of n wakes.
func wakeNeedlessly(l *lab.Lab, ue *lab.UE, n int) {
	for range n {
		held := l.Hold("Initial Context Setup Response")
		ue.ServiceRequest()
		l.SGW.DownlinkData(ue)
		l.Advance(200 * time.Millisecond) // longer than any delay
		held.Release()
		ue.GoIdle()
	}
}

func TestNotificationDelayFollowsNeedlessNotifications(t *testing.T) {
	const ms = time.Millisecond
	for name, c := range map[string]struct {
		config   string
		needless []int // in each minute
		want     []time.Duration
	}{
		"up to its limit and down": {"{needless_notifications: 0, max_delay: 100ms}", []int{1, 1, 1, 0, 0, 0}, []time.Duration{50 * ms, 100 * ms, 100 * ms, 50 * ms, 0, 0}},
		"at rest in between":       {"{needless_notifications: 1}", []int{60, 61, 31, 30}, []time.Duration{0, 50 * ms, 50 * ms, 0}},
		"never":                    {"{needless_notifications: 0, max_delay: 0s}", []int{5}, []time.Duration{0}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config("s11: "+c.config))
			start, ue, total := l.Now(), l.IdleUE(), 0
			for minute, n := range c.needless {
				wakeNeedlessly(l, ue, n)
				l.ExpectNo("Paging")
				total += n
				l.Advance(start.Add(time.Duration(minute+1) * time.Minute).Sub(l.Now()))
				kit.Same(t, "the delay", rewake(l, ue).Delay, gtpv2.Some(c.want[minute]))
				l.ExpectMetric(c.want[minute].Seconds(), "mme_notification_delay_seconds")
				ue.GoIdle()
			}
			l.ExpectMetric(float64(total), "mme_needless_notifications_total")
		})
	}
}

func TestNotificationForAnIdleUEIsNotNeedless(t *testing.T) {
	l := lab.New(t, lab.Config("s11: {needless_notifications: 0}"))
	ue := l.IdleUE()
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
	l.Advance(time.Minute)
	kit.Same(t, "the delay", rewake(l, ue).Delay, gtpv2.Some[time.Duration](0))
	l.ExpectMetric(0, "mme_needless_notifications_total")
}

func TestNotificationDelaySparesTheNextWake(t *testing.T) {
	l := lab.New(t, announcesAccess, lab.Config("s11: {needless_notifications: 0}"))
	ue := l.IdleUE()
	wakeNeedlessly(l, ue, 1)
	l.Advance(time.Minute)
	ue.ServiceRequest()
	kit.Same(t, "the delay", lab.Last[gtpv2.ModifyAccessBearersRequest](l).Delay, gtpv2.Some(50*time.Millisecond))
	ue.GoIdle()
	l.Forget()

	held := l.Hold(accessRequest)
	ue.ServiceRequest()
	l.SGW.DownlinkData(ue)
	held.Release()
	l.Advance(time.Second)
	l.ExpectNo(notification)
	ue.ExpectData(2)
}

func TestS11UGoesWithTheSwitchAndComesBack(t *testing.T) {
	for _, short := range []bool{false, true} {
		t.Run(fmt.Sprint("Modify Access Bearers: ", short), func(t *testing.T) {
			l := lab.New(t, lab.GatewayConfig(func(c *gateway.Config) { c.ModifyAccessBearers = short }))
			offer := &nas.HeaderCompression{Profiles: 1, MaxCID: 15}
			ue := l.ConnectedUE(lab.ControlPlane(), lab.Capable(nas.CanHeaderCompression))
			kit.Same(t, "compression is offered", ue.Grant.Features.Has(nas.FeatureHeaderCompression), false)
			ue.Send(&nas.PDNConnectivityRequest{ESMHeader: ue.NewTransaction(), Type: nas.InitialRequest, PDNType: lte.IPv4, APN: "meters", Compression: offer})
			expect := func(overNAS bool) {
				t.Helper()
				pdns := ue.Context().PDNs
				for _, pdn := range pdns {
					atGateway, _ := l.SGW.SessionOf(ue).Bearer(pdn.ID())
					kit.Same(t, "S11-U, here and there", [2]bool{pdn.Bearers[0].S11U.IsValid(), atGateway.MME.IsValid()}, [2]bool{overNAS, overNAS})
				}
				kit.Same(t, "the configurations", [2]*nas.HeaderCompression{pdns[0].Compression, pdns[1].Compression}, [2]*nas.HeaderCompression{nil, offer})
			}
			expect(true)
			ue.ControlPlaneServiceRequest(withRadioBearers)
			expect(false)
			ue.GoIdle()
			ue.PingOn(6)
			expect(true)
		})
	}
}

func TestUplinkWaitsForS11UToComeBack(t *testing.T) {
	const room = 16
	for sent, release := range map[int]nas.ReleaseAssistance{1: nas.NoFurtherData, room + 1: 0} {
		l := lab.New(t)
		ue := l.IdleUE(lab.ControlPlane())
		rewake(l, ue)
		ue.GoIdle()
		held := l.Hold(modifyRequest)
		ue.TAU(sim.SignallingActive)
		for range sent {
			ue.SendOverNAS(5, reading(ue), release)
		}
		held.Release()
		kit.Same(t, "packets at the gateway", len(l.SGW.Uplink), min(sent, room))
		kit.Same(t, "dropped", l.Metric("mme_messages_dropped_total", "reason=no_tunnel"), float64(max(sent-room, 0)))
	}
}
