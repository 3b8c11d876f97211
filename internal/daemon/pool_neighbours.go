package daemon

import (
	"net/netip"
	"path/filepath"

	"go.uber.org/zap"

	"reveille/internal/lab/hssd"
	"reveille/internal/settings"
	"reveille/internal/subscribers"
)

// StartGateway runs the built-in gateway with no MME beside it.
func StartGateway(config *settings.Config, o Options) (*Daemon, error) {
	d := newDaemon(alone(config, "gateway"), o)
	return d.start(d.openStore, d.reserveAddresses, d.startGateway)
}

// StartHSS runs the built-in HSS with no MME beside it, and serves it over S6a.
func StartHSS(config *settings.Config, o Options, listen netip.AddrPort) (*Daemon, error) {
	o.otherHSS = config.Store.Dir
	d := newDaemon(alone(config, hssDir), o)
	return d.start(d.openStore, d.startHSS, func() error {
		server, err := hssd.Listen(d.builtIn, hssd.Config{Listen: listen, Realm: config.S6a.DestinationRealm, Logger: d.log})
		if err != nil {
			return err
		}
		d.onClose(server.Close)
		d.log.Info("serving S6a", zap.Stringer("address", server.Addr()))
		return nil
	})
}

// alone lets a neighbour use an MME's configuration, on the same host too.
func alone(config *settings.Config, name string) *settings.Config {
	own := *config
	own.S11.SGW, own.S6a.Peer = netip.AddrPort{}, netip.AddrPort{}
	own.Store.Dir, own.Store.Redis = filepath.Join(config.Store.Dir, name), ""
	return &own
}

// reserveAddresses reads the subscribers, whose static addresses no other UE may get.
func (d *Daemon) reserveAddresses() error {
	sims, err := subscribers.LoadWithin(d.config.Subscribers.File, d.config.Limits.SubscriberFile)
	d.sims.Store(sims)
	return err
}
