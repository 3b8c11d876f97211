//go:build peers

package sms

import (
	"strings"
	"testing"

	"reveille/internal/pcap"
	"reveille/test/tshark"
)

func TestTsharkReadsShortMessages(t *testing.T) {
	var packets []pcap.Packet
	for _, m := range samples {
		packets = append(packets, pcap.Packet{Protocol: "gsm_a_dtap", Data: encode(t, m)})
	}
	capture := tshark.Of(t, packets...)
	capture.ExpectClean(t)
	frames := strings.Split(capture.Tree(t, ""), "\nFrame ")
	for i, phrases := range [][]string{
		{"TIO: 1", "RP-DATA (MS to Network)", "447700900000", "SMS-SUBMIT", "TP-DA Digits: 12345", samples[0].Text},
		{"RP-DATA (Network to MS)", "447700900000", "SMS-DELIVER", "TP-OA Digits: 447700900123", samples[1].Text},
		{"CP-ACK", "allocated by receiver", "TIO: 6"},
		{"CP-ERROR", "Network failure"},
		{"RP-ACK (MS to Network)"},
		{"RP-ERROR (Network to MS)", "Short message transfer rejected"},
	} {
		for _, phrase := range phrases {
			if !strings.Contains(frames[i], phrase) {
				t.Errorf("no %q in\n%s", phrase, frames[i])
			}
		}
	}
}
