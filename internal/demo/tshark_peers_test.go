//go:build peers

package demo

import (
	"bytes"
	"io"
	"testing"

	"reveille/test/kit"
	"reveille/test/tshark"
)

func TestWiresharkReadsTheCapture(t *testing.T) {
	var file bytes.Buffer
	kit.Must(t, Run(t.Context(), Options{Out: io.Discard, Log: quiet(t), Capture: &file}))
	capture := tshark.Capture{Path: kit.Save(t, "demo.pcap", file.String())}
	capture.ExpectClean(t)

	seen := map[string]int{}
	for _, row := range capture.Fields(t, "", "nas_eps.nas_msg_emm_type", "gtpv2.message_type", "icmp.type") {
		seen["EMM "+row[0]]++
		seen["GTPv2 "+row[1]]++
		seen["ICMP "+row[2]]++
	}
	// ATTACH ACCEPT, Modify Bearer Request, Downlink Data Notification, echo reply.
	for what, want := range map[string]int{"EMM 0x42": 1, "GTPv2 34": 3, "GTPv2 176": 1, "ICMP 0": 2} {
		if seen[what] != want {
			t.Errorf("tshark saw %s %d times, want %d", what, seen[what], want)
		}
	}
}
