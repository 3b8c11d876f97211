package metric

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// Limit is one key under "limits".
type Limit struct {
	Name string // the key, without its section
	Max  int
	// Used is nil where nothing accumulates, or each UE has a count of its own.
	Used    func() int
	Refused func() uint64
}

// Limits gives each the same three metrics, so that one alert covers them all.
func Limits(registry prometheus.Registerer, limits ...Limit) {
	factory := promauto.With(registry)
	for _, l := range limits {
		labels := prometheus.Labels{"limit": l.Name}
		factory.NewGauge(prometheus.GaugeOpts{Name: "mme_limit", Help: "The value of each limit.", ConstLabels: labels}).Set(float64(l.Max))
		factory.NewCounterFunc(prometheus.CounterOpts{Name: "mme_limit_refusals_total", Help: "What each limit turned away.", ConstLabels: labels},
			func() float64 { return float64(l.Refused()) })
		if l.Used != nil {
			factory.NewGaugeFunc(prometheus.GaugeOpts{Name: "mme_limit_used", Help: "How much of each limit is taken.", ConstLabels: labels},
				func() float64 { return float64(l.Used()) })
		}
	}
}
