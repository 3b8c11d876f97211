//go:build peers

package gtpv2

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"reveille/internal/pcap"
	"reveille/test/tshark"
)

// ie is how tshark should show one IE: words of the form field=value. A field
// without a dot is one of gtpv2's.
func ie(kind, instance int, fields string, values ...any) string {
	return fmt.Sprintf("ie_type=%d instance=%d ", kind, instance) + fmt.Sprintf(fields, values...) + " "
}

func seeEnd(instance, kind, n int) string {
	return ie(87, instance, "f_teid_interface_type=%d f_teid_gre_key=0x%08x f_teid_ipv4=192.0.2.%[2]d", kind, n)
}

func seeEBI(instance, ebi int) string    { return ie(73, instance, "ebi=%d", ebi) }
func seeBearer(instance, ebi int) string { return ie(93, instance, "") + seeEBI(0, ebi) }
func seeCause(cause int) string          { return ie(2, 0, "cause=%d", cause) }
func seeVerdict(cause int) string        { return seeCause(cause) + "cause_off_ie_t=87 instance=1 " }

func seeOutcomes(instance int) string {
	return seeBearer(instance, 6) + seeCause(16) + seeBearer(instance, 7) + seeCause(64)
}

func seeReporting(location, closed, subscribed, unsubscribed int) string {
	return ie(131, 0, "cng_rep_act=%d", location) +
		ie(146, 0, "gtpv2.csg_info_rep_action.ucicsg=%d gtpv2.csg_info_rep_action.ucishc=%d gtpv2.csg_info_rep_action.uciuhc=%d", closed, subscribed, unsubscribed)
}

// seeFlags expects these flags of an Indication, and no other that has a name here.
func seeFlags(set ...string) string {
	words := ie(77, 0, "")
	for _, flag := range strings.Fields("daf hi oi crsi si ccrsi arrl uasi dtci epcosi cpopci s11tf") {
		if slices.Contains(set, flag) {
			words += flag + "=1 "
		} else {
			words += flag + "=0 "
		}
	}
	return words
}

var (
	seeRecovery = ie(3, 0, "rec=9")
	seeIMSI     = ie(1, 0, "e212.imsi=310410123456789 e212.mcc=310 e212.mnc=410")
	seePlace    = ie(86, 0, "e212.tai.mcc=310 e212.tai.mnc=410 tai_tac=0x1234 e212.ecgi.mcc=262 e212.ecgi.mnc=2 ecgi_eci=%d", 0xabcdef1)
	seeNetwork  = ie(83, 0, "e212.mcc=310 e212.mnc=410")
	seeAddress  = ie(79, 0, "pdn_type=3 pdn_ipv6_len=64 gtpv2.pdn_addr_and_prefix.ipv6=2001:db8:1:2::3 gtpv2.pdn_addr_and_prefix.ipv4=10.1.2.3")
	seeAMBR     = ie(72, 0, "ambr_up=50000 ambr_down=2000000")
	seePCO      = ie(78, 0, "gsm_a.gm.sm.pco_pid=0x000a")
	seeEPCO     = ie(197, 0, "gsm_a.gm.sm.pco_pid=0x0011")
	seeZone     = ie(114, 0, "ue_time_zone_dst=1")
	seePTI      = ie(100, 0, "pti=42")
	seeCharging = ie(94, 0, "charging_id=77")
	seeTFT      = ie(84, 0, "gsm_a.gm.sm.tft.protocol_header=0x11")
	seeQoS      = ie(80, 0, "bearer_qos_pci=0 bearer_qos_pl=2 bearer_qos_pvi=1 bearer_qos_label_qci=1 "+
		"bearer_qos_mbr_up=300 bearer_qos_mbr_down=400 bearer_qos_gbr_up=100 bearer_qos_gbr_down=200")
	seeCSG      = ie(145, 0, "e212.mcc=310 e212.mnc=410 cui_csg_id=%d uci_access_mode=1 uci_leave_csg=0 uci_csg_membership=1", 0x5a5a5a5)
	seeLeaving  = ie(145, 0, "e212.mcc=310 e212.mnc=410 cui_csg_id=1 uci_access_mode=0 uci_leave_csg=1 uci_csg_membership=0")
	seeCount    = ie(199, 0, "counter_value=3")
	seeFeatures = ie(152, 0, "node_features_prn=0 node_features_mabr=1 node_features_ntsr=0 node_features_ciot=0")
	seeWish     = seeReporting(6, 1, 1, 0)
	seeFlow     = ie(81, 0, "flow_qos_label_qci=1 flow_qos_mbr_up=300 flow_qos_mbr_down=400 flow_qos_gbr_up=100 flow_qos_gbr_down=200")
)

