// Package limit gives every key under "limits" the same three metrics, so that
// one alert covers them all.
package limit

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// Gauge describes one limit. Its functions are called at each scrape.
type Gauge struct {
	Name string // the key, without its section
	Max  int
	// Used is nil where nothing accumulates, or each UE has a count of its own.
	Used    func() int
	Refused func() uint64
}

// Export registers the metrics of some limits.
func Export(registry prometheus.Registerer, gauges ...Gauge) {
	factory := promauto.With(registry)
	for _, g := range gauges {
		labels := prometheus.Labels{"limit": g.Name}
		factory.NewGauge(prometheus.GaugeOpts{Name: "mme_limit", Help: "The value of each limit.", ConstLabels: labels}).Set(float64(g.Max))
		factory.NewCounterFunc(prometheus.CounterOpts{Name: "mme_limit_refusals_total", Help: "What each limit turned away.", ConstLabels: labels},
			func() float64 { return float64(g.Refused()) })
		if g.Used != nil {
			factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "mme_limit_used", Help: "How much of each limit is taken.", ConstLabels: labels},
				func() float64 { return float64(g.Used()) })
		}
	}
}
