package scenario

import (
	"net/netip"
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

// Further PDN connections, and their end (TS 23.401 5.10).

var (
	imsPDN     = sim.PDN{APN: "ims"}
	imsProfile = subscription.APN{ID: 2, Name: "ims", Type: lte.IPv4v6, QoS: lte.QoS{QCI: 5, ARP: lte.ARP{Priority: 6}}, AMBR: megabits(20, 40)}
)

func megabits(up, down lte.BitRate) lte.Rates {
	return lte.Rates{Up: up * lte.Mbps, Down: down * lte.Mbps}
}

// internetAndIMS is a subscription to two APNs, with no wildcard.
func internetAndIMS(s *subscription.Subscription) {
	s.AMBR, s.APNs[0].AMBR, s.APNs[1] = megabits(25, 100), megabits(10, 20), imsProfile
}

// twoPDNs returns a connected UE with bearer 5 to the internet and 6 to IMS.
func twoPDNs(l *lab.Lab) *lab.UE {
	ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
	ue.ConnectPDN(imsPDN)
	ue.ExpectBearers(5, 6)
	l.Forget()
	return ue
}

// expectEnded fails unless a procedure has ended once for a reason.
func expectEnded(l *lab.Lab, procedure, reason string) {
	l.ExpectMetric(1, "mme_procedures_total", "procedure="+procedure, "reason="+reason)
}

func TestFurtherPDN(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
	ue.ConnectPDN(imsPDN)
	l.ExpectFlow(
		"PDN CONNECTIVITY REQUEST", "Create Session Request", "Create Session Response",
		"E-RAB Setup Request", "E-RAB Setup Response", "ACTIVATE DEFAULT EPS BEARER CONTEXT ACCEPT",
		"Modify Bearer Request", "Notify Request", "Modify Bearer Response", "Notify Answer",
	)
	ue.ExpectBearers(5, 6)
	radio, _ := ue.RadioBearer(6)
	kit.Same(t, "the E-RAB's QoS", radio.QoS, imsProfile.QoS)
	kit.Same(t, "the APN-AMBR", ue.Bearer(6).AMBR, imsProfile.AMBR)
	kit.Same(t, "the UE-AMBR", ue.UEAMBR, megabits(25, 60)) // the sum, up to the subscribed one
	kit.Same(t, "the PGW that the HSS is told", lab.Last[subscription.Notification](l).Chosen,
		subscription.ChosenPGW{Profile: 2, APN: "ims", PGW: l.SGW.ControlAddr().Addr()})
	ue.PingOn(6)
	expectEnded(l, "pdn_connect", "ok")
}

func TestFurtherPDNFromIdle(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE()
	ue.ConnectPDN(imsPDN)
	l.Expect("SERVICE REQUEST", "Modify Bearer Response", "Create Session Request")
	kit.Same(t, "a wildcard's selection mode", lab.Last[gtpv2.CreateSessionRequest](l).SelectionMode.Value, gtpv2.UnverifiedUEAPN)
	ue.ExpectBearers(5, 6)
}

func TestPDNTypes(t *testing.T) {
	for name, c := range map[string]struct {
		asked, subscribed, given lte.PDNType
		config                   string
		cause                    nas.ESMCause
	}{
		"IPv4":                 {asked: lte.IPv4, subscribed: lte.IPv4v6, given: lte.IPv4},
		"IPv6":                 {asked: lte.IPv6, subscribed: lte.IPv4v6, given: lte.IPv6},
		"both":                 {asked: lte.IPv4v6, subscribed: lte.IPv4v6, given: lte.IPv4v6},
		"subscribed to IPv4":   {asked: lte.IPv4v6, subscribed: lte.IPv4, given: lte.IPv4, cause: nas.ESMIPv4OnlyAllowed},
		"subscribed to IPv6":   {asked: lte.IPv4v6, subscribed: lte.IPv6, given: lte.IPv6, cause: nas.ESMIPv6OnlyAllowed},
		"gateway without IPv6": {asked: lte.IPv4v6, subscribed: lte.IPv4v6, given: lte.IPv4, cause: nas.ESMIPv4OnlyAllowed, config: `gateway: {pool6: ""}`},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config(c.config))
			ue := l.NewUE(lab.Subscribed(func(s *subscription.Subscription) { s.APNs[0].Type = c.subscribed }))
			ue.PDN.Type = c.asked
			ue.Attach()
			kit.Same(t, "the type", ue.Bearer(5).Address.Type(), c.given)
			kit.Same(t, "the cause", lab.Last[nas.ActivateDefaultBearerRequest](l).Cause, c.cause)
			ue.Ping()
		})
	}
}

func TestSingleAddressBearers(t *testing.T) {
	l := lab.New(t)
	ue := l.NewUE()
	ue.PDN.Type = lte.IPv4v6
	lab.Alter(l, func(m *gtpv2.CreateSessionRequest) { m.Indication &^= gtpv2.DAF })
	ue.Attach()
	kit.Same(t, "the cause", lab.Last[nas.ActivateDefaultBearerRequest](l).Cause, nas.ESMSingleAddressBearersOnly)
	ue.ConnectPDN(sim.PDN{APN: "internet", Type: lte.IPv6})
	ue.ExpectBearers(5, 6)
	ue.PingOn(6)
}