// dissections holds the samples as the tables of clause 7 lay them out, by type.
var dissections = map[Type]string{
	1: seeFeatures + seeRecovery,
	2: seeFeatures + seeRecovery,
	3: "",
	32: seeIMSI + ie(76, 0, "e164.msisdn=15551234567") + ie(75, 0, "mei=3534900698733190") + seePlace + seeNetwork +
		ie(82, 0, "rat_type=8") + seeFlags("daf", "cpopci", "s11tf") + seeEnd(0, 10, 1) + seeEnd(1, 7, 2) + "f_teid_ipv6=2001:db8::2 " +
		ie(71, 0, "apn=ims.example") + ie(128, 0, "selec_mode=1") + ie(99, 0, "pdn_type=3") + seeAddress + ie(127, 0, "apn_rest=0") +
		seeAMBR + seePCO + seeBearer(0, 5) + seeQoS + seeEnd(7, 38, 3) + seeZone + seeCSG + seeCount + seeEPCO + seeRecovery,
	33: seeVerdict(19) + seeWish + seeEnd(0, 11, 1) + seeEnd(1, 7, 2) + seeAddress + ie(127, 0, "apn_rest=2") + seeAMBR + seePCO +
		seeBearer(0, 5) + seeCause(16) + seeEnd(0, 1, 3) + seeEnd(2, 5, 4) + seeQoS + seeCharging + seeEnd(6, 39, 5) +
		ie(156, 0, "timer_unit=1 timer_value=7") + seeFlags("dtci") + seeEPCO + seeRecovery,
	34: seePlace + seeNetwork + ie(82, 0, "rat_type=9") + seeFlags("hi", "crsi", "ccrsi", "uasi", "epcosi") + seeEnd(0, 10, 1) +
		ie(92, 0, "delay_value=3") + seeBearer(0, 5) + seeEnd(0, 0, 2) + seeEnd(4, 38, 3) + seeBearer(1, 6) + seeBearer(1, 15) + seeZone +
		seeLeaving + seeCount + seeRecovery,
	35: seeVerdict(17) + seeBearer(0, 5) + seeCause(16) + seeEnd(0, 1, 1) + seeEnd(3, 39, 2) + seeOutcomes(1) + seeWish + seeRecovery,
	36: seeCause(13) + seeEBI(0, 5) + seePlace + seeFlags("oi", "si") + seePCO + seeEnd(0, 10, 1) + seeZone + seeEPCO,
	37: seeVerdict(16) + seePCO + seeEPCO + seeRecovery,
	38: seeIMSI + ie(75, 0, "mei=3534900698733190") + ie(82, 0, "rat_type=8") + seePlace + seeCSG + seeEBI(0, 5) + seeCount,
	39: seeVerdict(16) + seeReporting(0, 0, 0, 1),
	64: seeAMBR + seeBearer(0, 5) + seeQoS + seeEnd(0, 10, 1),
	65: seeVerdict(72) + seeRecovery,
	66: seeBearer(0, 6) + seeBearer(0, 15) + seePlace + seeZone + seeEnd(0, 10, 1),
	67: seeVerdict(94) + seeOutcomes(0) + seeRecovery,
	68: seeEBI(0, 5) + seePTI + seeFlow + ie(85, 0, "gsm_a.gm.sm.tft.protocol_header=0x11") + seeEBI(1, 6) + seePCO + seeEPCO + seeEnd(2, 10, 1),
	69: seeVerdict(68) + seeEBI(0, 5) + seePTI + seeRecovery,
	70: seeCause(87) + seeIMSI,
	95: seePTI + seeEBI(0, 5) + seePCO + seeBearer(0, 6) + seeTFT + seeEnd(0, 1, 1) + seeEnd(1, 5, 2) + seeQoS + seeCharging + seePCO + seeEPCO + seeWish,
	96: seeVerdict(16) + seeBearer(0, 6) + seeCause(16) + seeEnd(0, 0, 1) + seeEnd(1, 1, 2) + seePCO + seeEPCO + seeZone + seePlace + seeRecovery,
	97: seeBearer(0, 6) + seeTFT + seeQoS + seePCO + seeEPCO + seePTI + seePCO + seeAMBR + seeWish,
	98: seeVerdict(17) + seeOutcomes(0) + seeZone + seePlace + seeRecovery,
	99: seeEBI(0, 5) + seeEBI(1, 6) + seeEBI(1, 15) + seePTI + seePCO + seeCause(8) + seeEPCO,

	100: seeVerdict(17) + seeEBI(0, 5) + seeOutcomes(0) + seeZone + seePlace + seeRecovery,
	128: "",
	129: seeVerdict(96),
	130: seeEnd(0, 12, 1),
	131: seeVerdict(96),
	133: seeIMSI + seeEnd(0, 12, 1) + seeRecovery,
	134: seeVerdict(81),
	162: seeIMSI + seeEBI(0, 5),
	163: seeVerdict(16),
	164: seeIMSI + seeEBI(0, 5),
	165: seeVerdict(16),
	166: seeBearer(0, 5) + seeEnd(0, 19, 1) + seeEnd(4, 20, 2) + seeRecovery,
	167: seeVerdict(16) + seeBearer(0, 5) + seeCause(16) + seeEnd(0, 23, 1) + seeEnd(4, 28, 2) + seeRecovery,
	168: "",
	169: seeVerdict(16) + seeRecovery,
	170: seeFlags("arrl"),
	171: seeVerdict(16) + seeRecovery,
	176: seeCause(6) + seeEBI(0, 6) + seeEBI(0, 15) + ie(155, 0, "arp_pci=1 arp_pl=9 arp_pvi=0") + seeIMSI,
	177: seeVerdict(16) + ie(92, 0, "delay_value=2") + ie(154, 0, "throttling_delay_unit=0 throttling_delay_value=5 throttling_factor=75") +
		ie(156, 0, "timer_unit=3 timer_value=20") + ie(187, 0, "dl_buf_sug_pkt_cnt=300") + seeRecovery,
	211: seeFlags("s11tf") + ie(92, 0, "delay_value=1") + seeBearer(0, 5) + seeEnd(0, 0, 2) + seeEnd(1, 38, 3) + seeBearer(1, 6) + seeBearer(1, 15) + seeRecovery,
	212: seeVerdict(17) + seeBearer(0, 5) + seeCause(16) + seeEnd(0, 1, 1) + seeEnd(1, 39, 2) + seeOutcomes(1) + seeRecovery,
}

