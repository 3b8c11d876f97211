package metric_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/common/expfmt"

	"reveille/internal/lane"
	"reveille/internal/metric"
	"reveille/test/kit"
)

func gather(t *testing.T, registry *prometheus.Registry) string {
	t.Helper()
	families, err := registry.Gather()
	kit.Must(t, err)
	var text strings.Builder
	for _, family := range families {
		_, err := expfmt.MetricFamilyToText(&text, family)
		kit.Must(t, err)
	}
	return text.String()
}

func TestLanesAddUpToWhatPrometheusWouldCount(t *testing.T) {
	ours, theirs := prometheus.NewPedanticRegistry(), prometheus.NewPedanticRegistry()
	counters, durations := metric.NewCounters(ours, "n_total", "N.", "a", "b"), metric.NewDurations(ours, "d_seconds", "D.")
	vector := prometheus.NewCounterVec(prometheus.CounterOpts{Name: "n_total", Help: "N."}, []string{"a", "b"})
	histogram := prometheus.NewHistogram(prometheus.HistogramOpts{
		Name: "d_seconds", Help: "D.", Buckets: []float64{.00025, .001, .0025, .005, .01, .025, .05, .1, .25, .5, 1, 2.5, 10},
	})
	theirs.MustRegister(vector, histogram)

	// Each is exact in binary, so that the sums are.
	for i, d := range []time.Duration{0, time.Second / 64, time.Second / 4, time.Second / 2, time.Second, 10 * time.Second, time.Minute} {
		l, label := lane.Of(uint32(i%3)), fmt.Sprint(i%2)
		counters.With(label, "x").At(l).Add(1)
		vector.WithLabelValues(label, "x").Inc()
		durations.Observe(l, d)
		histogram.Observe(d.Seconds())
	}
	kit.Same(t, "the metrics", gather(t, ours), gather(t, theirs))
}
