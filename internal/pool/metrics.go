package pool

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/metric"
)

type metrics struct {
	errors, unreadable            prometheus.Counter
	adopted, lost, handed         prometheus.Counter
	found, unknown, unasked, busy prometheus.Counter
}

func newMetrics(p *Pool) *metrics {
	registry := p.config.Metrics
	metric.Flag(registry, "mme_pool_redis_up", "Whether Redis answers.", func() bool { return p.standing.view().up() })
	metric.Flag(registry, "mme_pool_draining", "Whether this member is being drained.", p.drain.begun.Load)
	metric.Gauge(registry, "mme_pool_backlog", "UEs whose changes Redis has yet to be told.", p.backlog.len)
	metric.Gauge(registry, "mme_pool_members", "Members that hold a lease, this one included, when Redis last answered.", func() int {
		members := 1
		for _, m := range p.standing.view().others {
			if m.Leased {
				members++
			}
		}
		return members
	})
	counters := func(name, help, label string) func(...string) prometheus.Counter {
		return promauto.With(registry).NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, []string{label}).WithLabelValues
	}
	errors := counters("mme_pool_errors_total", "Exchanges with Redis that failed, and records that could not be read.", "kind")
	moves := counters("mme_pool_moves_total", "UEs that were loaded from Redis, lost to another member or handed to one.", "move")
	searches := counters("mme_pool_searches_total", "Searches in Redis for a UE that called here.", "result")
	return &metrics{
		errors: errors("redis"), unreadable: errors("record"),
		adopted: moves("adopted"), lost: moves("lost"), handed: moves("handed_over"),
		found: searches("found"), unknown: searches("unknown"), unasked: searches("redis_down"), busy: searches("busy"),
	}
}
