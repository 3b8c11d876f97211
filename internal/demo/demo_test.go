package demo

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"go.uber.org/goleak"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest"

	"reveille/internal/sim/loopback"
	"reveille/test/kit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func quiet(t *testing.T) *zap.Logger {
	t.Helper()
	return zaptest.NewLogger(t, zaptest.Level(zap.WarnLevel))
}

func TestShowsEachFlow(t *testing.T) {
	for name, at := range map[string]loopback.Hosts{
		"own addresses":    loopback.ChooseHosts(),
		"127.0.0.1 alone":  {MME: loopback.Localhost, Gateway: loopback.Localhost, ENB: loopback.Localhost},
		"beside the first": loopback.ChooseHosts(),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var out strings.Builder
			if err := run(t.Context(), Options{Out: &out, Log: quiet(t)}, at); err != nil {
				t.Fatalf("%v, after\n%s", err, &out)
			}
			rest := out.String()
			for _, want := range []string{
				"1. Attach", "S1 Setup Response", "ATTACH REQUEST", "Create Session Request", "ATTACH ACCEPT", "Modify Bearer Response",
				"2. Idle", "UE Context Release Complete",
				"3. Uplink wake", "SERVICE REQUEST", "Initial Context Setup Request", "Modify Bearer Response", " ping ", "ping reply",
				"5. Paged wake", "Downlink Data Notification", "Paging", "SERVICE REQUEST", " ping ", "ping reply", "woke twice",
			} {
				var found bool
				if _, rest, found = strings.Cut(rest, want); !found {
					t.Fatalf("%q is missing, or out of order, in\n%s", want, &out)
				}
			}
		})
	}
}

func TestKeepServesMetricsUntilStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	printed, out := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- Run(ctx, Options{Out: out, Log: quiet(t), Keep: true})
		out.Close()
	}()

	var url string
	pattern := regexp.MustCompile(`http://\S+/metrics`)
	for lines := bufio.NewScanner(printed); url == "" && lines.Scan(); {
		url = pattern.FindString(lines.Text())
	}
	if url == "" {
		t.Fatalf("no address was printed: %v", <-ended)
	}
	defer http.DefaultClient.CloseIdleConnections()
	response, err := http.Get(url)
	kit.Must(t, err)
	defer response.Body.Close()
	if metrics, _ := io.ReadAll(response.Body); !strings.Contains(string(metrics), "mme_enbs 1\n") {
		t.Errorf("the metrics lack the eNodeB:\n%s", metrics)
	}
	stop()
	if err := <-ended; err != nil {
		t.Errorf("stopping gave %v", err)
	}
}
