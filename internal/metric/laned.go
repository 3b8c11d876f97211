package metric

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"reveille/internal/lane"
)

// Counters is a family of counters that two cores can add to without sharing a cache line.
type Counters struct {
	desc *prometheus.Desc

	mu       sync.Mutex
	children []*child
}

type child struct {
	labels []string
	count  lane.Sum
}

// NewCounters registers a family.
func NewCounters(registry prometheus.Registerer, name, help string, labels ...string) *Counters {
	c := &Counters{desc: prometheus.NewDesc(name, help, labels, nil)}
	registry.MustRegister(c)
	return c
}

// With returns the counter for some values of the labels. It searches, so keep the result.
func (c *Counters) With(values ...string) *lane.Sum {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.children, func(other *child) bool { return slices.Equal(other.labels, values) })
	if i < 0 {
		i, c.children = len(c.children), append(c.children, &child{labels: values})
	}
	return &c.children[i].count
}

// Describe is prometheus.Collector's.
func (c *Counters) Describe(out chan<- *prometheus.Desc) { out <- c.desc }

// Collect is prometheus.Collector's.
func (c *Counters) Collect(out chan<- prometheus.Metric) {
	c.mu.Lock()
	children := c.children
	c.mu.Unlock()
	for _, child := range children {
		out <- prometheus.MustNewConstMetric(c.desc, prometheus.CounterValue, float64(child.count.Load()), child.labels...)
	}
}

// bounds are those of a Durations' buckets.
var bounds = [...]time.Duration{
	250 * time.Microsecond, time.Millisecond, 2500 * time.Microsecond, 5 * time.Millisecond, 10 * time.Millisecond,
	25 * time.Millisecond, 50 * time.Millisecond, 100 * time.Millisecond, 250 * time.Millisecond, 500 * time.Millisecond,
	time.Second, 2500 * time.Millisecond, 10 * time.Second,
}

// Durations is a histogram in seconds, likewise split into lanes.
type Durations struct {
	desc  *prometheus.Desc
	lanes lane.Each[tally]
}

type tally struct {
	microseconds atomic.Int64 // nanoseconds would overflow within a busy year
	buckets      [len(bounds) + 1]atomic.Uint64
}

// NewDurations registers a histogram.
func NewDurations(registry prometheus.Registerer, name, help string) *Durations {
	h := &Durations{desc: prometheus.NewDesc(name, help, nil, nil)}
	registry.MustRegister(h)
	return h
}

// Observe counts one duration.
func (h *Durations) Observe(l lane.Lane, d time.Duration) {
	t := h.lanes.At(l)
	bucket, _ := slices.BinarySearch(bounds[:], d)
	t.buckets[bucket].Add(1)
	t.microseconds.Add(d.Round(time.Microsecond).Microseconds())
}

// Describe is prometheus.Collector's.
func (h *Durations) Describe(out chan<- *prometheus.Desc) { out <- h.desc }

// Collect is prometheus.Collector's.
func (h *Durations) Collect(out chan<- prometheus.Metric) {
	var count uint64
	var seconds float64
	upTo := map[float64]uint64{}
	for bucket := range len(bounds) + 1 {
		for t := range h.lanes.All {
			count += t.buckets[bucket].Load()
		}
		if bucket < len(bounds) {
			upTo[bounds[bucket].Seconds()] = count
		}
	}
	for t := range h.lanes.All {
		seconds += float64(t.microseconds.Load()) / 1e6
	}
	out <- prometheus.MustNewConstHistogram(h.desc, count, seconds, upTo)
}
