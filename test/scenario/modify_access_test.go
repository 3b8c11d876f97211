package scenario

import (
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Modify Access Bearers (TS 23.401 5.3.4.1 steps 8 and 12, TS 29.274 7.2.24).

const (
	modifyRequest  = "Modify Bearer Request"
	accessRequest  = "Modify Access Bearers Request"
	accessResponse = "Modify Access Bearers Response"
	accessOutcomes = "mme_modify_access_bearers_total"
)

var announcesAccess = lab.GatewayConfig(func(c *gateway.Config) { c.ModifyAccessBearers = true })

func TestModifyAccessBearersServesEveryPDNAtOnce(t *testing.T) {
	l := lab.New(t, announcesAccess)
	ue := idleBusyPhone(l)
	ue.ServiceRequest()
	want := gtpv2.ModifyAccessBearersRequest{Delay: gtpv2.Some[time.Duration](0)}
	for _, pdn := range ue.Context().PDNs {
		for _, b := range pdn.Bearers {
			want.Bearers = append(want.Bearers, gtpv2.AccessBearer{EBI: b.EBI, ENodeB: gtpv2.S1UENodeB.At(b.ENB)})
		}
	}
	kit.Same(t, "the request", *lab.Last[gtpv2.ModifyAccessBearersRequest](l), want)
	ue.ExpectBearers(5, 6, 7)
	ue.HandOverX2(l.AddENB())
	ue.PingOn(6)
	l.ExpectNo(modifyRequest)
	l.ExpectMetric(2, accessOutcomes, "result=accepted")
	l.ExpectMetric(1, serviceRequests, "result=accepted")
}

func TestModifyAccessBearersNamesRefusedBearers(t *testing.T) {
	l := lab.New(t, announcesAccess)
	ue := idleBusyPhone(l)
	l.ENB.RefuseBearers = 1 << 7
	ue.ServiceRequest()
	kit.Same(t, "to be removed", lab.Last[gtpv2.ModifyAccessBearersRequest](l).Remove, 1<<7)
	l.Expect(accessRequest, "Delete Bearer Command")
	ue.ExpectBearers(5, 6)
}

func TestModifyAccessBearersNeedsBothEnds(t *testing.T) {
	for name, c := range map[string]struct {
		options   []lab.Option
		announced gtpv2.Features
	}{
		"not the SGW": {nil, gtpv2.MABR},
		"not the MME": {[]lab.Option{announcesAccess, lab.Config("s11: {modify_access_bearers: false}")}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, c.options...)
			ue := l.NewUE()
			ue.Attach()
			kit.Same(t, "the MME's features", lab.Last[gtpv2.EchoRequest](l).Features, c.announced)
			rewake(l, ue)
			l.ExpectNo(accessRequest)
		})
	}
}

func TestNewPDNGetsAModifyBearer(t *testing.T) {
	l := lab.New(t, announcesAccess)
	ue := l.NewUE()
	ue.Attach()
	ue.ConnectPDN(sim.PDN{APN: "ims"})
	l.ExpectCount(modifyRequest, 2)
	l.ExpectNo(accessRequest)
}

func TestNewsForThePGWRulesOutModifyAccessBearers(t *testing.T) {
	for name, c := range map[string]struct {
		cell  func(*sim.Cell)
		ratIs lte.RAT
	}{
		"the location":  {lab.InTAC(8), lte.EUTRAN},
		"the time zone": {lab.InTAC(9), lte.EUTRAN},
		"the CSG":       {lab.Hybrid(1), lte.EUTRAN},
		"the RAT":       {lab.NBIoT, lte.NBIoT},
	} {
		t.Run(name, func(t *testing.T) {
			wish := gtpv2.Reporting{CSG: gtpv2.Some(gtpv2.ReportUnsubscribedHybridCells)}
			if name == "the location" {
				wish.Location = gtpv2.Some(gtpv2.ReportTAI)
			}
			l := lab.New(t, announcesAccess, asksFor(wish), twoZones)
			ue := l.IdleUE()
			ue.MoveTo(l.AddENB(c.cell))
			if ue.ENB.NBIoT {
				ue.RadioCapability = nil // it has only a wideband one
			}
			ue.TAU(sim.Active)
			kit.Same(t, "the RAT", lab.Last[gtpv2.ModifyBearerRequest](l).RAT, c.ratIs)
			l.ExpectNo(accessRequest)
			ue.GoIdle()
			l.Forget()
			ue.ServiceRequest()
			l.Expect(accessRequest)
			l.ExpectNo(modifyRequest)
		})
	}
}

func TestModifyAccessBearersFallsBack(t *testing.T) {
	wish := gtpv2.Reporting{Location: gtpv2.Some(gtpv2.ReportECGI)}
	t.Run("for each PDN", func(t *testing.T) {
		l := lab.New(t, announcesAccess)
		ue := idleBusyPhone(l)
		l.SGW.AskFor(wish)
		ue.ServiceRequest()
		l.Expect(accessRequest, accessResponse, modifyRequest, modifyRequest)
		kit.Same(t, "the cause", lab.Last[gtpv2.ModifyAccessBearersResponse](l).Cause, gtpv2.NotLimitedToS1U)
		kit.Same(t, "the bearers", modifiedEBIs(l), [][]lte.EBI{{5, 7}, {6}})
		ue.PingOn(6)
		l.ExpectMetric(1, accessOutcomes, "result=repeated")
		l.ExpectMetric(1, serviceRequests, "result=accepted")

		ue.GoIdle() // and only this once
		ue.ServiceRequest()
		l.ExpectMetric(1, accessOutcomes, "result=accepted")
	})
	t.Run("at the next wake, if the UE has gone", func(t *testing.T) {
		l := lab.New(t, announcesAccess)
		ue := l.IdleUE()
		l.SGW.AskFor(wish)
		held := l.Hold(accessResponse)
		ue.ServiceRequest()
		ue.GoIdle()
		held.Release()
		l.ExpectNo(modifyRequest)
		ue.ExpectIdle()
		rewake(l, ue)
		l.ExpectNo(accessRequest)
		ue.Ping()
	})
}

func TestModifyAccessBearersFails(t *testing.T) {
	refuse := func(l *lab.Lab, cause gtpv2.Cause) {
		lab.Alter(l, func(m *gtpv2.ModifyAccessBearersResponse) { *m = gtpv2.ModifyAccessBearersResponse{Cause: cause} }).Once()
	}
	t.Run("and the UE can try again", func(t *testing.T) {
		l := lab.New(t, announcesAccess)
		ue := l.IdleUE()
		refuse(l, gtpv2.SystemFailure)
		ue.ServiceRequest()
		ue.ExpectIdle()
		l.ExpectMetric(1, accessOutcomes, "result=failed")
		l.ExpectMetric(1, serviceRequests, "reason=gateway_refused")
		ue.Ping()
		l.ExpectNo(modifyRequest)
	})
	t.Run("for want of a session", func(t *testing.T) {
		l := lab.New(t, announcesAccess)
		ue := idleBusyPhone(l)
		refuse(l, gtpv2.ContextNotFound)
		ue.ServiceRequest()
		l.Expect(accessResponse, "DETACH REQUEST")
	})
}

func TestRestartedSGWIsAskedForItsFeaturesAgain(t *testing.T) {
	l := lab.New(t, announcesAccess)
	l.IdleUE().Detach()
	l.SGW.Restart()
	held := l.Hold("Echo Response")
	ue := l.IdleUE()
	rewake(l, ue)
	l.ExpectNo(accessRequest)
	held.Release()
	ue.GoIdle()
	ue.ServiceRequest()
	l.Expect(accessRequest)
}
