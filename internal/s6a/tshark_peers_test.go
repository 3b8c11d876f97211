//go:build peers

package s6a_test

import (
	"bytes"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"reveille/internal/lab/hssd"
	"reveille/internal/pcap"
	"reveille/internal/s6a"
	"reveille/internal/s6a/diameter"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/tshark"
)

type recorder struct {
	mu      sync.Mutex
	packets []pcap.Packet
}

func (r *recorder) tap(_ diameter.Direction, _ netip.AddrPort, b []byte) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.packets = append(r.packets, pcap.Packet{Protocol: pcap.Diameter, Data: bytes.Clone(b)})
}

// answers reports each successful answer to a command that goes one way.
func answers(command diameter.Command, way diameter.Direction) (diameter.Tap, <-chan struct{}) {
	seen := make(chan struct{}, 64)
	return func(d diameter.Direction, _ netip.AddrPort, b []byte) {
		if m, err := diameter.Decode(b); err == nil && d == way && m.Command() == command && m.Read().Result().OK() {
			select {
			case seen <- struct{}{}:
			default:
			}
		}
	}, seen
}

// fields holds values by their names in Wireshark, less "diameter.".
type fields map[string]string

// expectMessages checks, for each key, the fields of one message. A key is a
// command code, "R" or "A", and which of those messages it is, from 1.
func expectMessages(t *testing.T, c tshark.Capture, want map[string]fields) {
	t.Helper()
	names := []string{"diameter.cmd.code", "diameter.flags.request"}
	for _, f := range want {
		for name := range f {
			if !slices.Contains(names, "diameter."+name) {
				names = append(names, "diameter."+name)
			}
		}
	}
	seen, want := map[string]int{}, maps.Clone(want)
	for _, row := range c.Fields(t, "", names...) {
		kind := row[0] + map[bool]string{true: "R", false: "A"}[row[1] == "1" || row[1] == "True"]
		seen[kind]++
		key := fmt.Sprint(kind, seen[kind])
		for name, value := range want[key] {
			kit.Same(t, key+" "+name, row[slices.Index(names, "diameter."+name)], value)
		}
		delete(want, key)
	}
	kit.Same(t, "messages that were not sent", slices.Sorted(maps.Keys(want)), nil)
}

// fieldsOfEveryProcedure is what everyProcedure sends, and then a request that fetches last.
func fieldsOfEveryProcedure(last subscription.Vector) map[string]fields {
	const user = "001010000000001"
	return map[string]fields{
		"257R1": {"Origin-Host": "mme.localdomain", "Host-IP-Address.IPv4": "127.0.0.1", "Auth-Application-Id": "16777251,16777346", "Supported-Vendor-Id": "10415"},
		"257A1": {"Result-Code": "2001", "Origin-Host": "hss.localdomain", "Product-Name": "Reveille"},
		"318R1": {
			"flags": "0xc0", "applicationId": "16777251", "Auth-Session-State": "1", "Origin-Realm": "localdomain",
			"Destination-Host": "hss.localdomain", "Destination-Realm": "localdomain", "User-Name": user,
			"Visited-PLMN-Id": "00f110", "Number-Of-Requested-Vectors": "1", "Re-Synchronization-Info": "",
		},
		"318A3": {"Experimental-Result-Code": "5001", "Result-Code": ""},
		"318A4": {
			"flags": "0x40", "RAND": fmt.Sprintf("%x", last.RAND), "AUTN": fmt.Sprintf("%x", last.AUTN),
			"XRES": fmt.Sprintf("%x", last.XRES), "KASME": fmt.Sprintf("%x", last.KASME[:]),
		},
		"316R1": {
			"RAT-Type": "1004", "IMEI": "35349006987331", "Software-Version": "53", "ULR-Flags": "34",
			"Feature-List-ID": "1,2", "Feature-List": "67108865,8912896", "Supported-Monitoring-Events": "66",
		},
		"316A1": {
			"Subscriber-Status": "1", "Operator-Determined-Barring": "1", "MSISDN": "5155214365f7", "Access-Restriction-Data": "192",
			"Max-Requested-Bandwidth-UL": "2000000000,50000000", "Max-Requested-Bandwidth-DL": "4294967295,100000000",
			"Extended-Max-Requested-BW-UL": "", "Extended-Max-Requested-BW-DL": "10000000",
			"Context-Identifier": "7,7,3", "All-APN-Configurations-Included-Indicator": "0",
			"PDN-Type": "2,1", "Service-Selection": "internet,ims,home", "MIP-Home-Agent-Address.IPv4": "192.0.2.4",
			"Served-Party-IP-Address.IPv4": "198.51.100.7", "Served-Party-IP-Address.IPv6": "2001:db8:7::1",
			"QoS-Class-Identifier": "9,5", "Priority-Level": "8,2", "Pre-emption-Capability": "1,0", "Pre-emption-Vulnerability": "0,1",
			"LIPA-Permission": "2", "SIPTO-Local-Network-Permission": "0",
			"CSG-Id": "4294967264,32", "Visited-PLMN-Id": "130014", "Expiration-Date": "Jan  2, 2040 03:04:05.000000000 UTC",
			"Subscribed-Periodic-RAU-TAU-Timer": "720", "Service-Gap-Time": "3600",
			"SCEF-ID": "a.localdomain,b.localdomain", "SCEF-Reference-ID": "1,2", "Monitoring-Type": "1,6", "Reachability-Type": "2",
			"Maximum-Number-of-Reports": "5", "Monitoring-Duration": "Jan  2, 2041 03:04:05.000000000 UTC",
		},
		"323R1": {"MIP-Home-Agent-Address.IPv4": "192.0.2.44", "Context-Identifier": "7", "Service-Selection": "internet", "Software-Version": "54", "NOR-Flags": "264"},
		"323A1": {"Result-Code": "2001"},
		"319R1": {
			"Destination-Host": "mme.localdomain", "Context-Identifier": "7,9", "All-APN-Configurations-Included-Indicator": "1", "Subscriber-Status": "0", "IDR-Flags": "1",
			"SCEF-Reference-ID-for-Deletion": "1", "SCEF-Reference-ID": "3", "Reachability-Type": "1",
		},
		"319A1": {"Result-Code": "2001", "Auth-Session-State": "1", "SCEF-Reference-ID": "1,3", "Service-Result-Code": "2001,2001", "Node-Type": "1,1"},
		"319A2": {"Result-Code": "2001", "SCEF-Reference-ID": "4", "Service-Result-Code": "5511", "Supported-Monitoring-Events": "66"},
		"320R1": {"Context-Identifier": "3", "SCEF-ID": "b.localdomain"},
		"320A1": {"Result-Code": "2001"},
		"322R1": {"User-Id": "00101,00102"},
		"322A1": {"Result-Code": "2001"},
		"317R1": {"User-Name": user, "Cancellation-Type": "2", "CLR-Flags": "3"},
		"317A1": {"Result-Code": "2001"},
		"321R1": {"User-Name": user},
		"321A1": {"Result-Code": "2001", "PUA-Flags": "1"},
		"280R1": {"flags": "0x80", "applicationId": "0"},
		"280A1": {"Result-Code": "2001"},
		"282R1": {"Disconnect-Cause": "0"},
		"282A1": {"Result-Code": "2001"},
	}
}

