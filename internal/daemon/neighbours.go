package daemon

import (
	"crypto/rand"
	"fmt"

	"go.uber.org/zap"

	"reveille/internal/lab/gateway"
	"reveille/internal/lab/hss"
	"reveille/internal/s6a"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/store"
	"reveille/internal/subscribers"
)

func (d *Daemon) startHSS() error {
	if !d.config.BuiltInHSS() {
		return d.prepareS6a()
	}
	sims := d.options.Subscribers
	if sims == nil {
		var err error
		if sims, err = subscribers.LoadWithin(d.config.Subscribers.File, d.config.Limits.SubscriberFile); err != nil {
			return err
		}
	}
	d.sims.Store(sims)
	sqns, err := d.openSQNs(sims.Count())
	if err != nil {
		return err
	}
	d.builtIn = hss.New(sims, sqns, rand.Reader)
	d.onClose(func() {
		d.builtIn.Close()
		_ = sqns.Close() // nothing is left to flush
	})
	d.hss = reloadingHSS{d}
	if d.config.Subscribers.File == "" {
		d.log.Info("the built-in HSS has srsUE's two test SIMs, whose keys are public; set subscribers.file for your own")
	} else {
		d.log.Info("the built-in HSS is ready", zap.String("file", d.config.Subscribers.File), zap.Int("subscribers", sims.Count()))
	}
	return nil
}

// prepareS6a makes the client, which connects once the MME is there to hear it.
func (d *Daemon) prepareS6a() (err error) {
	c := &d.config.S6a
	config := s6a.Config{
		Peer: c.Peer, SecondPeer: c.SecondPeer,
		OriginHost: c.OriginHost, OriginRealm: c.OriginRealm,
		DestinationRealm: c.DestinationRealm, DestinationHost: c.DestinationHost,
		Timeout: c.Timeout, Watchdog: c.Watchdog, Causes: c.Causes, Tap: d.tracer.Diameter, Logger: d.log,
		MaxPending: d.config.Limits.S6aPending, MaxNesting: d.config.Limits.Nesting,
	}
	if c.Transport == settings.SCTP {
		config.SCTP = sctp.Auto
	}
	if d.s6a, err = s6a.New(config); err != nil {
		return fmt.Errorf("s6a: %w", err)
	}
	d.onClose(d.s6a.Close)
	d.hss = d.s6a
	d.exportS6a()
	d.exportS6aLimits()
	return nil
}

func (d *Daemon) startGateway() error {
	if !d.config.BuiltInGateway() {
		return nil
	}
	restarts, err := d.restartCounter(store.Gateway)
	if err != nil {
		return err
	}
	config := gateway.ConfigOf(d.config)
	config.ENodeBPort, config.S11.RestartCounter, config.Logger = d.options.ENodeBPort, restarts, d.log.Named("gateway")
	if sims := d.sims.Load(); sims != nil {
		config.Reserved = sims.StaticAddresses()
	}
	server, err := gateway.Open(config)
	if err != nil {
		return fmt.Errorf("the built-in gateway (gateway.listen, gateway.user_plane): %w", err)
	}
	d.onClose(server.Close)
	d.gateway = server.Gateway
	d.exportGateway()
	d.log.Info("the built-in gateway is ready", zap.Stringer("s1u", server.UserAddr()),
		zap.Stringer("address", server.Address()), zap.String("tun", server.Device()))
	return nil
}
