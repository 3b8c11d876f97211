package daemon

import (
	"errors"
	"net/netip"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/metric"
	"reveille/internal/sctp"
	"reveille/internal/userfile"
)

// s1Options puts the limits on SCTP, and counts what it drops.
func (d *Daemon) s1Options() sctp.Options {
	drops := promauto.With(d.metrics).NewCounterVec(
		prometheus.CounterOpts{Name: "mme_sctp_dropped_total", Help: "SCTP packets and associations that were dropped."}, []string{"reason"})
	for _, reason := range sctp.Reasons() {
		drops.WithLabelValues(string(reason))
	}
	var oversized, stalled atomic.Uint64
	most, allowed := &d.config.Limits, d.config.S1AP.Allow
	metric.Limits(d.metrics,
		metric.Limit{Name: "message_size", Max: most.MessageSize, Refused: oversized.Load},
		metric.Limit{Name: "send_queue", Max: most.SendQueue, Refused: stalled.Load},
	)
	return sctp.Options{
		ExtraAddrs: d.config.S1AP.ExtraAddresses, MaxMessage: most.MessageSize, SendQueue: most.SendQueue, MaxHalfOpen: most.HalfOpen,
		Batch: &d.batch, OnWait: d.waits.Note,
		Allow: func(addr netip.Addr) bool { return len(allowed) == 0 || allowed.Contains(addr) },
		OnDrop: func(reason sctp.Reason) {
			drops.WithLabelValues(string(reason)).Inc()
			switch reason {
			case sctp.Oversized:
				oversized.Add(1)
			case sctp.PeerStalled:
				stalled.Add(1)
			}
		},
	}
}

func (d *Daemon) exportS6aLimits() {
	metric.Limits(d.metrics,
		metric.Limit{Name: "nesting", Max: d.config.Limits.Nesting, Refused: func() uint64 { return d.s6a.Stats().TooDeep }},
		metric.Limit{
			Name: "s6a_pending", Max: d.config.Limits.S6aPending,
			Used:    func() int { return d.s6a.Stats().Pending },
			Refused: func() uint64 { return d.s6a.Stats().Busy },
		},
	)
}

// oversizedFiles counts the reloads that a file's size has stopped.
type oversizedFiles struct{ config, subscribers atomic.Uint64 }

func (o *oversizedFiles) note(config, subscribers error) {
	if errors.Is(config, userfile.ErrTooLarge) {
		o.config.Add(1)
	}
	if errors.Is(subscribers, userfile.ErrTooLarge) {
		o.subscribers.Add(1)
	}
}

func (d *Daemon) exportFileLimits() {
	metric.Limits(d.metrics,
		metric.Limit{Name: "config_file", Max: d.config.Limits.ConfigFile, Refused: d.oversized.config.Load},
		metric.Limit{Name: "subscriber_file", Max: d.config.Limits.SubscriberFile, Refused: d.oversized.subscribers.Load},
	)
}