func TestStaticAddresses(t *testing.T) {
	static := lte.PDNAddress{IPv4: netip.MustParseAddr("172.16.9.9"), IPv6: netip.MustParseAddr("fd00:172:16:99::9")}
	for asked, want := range map[lte.PDNType]lte.PDNAddress{lte.IPv4: {IPv4: static.IPv4}, lte.IPv6: {IPv6: static.IPv6}, lte.IPv4v6: static} {
		t.Run(asked.String(), func(t *testing.T) {
			l := lab.New(t)
			ue := l.NewUE(lab.Subscribed(func(s *subscription.Subscription) { s.APNs[0].Address = static }))
			ue.PDN.Type = asked
			ue.Attach()
			kit.Same(t, "the address", ue.Context().PDNs[0].Address, want)
			ue.Ping()
		})
	}
}

func TestGatewayChoice(t *testing.T) {
	l := lab.New(t, lab.Config(`s11: {gateways: [{apn: ims, pgw: 192.0.2.22}, {tacs: [8], sgw: "127.0.0.13:2123"}]}`))
	far := l.AddGateway("127.0.0.13", "10.8.0.0/16")
	pgw := func() string { return lab.Last[gtpv2.CreateSessionRequest](l).PGW.Tunnel(netip.Addr{}).Addr.String() }

	ue := l.ConnectedUE(lab.At(l.AddENB(lab.InTAC(8))))
	ue.HandOverX2(l.ENB)
	ue.ConnectPDN(imsPDN)
	kit.Same(t, "the PGW for IMS", pgw(), "192.0.2.22")
	kit.Same(t, "the connections at the SGW of TAC 8", len(far.SessionOf(ue).PDNs), 2)
	ue.PingOn(6)

	other := l.ConnectedUE(lab.Subscribed(func(s *subscription.Subscription) { s.APNs[1].PGW = netip.MustParseAddr("192.0.2.99") }))
	other.ConnectPDN(imsPDN)
	kit.Same(t, "the PGW that the HSS prescribes", pgw(), "192.0.2.99")
	kit.Same(t, "the connections at the default SGW", len(l.SGW.SessionOf(other).PDNs), 2)
	l.ExpectNo("Notify Request")
}

func TestPDNRefusedByTheMME(t *testing.T) {
	for name, c := range map[string]struct {
		change  func(*nas.PDNConnectivityRequest)
		cause   nas.ESMCause
		reason  string
		backOff bool
	}{
		"unknown APN":   {func(m *nas.PDNConnectivityRequest) { m.APN = "other" }, nas.ESMUnknownAPN, "unknown_apn", true},
		"already there": {func(m *nas.PDNConnectivityRequest) { m.APN = "Internet" }, nas.ESMMultiplePDNsForAPNNotAllowed, "already_connected", true},
		"non-IP":        {func(m *nas.PDNConnectivityRequest) { m.PDNType = 5 }, nas.ESMUnknownPDNType, "pdn_type", false},
		"from Wi-Fi":    {func(m *nas.PDNConnectivityRequest) { m.Type = nas.HandoverRequest }, nas.ESMPDNConnectionDoesNotExist, "no_such_pdn", false},
		"no PTI":        {func(m *nas.PDNConnectivityRequest) { m.PTI = nas.NoPTI }, nas.ESMInvalidPTI, "protocol_error", false},
		"emergency":     {func(m *nas.PDNConnectivityRequest) { m.Type = nas.EmergencyRequest }, nas.ESMServiceOptionNotSupported, "no_emergency_service", false},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config("timers: {t3396: 10m}"))
			ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
			lab.Alter(l, c.change)
			ue.ConnectPDN(imsPDN)
			l.ExpectFlow("PDN CONNECTIVITY REQUEST", "PDN CONNECTIVITY REJECT")
			ue.ExpectESMReject(c.cause)
			t3396 := lab.Last[nas.PDNConnectivityReject](l).T3396
			kit.Same(t, "the presence of T3396", t3396 != nil && t3396.Duration() == 10*time.Minute, c.backOff)
			ue.ExpectBearers(5)
			expectEnded(l, "pdn_connect", c.reason)
		})
	}
}

func TestGatewaysBackOffReachesTheUE(t *testing.T) {
	l := lab.New(t, lab.Config("timers: {t3396: 10m}"))
	l.SGW.RefuseAPN("ims", gtpv2.APNCongestion, 2*time.Minute)
	further, first := l.ConnectedUE(), l.NewUE()
	first.PDN = imsPDN
	for ue, ask := range map[*lab.UE]func(){further: func() { further.ConnectPDN(imsPDN) }, first: func() { first.Attach() }} {
		ask()
		ue.ExpectESMReject(nas.ESMInsufficientResources)
		kit.Same(t, "T3396", lab.Last[nas.PDNConnectivityReject](l).T3396.Duration(), 2*time.Minute)
	}
	first.ExpectReject(nas.ESMFailure)
	further.GoIdle()
	l.ExpectAtRest(1)
}

