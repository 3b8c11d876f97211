// Package capture gives tests recorded S1AP traffic. A capture is a text file
// with one PDU a line: "up" (to the MME) or "down", the hex, and "# name".
package capture

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// PDU is one line of a capture.
type PDU struct {
	Uplink bool
	Data   []byte
	Name   string // such as "InitialUEMessage, Service request"
}

// SRSRAN returns an attach, two service requests and a detach of srsUE and
// srsENB against srsEPC.
func SRSRAN(tb testing.TB) []PDU {
	tb.Helper()
	return Load(tb, "srsran-attach-wake-page")
}

// Load returns the capture testdata/captures/NAME.txt.
func Load(tb testing.TB, name string) []PDU {
	tb.Helper()
	return read(tb, filepath.Join(moduleRoot(tb), "testdata", "captures", name+".txt"))
}

// CommercialPhone returns a phone's traffic on a live network. That capture
// is not ours to distribute, so the test is skipped where it is absent.
func CommercialPhone(tb testing.TB) []PDU {
	tb.Helper()
	path := filepath.Join(moduleRoot(tb), "..", "shared", "captures", "commercial-phone.txt")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		tb.Skipf("%s is absent", path)
	}
	return read(tb, path)
}

func read(tb testing.TB, path string) []PDU {
	tb.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	pdus, err := parse(string(text))
	if err != nil {
		tb.Fatalf("%s: %v", path, err)
	}
	return pdus
}

func parse(text string) ([]PDU, error) {
	var pdus []PDU
	for i, line := range strings.Split(text, "\n") {
		content, name, _ := strings.Cut(line, "#")
		words := strings.Fields(content)
		if len(words) == 0 {
			continue
		}
		if len(words) != 2 || words[0] != "up" && words[0] != "down" {
			return nil, fmt.Errorf(`line %d is not "up HEX" or "down HEX"`, i+1)
		}
		data, err := hex.DecodeString(words[1])
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		pdus = append(pdus, PDU{Uplink: words[0] == "up", Data: data, Name: strings.TrimSpace(name)})
	}
	return pdus, nil
}

// moduleRoot climbs from the package under test to go.mod.
func moduleRoot(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	tb.Fatal("no go.mod above the working directory")
	return ""
}
