//go:build peers

// Package tshark asks Wireshark's dissectors, which share no code with ours,
// what they make of our messages.
package tshark

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"

	"reveille/internal/pcap"
	"reveille/test/kit"
)

// Capture is a capture file and the options that tshark reads it with.
type Capture struct {
	Path    string
	Options []string
}

// Of saves packets as a capture.
func Of(tb testing.TB, packets ...pcap.Packet) Capture {
	tb.Helper()
	var file bytes.Buffer
	kit.Must(tb, pcap.Write(&file, packets))
	return Capture{Path: kit.Save(tb, "messages.pcap", file.String())}
}

// Fields returns a row for each packet that matches filter ("" for all), with
// a column for each field. A repeated field's values are joined by commas.
func (c Capture) Fields(tb testing.TB, filter string, fields ...string) [][]string {
	tb.Helper()
	args := []string{"-Y", filter, "-T", "fields"}
	for _, f := range fields {
		args = append(args, "-e", f)
	}
	var rows [][]string
	for line := range strings.Lines(c.run(tb, args...)) {
		rows = append(rows, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return rows
}

// Tree returns the full dissection of the packets that match filter.
func (c Capture) Tree(tb testing.TB, filter string) string {
	tb.Helper()
	return c.run(tb, "-Y", filter, "-V")
}

// faults matches malformed packets, warnings, and NAS octets left unread,
// which Wireshark ranks only as a note.
const faults = `_ws.malformed || _ws.expert.severity >= "Warning" || nas_eps.extraneous_data`

// ExpectClean fails the test if tshark finds fault with any packet.
func (c Capture) ExpectClean(tb testing.TB) {
	tb.Helper()
	if tree := c.Tree(tb, faults); tree != "" {
		tb.Errorf("tshark finds fault with:\n%s", tree)
	}
}

func (c Capture) run(tb testing.TB, args ...string) string {
	tb.Helper()
	cmd := exec.CommandContext(tb.Context(), "tshark", append(append([]string{"-n", "-r", c.Path}, c.Options...), args...)...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		tb.Fatalf("tshark (Debian package tshark): %v\n%s", err, &stderr)
	}
	return string(out)
}
