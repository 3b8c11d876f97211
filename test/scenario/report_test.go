package scenario

import (
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// What reaches the PGW, and when (TS 23.401 5.3.4.1 step 8, 5.9.2).

const changeNotification = "Change Notification Request"

var (
	twoZones  = lab.Config("mme: {tai_lists: [[7, 8, 9]], time_zones: [{tacs: [7, 8], zone: UTC}, {tacs: [9], zone: Australia/Adelaide}]}")
	everyCell = gtpv2.Reporting{Location: gtpv2.Some(gtpv2.ReportECGI)}
)

func asksFor(wish gtpv2.Reporting) lab.Option {
	return lab.GatewayConfig(func(c *gateway.Config) { c.Reporting = wish })
}

func placeOf(ue *lab.UE) lte.Location { return lte.Location{TAI: ue.TAI(), ECGI: ue.ENB.ECGI()} }

func TestLocationIsReportedIfAskedForAndChanged(t *testing.T) {
	for name, c := range map[string]struct {
		action           gtpv2.LocationReporting
		newCell, newArea bool
	}{
		"nothing": {gtpv2.StopReporting, false, false},
		"TAI":     {gtpv2.ReportTAI, false, true},
		"ECGI":    {gtpv2.ReportECGI, true, true},
		"both":    {gtpv2.ReportTAIAndECGI, true, true},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, twoZones, asksFor(gtpv2.Reporting{Location: gtpv2.Some(c.action)}))
			ue := l.IdleUE()
			expect := func(reported bool) {
				t.Helper()
				var want lte.Location
				if reported {
					want = placeOf(ue)
				}
				kit.Same(t, "the ULI", rewake(l, ue).Location, want)
				kit.Same(t, "the ULI once more", rewake(l, ue).Location, lte.Location{})
				ue.GoIdle()
			}
			expect(false)
			ue.MoveTo(l.AddENB())
			expect(c.newCell)
			ue.MoveTo(l.AddENB(lab.InTAC(8)))
			expect(c.newArea)
		})
	}
}

