// Package daemon puts an MME on real sockets, beside whichever of the built-in
// neighbours its configuration calls for.
package daemon

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"go.uber.org/zap"

	"reveille/internal/congestion"
	"reveille/internal/datagram"
	"reveille/internal/lab/gateway"
	"reveille/internal/lab/hss"
	"reveille/internal/lab/vlr"
	"reveille/internal/lte"
	"reveille/internal/mme"
	"reveille/internal/pool"
	"reveille/internal/s11"
	"reveille/internal/s6a"
	"reveille/internal/settings"
	"reveille/internal/sgs"
	"reveille/internal/store"
	"reveille/internal/subscribers"
	"reveille/internal/trace"
)

var errShuttingDown = errors.New("the MME is shutting down")

// Options is what the configuration does not say. The zero value logs nothing.
type Options struct {
	Log *zap.Logger
	// Source, if set, is where the configuration came from, and so can be reloaded.
	Source *Source
	// TapS11 sees each of the MME's GTPv2-C messages.
	TapS11 func(d s11.Direction, peer netip.AddrPort, packet []byte)
	// TapSGs sees each of its SGsAP messages.
	TapSGs func(sent bool, peer netip.AddrPort, pdu []byte)
	// Subscribers, if set, stands in for subscribers.file.
	Subscribers *subscribers.Set
	// TapS102 sees each of its A21 messages.
	TapS102 func(sent bool, peer netip.AddrPort, datagram []byte)
	// ENodeBPort is where the built-in gateway sends GTP-U. Zero is the standard port.
	ENodeBPort uint16

	otherHSS string // see Daemon.openSQNs
}

// Daemon is a running MME.
type Daemon struct {
	config  *settings.Config
	options Options
	log     *zap.Logger
	metrics *prometheus.Registry
	tracer  *trace.Tracer

	dir      *store.Dir
	contexts *store.Log // nil in a pool
	outdated []lte.IMSI // restored UEs that await updateSubscriptions
	pool     *pool.Pool // nil outside one
	hss      mme.HSS
	builtIn  *hss.HSS    // nil with an external HSS
	s6a      *s6a.Client // nil with the built-in HSS
	gateway  *gateway.Gateway
	sgs      *sgs.Link // nil without a VLR
	vlr      *vlr.VLR
	s102     s102Side
	mme      *mme.MME
	reloadable

	s1Addr, httpAddr netip.AddrPort
	s11Port          uint16
	batch            datagram.Batch // of S1 and S11: a message on either is mostly answered on the other
	waits            congestion.Waits

	running sync.WaitGroup
	closing atomic.Bool
	closers []func()
	failed  chan error
}

// Start returns once every socket is open, or leaves nothing behind.
func Start(config *settings.Config, o Options) (*Daemon, error) {
	o.otherHSS = filepath.Join(config.Store.Dir, hssDir)
	d := newDaemon(config, o)
	return d.start(d.prepareTrace, d.openStore, d.startHSS, d.prepareReload, d.startGateway, d.prepareSGs, d.startMME, d.startPool,
		d.startS1, d.startHTTP, d.updateSubscriptions)
}

func newDaemon(config *settings.Config, o Options) *Daemon {
	d := &Daemon{config: config, options: o, log: cmp.Or(o.Log, zap.NewNop()), metrics: prometheus.NewRegistry(), failed: make(chan error, 1)}
	d.metrics.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	d.limitLog()
	return d
}

func (d *Daemon) start(parts ...func() error) (*Daemon, error) {
	for _, start := range parts {
		if err := start(); err != nil {
			d.Close()
			return nil, err
		}
	}
	return d, nil
}

// Close stops the parts in reverse order: eNodeBs first, so that the gateway
// still hears of their UEs' release.
func (d *Daemon) Close() {
	if d.closing.Swap(true) {
		return
	}
	if d.mme != nil {
		d.mme.Stopping()
	}
	for _, stop := range slices.Backward(d.closers) {
		stop()
	}
	d.running.Wait()
}

// Failed delivers the error of a socket that has stopped for good.
func (d *Daemon) Failed() <-chan error { return d.failed }

// S1Addr is where eNodeBs connect.
func (d *Daemon) S1Addr() netip.AddrPort { return d.s1Addr }

// HTTPAddr is where metrics and health are served.
func (d *Daemon) HTTPAddr() netip.AddrPort { return d.httpAddr }

// Gateway is the built-in gateway, or nil with an external one.
func (d *Daemon) Gateway() *gateway.Gateway { return d.gateway }

func (d *Daemon) onClose(stop func()) { d.closers = append(d.closers, stop) }

// serve runs a loop that ends when its socket is closed.
func (d *Daemon) serve(name string, loop func() error) {
	d.running.Go(func() {
		if err := loop(); err != nil && !d.closing.Load() {
			d.fail(name, err)
		}
	})
}

func (d *Daemon) fail(name string, err error) {
	select {
	case d.failed <- fmt.Errorf("%s: %w", name, err):
	default:
	}
}

// ready tells why no UE could attach now, if that is so.
func (d *Daemon) ready() error {
	switch {
	case d.closing.Load():
		return errShuttingDown
	case d.pool != nil && d.pool.Progress().Draining:
		return errDraining
	case d.s6a != nil && !d.s6a.Ready():
		return errors.New("no S6a peer is connected")
	}
	return nil
}
