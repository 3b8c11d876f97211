package daemon

import (
	"hash/crc32"
	"slices"
	"sync"
	"sync/atomic"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"reveille/internal/metric"
)

// limitLog applies limits.log_rate, so that a storm of faults cannot stall the
// daemon on its log. Whoever is debugging gets every line.
func (d *Daemon) limitLog() {
	rate := &logRate{most: d.config.Limits.LogRate}
	metric.Limits(d.metrics, metric.Limit{Name: "log_rate", Max: rate.most, Refused: rate.suppressed.Load})
	if !d.log.Core().Enabled(zap.DebugLevel) {
		d.log = d.log.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core { return rationedCore{core, rate} }))
	}
}

// lineKind is what shares an allowance. With the reason in it, a flood of one
// reject does not hide another.
type lineKind struct{ message, reason string }

func (k lineKind) hash() uint32 { return crc32.ChecksumIEEE([]byte(k.message + k.reason)) }

// logRate is the allowances, in a table that cannot grow.
type logRate struct {
	most       int
	suppressed atomic.Uint64

	mu    sync.Mutex
	kinds [1 << 13]struct {
		second          int64
		written, missed int
	}
}

// admit also returns how many lines of the kind have been left out since the last.
func (r *logRate) admit(kind lineKind, second int64) (missed int, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	k := &r.kinds[kind.hash()%uint32(len(r.kinds))]
	if k.second != second {
		k.second, k.written = second, 0
	}
	if k.written >= r.most {
		k.missed++
		r.suppressed.Add(1)
		return 0, false
	}
	k.written++
	missed, k.missed = k.missed, 0
	return missed, true
}

type rationedCore struct {
	zapcore.Core
	rate *logRate
}

func (c rationedCore) With(fields []zap.Field) zapcore.Core {
	return rationedCore{c.Core.With(fields), c.rate}
}

func (c rationedCore) Check(entry zapcore.Entry, checked *zapcore.CheckedEntry) *zapcore.CheckedEntry {
	if c.Enabled(entry.Level) {
		return checked.AddCore(entry, c)
	}
	return checked
}

func (c rationedCore) Write(entry zapcore.Entry, fields []zap.Field) error {
	kind := lineKind{message: entry.Message}
	if i := slices.IndexFunc(fields, func(f zap.Field) bool { return f.Key == "reason" }); i >= 0 {
		kind.reason = fields[i].String
	}
	missed, ok := c.rate.admit(kind, entry.Time.Unix())
	if !ok {
		return nil
	}
	if missed > 0 {
		fields = append(slices.Clip(fields), zap.Int("suppressed", missed))
	}
	return c.Core.Write(entry, fields)
}
