package daemon

import (
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"reveille/internal/settings"
)

func TestAFloodHidesNoOtherLine(t *testing.T) {
	core, lines := observer.New(zap.InfoLevel)
	d := &Daemon{config: settings.Default(), log: zap.New(core), metrics: prometheus.NewRegistry()}
	d.limitLog()
	reject := func(second int64, reason string) {
		line := d.log.With(zap.String("enb", "one")).Check(zap.InfoLevel, "attach rejected")
		line.Time = time.Unix(second, 0)
		line.Write(zap.String("reason", reason))
	}
	for range 5000 {
		reject(1, "congestion")
	}
	reject(1, "unknown_imsi")
	reject(2, "congestion")

	all := lines.All()
	if len(all) != 102 || all[100].ContextMap()["reason"] != "unknown_imsi" {
		t.Fatalf("%d lines were written, want 100 of the flood, the other one, and the next second's", len(all))
	}
	if missed := all[101].ContextMap()["suppressed"]; missed != int64(4900) {
		t.Errorf("the next line reports %v suppressed, want 4900", missed)
	}
}
