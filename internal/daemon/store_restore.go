package daemon

import (
	"net/netip"
	"reflect"
	"sync"
	"time"

	"go.uber.org/zap"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/subscription"
)

// restoration gives the contexts of the last run to the MME, and to the built-in
// neighbours, which died with it.
type restoration struct {
	*Daemon
	s11Addr netip.AddrPort // the MME's, as the built-in gateway sees it
	matches sync.Map       // from a stored subscription to its equal in the file

	mu           sync.Mutex
	resubscribed []lte.IMSI // whose entry in the subscriber file has changed, or gone
	sessionless  int        // whose sessions the built-in gateway could not take back
}

// restoreContexts comes before any socket is read.
func (d *Daemon) restoreContexts() error {
	if d.contexts == nil {
		return nil
	}
	own := d.config.S11.Listen.Addr()
	if own.IsUnspecified() {
		own = d.config.S11.Advertise
	}
	r, began := &restoration{Daemon: d, s11Addr: netip.AddrPortFrom(own, d.s11Port)}, time.Now()
	if err := r.run(); err != nil {
		return err
	}
	if err := d.contexts.Start(d.mme.Snapshot); err != nil {
		return err
	}
	d.exportStore()
	d.mme.Resume()
	d.outdated = r.resubscribed

	found := d.contexts.Found()
	if found.Torn > 0 {
		d.log.Warn("the end of the context log was never written whole, and is dropped", zap.Int64("octets", found.Torn))
	}
	if r.sessionless > 0 {
		d.log.Warn("some sessions do not fit the built-in gateway's present addresses; their UEs will attach again", zap.Int("ues", r.sessionless))
	}
	if found.Contexts > 0 {
		d.log.Info("restored the UEs of the last run", zap.Int("contexts", found.Contexts), zap.Bool("clean_stop", found.Clean),
			zap.Duration("took", time.Since(began)))
	}
	return nil
}

// updateSubscriptions is the last step of a start. One that fails, perhaps for being
// given the wrong file, has then detached nobody.
func (d *Daemon) updateSubscriptions() error {
	d.reloading.Lock()
	defer d.reloading.Unlock()
	var withdrawn int
	for _, imsi := range d.outdated {
		if !d.resubscribe(imsi) {
			withdrawn++
		}
	}
	if d.outdated = nil; withdrawn > 0 {
		d.log.Warn("some restored UEs are no longer in the subscriber file, and are detached", zap.Int("ues", withdrawn))
	}
	return nil
}

func (r *restoration) run() error {
	const many = 10_000
	if n := r.contexts.Found().Contexts; n > many {
		defer pauseCollector()()
		r.mme.Expect(n)
		if r.gateway != nil {
			r.gateway.Expect(n)
		}
	}
	return r.contexts.Restore(r.take)
}

// take is called from several goroutines.
func (r *restoration) take(s *ctx.Stored) {
	subscribed, hasSession := r.subscribe(s), true
	if s.State == ctx.Registered {
		hasSession = r.tellNeighbours(&s.UE)
	}
	if !subscribed || !hasSession {
		r.mu.Lock()
		if !subscribed {
			r.resubscribed = append(r.resubscribed, s.IMSI)
		}
		if !hasSession {
			r.sessionless++
		}
		r.mu.Unlock()
	}
	r.mme.Restore(s)
}

// subscribe reports whether a UE's subscription is still that of the subscriber
// file, and if so has it share the file's copy.
func (r *restoration) subscribe(s *ctx.Stored) bool {
	sims := r.sims.Load()
	if sims == nil || s.IMSI == 0 {
		return true
	}
	sim := sims.Lookup(s.IMSI)
	if sim == nil || !r.equal(s.Subscription, sim.Subscription) {
		return false
	}
	s.Subscription = sim.Subscription
	return true
}

// equal remembers its answer for a subscription that many UEs can share.
func (r *restoration) equal(stored, inFile *subscription.Subscription) bool {
	if match, _ := r.matches.Load(stored); match == inFile {
		return true
	}
	equal := reflect.DeepEqual(stored, inFile)
	if equal && stored.MSISDN == "" {
		r.matches.Store(stored, inFile)
	}
	return equal
}

// tellNeighbours reports false if the built-in gateway refuses a session of its own.
// The built-in HSS keeps no registrations.
func (r *restoration) tellNeighbours(u *ctx.UE) bool {
	if r.vlr != nil && u.CS.Associated && u.CS.VLRRestarts == 0 {
		r.vlr.Restore(u.IMSI, u.CS.LAI)
	}
	if r.s102.builtIn != nil && u.OneX {
		r.s102.builtIn.Restore(u.IMSI, netip.AddrPortFrom(r.s102.peer.Addr(), r.config.S102.Listen.Port()))
	}
	if r.gateway == nil || len(u.PDNs) == 0 || u.SGW.Addr != r.gateway.ControlAddr() {
		return true
	}
	return r.gateway.Restore(u, r.s11Addr)
}
