package mme

import (
	"encoding/binary"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"go.uber.org/zap"

	"reveille/internal/congestion"
	"reveille/internal/metric"
	"reveille/internal/policy"
	"reveille/internal/settings"
)

// governor keeps the congestion levels (TS 23.401 4.3.7.4). Requests only read
// them; they move in look, once a period.
type governor struct {
	m      *MME
	config *settings.Congestion
	bucket *congestion.Bucket
	dice   congestion.Dice
	stop   func()

	measured, announced sharedLevel
	swamped             atomic.Bool
	discarded           atomic.Int64 // requests since the last look
	overRate            atomic.Int64 // and those refused

	// Only look uses these.
	waiting          func() time.Duration
	byLoad, byExcess congestion.Ladder
	discarding       bool
	received         uint64

	wait            prometheus.Gauge
	denied, tooLate prometheus.Counter
}

type sharedLevel struct{ value atomic.Uint32 }

func (s *sharedLevel) get() policy.Level { return policy.Level(s.value.Load()) }

func (s *sharedLevel) swap(l policy.Level) policy.Level { return policy.Level(s.value.Swap(uint32(l))) }

func newGovernor(m *MME, d Deps) *governor {
	config := &d.Settings.Congestion
	g := &governor{
		m: m, config: config, waiting: d.Waiting,
		bucket:   congestion.NewBucket(config.Rate, config.Burst, d.Clock.Now()),
		byLoad:   congestion.Ladder{Top: policy.Critical},
		byExcess: congestion.Ladder{Top: policy.Heavy}, // any higher, and eNodeBs would not even send the rate
	}
	var seed [8]byte
	m.draw(seed[:])
	g.dice.Seed(binary.BigEndian.Uint64(seed[:]))
	g.tooLate = m.metrics.dropped.WithLabelValues("s1ap", "overload")
	g.register(d.Metrics)
	g.stop = d.Clock.Every(congestion.Period, g.look)
	return g
}

func (g *governor) register(registry prometheus.Registerer) {
	factory := promauto.With(registry)
	metric.Gauge(registry, "mme_congestion_level", "The level that measured load has reached, from 0 (clear) to 5 (critical).", g.measured.get)
	metric.Gauge(registry, "mme_overload_level", "The level by which eNodeBs and gateways are asked to hold back.", g.announced.get)
	g.wait = factory.NewGauge(prometheus.GaugeOpts{Name: "mme_message_wait_seconds", Help: "How long messages lately waited for a processor."})
	g.denied = factory.NewCounter(prometheus.CounterOpts{Name: "mme_notifications_shed_total", Help: "Downlink Data Notifications refused for congestion."})
}

// look moves the levels. The configured rate and discarding each shed by themselves,
// exactly; their ladder serves only to have the excess stopped further out.
func (g *governor) look() {
	defer g.m.contain()
	signals, refused := g.signals(), int(g.overRate.Swap(0))
	measured := policy.Clear
	if g.config.ByLoad {
		measured = g.byLoad.Step(signals.Strain())
		g.noteSwamped(signals)
	}
	excess := congestion.RateStrain(refused, g.config.Rate)
	if signals.Flooded() {
		excess = congestion.Behind
	}
	level := max(measured, g.byExcess.Step(excess))
	wasMeasured, was := g.measured.swap(measured), g.announced.swap(level)
	if level == was && measured == wasMeasured {
		return
	}
	severity, text := zap.InfoLevel, "congestion eases"
	if level > was || measured > wasMeasured {
		severity, text = zap.WarnLevel, "congestion rises"
	}
	g.m.log.Log(severity, text, zap.Stringer("overload", level), zap.Stringer("measured", measured),
		zap.Duration("message_wait", signals.Wait), zap.Int("s11_pending", signals.Pending), zap.Int("over_rate", refused))
	if level != was && g.config.Overload {
		g.m.enbs.overload.announce(level)
	}
}

// noteSwamped logs only once something is discarded: a pause of the process gives a
// long wait too.
func (g *governor) noteSwamped(s congestion.Signals) {
	if g.swamped.Store(s.Swamped()); s.Discarded > 0 && !g.discarding {
		g.m.log.Warn("overloaded: requests that have waited too long are discarded", zap.Int("discarded", s.Discarded))
	}
	g.discarding = s.Discarded > 0
}

func (g *governor) signals() congestion.Signals {
	stats := g.m.s11.Stats()
	s := congestion.Signals{Pending: stats.Pending, Capacity: g.m.config.Limits.S11Pending, Heard: int(stats.Received - g.received)}
	g.received, s.Discarded = stats.Received, int(g.discarded.Swap(0))
	if g.waiting != nil {
		s.Wait = g.waiting()
		g.wait.Set(s.Wait.Seconds())
	}
	return s
}

// load is what a request meets now.
func (g *governor) load(now time.Time) policy.Load {
	load := policy.Load{Measured: g.measured.get(), Rate: g.bucket.Level(now)}
	if load.Measured != policy.Clear || load.Rate != policy.Clear {
		load.MinBackOff, load.MaxBackOff = g.config.MinBackOff, g.config.MaxBackOff
		load.Lot, load.Spread = g.dice.Roll(), g.dice.Roll()
	}
	return load
}

// count sets a request against the rate, once it is decided.
func (g *governor) count(why *policy.Reason, now time.Time) {
	if why.OK() {
		g.bucket.Take(now)
	} else if why.Is(policy.OverRate) {
		g.overRate.Add(1)
	}
}