func expectedFields(t Type) map[string][]string {
	words := dissections[t] + fmt.Sprintf(" message_type=%d seq=0x050607", t)
	if t > TypeVersionNotSupported {
		words += " teid=0x01020304"
	}
	fields := map[string][]string{}
	for word := range strings.FieldsSeq(words) {
		name, value, _ := strings.Cut(word, "=")
		if !strings.Contains(name, ".") {
			name = "gtpv2." + name
		}
		fields[name] = append(fields[name], value)
	}
	return fields
}

func TestTsharkReadsEveryIEOfEveryMessage(t *testing.T) {
	var packets []pcap.Packet
	everyField := map[string][]string{}
	for _, m := range samples {
		packets = append(packets, pcap.Packet{Protocol: pcap.GTPv2, Data: encode(t, someHeader, m)})
		maps.Copy(everyField, expectedFields(m.Type()))
	}
	capture, names := tshark.Of(t, packets...), slices.Sorted(maps.Keys(everyField))
	capture.ExpectClean(t)
	rows := capture.Fields(t, "", names...)
	for i, m := range samples {
		expected := expectedFields(m.Type())
		for column, name := range names {
			if got, want := rows[i][column], strings.Join(expected[name], ","); got != want {
				t.Errorf("%s: %s is %q, want %q", m.Type(), name, got, want)
			}
		}
	}
	tree := capture.Tree(t, "gtpv2.message_type == 32")
	for _, phrase := range []string{"GMT - 3 hours 30 minutes", "Feb  3, 2031 04:05:06"} {
		if !strings.Contains(tree, phrase) {
			t.Errorf("tshark does not say %q:\n%s", phrase, tree)
		}
	}
}
