package daemon

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"syscall"
	"time"

	"go.uber.org/zap"

	"reveille/internal/admin"
)

func (d *Daemon) startHTTP() error {
	addr := d.config.HTTP.Listen
	token, err := d.config.HTTP.Secret()
	if err != nil {
		return err
	}
	secure, err := d.config.HTTP.TLS.Server()
	if err != nil {
		return err
	}
	access := admin.Access{Token: token, Loopback: addr.Addr().IsLoopback()}
	listener, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(addr))
	if errors.Is(err, syscall.EADDRINUSE) {
		return fmt.Errorf("http.listen: TCP %s: %w: stop the program that holds it (`ss -tlpn sport = :%d` names it), or choose another port",
			addr, syscall.EADDRINUSE, addr.Port())
	}
	if err != nil {
		return fmt.Errorf("http.listen: %w: choose an address of this host, and a port above 1023", err)
	}
	server := &http.Server{
		Handler: admin.Handler(admin.Deps{
			Access: access, Metrics: d.metrics, Ready: d.ready,
			MME: d.mme, Name: d.config.MME.Name, Address: d.config.S11.Advertise, Reload: d.Reload, Drain: d.drain,
		}),
		TLSConfig:      secure,
		ReadTimeout:    10 * time.Second, // with the body, which no route wants but the server waits for
		WriteTimeout:   time.Minute,
		IdleTimeout:    5 * time.Minute,
		MaxHeaderBytes: 16 << 10,
		ErrorLog:       zap.NewStdLog(d.log),
	}
	d.httpAddr = listener.Addr().(*net.TCPAddr).AddrPort()
	d.serve("HTTP", func() error {
		if secure != nil {
			return server.ServeTLS(listener, "", "")
		}
		return server.Serve(listener)
	})
	d.onClose(func() { _ = server.Close() })
	d.log.Info("serving /metrics, /healthz and /readyz", zap.Stringer("address", d.httpAddr))
	switch {
	case access.Off():
		d.log.Info("the API and the console are off; beyond loopback they need http.token or http.token_file")
	case !access.Loopback && secure == nil:
		d.log.Warn("the API's token crosses the network in the clear; set http.tls, unless a proxy adds TLS")
	}
	return nil
}