func TestTsharkReadsEveryProcedure(t *testing.T) {
	var r recorder
	server := startHSS(t, hssd.Config{Tap: r.tap})
	tap, probed := answers(diameter.DeviceWatchdog, diameter.Received)
	m := startMME(t, s6a.Config{Peer: server.Addr(), DestinationHost: "hss.localdomain", Watchdog: time.Second, Tap: tap})
	everyProcedure(t, m, server)
	last := m.vector(t, challenge)
	kit.Arrival(t, probed)
	m.Close()
	server.Close()

	c := tshark.Of(t, r.packets...)
	c.ExpectClean(t)
	expectMessages(t, c, fieldsOfEveryProcedure(last))

	refused := c.Fields(t, "diameter.RAND", "diameter.RAND")[0][0]
	resync := c.Fields(t, "diameter.Re-Synchronization-Info", "diameter.Re-Synchronization-Info")[0][0]
	kit.Same(t, "RAND comes before AUTS", strings.HasPrefix(resync, refused) && len(resync) == 2*30, true)

	tree := c.Tree(t, "")
	for _, bit := range []string{
		"Initial-Attach-Indicator", "UE Reachability Notification", "Removal of MSISDN", "Reattach-Required", "UE Reachable",
		"UE Reachability Request", "PDN subscription contexts Withdrawal", "CSG Deleted", "= MSISDN Withdrawal",
		"Subscribed periodic RAU-TAU Timer Withdrawal", "Service-Gap-Time-Withdrawal",
		"Monitoring-Event", "Delete monitoring events", "UE-reachability", "Availability after DDN failure",
	} {
		kit.Same(t, bit, strings.Contains(tree, bit+": Set") || strings.Contains(tree, bit+": Supported"), true)
	}
}

func TestTsharkReadsOurRefusals(t *testing.T) {
	var r recorder
	oddRequests(t, r.tap)
	r.mu.Lock()
	defer r.mu.Unlock()
	c := tshark.Of(t, r.packets...)
	kit.Same(t, "malformed", c.Tree(t, "_ws.malformed"), "")
	expectMessages(t, c, map[string]fields{
		"317A2": {"flags": "0x40", "Result-Code": "5005", "Failed-AVP": "0000058cc0000010000028af00000000"},
		"319A1": {"Experimental-Result-Code": "5001"},
		"322A1": {"Result-Code": "5004", "User-Id": "abc"},
		"318A1": {"flags": "0x60", "Result-Code": "3001"},
	})
}
