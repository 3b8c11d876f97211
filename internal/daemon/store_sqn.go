package daemon

import (
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"go.uber.org/zap"

	"reveille/internal/store"
)

// hssDir is where, under store.dir, the built-in HSS keeps its state when it runs alone.
const hssDir = "hss"

// watchedSQNs tells the operator when the built-in HSS cannot write.
type watchedSQNs struct {
	*store.SQNFile
	log      *zap.Logger
	failures prometheus.Counter
}

// openSQNs heeds the file that the same HSS has when it runs the other way, alone or
// inside the MME, so that joining or leaving a pool repeats no number.
func (d *Daemon) openSQNs(subscribers int) (*watchedSQNs, error) {
	file, err := d.dir.OpenSQNs(d.options.otherHSS)
	if err != nil {
		return nil, err
	}
	file.SetAside(min(subscribers, d.config.Limits.UEs))
	return &watchedSQNs{file, d.log, promauto.With(d.metrics).NewCounter(prometheus.CounterOpts{
		Name: "mme_store_sqn_failures_total", Help: "Times that the built-in HSS could not reserve sequence numbers.",
	})}, nil
}

// Reserve implements hss.SQNStore.
func (w *watchedSQNs) Reserve(batch []store.Reservation) error {
	err := w.SQNFile.Reserve(batch)
	if err != nil {
		w.failures.Inc()
		w.log.Error("sequence numbers cannot be reserved in store.dir, so some UEs cannot be authenticated", zap.Error(err))
	}
	return err
}
