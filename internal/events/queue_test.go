package events

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/goleak"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"reveille/internal/lte"
	"reveille/internal/settings"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var (
	errAway = errors.New("away")

	reachable = subscription.Report{
		Monitor: subscription.Monitor{MonitorID: subscription.MonitorID{SCEF: "scef.localdomain", Reference: 7}, Event: subscription.UEReachability},
		IMSI:    lte.MustIMSI("001010000000001"),
	}
)

var must = kit.Must

// figures holds the metrics that are not zero: reports by result, then "retries" and "waiting".
type figures map[string]int

func figuresOf(t *testing.T, registry *prometheus.Registry) figures {
	t.Helper()
	families, err := registry.Gather()
	must(t, err)
	got, short := figures{}, map[string]string{"mme_event_retries_total": "retries", "mme_event_reports_waiting": "waiting"}
	for _, family := range families {
		for _, m := range family.GetMetric() {
			name, ok := short[family.GetName()]
			if !ok {
				name = m.GetLabel()[0].GetValue()
			}
			if value := int(m.GetCounter().GetValue() + m.GetGauge().GetValue()); value != 0 {
				got[name] += value
			}
		}
	}
	return got
}

// bench is a queue whose receiver is the test.
type bench struct {
	*queue
	registry *prometheus.Registry
	logs     *observer.ObservedLogs
	receive  func(context.Context, *parcel) error
	began    time.Time

	mu       sync.Mutex
	attempts []time.Duration
	ids      map[string]bool
}

type benchReceiver struct{ *bench }

func (b benchReceiver) deliver(ctx context.Context, p *parcel) error {
	b.mu.Lock()
	b.attempts, b.ids[p.id] = append(b.attempts, time.Since(b.began)), true
	b.mu.Unlock()
	return b.receive(ctx, p)
}

func (benchReceiver) close() {}

func newBench(t *testing.T, size, retries int, receive func(context.Context, *parcel) error) *bench {
	t.Helper()
	core, logs := observer.New(zap.DebugLevel)
	b := &bench{registry: prometheus.NewRegistry(), logs: logs, receive: receive, began: time.Now(), ids: map[string]bool{}}
	config := settings.Events{Queue: size, Retries: retries, Timeout: 5 * time.Second}
	b.queue = newQueue(benchReceiver{b}, config, newMetrics(b.registry).of("test"), zap.New(core))
	t.Cleanup(b.close)
	return b
}

func (b *bench) expectAfter(t *testing.T, d time.Duration, want figures) {
	t.Helper()
	time.Sleep(d) // in the bubble's time
	synctest.Wait()
	kit.Same(t, "metrics", figuresOf(t, b.registry), want)
}

func hang(ctx context.Context, _ *parcel) error {
	<-ctx.Done()
	return ctx.Err()
}

func TestRetriesBackOffAndEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, 1, 8, func(context.Context, *parcel) error { return errAway })
		b.add(reachable)
		b.expectAfter(t, time.Hour, figures{"failed": 1, "retries": 8})
		const s = time.Second
		kit.Same(t, "attempts", b.attempts, []time.Duration{0, s, 3 * s, 7 * s, 15 * s, 31 * s, 63 * s, 123 * s, 183 * s})
		kit.Same(t, "identifiers", len(b.ids), 1)
	})
}

func TestARefusalIsFinal(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, 1, 5, func(context.Context, *parcel) error { return refusal{errAway} })
		b.add(reachable)
		b.expectAfter(t, time.Hour, figures{"refused": 1})
	})
}

func TestReportsThatRestHoldUpNoOther(t *testing.T) {
	const many = 10 * couriers
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, many+1, 1, func(_ context.Context, p *parcel) error {
			if p.SCEF == "" && p.attempts == 1 {
				return errAway
			}
			return nil
		})
		for range many {
			b.add(subscription.Report{})
		}
		b.add(reachable)
		b.expectAfter(t, 0, figures{"delivered": 1, "waiting": many})
		b.expectAfter(t, firstPause, figures{"delivered": many + 1, "retries": many})
		kit.Same(t, "identifiers", len(b.ids), many+1)
	})
}

func TestAFullQueueDropsTheNewestAndRecovers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, 3, 0, hang)
		for range 100 {
			b.add(reachable)
		}
		kit.Same(t, "time spent adding", time.Since(b.began), 0)
		b.expectAfter(t, 0, figures{"queue_full": 97, "waiting": 3})
		b.expectAfter(t, b.config.Timeout, figures{"queue_full": 97, "failed": 3})
		kit.Same(t, "log lines", b.logs.Len(), 1)
		b.add(reachable)
		b.expectAfter(t, 0, figures{"queue_full": 97, "failed": 3, "waiting": 1})
	})
}

func TestCloseGivesALastTry(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, 1, 5, func(_ context.Context, p *parcel) error {
			if p.attempts == 1 {
				return errAway
			}
			return nil
		})
		b.add(reachable)
		synctest.Wait()
		b.close()
		kit.Same(t, "attempts", b.attempts, []time.Duration{0, 0})
		b.add(reachable)
		b.expectAfter(t, time.Hour, figures{"delivered": 1, "retries": 1, "abandoned": 1})
	})
}

func TestCloseDoesNotWaitForASilentReceiver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		b := newBench(t, 1000, 5, hang)
		for range 1000 {
			b.add(reachable)
		}
		b.close()
		kit.Same(t, "time to close", time.Since(b.began), grace)
		b.expectAfter(t, 0, figures{"abandoned": 1000})
	})
}
