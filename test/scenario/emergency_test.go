package scenario

import (
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Emergency bearer services (TS 23.401 4.3.12).

var (
	emergencyService = lab.Config("emergency: {apn: sos, arp: 2, pgw: 192.0.2.24}")
	emergencyForAll  = lab.Config("emergency: {unauthenticated: true}")
	emergencyPDN     = sim.PDN{Emergency: true}
	emergencyAttach  = lab.Profile(func(p *sim.Profile) { p.AttachType = nas.EmergencyAttach })
)

func expectEmergencyBearer(t *testing.T, l *lab.Lab, ue *lab.UE, ebi lte.EBI) {
	t.Helper()
	request := lab.Last[gtpv2.CreateSessionRequest](l)
	kit.Same(t, "the PGW", request.PGW.Tunnel(l.Settings.Emergency.PGW).Addr, l.Settings.Emergency.PGW)
	kit.Same(t, "the APN", ue.Bearer(ebi).APN, "sos")
	radio, _ := ue.RadioBearer(ebi)
	kit.Same(t, "the QoS", radio.QoS, lte.QoS{QCI: 5, ARP: lte.ARP{Priority: 2, MayPreempt: true}})
	ue.PingOn(ebi)
}

func TestEmergencyPDN(t *testing.T) {
	l := lab.New(t, emergencyService)
	ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
	kit.Same(t, "the offer of emergency bearers", ue.Grant.Features.Has(nas.FeatureEmergencyBearers), true)
	ue.ConnectPDN(emergencyPDN)
	expectEmergencyBearer(t, l, ue, 6)
	l.ExpectNo("Notify Request")
	ue.ConnectPDN(emergencyPDN)
	ue.ExpectESMReject(nas.ESMMultiplePDNsForAPNNotAllowed)
	ue.DisconnectPDN(6)
	ue.ExpectBearers(5)
}

func TestEmergencyPDNBesideAnOrdinaryOneOfTheSameName(t *testing.T) {
	l := lab.New(t, emergencyService)
	ue := l.ConnectedUE()
	ue.ConnectPDN(sim.PDN{APN: "sos"})
	ue.ConnectPDN(emergencyPDN)
	expectEmergencyBearer(t, l, ue, 7)
}

func TestEmergencyAttach(t *testing.T) {
	for name, refusal := range map[string]error{"subscribed": nil, "not allowed to roam": subscription.ErrRoamingNotAllowed} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, emergencyService)
			l.HSS.LocationError = refusal
			ue := l.NewUE(emergencyAttach)
			ue.Attach()
			l.Expect("AUTHENTICATION RESPONSE", "ATTACH COMPLETE")
			expectEmergencyBearer(t, l, ue, 5)
			kit.Same(t, "the UE-AMBR", ue.UEAMBR, l.Settings.Emergency.AMBR)
			ue.ConnectPDN(imsPDN)
			ue.ExpectESMReject(nas.ESMRequestRejected)
			ue.GoIdle()
			l.SGW.CreateBearer(ue, 5, voiceQoS) // the emergency centre calls back
			ue.ExpectBearers(5, 6)
		})
	}
}

func TestEmergencyAttachWithoutAuthentication(t *testing.T) {
	for name, c := range map[string]struct {
		ue      lab.UEOption
		hssDown bool
		refusal nas.EMMCause // zero for AUTHENTICATION REJECT
	}{
		"no SIM":       {ue: lab.Profile(func(p *sim.Profile) { p.IMSI = 0 }), refusal: nas.IMEINotAccepted},
		"unknown IMSI": {ue: lab.Unknown(), refusal: nas.EPSAndNonEPSServicesNotAllowed},
		"wrong key":    {ue: lab.Profile(func(p *sim.Profile) { p.USIM.K[3]++ })},
		"no HSS":       {ue: emergencyAttach, hssDown: true, refusal: nas.NetworkFailure},
	} {
		attach := func(l *lab.Lab) *lab.UE {
			ue := l.NewUE(emergencyAttach, c.ue)
			if c.hssDown {
				l.Drop("Authentication Information Request")
			}
			ue.Attach()
			l.Advance(2 * l.Settings.S6a.Timeout)
			return ue
		}
		t.Run(name+", refused", func(t *testing.T) {
			l := lab.New(t, emergencyService)
			attach(l).ExpectReject(c.refusal)
			l.ExpectAtRest(0)
		})
		t.Run(name+", admitted", func(t *testing.T) {
			l := lab.New(t, emergencyService, emergencyForAll)
			ue := attach(l)
			kit.Same(t, "the algorithms", ue.Security.Algorithms, nas.Algorithms{Integrity: nas.EIA0, Ciphering: nas.EEA0})
			l.ExpectNo("Update Location Request")
			expectEmergencyBearer(t, l, ue, 5)
			ue.GoIdle()
			l.SGW.DownlinkData(ue)
			ue.ExpectData(1)
			ue.Detach()
			l.ExpectAtRest(0)
			kit.Same(t, "the M-TMSIs left", l.MME.Census().MTMSIs, 0)
		})
	}
}

func TestUnauthenticatedEmergencyLeavesTheRealSubscriberAlone(t *testing.T) {
	l := lab.New(t, emergencyService, emergencyForAll)
	owner := l.ConnectedUE()
	clone := l.NewUE(emergencyAttach, lab.Profile(func(p *sim.Profile) { p.IMSI = owner.IMSI; p.USIM.K[3]++ }))
	clone.Attach()
	expectEmergencyBearer(t, l, clone, 5)
	owner.ExpectBearers(5)
	owner.Ping()
}

func TestNoEmergencyService(t *testing.T) {
	for name, options := range map[string][]lab.Option{"not configured": nil, "NB-IoT": {emergencyService, lab.FirstCell(lab.NBIoT)}} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, options...)
			ue := l.NewUE(emergencyAttach)
			ue.Attach()
			ue.ExpectESMReject(nas.ESMServiceOptionNotSupported)
			l.ExpectAtRest(0)
			expectEnded(l, "attach", "no_emergency_service")
		})
	}
}

func TestEmergencyCallOutlivesTheSubscription(t *testing.T) {
	l := lab.New(t, emergencyService)
	ue := twoPDNs(l)
	ue.ConnectPDN(emergencyPDN)
	l.HSS.CancelLocation(ue, subscription.Cancellation{Type: subscription.SubscriptionWithdrawn})
	ue.ExpectBearers(7)
	ue.PingOn(7)
	ue.ConnectPDN(imsPDN)
	ue.ExpectESMReject(nas.ESMRequestRejected)
	l.SGW.DeleteBearer(ue, 7, 0)
	ue.ExpectDetached()
}
