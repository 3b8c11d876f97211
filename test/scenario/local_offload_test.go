package scenario

import (
	"net/netip"
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// SIPTO at the local network (TS 23.401 4.3.15a, and 5.3.4.1 steps 4 and 12).

var (
	siptoUser     = withLocalAPN(func(apn *subscription.APN) { apn.LocalSIPTO = true })
	campusPGW     = netip.MustParseAddr("192.0.2.41")
	campusNetwork = lab.Config("s11: {local_networks: [{lhn: " + lab.HomeNetwork("campus") + ", pgw: 192.0.2.41}]}")
)

type cellOption = func(*sim.Cell)

// deployments has a cell of each kind, its gateway, and a cell with another.
var deployments = map[string]struct {
	home, away cellOption
	pgw        netip.Addr
}{
	"collocated":  {lab.WithSIPTOLGW(homeLGW), lab.WithSIPTOLGW(neighboursLGW), homeLGW},
	"stand-alone": {lab.InHomeNetwork("Campus"), lab.InHomeNetwork("town"), campusPGW},
}

// eachDeparture runs a test for every way of leaving an offload's gateway.
func eachDeparture(t *testing.T, test func(t *testing.T, l *lab.Lab, away *lab.ENB)) {
	t.Helper()
	for name, d := range deployments {
		for where, away := range map[string][]cellOption{"another gateway": {d.away}, "none": nil} {
			t.Run(name+"/"+where, func(t *testing.T) {
				l := lab.New(t, campusNetwork, lab.FirstCell(d.home))
				test(t, l, l.AddENB(away...))
			})
		}
	}
}

func TestSIPTOStaysWithItsGateway(t *testing.T) {
	for name, d := range deployments {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, campusNetwork, lab.FirstCell(d.home))
			markPGW(l)
			var want correlations
			if name == "collocated" {
				want.sipto = s5TEID(6)
			}
			ue := l.ConnectedUE(siptoUser)
			ue.ConnectPDN(localPDN)
			kit.Same(t, "the PGW", requestedPGW(l), d.pgw)
			kit.Same(t, "the new bearer", correlationsOf(lab.Last[s1ap.ERABSetupRequest](l).Bearers), []correlations{want})

			campOn(l, ue, l.AddENB(d.home))
			ue.ServiceRequest()
			kit.Same(t, "the wake", correlationsOf(lab.Last[s1ap.InitialContextSetupRequest](l).Bearers), []correlations{{}, want})
			ue.ExpectBearers(5, 6)
		})
	}
}

func TestSIPTONeedsPermissionAndAGateway(t *testing.T) {
	l := lab.New(t, campusNetwork)
	for name, options := range map[string][]lab.UEOption{
		"not subscribed":     {withLocalAPN(func(*subscription.APN) {}), lab.At(l.AddENB(lab.WithSIPTOLGW(homeLGW), lab.InHomeNetwork("campus")))},
		"an ordinary cell":   {siptoUser},
		"an unknown network": {siptoUser, lab.At(l.AddENB(lab.InHomeNetwork("town")))},
	} {
		kit.Same(t, name, l.ConnectedUE(append(options, attachesLocally)...).Context().PDNs[0].Local, nil)
	}
}

func expectReactivationRequested(t *testing.T, l *lab.Lab, ue *lab.UE) {
	t.Helper()
	request := lab.Last[nas.DeactivateBearerRequest](l)
	kit.Same(t, "the bearer", request.EBI, 6)
	kit.Same(t, "the cause", request.Cause, nas.ESMReactivationRequested)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=pdn_disconnect", "result=accepted")
	ue.ExpectBearers(5)
}

func expectReattachRequired(t *testing.T, l *lab.Lab, ue *lab.UE) {
	t.Helper()
	kit.Same(t, "the detach", lab.Last[nas.NetworkDetachRequest](l).Type, nas.ReattachRequired)
	l.ExpectNo("SERVICE REJECT", "TRACKING AREA UPDATE REJECT")
	l.ExpectMetric(1, "mme_procedures_total", "procedure=network_detach", "reason=sipto_left")
	ue.ExpectDetached()
}

func TestSIPTOIsReactivatedElsewhere(t *testing.T) {
	eachDeparture(t, func(t *testing.T, l *lab.Lab, away *lab.ENB) {
		t.Helper()
		ue := l.ConnectedUE(siptoUser)
		ue.ConnectPDN(localPDN)
		campOn(l, ue, away)
		ue.ServiceRequest()
		setup := lab.Last[s1ap.InitialContextSetupRequest](l).Bearers
		kit.Same(t, "the E-RABs", ebisOf(setup), []lte.EBI{5, 6})
		kit.Same(t, "their correlation", correlationsOf(setup), []correlations{{}, {}})
		l.ExpectMetric(1, "mme_service_requests_total", "result=accepted")
		expectReactivationRequested(t, l, ue)
		ue.ConnectPDN(localPDN)
		ue.ExpectBearers(5, 6)
	})
}

func TestTheLastSIPTOConnectionDetachesElsewhere(t *testing.T) {
	eachDeparture(t, func(t *testing.T, l *lab.Lab, away *lab.ENB) {
		t.Helper()
		ue := l.IdleUE(siptoUser, attachesLocally)
		campOn(l, ue, away)
		ue.ServiceRequest()
		l.ExpectNo("Initial Context Setup Request")
		l.ExpectMetric(1, "mme_service_requests_total", "result=rejected", "reason=sipto_left")
		expectReattachRequired(t, l, ue)
		l.ExpectAtRest(0)
		ue.Attach()
		ue.Ping()
	})
}

func TestTheLastSIPTOConnectionRejectsACSFallback(t *testing.T) {
	eachDeparture(t, func(_ *testing.T, l *lab.Lab, away *lab.ENB) {
		ue := l.IdleUE(siptoUser, attachesLocally)
		campOn(l, ue, away)
		callsOverCS(ue)
		ue.ExpectReject(nas.NoBearerContextActivated)
		ue.ExpectDetached()
	})
}

func TestSIPTOAfterOtherMoves(t *testing.T) {
	moves := map[string]func(*lab.UE, *lab.ENB){"S1": handovers["S1"], "X2": handovers["X2"], "update": func(ue *lab.UE, away *lab.ENB) {
		ue.GoIdle()
		ue.MoveTo(away)
		ue.TAU()
	}}
	for name, move := range moves {
		t.Run(name, func(t *testing.T) {
			eachDeparture(t, func(t *testing.T, l *lab.Lab, away *lab.ENB) {
				t.Helper()
				ue := l.ConnectedUE(siptoUser)
				ue.ConnectPDN(localPDN)
				move(ue, away)
				expectReactivationRequested(t, l, ue)

				alone := l.ConnectedUE(siptoUser, attachesLocally)
				move(alone, away)
				expectReattachRequired(t, l, alone)
			})
		})
	}
}

func TestSIPTOSurvivesAHandoverWithinItsNetwork(t *testing.T) {
	for name, handOver := range handovers {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, campusNetwork, lab.FirstCell(lab.InHomeNetwork("campus")))
			ue := l.ConnectedUE(siptoUser, attachesLocally)
			handOver(ue, l.AddENB(lab.InHomeNetwork("campus")))
			ue.ExpectConnected()
			ue.Ping()
		})
	}
}
