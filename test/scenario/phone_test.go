package scenario

import (
	"bytes"
	"net/netip"
	"slices"
	"testing"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/capture"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A VoLTE phone arrives from another MME, opens its IMS connection, sleeps and wakes.

// What a phone asks for in its PCO (TS 24.008 10.5.6.3), after the octet 0x80.
var (
	pcoIPCP       = []byte{0x80, 0x21, 16, 1, 0, 0, 16, 0x81, 6, 0, 0, 0, 0, 0x83, 6, 0, 0, 0, 0} // two DNS servers
	pcoPCSCF6     = []byte{0, 0x01, 0}
	pcoDNS6       = []byte{0, 0x03, 0}
	pcoAddrViaNAS = []byte{0, 0x0a, 0}
	pcoPCSCF4     = []byte{0, 0x0c, 0}
	pcoDNS4       = []byte{0, 0x0d, 0}
	pcoMTU        = []byte{0, 0x10, 0}

	phoneInternetPCO = slices.Concat([]byte{0x80}, pcoIPCP, pcoDNS4, pcoAddrViaNAS, pcoMTU)
	phoneIMS         = sim.PDN{APN: "ims", Type: lte.IPv4v6,
		PCO: slices.Concat([]byte{0x80}, pcoIPCP, pcoDNS4, pcoDNS6, pcoPCSCF6, pcoPCSCF4, pcoAddrViaNAS, pcoMTU)}
)

func newPhone(t *testing.T) (*lab.Lab, *lab.UE) {
	t.Helper()
	l := lab.New(t, lab.Config(`{mme: {mcc: "310", mnc: "410", tacs: [1], ims_voice: true}, gateway: {pcscf: [192.0.2.60, "2001:db8::60"]}}`))
	plmn := l.Settings.MME.PLMN
	ue := l.NewUE(lab.Subscribed(internetAndIMS), lab.Subscribed(func(s *subscription.Subscription) { s.APNs[0].Name = "nxtgenphone" }),
		lab.Profile(func(p *sim.Profile) {
			p.IMEISV, p.AttachType, p.PDN.APN = "0010101234567801", nas.CombinedAttach, "nxtgenphone"
			p.Capability = nas.UENetworkCapability{Octets: [13]byte{2: 0xc0, 3: 0x40}, Len: 5}.With( // UEA0, UEA1 and UIA1
				nas.CanEEA0, nas.CanEEA1, nas.CanEEA2, nas.CanEIA1, nas.CanEIA2, nas.CanAccessClassCSFB, nas.CanLPP, nas.CanNotification)
			p.Offer = nas.Offer{
				LastVisitedTAI:      &lte.TAI{PLMN: plmn, TAC: 1},
				DRX:                 &nas.DRX{10, 0},
				MSNetworkCapability: nas.MSNetworkCapability{0xe5, 0xe0, 0x3e},
				OldLAI:              &lte.LAI{PLMN: plmn, LAC: 1},
				Classmark2:          lte.Octets{0x57, 0x58, 0xa6},
				Classmark3:          lte.Octets{0x60, 0x14, 0x04, 0x6f, 0x65, 0x23, 0x02, 0x00, 0x24, 0x3c, 0x20},
				SupportedCodecs:     lte.Octets{4, 2, 0x60, 0, 0, 2, 0x1f, 0}, // for UMTS, then GSM
				VoiceDomain:         &nas.VoiceDomain{Preference: nas.IMSVoicePreferred},
				ExtendedTimers:      true,
			}
		}))

	// What it has kept from the other MME.
	ue.SetGUTI(lte.GUTI{GUMMEI: lte.GUMMEI{PLMN: plmn, Group: 0x8001, Code: 1}, MTMSI: 1})
	ue.Security = security.New(security.UE, 0, lte.Key256{1}, nas.Algorithms{Integrity: nas.EIA1})
	for range 3 {
		ue.NewTransaction()
	}
	return l, ue
}

// attachPhone holds the APN back until it is ciphered, but not the PCO.
func attachPhone(l *lab.Lab, ue *lab.UE) {
	lab.Alter(l, func(m *nas.PDNConnectivityRequest) { m.InformationFollows, m.APN, m.PCO = true, "", phoneInternetPCO })
	ue.Attach()
}

func TestPhone(t *testing.T) {
	l, ue := newPhone(t)
	told := func(ebi lte.EBI, addr string) bool {
		return bytes.Contains(ue.Bearer(ebi).PCO, netip.MustParseAddr(addr).AsSlice())
	}

	attachPhone(l, ue)
	l.Expect(
		"ATTACH REQUEST", "IDENTITY REQUEST", "AUTHENTICATION REQUEST", "SECURITY MODE COMMAND",
		"ESM INFORMATION REQUEST", "Create Session Request", "ATTACH ACCEPT", "ATTACH COMPLETE", "Modify Bearer Response",
	)
	replayed := lab.Last[nas.SecurityModeCommand](l).Replayed
	kit.Same(t, "the replayed algorithms, with GEA", replayed.Octets[:replayed.Len], []byte{0xe0, 0x60, 0xc0, 0x40, 0x70})
	session := lab.Last[gtpv2.CreateSessionRequest](l)
	kit.Same(t, "the APN", session.APN, "nxtgenphone")
	kit.Same(t, "the PCO", session.PCO, phoneInternetPCO)
	kit.Same(t, "whether it has a DNS server", told(5, "8.8.8.8"), true)
	kit.Same(t, "the offer of IMS voice", ue.Grant.Features.Has(nas.FeatureIMSVoice), true)
	kit.Same(t, "why it is attached for EPS alone", ue.Grant.Cause, nas.CSDomainNotAvailable)

	ue.ConnectPDN(phoneIMS)
	kit.Same(t, "the IMS bearer's QCI", ue.Bearer(6).QoS.QCI, 5)
	kit.Same(t, "its type", ue.Bearer(6).Address.Type(), lte.IPv4v6)
	kit.Same(t, "whether it has both P-CSCFs", told(6, "192.0.2.60") && told(6, "2001:db8::60"), true)

	ue.GoIdle()
	l.Forget()
	ue.ServiceRequest()
	l.ExpectFlow(
		"SERVICE REQUEST", "Initial Context Setup Request", "Initial Context Setup Response",
		"Modify Bearer Request", "Modify Bearer Response", "Modify Bearer Request", "Modify Bearer Response",
	)
	kit.Same(t, "the stored radio capability", lab.Last[s1ap.InitialContextSetupRequest](l).RadioCapability, ue.RadioCapability)
	ue.ExpectBearers(5, 6)
	ue.PingOn(5)
	ue.PingOn(6)
	l.ExpectMetric(1, "mme_service_requests_total", "result=accepted")
}

// Each of a real phone's messages that does not depend on its keys is one that
// the simulated phone sends, octet for octet.
func TestPhoneIsLikeARealOne(t *testing.T) {
	pdus := capture.CommercialPhone(t)
	l, ue := newPhone(t)
	attachPhone(l, ue)
	ue.ConnectPDN(phoneIMS)
	sent := map[string]bool{}
	for _, r := range l.Records() {
		for _, m := range r.NAS {
			sent[string(m.Plain)] = true
		}
	}

	compared := 0
	for _, pdu := range pdus {
		outer, err := s1ap.Decode(pdu.Data)
		if err != nil {
			t.Fatal(err)
		}
		for _, inner := range s1ap.NASPDUs(outer) {
			_, plain, _ := nas.ReadHeader(inner) // the network chose EEA0
			m, _ := nas.Decode(plain, nas.Uplink)
			if !pdu.Uplink || m == nil || m.MessageType() == nas.TypeAuthenticationResponse {
				continue
			}
			if compared++; !sent[string(plain)] {
				t.Errorf("the simulator did not send this %v: %x", m.MessageType(), plain)
			}
		}
	}
	kit.Same(t, "the messages compared", compared, 6)
}
