//go:build peers && linux

package events

import (
	"bytes"
	"net/netip"
	"strings"
	"sync"
	"testing"

	"reveille/internal/lab/scef"
	"reveille/internal/pcap"
	"reveille/internal/s6a/diameter"
	"reveille/test/kit"
	"reveille/test/relay"
	"reveille/test/testbed"
	"reveille/test/tshark"
)

func TestTsharkReadsT6a(t *testing.T) {
	var mu sync.Mutex
	var packets []pcap.Packet
	server, taken := startSCEF(t, scef.Config{Listen: loopback, Tap: func(_ diameter.Direction, _ netip.AddrPort, b []byte) {
		mu.Lock()
		defer mu.Unlock()
		packets = append(packets, pcap.Packet{Protocol: pcap.Diameter, Data: bytes.Clone(b)})
	}})
	r, _ := start(t, configured(server.Addr()), nil)
	everyReport(t, r, taken)
	r.Close()
	server.Close()

	c := tshark.Of(t, packets...)
	c.ExpectClean(t)
	expect := func(filter, names string, want ...[]string) {
		t.Helper()
		kit.Same(t, names, c.Fields(t, filter, strings.Fields("diameter."+strings.ReplaceAll(names, " ", " diameter."))...), want)
	}
	expect("diameter.cmd.code == 257", "Auth-Application-Id", []string{"16777346"}, []string{"16777346"})
	const requests = "diameter.cmd.code == 8388719 && diameter.flags.request == 1"
	expect(requests+" && diameter.MSISDN", "flags applicationId Auth-Session-State Destination-Host Destination-Realm User-Name MSISDN SCEF-ID",
		[]string{"0xc0", "16777346", "1", "scef.localdomain", "localdomain", "001010000000001", "5155214365f7", "scef.localdomain"})
	expect(requests, "SCEF-Reference-ID Monitoring-Type Reachability-Information Maximum-UE-Availability-Time",
		[]string{"7", "1", "1", "Jan  2, 2040 03:04:05.000000000 UTC"}, []string{"7", "1", "0", ""}, []string{"8", "6", "", ""})
	success := []string{"2001", "1"}
	expect("diameter.cmd.code == 8388719 && diameter.flags.request == 0", "Result-Code Auth-Session-State", success, success, success)

	tree := c.Tree(t, requests)
	for _, name := range []string{"Reporting-Information", "3GPP T6a/T6b", "UE_REACHABILITY", "AVAILABILITY_AFTER_DDN_FAILURE", "REACHABLE_FOR_DATA"} {
		kit.Same(t, name, strings.Contains(tree, name), true)
	}
}

func TestT6aThroughFreeDiameter(t *testing.T) {
	testbed.InNamespace(t, func() {
		server, taken := startSCEF(t, scef.Config{Listen: netip.AddrPortFrom(testbed.Host, 0)})
		agent := relay.StartFor(t, reachable.SCEF, server.Addr())
		r, registry := start(t, configured(netip.AddrPort{}), startS6a(t, agent.Addr))
		everyReport(t, r, taken)

		server.Close()
		agent.Await(t, "'"+reachable.SCEF+"' sent a DPR")
		kit.Same(t, "with the SCEF gone", verdict(r.t6a.to.deliver(t.Context(), &parcel{Report: reachable})), "again")
		r.Close()
		kit.Same(t, "metrics", figuresOf(t, registry), figures{"delivered": 3})
	})
}
