package daemon

import (
	"crypto/rand"
	"fmt"
	"net"

	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/datagram"
	"reveille/internal/events"
	"reveille/internal/mme"
	"reveille/internal/store"
)

func (d *Daemon) startMME() error {
	config := d.config
	control, err := d.listenS11()
	if err != nil {
		return fmt.Errorf("s11.listen: %w", err)
	}
	d.onClose(func() { _ = control.Close() })
	restarts, err := d.restartCounter(store.MME)
	if err != nil {
		return err
	}
	reporter, err := events.New(events.Deps{Settings: config, S6a: d.s6a, Log: d.log, Metrics: d.metrics})
	if err != nil {
		return err
	}
	d.onClose(reporter.Close)
	deps := mme.Deps{
		Settings: config, Clock: clock.System{}, Random: rand.Reader, Log: d.log, Metrics: d.metrics,
		HSS: d.hss, Events: reporter, S11: control, RestartCounter: restarts, TapS11: d.options.TapS11, Tracer: d.tracer,
		Waiting: d.waiting(),
	}
	if d.contexts != nil {
		deps.Store = d.contexts
	}
	if err := d.joinPool(&deps); err != nil {
		return err
	}
	if d.gateway != nil {
		deps.GatewayUserPort = d.gateway.UserAddr().Port()
	}
	if d.sgs != nil {
		deps.VLR = d.sgs
	}
	if deps.IWS, err = d.s102.open(d); err != nil {
		return err
	}
	user := d.listenS11U()
	if user != nil {
		deps.S11U = user
	}

	d.mme = mme.New(deps)
	d.onClose(d.mme.Close)
	if err := d.restoreContexts(); err != nil {
		return err
	}
	d.serve("S11", func() error { return control.ReadLoop(d.mme.ReceiveS11) })
	if user != nil {
		d.serve("S11-U", func() error { return datagram.ReadLoop(user, d.mme.ReceiveS11U) })
	}
	d.s102.serve(d)
	if d.s6a != nil {
		d.s6a.Start(d.mme)
	}
	if d.sgs != nil {
		d.sgs.Start(d.mme)
		d.onClose(d.sgs.Close)
	}
	return nil
}

func (d *Daemon) listenS11() (*datagram.Socket, error) {
	conn, err := datagram.Listen(d.config.S11.Listen)
	if err != nil {
		return nil, err
	}
	d.s11Port = conn.LocalAddr().(*net.UDPAddr).AddrPort().Port()
	return datagram.New(conn, &d.batch)
}

// listenS11U does not insist: other GTP-U nodes often share the host, and most
// networks send no data over NAS.
func (d *Daemon) listenS11U() *net.UDPConn {
	if !d.config.IoT.ControlPlane {
		return nil
	}
	conn, err := datagram.Listen(d.config.S11.UserPlane)
	if err != nil {
		d.log.Warn("data over NAS is off, because s11.user_plane cannot be opened", zap.Error(err))
		return nil
	}
	d.onClose(func() { _ = conn.Close() })
	return conn
}
