//go:build peers

package nas

import (
	"strings"
	"testing"

	"reveille/internal/pcap"
	"reveille/test/kit"
	"reveille/test/tshark"
)

func TestTsharkReadsGMM(t *testing.T) {
	var packets []pcap.Packet
	for _, s := range gmmSamples {
		b, err := AppendGMM(nil, s.m)
		kit.Must(t, err)
		packets = append(packets, pcap.Packet{Protocol: "gsm_a_dtap", Data: b})
	}
	capture := tshark.Of(t, packets...)
	capture.ExpectClean(t)
	frames := strings.Split(capture.Tree(t, ""), "\nFrame ")
	for i, s := range gmmSamples {
		for phrase := range strings.SplitSeq(s.dissected, "|") {
			if !strings.Contains(strings.ToLower(frames[i]), strings.ToLower(phrase)) {
				t.Errorf("no %q in\n%s", phrase, frames[i])
			}
		}
	}
}
