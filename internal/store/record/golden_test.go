package record

import (
	"net/netip"
	"strings"
	"testing"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sgs/sgsap"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

// One list of fields serves for writing and reading, so a round trip notices neither
// a field that has moved nor a constant with another number. Stored octets do.
func TestGoldenRecordsOpen(t *testing.T) {
	var records [][]byte
	for line := range strings.Lines(kit.Load(t, "testdata/records-v1.hex")) {
		if line[0] == '#' {
			records = append(records, nil)
		} else {
			last := &records[len(records)-1]
			*last = append(*last, kit.Unhex[[]byte](line)...)
		}
	}
	kit.Same(t, "records", len(records), 4)
	for n, b := range records {
		expect(t, new(Decoder), b, firstRelease(pattern(n)))
	}
}

// pattern tells flags apart: each has a number, and record n sets it by bit n of that.
type pattern int

func (p pattern) flag(number int) bool { return number>>p&1 != 0 }

func oneOf[T any](p pattern, values ...T) T { return values[int(p)%len(values)] }

var (
	home, abroad = lte.MustPLMN("001", "01"), lte.MustPLMN("310", "410")
	here         = lte.Location{TAI: lte.TAI{PLMN: home, TAC: 7}, ECGI: lte.ECGI{PLMN: abroad, Cell: 0x19b01}}
)

func second(n int64) time.Time { return time.Unix(1_800_000_000+n, 250_000).UTC() }

func node(n byte) netip.Addr { return netip.AddrFrom4([4]byte{192, 0, 2, n}) }

func tunnel(n byte) lte.Tunnel { return lte.Tunnel{Addr: node(n), TEID: 1000 + lte.TEID(n)} }

func rates(n lte.BitRate) lte.Rates { return lte.Rates{Up: n * lte.Mbps, Down: (n + 1) * lte.Mbps} }

func (p pattern) qos(qci lte.QCI) lte.QoS {
	return lte.QoS{QCI: qci, ARP: lte.ARP{Priority: 12, MayPreempt: p.flag(1), Preemptable: p.flag(2)}, MBR: rates(3), GBR: rates(1)}
}

// firstRelease sets every field of the first release, and none alike to its
// neighbour. A field that is added later stays out of it.
func firstRelease(p pattern) *ctx.Stored {
	return &ctx.Stored{
		Stale: p.flag(1), Connected: p.flag(2), Sought: p.flag(3), SGWRestarts: gtpv2.Some[uint8](200),
		UE: ctx.UE{
			IMSI: lte.MustIMSI("001010123456780"), ClaimedIMSI: lte.MustIMSI("31041012345678"), IMEISV: "3534900698733153",
			State: oneOf(p, ctx.Registered, ctx.Deregistered), SubscribedIn: abroad,
			GUTI:      lte.GUTI{GUMMEI: lte.GUMMEI{PLMN: home, Group: 1, Code: 2}, MTMSI: 3<<30 + 3},
			Offered:   lte.GUTI{GUMMEI: lte.GUMMEI{PLMN: abroad, Group: 4, Code: 5}, MTMSI: 3<<30 + 6},
			GUTISince: ctx.At(second(1)), KeysSince: ctx.At(second(2)), GapUntil: ctx.At(second(3)),
			IdleSince: ctx.At(second(4)), BufferedUntil: ctx.At(second(5)), BackOffUntil: ctx.At(second(6)),
			Emergency: p.flag(4), RLOS: p.flag(5), ControlPlane: p.flag(6), HSSForgot: p.flag(7), HSSWaiting: p.flag(8),
			OneX: p.flag(9), Suspended: p.flag(10), Unreachable: p.flag(11), GapTold: p.flag(12), ExtendedCoverage: p.flag(13),
			Security: security.Context{
				End: security.MME, KSI: 4, Algorithms: nas.Algorithms{Integrity: nas.EIA2, Ciphering: nas.EEA3},
				KASME: lte.Key256{1, 31: 2}, IntegrityKey: lte.Key128{3, 15: 4}, CipheringKey: lte.Key128{5, 15: 6}, Uplink: 700, Downlink: 800,
			},
			ServedWithKeys: 9,
			Subscription:   p.subscription(),
			Watches:        []ctx.Watch{{Monitor: new(p.monitor()), Reports: 2, Missed: p.flag(2)}},
			Device: ctx.Device{
				Capability: nas.UENetworkCapability{Octets: [13]byte{0xf0, 0x70, 0xc0}, Len: 3},
				Algorithms: nas.SecurityCapability{Octets: [5]byte{0xe0, 0x60}, Len: 2},
				DRX:        64, NBIoTDRX: 512, LTEM: p.flag(1),
				AdditionalSecurity: ctx.Share([]byte("5G")), Radio: ctx.Share([]byte("radio")), RadioForPaging: ctx.Share([]byte("paging")),
				RadioIDs: ctx.RadioIDs{{ID: "10000000000001", PLMN: home}},
			},
			CS: ctx.CS{
				Associated: p.flag(1), Promised: p.flag(2), SMSOnly: p.flag(3), Alert: p.flag(4), CallCancelled: p.flag(5),
				Left: sgsap.DetachedForEPS, LAI: lte.LAI{PLMN: home, LAC: 23}, VLRRestarts: 3,
			},
			MUSIM: oneOf(p, nas.FeatureConnectionRelease, nas.FeaturePagingCause, nas.FeatureRejectPaging, nas.FeaturePagingRestriction),
			Restriction: nas.PagingRestriction{
				Type:    oneOf(p, nas.RestrictAll, nas.RestrictAllButVoice, nas.RestrictAllButPDNs, nas.RestrictAllButVoiceAndPDNs),
				Allowed: lte.EBISet(0).With(5),
			},
			Power: ctx.Power{
				PeriodicTAU: time.Hour, ActiveTime: time.Minute, PSM: p.flag(1),
				EDRX: s1ap.Optional[nas.EDRX]{Value: nas.EDRX{WindowCode: 3, CycleCode: 5}, Present: p.flag(2)},
			},
			Area:     []lte.TAI{here.TAI, {PLMN: abroad, TAC: 8}},
			LastENB:  s1ap.GlobalENBID{PLMN: home, Kind: oneOf(p, s1ap.MacroENB, s1ap.HomeENB, s1ap.ShortMacroENB, s1ap.LongMacroENB), ID: 0x19b},
			Location: here, RAT: oneOf(p, lte.EUTRAN, lte.NBIoT, lte.LTEM),
			Named: lte.EBISet(0).With(9), TEID: 1 << 31, SGW: ctx.Gateway{Addr: netip.AddrPortFrom(node(1), 2123), TEID: 1 << 30},
			PDNs: []ctx.PDN{p.pdn(), {APN: "ims", Bearers: []ctx.Bearer{{EBI: 7}}}},
		},
	}
}

func (p pattern) monitor() subscription.Monitor {
	return subscription.Monitor{
		MonitorID: subscription.MonitorID{SCEF: "scef.example", Reference: 40},
		Event:     oneOf(p, subscription.UEReachability, subscription.AvailabilityAfterDDNFailure),
		ForSMS:    p.flag(1), MaxReports: 10, Expires: second(7),
	}
}

func (p pattern) subscription() *subscription.Subscription {
	return &subscription.Subscription{
		MSISDN: "4915112345", AMBR: rates(100), Barred: subscription.NoGERAN | subscription.NoLTEM,
		ServiceGap: 10 * time.Minute, PeriodicTAU: 2 * time.Hour, PacketBarred: p.flag(1),
		APNs: []subscription.APN{{
			ID: 11, Name: "internet", Type: oneOf(p, lte.IPv4, lte.IPv6, lte.IPv4v6), QoS: p.qos(8), AMBR: rates(50),
			Address: lte.PDNAddress{IPv4: node(2), IPv6: netip.MustParseAddr("2001:db8::2")}, PGW: node(3),
			LIPA: oneOf(p, subscription.LIPAProhibited, subscription.LIPAOnly, subscription.LIPAConditional), LocalSIPTO: p.flag(2),
		}},
		CSGs:     []subscription.CSG{{ID: 77, PLMN: home, Expires: second(8), LIPAAPNs: []lte.APN{"home"}}},
		Groups:   []string{"meters"},
		Monitors: []subscription.Monitor{p.monitor()},
	}
}

func (p pattern) pdn() ctx.PDN {
	return ctx.PDN{
		APN: "internet", Address: lte.PDNAddress{IPv4: node(4), IPv6: netip.MustParseAddr("2001:db8::4")}, AMBR: rates(20), PGW: tunnel(5),
		Emergency: p.flag(1), QoSChanged: p.flag(2), NeedsModifyBearer: p.flag(3), DelayTolerant: p.flag(4), SignallingPending: p.flag(5),
		Abandoned: lte.EBISet(0).With(8),
		Reported: ctx.Whereabouts{
			RAT: lte.LTEM, Network: abroad, Zone: gtpv2.TimeZone{Minutes: -300, DaylightSaving: 1}, Location: here,
			CSG: gtpv2.UserCSG{PLMN: home, ID: 78, Hybrid: p.flag(1), Member: p.flag(2), Left: p.flag(3)},
		},
		Interest: ctx.Interest{
			Location: gtpv2.ReportTAIAndECGI,
			CSG:      oneOf(p, gtpv2.ReportClosedCells, gtpv2.ReportSubscribedHybridCells, gtpv2.ReportUnsubscribedHybridCells),
		},
		Exceptions:  gtpv2.Counter{Since: 123456, Count: 3},
		Local:       &ctx.Local{Breakout: oneOf(p, ctx.LIPA, ctx.CollocatedSIPTO, ctx.StandAloneSIPTO), LGW: node(6), LHN: "lhn1"},
		Compression: &nas.HeaderCompression{Profiles: 5, MaxCID: 15, Setup: lte.Octets{1, 2}},
		Bearers: []ctx.Bearer{
			{EBI: 5, QoS: p.qos(9), SGW: tunnel(7), ENB: tunnel(8), S11U: tunnel(9), PGW: 2000, TFT: ctx.Share([]byte("filters"))},
			{EBI: 6, QoS: p.qos(1)},
		},
	}
}
