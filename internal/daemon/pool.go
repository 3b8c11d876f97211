package daemon

import (
	"errors"
	"fmt"
	"net/netip"

	"go.uber.org/zap"

	"reveille/internal/admin/api"
	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/mme"
	"reveille/internal/pool"
)

var errDraining = errors.New("the MME is being drained")

// joinPool makes Redis the MME's store, if there is a pool.
func (d *Daemon) joinPool(deps *mme.Deps) (err error) {
	c := d.config
	if !c.Pooled() {
		return nil
	}
	d.pool, err = pool.Join(pool.Config{
		URL: c.Store.Redis, GUMMEI: lte.GUMMEI{PLMN: c.MME.PLMN, Group: c.MME.Group, Code: c.MME.Code},
		Name: c.MME.Name, Capacity: c.MME.RelativeCapacity, S11: netip.AddrPortFrom(c.S11.Advertise, d.s11Port),
		Lease: c.Pool.Lease, Rate: c.Pool.AdoptionRate, Backlog: c.Limits.UEs,
		Clock: clock.System{}, Log: d.log, Metrics: d.metrics, Alive: pool.Echo,
		Expelled: func(err error) { d.fail("store.redis", err) },
	})
	if err != nil {
		return fmt.Errorf("store.redis: %s: %w", c.Store.ShownRedis(), err)
	}
	d.onClose(d.pool.Close)
	deps.Store, deps.Pool = d.pool, d.pool
	d.log.Info("joined the pool", zap.String("redis", c.Store.ShownRedis()), zap.Uint8("code", uint8(c.MME.Code)))
	return nil
}

// startPool waits for the MME to hear the SGW, since adopting a UE moves its tunnel.
func (d *Daemon) startPool() error {
	if d.pool != nil {
		d.mme.MeetGateways()
		d.pool.Start(d.mme)
	}
	return nil
}

// drain begins one, unless it has begun, and says how far it has come.
func (d *Daemon) drain() (api.Drain, error) {
	if d.pool == nil {
		return api.Drain{}, errors.New("this MME is in no pool, so nobody could take its UEs; see store.redis")
	}
	ues := d.mme.Registered()
	if err := d.pool.Drain(ues); err != nil {
		return api.Drain{}, err
	}
	d.mme.Drain()
	progress := d.pool.Progress()
	return api.Drain{UEs: ues, Calls: progress.Calls, Empty: progress.Empty}, nil
}
