package daemon

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"go.uber.org/zap"

	"reveille/internal/admin/api"
	"reveille/internal/lte"
	"reveille/internal/settings"
	"reveille/internal/subscribers"
	"reveille/internal/subscription"
)

// Source is the arguments of settings.Load.
type Source struct {
	Path    string
	Environ []string
}

// reloadable is what a reload replaces.
type reloadable struct {
	reloading sync.Mutex
	inForce   *settings.Config
	sims      atomic.Pointer[subscribers.Set] // nil with an external HSS

	applied, refused prometheus.Counter
	healthy          prometheus.Gauge
	oversized        oversizedFiles
}

func (d *Daemon) prepareReload() error {
	factory := promauto.With(d.metrics)
	reloads := factory.NewCounterVec(prometheus.CounterOpts{Name: "mme_reloads_total", Help: "Reloads of the policy and the subscribers."}, []string{"result"})
	d.applied, d.refused = reloads.WithLabelValues("applied"), reloads.WithLabelValues("refused")
	d.healthy = factory.NewGauge(prometheus.GaugeOpts{Name: "mme_last_reload_successful", Help: "0 from a refused reload until one is applied."})
	d.healthy.Set(1)
	d.exportFileLimits()
	d.inForce = d.config
	d.reviewPolicy()
	return nil
}

func (d *Daemon) reviewPolicy() {
	for _, warning := range d.inForce.PolicyWarnings(d.sims.Load().Groups()) {
		d.log.Warn(warning)
	}
}

// Reload reads the configuration as settings.Load does, and takes over its policy
// and its subscribers: both, or after any mistake neither. The outcome is logged too.
func (d *Daemon) Reload() (api.Reload, error) {
	source := d.options.Source
	if source == nil {
		return api.Reload{}, errors.New("this daemon has no files to read again")
	}
	d.reloading.Lock()
	defer d.reloading.Unlock()
	next, sims, stale, err := d.reread(source.Path, source.Environ)
	if err != nil {
		for mistake := range strings.SplitSeq(err.Error(), "\n") {
			d.log.Warn(mistake)
		}
		d.healthy.Set(0)
		d.refused.Inc()
		d.log.Warn("the reload is refused; the old policy and subscribers stay")
		return api.Reload{}, fmt.Errorf("%w\nthe reload is refused; the old policy and subscribers stay", err)
	}
	d.inForce = next
	rules := *next.Policy
	if sims != nil {
		rules.GroupsOf = func(imsi lte.IMSI) []string {
			if sim := sims.Lookup(imsi); sim != nil {
				return sim.Subscription.Groups
			}
			return nil
		}
	}
	d.mme.SetRules(&rules)
	done := api.Reload{Rules: len(next.Policy.List), NeedRestart: stale}
	fields := []zap.Field{zap.Int("rules", done.Rules)}
	if sims != nil {
		done.Subscribers, done.Withdrawn = sims.Count(), d.replaceSubscribers(sims)
		fields = append(fields, zap.Int("subscribers", done.Subscribers), zap.Int("withdrawn", done.Withdrawn))
	}
	d.reviewPolicy()
	if len(stale) > 0 {
		d.log.Warn("these changes need a restart", zap.Strings("keys", stale))
	}
	d.healthy.Set(1)
	d.applied.Inc()
	d.log.Info("reloaded", fields...)
	return done, nil
}

func (d *Daemon) reread(path string, environ []string) (next *settings.Config, sims *subscribers.Set, stale []string, err error) {
	if err := checkRereadable(path, len(d.inForce.Policy.List) > 0); err != nil {
		return nil, nil, nil, err
	}
	next = d.inForce
	written, err := settings.Load(path, environ)
	if err == nil {
		next, stale = d.inForce.Reloaded(written)
	}
	if d.builtIn == nil {
		return next, nil, stale, err
	}
	more := checkRereadable(next.Subscribers.File, true)
	if more == nil {
		sims, more = subscribers.LoadWithin(next.Subscribers.File, next.Limits.SubscriberFile)
	}
	d.oversized.note(err, more)
	return next, sims, stale, errors.Join(err, more)
}

// checkRereadable refuses what would pass for a file with nothing in it: a pipe
// that has been read, or a file that is still being written.
func checkRereadable(path string, hadContent bool) error {
	switch info, _ := os.Stat(path); {
	case info == nil: // no file is named, or reading it will tell more
	case !info.Mode().IsRegular():
		return fmt.Errorf("%s: not a regular file, so it cannot be read again", path)
	case info.Size() == 0 && hadContent:
		return fmt.Errorf("%s: is empty; if that is meant, write \"rules: []\" under policy, or \"subscribers: []\"", path)
	}
	return nil
}

// replaceSubscribers returns how many of the MME's UEs are no longer among them.
func (d *Daemon) replaceSubscribers(sims *subscribers.Set) (withdrawn int) {
	if d.gateway != nil {
		d.gateway.Reserve(sims.StaticAddresses())
	}
	d.builtIn.SetSubscribers(sims)
	d.sims.Store(sims)
	for _, imsi := range d.mme.Subscribers() {
		if !d.resubscribe(imsi) {
			withdrawn++
		}
	}
	return withdrawn
}

func (d *Daemon) resubscribe(imsi lte.IMSI) (known bool) {
	var fresh *subscription.Subscription
	if sim := d.sims.Load().Lookup(imsi); sim != nil {
		fresh = sim.Subscription
	}
	d.mme.ReplaceSubscription(imsi, fresh)
	return fresh != nil
}

// reloadingHSS is the built-in HSS, which answers a location update before it
// returns. A reload in that moment may visit the UE ahead of the old answer.
type reloadingHSS struct{ *Daemon }

func (h reloadingHSS) Authenticate(request subscription.VectorRequest, done func(subscription.Vector, error)) {
	h.builtIn.Authenticate(request, h.tracer.Authenticating(request, done))
}

func (h reloadingHSS) UpdateLocation(update subscription.LocationUpdate, done func(*subscription.Subscription, error)) {
	before := h.sims.Load()
	if h.builtIn.UpdateLocation(update, h.tracer.UpdatingLocation(update, done)); h.sims.Load() != before {
		h.resubscribe(update.IMSI)
	}
}
