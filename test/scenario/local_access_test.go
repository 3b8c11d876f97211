package scenario

import (
	"net/netip"
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Local IP access (TS 23.401 4.3.16, and 5.3.4.1 steps 2 and 4).

var (
	homeLGW, neighboursLGW = netip.MustParseAddr("192.0.2.31"), netip.MustParseAddr("192.0.2.32")

	homeCell = lab.FirstCell(lab.Hybrid(club), lab.WithLGW(homeLGW))
	localPDN = sim.PDN{APN: "local"}
	// attachesLocally leaves a UE with no other connection than the local one.
	attachesLocally = lab.Profile(func(p *sim.Profile) { p.PDN = localPDN })

	cellsAwayFromHome = map[string][]func(*sim.Cell){
		"no L-GW":      nil,
		"another L-GW": {lab.Hybrid(club), lab.WithLGW(neighboursLGW), lab.WithSIPTOLGW(neighboursLGW)},
	}
)

// withLocalAPN subscribes to the APN "local" beside the default one.
func withLocalAPN(change func(*subscription.APN), lipaAPNs ...lte.APN) lab.UEOption {
	return lab.Subscribed(func(s *subscription.Subscription) {
		local := s.APNs[0]
		local.ID, local.Name = 9, localPDN.APN
		change(&local)
		s.APNs, s.CSGs = append(s.APNs, local), []subscription.CSG{{ID: club, LIPAAPNs: lipaAPNs}}
	})
}

func withLIPA(permission subscription.LIPAPermission, apns ...lte.APN) lab.UEOption {
	return withLocalAPN(func(apn *subscription.APN) { apn.LIPA = permission }, apns...)
}

var lipaUser = withLIPA(subscription.LIPAConditional, localPDN.APN)

// markPGW gives each new bearer a TEID on S5-U that no other tunnel has.
func markPGW(l *lab.Lab) {
	lab.Alter(l, func(m *gtpv2.CreateSessionResponse) { m.Bearers[0].PGW.TEID = s5TEID(m.Bearers[0].EBI).Value }).Times(2)
	lab.Alter(l, func(m *gtpv2.CreateBearerRequest) { m.Bearers[0].PGW.TEID = s5TEID(7).Value }).Optional()
}

func s5TEID(ebi lte.EBI) s1ap.Optional[lte.TEID] { return s1ap.Some(0x55550000 + lte.TEID(ebi)) }

// correlations is a bearer's Correlation ID and SIPTO Correlation ID.
type correlations struct{ lipa, sipto s1ap.Optional[lte.TEID] }

func correlationsOf(bearers []s1ap.BearerSetup) (all []correlations) {
	for _, b := range bearers {
		all = append(all, correlations{b.Correlation, b.SIPTOCorrelation})
	}
	return all
}

func requestedPGW(l *lab.Lab) netip.Addr {
	return lab.Last[gtpv2.CreateSessionRequest](l).PGW.Tunnel(homeLGW).Addr
}

func TestLIPAIsSetUpAtItsGateway(t *testing.T) {
	l := lab.New(t, homeCell)
	markPGW(l)
	ue := l.ConnectedUE(lipaUser)
	ue.ConnectPDN(localPDN)
	kit.Same(t, "the PGW", requestedPGW(l), homeLGW)
	kit.Same(t, "the connectivity type", lab.Last[nas.ActivateDefaultBearerRequest](l).LIPA, true)
	kit.Same(t, "the default bearer", correlationsOf(lab.Last[s1ap.ERABSetupRequest](l).Bearers), []correlations{{lipa: s5TEID(6)}})
	l.SGW.CreateBearer(ue, 6, lte.QoS{QCI: 8, ARP: lte.ARP{Priority: 9}})
	kit.Same(t, "a dedicated one", correlationsOf(lab.Last[s1ap.ERABSetupRequest](l).Bearers), []correlations{{lipa: s5TEID(7)}})

	ue.GoIdle()
	ue.ServiceRequest()
	kit.Same(t, "the wake", correlationsOf(lab.Last[s1ap.InitialContextSetupRequest](l).Bearers),
		[]correlations{{}, {lipa: s5TEID(6)}, {lipa: s5TEID(7)}})
	ue.ExpectBearers(5, 6, 7)
}

func TestLIPAInAnAttach(t *testing.T) {
	l := lab.New(t, homeCell)
	markPGW(l)
	l.NewUE(lipaUser, attachesLocally).Attach()
	kit.Same(t, "the bearer", correlationsOf(lab.Last[s1ap.InitialContextSetupRequest](l).Bearers), []correlations{{lipa: s5TEID(5)}})
}

func TestLIPANeedsAllItsConditions(t *testing.T) {
	for name, c := range map[string]struct {
		cell []func(*sim.Cell)
		apn  lte.APN
	}{
		"no L-GW":                   {[]func(*sim.Cell){lab.Hybrid(club)}, "local"},
		"no CSG":                    {[]func(*sim.Cell){lab.WithLGW(homeLGW)}, "local"},
		"another CSG":               {[]func(*sim.Cell){lab.Hybrid(club + 1), lab.WithLGW(homeLGW)}, "local"},
		"the CSG names another APN": {[]func(*sim.Cell){lab.Hybrid(club), lab.WithLGW(homeLGW)}, "other"},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.FirstCell(c.cell...))
			conditional := l.ConnectedUE(withLIPA(subscription.LIPAConditional, c.apn))
			conditional.ConnectPDN(localPDN)
			kit.Same(t, "the bearer", correlationsOf(lab.Last[s1ap.ERABSetupRequest](l).Bearers), []correlations{{}})
			kit.Same(t, "the breakout", conditional.Context().PDNs[1].Local, nil)

			only := l.ConnectedUE(withLIPA(subscription.LIPAOnly, c.apn))
			only.ConnectPDN(localPDN)
			only.ExpectESMReject(nas.ESMServiceOptionNotSubscribed)
			l.ExpectMetric(1, "mme_procedures_total", "reason=lipa_only")
		})
	}
	t.Run("prohibited", func(t *testing.T) {
		ue := lab.New(t, homeCell).ConnectedUE(withLIPA(subscription.LIPAProhibited, "local"), attachesLocally)
		kit.Same(t, "the breakout", ue.Context().PDNs[0].Local, nil)
	})
}