func TestElevenBearersAtMost(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	for _, letter := range "abcdefghijk" {
		ue.ConnectPDN(sim.PDN{APN: lte.APN(letter)})
	}
	ue.ExpectESMReject(nas.ESMMaximumBearersReached)
	kit.Same(t, "the cause for a dedicated bearer", l.SGW.CreateBearer(ue, 5, voiceQoS).Cause, gtpv2.NoResources)
	ue.GoIdle()
	ue.ServiceRequest()
	ue.ExpectBearers(5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)
}

// Whatever stops a connection on the radio, its session and its E-RAB must go.
func TestPDNFailsOnTheRadio(t *testing.T) {
	for reason, spoil := range map[string]func(*lab.Lab, *lab.UE){
		"ue_refused":  func(_ *lab.Lab, ue *lab.UE) { ue.RefuseBearers = nas.ESMInsufficientResources },
		"ue_silent":   func(_ *lab.Lab, ue *lab.UE) { ue.OnReceive = func(nas.Message) bool { return false } },
		"enb_refused": func(l *lab.Lab, _ *lab.UE) { l.ENB.RefuseBearers = lte.EBISet(0).With(6) },
	} {
		t.Run(reason, func(t *testing.T) {
			l := lab.New(t)
			ue := l.ConnectedUE(lab.Subscribed(internetAndIMS))
			spoil(l, ue)
			ue.ConnectPDN(imsPDN)
			l.Advance(5*l.Settings.Timers.T3485 + time.Second)
			l.Expect("E-RAB Setup Response", "Delete Session Response")
			ue.ExpectBearers(5)
			_, left := ue.RadioBearer(6)
			kit.Same(t, "the presence of the E-RAB", left, false)
			kit.Same(t, "the UE-AMBR", ue.UEAMBR, megabits(10, 20))
			expectEnded(l, "pdn_connect", reason)
			if reason == "enb_refused" {
				ue.ExpectESMReject(nas.ESMInsufficientResources)
			}
		})
	}
}

func TestPDNRequestIsRepeated(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	slow := l.Hold("Create Session Response")
	ue.ConnectPDN(imsPDN)
	ue.Send(lab.Last[nas.PDNConnectivityRequest](l))
	slow.Release()
	l.ExpectCount("Create Session Request", 1)
	l.ExpectNo("PDN CONNECTIVITY REJECT")
	ue.ExpectBearers(5, 6)
}

// A session that is made for a procedure that has gone is deleted.
func TestPDNIsOvertaken(t *testing.T) {
	for _, held := range []string{"Create Session Response", "E-RAB Setup Request"} {
		for name, c := range map[string]struct {
			act  func(*lab.UE)
			left int
		}{
			"release": {func(ue *lab.UE) { ue.GoIdle() }, 1},
			"detach":  {func(ue *lab.UE) { ue.Detach() }, 0},
		} {
			t.Run(name+" before "+held, func(t *testing.T) {
				l := lab.New(t)
				ue := l.ConnectedUE()
				slow := l.Hold(held)
				ue.ConnectPDN(imsPDN)
				c.act(ue)
				slow.Release()
				kit.Same(t, "the connections at the gateway", l.SGW.Stats().PDNs, c.left)
				l.ExpectAtRest(c.left)
			})
		}
	}
}

func TestERABIsLostBeforeTheUEAccepts(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	slow := l.Hold("ACTIVATE DEFAULT EPS BEARER CONTEXT ACCEPT")
	ue.ConnectPDN(imsPDN)
	ue.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, 6)
	slow.Release()
	ue.ExpectBearers(5)
	expectEnded(l, "pdn_connect", "enb_refused")
}

func TestPDNDisconnection(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	l.SGW.CreateBearer(ue, 6, voiceQoS)
	l.Forget()
	ue.DisconnectPDN(6)
	l.ExpectFlow(
		"PDN DISCONNECT REQUEST", "E-RAB Release Command", "Delete Session Request",
		"E-RAB Release Response", "DEACTIVATE EPS BEARER CONTEXT ACCEPT", "Delete Session Response",
	)
	kit.Same(t, "the number of E-RABs released", len(lab.Last[s1ap.ERABReleaseCommand](l).Bearers), 2)
	kit.Same(t, "the UE's open requests", ue.Requests(), 0)
	kit.Same(t, "the UE-AMBR", ue.UEAMBR, megabits(10, 20))
	ue.ExpectBearers(5)
	expectEnded(l, "pdn_disconnect", "ok")
}

func TestFirstPDNMayGoBeforeTheSecond(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	ue.DisconnectPDN(5)
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
	ue.ExpectBearers(6)
}

func TestPDNDisconnectionIsRefused(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	l.SGW.CreateBearer(ue, 5, voiceQoS)
	for ebi, cause := range map[lte.EBI]nas.ESMCause{5: nas.ESMLastPDNDisconnectionNotAllowed, 6: nas.ESMInvalidEBI, 7: nas.ESMInvalidEBI} {
		ue.DisconnectPDN(ebi)
		ue.ExpectESMReject(cause)
	}
	ue.ExpectBearers(5, 6)
}
