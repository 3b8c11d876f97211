package mme

import (
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/metric"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/settings"
)

const (
	// delayPeriod is what the rate of needless notifications is taken over.
	delayPeriod = time.Minute
	// delayStep is the unit of a Delay Value (TS 29.274 8.27).
	delayStep = 50 * time.Millisecond
)

// notificationDelay is how long SGWs are asked to sit on downlink data before they
// notify, in case a Modify Bearer is on its way (TS 23.401 5.3.4.2). A wake only
// reads it, and it is written once a period.
type notificationDelay struct {
	value atomic.Int64 // a time.Duration
	stop  func()

	tolerated int64 // in a period
	longest   time.Duration
	needless  atomic.Int64 // in this period
	total     prometheus.Counter
}

func newNotificationDelay(d Deps) *notificationDelay {
	config, factory := &d.Settings.S11, promauto.With(d.Metrics)
	n := &notificationDelay{
		tolerated: int64(config.NeedlessNotifications) * int64(delayPeriod/time.Second),
		longest:   config.MaxDelay,
		total: factory.NewCounter(prometheus.CounterOpts{
			Name: "mme_needless_notifications_total", Help: "Downlink Data Notifications for a UE whose service request was under way.",
		}),
	}
	metric.Gauge(d.Metrics, "mme_notification_delay_seconds", "How long SGWs are asked to delay Downlink Data Notifications.",
		func() float64 { return n.current().Seconds() })
	n.stop = d.Clock.Every(delayPeriod, n.adapt)
	return n
}

func (n *notificationDelay) current() time.Duration { return time.Duration(n.value.Load()) }

func (n *notificationDelay) countNeedless() {
	n.needless.Add(1)
	n.total.Inc()
}

// adapt takes a step up while there are too many, and down once there are half as
// many. In between it rests, or the delay that cures them would never stay.
func (n *notificationDelay) adapt() {
	switch count := n.needless.Swap(0); {
	case count > n.tolerated:
		n.value.Store(int64(min(n.current()+delayStep, n.longest)))
	case count <= n.tolerated/2:
		n.value.Store(int64(max(n.current()-delayStep, 0)))
	}
}

// ownFeatures is what the MME announces to gateways.
func ownFeatures(config *settings.S11) gtpv2.Features {
	if config.ModifyAccessBearers {
		return gtpv2.MABR
	}
	return 0
}
