package mme

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/metric"
	"reveille/internal/nas"
	"reveille/internal/racs"
)

// radioIDs is the dictionary of UE radio capability IDs (TS 23.401 5.11.3a), with
// its metrics. It is empty while RACS is off.
type radioIDs struct {
	*racs.Dictionary
	lookups *prometheus.CounterVec
}

func newRadioIDs(d Deps) *radioIDs {
	config, factory := &d.Settings.RACS, promauto.With(d.Metrics)
	r := &radioIDs{Dictionary: racs.New(d.Settings.MME.Code, config.MaxEntries)}
	if config.Enabled {
		for _, entry := range config.Dictionary {
			r.Provision(nas.RadioCapabilityID(entry.ID), entry.Capability)
		}
	}
	r.lookups = factory.NewCounterVec(prometheus.CounterOpts{
		Name: "mme_racs_lookups_total", Help: "UE radio capability IDs that a UE presented or an eNodeB asked about.",
	}, []string{"from", "result"})
	metric.Gauge(d.Metrics, "mme_racs_ids", "Network-assigned IDs in the dictionary.", func() int {
		held, _ := r.Stats()
		return held
	})
	factory.NewCounterFunc(prometheus.CounterOpts{Name: "mme_racs_evictions_total", Help: "IDs that made room for newer ones."}, func() float64 {
		_, evicted := r.Stats()
		return float64(evicted)
	})
	return r
}

func (r *radioIDs) count(from string, known bool) {
	result := "unknown"
	if known {
		result = "known"
	}
	r.lookups.WithLabelValues(from, result).Inc()
}
