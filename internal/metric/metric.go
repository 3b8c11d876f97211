// Package metric exports values at little or no cost to the hot path: most are kept by
// their owners anyway, and are read only at a scrape.
package metric

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

// Gauge exports a size or a level.
func Gauge[N ~int | ~uint8 | ~float64](registry prometheus.Registerer, name, help string, value func() N) {
	promauto.With(registry).NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(value()) })
}

// Flag exports a condition, as 1 or 0.
func Flag(registry prometheus.Registerer, name, help string, holds func() bool) {
	Gauge(registry, name, help, func() int {
		if holds() {
			return 1
		}
		return 0
	})
}

// Counts is how often each event has happened, by its label.
type Counts map[string]uint64

// Events exports counters under the label "event".
func Events(registry prometheus.Registerer, name, help string, counts func() Counts) {
	registry.MustRegister(events{prometheus.NewDesc(name, help, []string{"event"}, nil), counts})
}

type events struct {
	desc   *prometheus.Desc
	counts func() Counts
}

func (e events) Describe(out chan<- *prometheus.Desc) { out <- e.desc }

func (e events) Collect(out chan<- prometheus.Metric) {
	for event, count := range e.counts() {
		out <- prometheus.MustNewConstMetric(e.desc, prometheus.CounterValue, float64(count), event)
	}
}