func TestPGWMayAskWhereverItSpeaks(t *testing.T) {
	for name, speak := range map[string]func(*lab.Lab, *lab.UE){
		"Modify Bearer Response": func(l *lab.Lab, ue *lab.UE) { rewake(l, ue) },
		"Create Bearer Request":  func(l *lab.Lab, ue *lab.UE) { l.SGW.CreateBearer(ue, 5, lastingQoS) },
		"Update Bearer Request": func(l *lab.Lab, ue *lab.UE) {
			l.SGW.UpdateBearer(ue, 5, gateway.Change{AMBR: lte.Rates{Up: lte.Mbps, Down: lte.Mbps}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE()
			l.SGW.AskFor(everyCell)
			speak(l, ue)
			ue.HandOverX2(l.AddENB())
			kit.Same(t, "the ULI", lab.Last[gtpv2.ModifyBearerRequest](l).Location, placeOf(ue))

			l.SGW.AskFor(gtpv2.Reporting{Location: gtpv2.Some(gtpv2.StopReporting)})
			speak(l, ue)
			ue.HandOverX2(l.ENB)
			kit.Same(t, "the ULI after the stop", lab.Last[gtpv2.ModifyBearerRequest](l).Location, lte.Location{})
		})
	}
}

func TestMoveWithoutAUserPlaneGetsAChangeNotification(t *testing.T) {
	l := lab.New(t, asksFor(everyCell))
	ue := idleBusyPhone(l)
	ue.TAU(sim.Periodic)
	l.ExpectNo(changeNotification)

	l.SGW.AskFor(gtpv2.Reporting{Location: gtpv2.Some(gtpv2.StopReporting)})
	ue.MoveTo(l.AddENB(lab.InTAC(8)))
	ue.TAU()
	l.ExpectCount(changeNotification, 2)
	kit.Same(t, "the last", *lab.Last[gtpv2.ChangeNotificationRequest](l),
		gtpv2.ChangeNotificationRequest{IMSI: ue.IMSI, RAT: lte.EUTRAN, Location: placeOf(ue), LinkedEBI: 6})
	l.ExpectNo(modifyRequest)
	ue.ExpectIdle()

	l.Forget() // its answer said to stop
	ue.MoveTo(l.ENB)
	ue.TAU()
	l.ExpectNo(changeNotification)
}

func TestCellOfAnUplinkMessageIsReported(t *testing.T) {
	l := lab.New(t, asksFor(everyCell))
	ue := l.ConnectedUE(lab.ControlPlane())
	ue.Ping()
	l.ExpectNo(changeNotification)
	next := placeOf(ue)
	next.ECGI.Cell++
	lab.Alter(l, func(m *s1ap.UplinkNASTransport) { m.Location = next })
	ue.Ping()
	kit.Same(t, "at the gateway", l.SGW.SessionOf(ue).PDNs[0].Heard.Location, next)
}

func TestCSGIsReportedIfAskedForAndChanged(t *testing.T) {
	const own, other = 1, 2
	member := lab.Subscribed(func(s *subscription.Subscription) { s.CSGs = []subscription.CSG{{ID: own}} })
	for name, c := range map[string]struct {
		cell func(*sim.Cell)
		kind gtpv2.CSGReporting
		want gtpv2.UserCSG
	}{
		"closed":              {lab.Closed(own), gtpv2.ReportClosedCells, gtpv2.UserCSG{ID: own}},
		"subscribed hybrid":   {lab.Hybrid(own), gtpv2.ReportSubscribedHybridCells, gtpv2.UserCSG{ID: own, Hybrid: true, Member: true}},
		"unsubscribed hybrid": {lab.Hybrid(other), gtpv2.ReportUnsubscribedHybridCells, gtpv2.UserCSG{ID: other, Hybrid: true}},
	} {
		visit := func(t *testing.T, kinds gtpv2.CSGReporting) (reports [4]gtpv2.UserCSG) {
			t.Helper()
			l := lab.New(t, asksFor(gtpv2.Reporting{CSG: gtpv2.Some(kinds)}))
			ue, home := l.IdleUE(member), l.AddENB(c.cell)
			for i, enb := range []*lab.ENB{home, home, l.ENB, l.ENB} {
				ue.MoveTo(enb)
				reports[i] = rewake(l, ue).CSG
				ue.GoIdle()
			}
			return reports
		}
		t.Run(name, func(t *testing.T) {
			c.want.PLMN = lte.MustPLMN("001", "01")
			left := c.want
			left.Left = true
			kit.Same(t, "the reports", visit(t, c.kind), [4]gtpv2.UserCSG{c.want, {}, left, {}})
		})
		t.Run(name+", not asked for", func(t *testing.T) {
			kit.Same(t, "the reports", visit(t, 7&^c.kind), [4]gtpv2.UserCSG{})
		})
	}
}

func TestSessionBeginsWithTheUEsWhereabouts(t *testing.T) {
	l := lab.New(t, twoZones, lab.FirstCell(lab.Hybrid(2), lab.InTAC(9)))
	ue := l.NewUE(lab.Subscribed(func(s *subscription.Subscription) { s.CSGs = []subscription.CSG{{ID: 2}} }))
	ue.Attach()
	kit.Same(t, "the flags", lab.Last[gtpv2.CreateSessionRequest](l).Indication, gtpv2.CRSI|gtpv2.CCRSI)
	kit.Same(t, "at the gateway", l.SGW.SessionOf(ue).PDNs[0].Heard, gateway.Heard{
		RAT: lte.EUTRAN, Location: placeOf(ue), Network: ue.TAI().PLMN,
		CSG: gtpv2.UserCSG{PLMN: ue.TAI().PLMN, ID: 2, Hybrid: true, Member: true}, TimeZone: gtpv2.TimeZone{Minutes: 630, DaylightSaving: 1},
	})
	told := lab.Last[nas.EMMInformation](l)
	kit.Same(t, "the UE's zone", *told.Zone, nas.ZoneOf(l.Now().In(time.FixedZone("", 630*60))))
	kit.Same(t, "its daylight saving", *told.DaylightSaving, 1)
}

func TestTimeZoneIsReportedIfChanged(t *testing.T) {
	var none gtpv2.Optional[gtpv2.TimeZone]
	l := lab.New(t, twoZones)
	ue := l.IdleUE()
	ue.MoveTo(l.AddENB(lab.InTAC(8)))
	kit.Same(t, "in the same zone", rewake(l, ue).TimeZone, none)
	ue.GoIdle()
	ue.MoveTo(l.AddENB(lab.InTAC(9)))
	kit.Same(t, "in another", rewake(l, ue).TimeZone, gtpv2.Some(gtpv2.TimeZone{Minutes: 630, DaylightSaving: 1}))
	kit.Same(t, "once more", rewake(l, ue).TimeZone, none)
	ue.GoIdle()
	ue.MoveTo(l.ENB)
	kit.Same(t, "back in UTC", rewake(l, ue).TimeZone, gtpv2.Some(gtpv2.TimeZone{}))
}

func TestServingNetworkIsReportedIfChanged(t *testing.T) {
	guest := lte.MustPLMN("310", "123")
	l := lab.New(t, announcesAccess, lab.Config(`mme: {extra_plmns: [{mcc: "310", mnc: "123"}]}`))
	ue := l.IdleUE()
	ue.MoveTo(l.AddENB(func(c *sim.Cell) { c.PLMNs = []lte.PLMN{guest} }))
	ue.PLMN = guest
	ue.TAU()
	l.ExpectNo(modifyRequest, changeNotification)
	kit.Same(t, "the network", rewake(l, ue).ServingNetwork, guest)
	ue.GoIdle()
	l.Forget()
	ue.ServiceRequest()
	l.Expect(accessRequest)
}

func TestNewsStaysNewsUntilTheSGWAcceptsIt(t *testing.T) {
	l := lab.New(t, twoZones, asksFor(gtpv2.Reporting{Location: everyCell.Location, CSG: gtpv2.Some(gtpv2.ReportUnsubscribedHybridCells)}), tolerantAPN)
	ue := l.IdleUE(lab.PSM(0, 0))
	l.SGW.CreateBearer(ue, 5, lastingQoS)
	ue.MoveTo(l.AddENB(lab.InTAC(9), lab.Hybrid(2)))
	told := func(m *gtpv2.ModifyBearerRequest) [4]bool {
		return [4]bool{m.Location == placeOf(ue), m.CSG.ID == 2, m.TimeZone.Present, m.Indication.Has(gtpv2.UASI)}
	}
	failWake(l, ue)
	kit.Same(t, "after a refusal", told(rewake(l, ue)), [4]bool{true, true, true, true})
	kit.Same(t, "after an acceptance", told(rewake(l, ue)), [4]bool{})
}
