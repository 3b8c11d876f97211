package scenario

import (
	"net/netip"
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Restricted local operator services (TS 23.401 4.3.12a, 5.3.4.1 step 3).

var (
	rlosService = lab.Config("rlos: {apn: rlos, pgw: 192.0.2.25}")
	wrongKey    = lab.Profile(func(p *sim.Profile) { p.USIM.K[3]++ })
)

func TestRLOSIsOffByDefault(t *testing.T) {
	for reason, c := range map[string]struct {
		ue    lab.UEOption
		cause nas.EMMCause
	}{
		"no_rlos":           {lab.RLOS(), nas.ServiceOptionNotAuthorised},
		"imei_not_accepted": {lab.WithoutSIM(), nas.IMEINotAccepted},
	} {
		t.Run(reason, func(t *testing.T) {
			l := lab.New(t, emergencyService, emergencyForAll)
			ue := l.NewUE(lab.RLOS(), c.ue)
			ue.Attach()
			ue.ExpectReject(c.cause)
			expectEnded(l, "attach", reason)
			l.ExpectAtRest(0)
		})
	}
}

func TestRLOSIsServedWhateverTheAuthentication(t *testing.T) {
	for name, c := range map[string]struct {
		config     string
		ue         lab.UEOption
		challenges int
		integrity  nas.EIA
	}{
		"a good SIM":     {"", lab.RLOS(), 1, nas.EIA2},
		"a wrong key":    {"", wrongKey, 1, nas.EIA0},
		"an unknown SIM": {"", lab.Unknown(), 0, nas.EIA0},
		"no SIM":         {"", lab.WithoutSIM(), 0, nas.EIA0},
		"none attempted": {"rlos: {authenticate: false}", lab.RLOS(), 0, nas.EIA0},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, rlosService, alwaysReauthenticate, lab.Config(c.config))
			ue := l.NewUE(lab.RLOS(), c.ue)
			ue.Attach()
			kit.Same(t, "integrity", ue.Security.Algorithms.Integrity, c.integrity)
			pgw := netip.MustParseAddr("192.0.2.25")
			kit.Same(t, "the PGW", lab.Last[gtpv2.CreateSessionRequest](l).PGW.Tunnel(pgw).Addr, pgw)
			radio, _ := ue.RadioBearer(5)
			kit.Same(t, "the QoS", radio.QoS, lte.QoS{QCI: 9, ARP: lte.ARP{Priority: 15, Preemptable: true}})
			kit.Same(t, "the UE-AMBR", ue.UEAMBR, l.Settings.RLOS.AMBR)

			ue.GoIdle()
			ue.Ping()
			l.ExpectMetric(1, serviceRequests, "result=accepted")
			l.ExpectCount(challenge, c.challenges) // none at the wake
			l.ExpectNo("Update Location Request", "Notify Request")
			ue.Detach()
			l.ExpectAtRest(0)
		})
	}
}

func TestRLOSIsConfinedToItsAPN(t *testing.T) {
	l := lab.New(t, rlosService, emergencyService)
	ue := l.ConnectedUE(lab.RLOS(), lab.Profile(func(p *sim.Profile) { p.PDN.APN = "internet" }))
	kit.Same(t, "the APN", ue.Bearer(5).APN, "rlos")
	for _, pdn := range []sim.PDN{{}, imsPDN, {APN: "rlos", Type: lte.IPv6}, emergencyPDN} {
		ue.ConnectPDN(pdn)
		ue.ExpectESMReject(nas.ESMRequestRejected)
	}
	l.ExpectMetric(4, "mme_procedures_total", "procedure=pdn_connect", "reason=rlos_only")

	ue.GoIdle()
	l.SGW.DownlinkData(ue) // it has no terminating services
	kit.Same(t, "the SGW's answer", lab.Last[gtpv2.DownlinkDataAcknowledge](l).Cause, gtpv2.UnableToPage)
	l.ExpectNo("Paging")

	ue.AttachType = nas.EPSAttach
	ue.Attach()
	kit.Same(t, "the APN after an ordinary attach", ue.Bearer(5).APN, "internet")
}

func TestOrdinaryUECannotAskForRLOS(t *testing.T) {
	l := lab.New(t, rlosService)
	ue := l.ConnectedUE()
	lab.Alter(l, func(m *nas.PDNConnectivityRequest) { m.Type = nas.RLOSRequest })
	ue.ConnectPDN(sim.PDN{})
	ue.ExpectESMReject(nas.ESMServiceOptionNotSupported)
	expectEnded(l, "pdn_connect", "no_rlos")
}

// The request that SECURITY MODE COMPLETE replays replaces the first.
func TestRLOSIsNoWayToAnotherAttach(t *testing.T) {
	for _, other := range []nas.AttachType{nas.EPSAttach, nas.EmergencyAttach} {
		t.Run(other.String(), func(t *testing.T) {
			l := lab.New(t, rlosService, emergencyService)
			ue := l.NewUE(lab.RLOS(), lab.WithoutSIM())
			var request nas.AttachRequest
			lab.Alter(l, func(m *nas.SecurityModeComplete) {
				request.Type = other
				m.ReplayedMessage, _ = nas.Append(nil, &request)
			})
			ue.Attach(func(m *nas.AttachRequest) { request = *m })
			ue.ExpectReject(nas.IMEINotAccepted)
			l.ExpectAtRest(0)
		})
	}
}

func TestUnauthenticatedRLOSLeavesTheRealSubscriberAlone(t *testing.T) {
	l := lab.New(t, rlosService)
	owner := l.ConnectedUE()
	l.ConnectedUE(lab.RLOS(), wrongKey, lab.Profile(func(p *sim.Profile) { p.IMSI = owner.IMSI }))
	owner.ExpectBearers(5)
	owner.Ping()
}

func TestRLOSNeedsNoLeaveFromTheHSS(t *testing.T) {
	l := lab.New(t, rlosService)
	l.HSS.LocationError = subscription.ErrRoamingNotAllowed
	ue := l.IdleUE(lab.RLOS(), hourlyGap)
	ue.Ping()
	l.Advance(ue.T3412)
	ue.GoIdle()
	l.Advance(ue.T3412) // it is let go as soon as it misses an update
	l.ExpectAtRest(0)
}
