//go:build peers

package s102

import (
	"slices"
	"strings"
	"testing"

	"reveille/internal/pcap"
	"reveille/test/kit"
	"reveille/test/tshark"
)

func TestWiresharkReadsEveryIE(t *testing.T) {
	var packets []pcap.Packet
	var columns []string
	column := func(field string) int {
		if !strings.Contains(field, ".") {
			field = "a21." + field
		}
		if !slices.Contains(columns, field) {
			columns = append(columns, field)
		}
		return slices.Index(columns, field)
	}
	for _, s := range samples {
		datagram, err := Append(nil, &s.Message)
		kit.Must(t, err)
		packets = append(packets, pcap.Packet{Protocol: pcap.A21, Data: datagram})
		for pair := range strings.FieldsSeq(s.fields) {
			field, _, _ := strings.Cut(pair, "=")
			column(field)
		}
	}
	c := tshark.Of(t, packets...)
	c.ExpectClean(t)
	rows := c.Fields(t, "", columns...)
	for i, s := range samples {
		for pair := range strings.FieldsSeq(s.fields) {
			field, want, _ := strings.Cut(pair, "=")
			if got := rows[i][column(field)]; got != want {
				t.Errorf("%s: %s is %q, want %q", s.octets, field, got, want)
			}
		}
	}
}