func TestLIPAIsLeftOutElsewhere(t *testing.T) {
	for name, cell := range cellsAwayFromHome {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, homeCell)
			ue := l.ConnectedUE(lipaUser)
			ue.ConnectPDN(localPDN)
			campOn(l, ue, l.AddENB(cell...))
			ue.ServiceRequest()
			kit.Same(t, "the E-RABs", ebisOf(lab.Last[s1ap.InitialContextSetupRequest](l).Bearers), []lte.EBI{5})
			kit.Same(t, "the session deleted", lab.Last[gtpv2.DeleteSessionRequest](l).LinkedEBI, 6)
			l.ExpectNo("DEACTIVATE EPS BEARER CONTEXT REQUEST")
			l.ExpectMetric(1, "mme_service_requests_total", "result=accepted")
			ue.ExpectBearers(5)
		})
	}
}

func TestTheLastLIPAConnectionDetachesElsewhere(t *testing.T) {
	for name, c := range map[string]struct {
		request func(*lab.UE)
		cause   nas.EMMCause
		metric  string
	}{
		"service request": {func(ue *lab.UE) { ue.ServiceRequest() }, nas.ImplicitlyDetached, "mme_service_requests_total"},
		"CS fallback":     {callsOverCS, nas.NoBearerContextActivated, "mme_service_requests_total"},
		"update":          {func(ue *lab.UE) { ue.TAU() }, nas.ImplicitlyDetached, "mme_procedures_total"},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, homeCell)
			ue := l.IdleUE(lipaUser, attachesLocally)
			campOn(l, ue, l.AddENB())
			c.request(ue)
			ue.ExpectReject(c.cause)
			l.ExpectNo("Initial Context Setup Request", "DETACH REQUEST")
			l.ExpectMetric(1, "mme_procedures_total", "procedure=network_detach", "reason=lipa_left")
			kit.Same(t, "a rejection is counted", l.Metric(c.metric, "result=rejected", "reason=lipa_left") > 0, true)
			ue.ExpectDetached()
			l.ExpectAtRest(0)
		})
	}
}

func callsOverCS(ue *lab.UE) { ue.ExtendedServiceRequest(nas.OriginatingCSFB) }

func TestLIPAIsNotHandedOver(t *testing.T) {
	l := lab.New(t, homeCell)
	ue, target := l.ConnectedUE(lipaUser), l.AddENB()
	ue.ConnectPDN(localPDN)
	ue.HandOverS1(target)
	kit.Same(t, "the cause", ue.HandoverFailure, s1ap.CauseHandoverTargetNotAllowed)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=handover", "reason=lipa_handover")
	ue.ExpectBearers(5, 6)

	l.SGW.DeleteBearer(ue, 6, 0) // as the source has its L-GW do
	ue.HandOverS1(target)
	l.ExpectMetric(1, "mme_procedures_total", "procedure=handover", "result=accepted")
}

func TestPathSwitchWithLIPA(t *testing.T) {
	start := func(t *testing.T) (*lab.Lab, *lab.UE, *lab.ENB) {
		t.Helper()
		l := lab.New(t, homeCell, emergencyService)
		ue := l.ConnectedUE(lipaUser)
		ue.ConnectPDN(localPDN)
		l.Forget()
		return l, ue, l.AddENB()
	}
	t.Run("carried along", func(t *testing.T) {
		l, ue, target := start(t)
		ue.HandOverX2(target)
		l.Expect("Path Switch Request Failure", "DETACH REQUEST")
		l.ExpectMetric(1, "mme_procedures_total", "procedure=path_switch", "reason=lipa_handover")
		ue.ExpectDetached()
		l.ExpectAtRest(0)
	})
	t.Run("left behind", func(t *testing.T) {
		_, ue, target := start(t)
		target.RefuseBearers = 1 << 6
		ue.HandOverX2(target)
		ue.ExpectBearers(5)
	})
	t.Run("in an emergency call", func(t *testing.T) {
		_, ue, target := start(t)
		ue.ConnectPDN(emergencyPDN)
		ue.HandOverX2(target)
		ue.ExpectBearers(5, 7)
	})
}
