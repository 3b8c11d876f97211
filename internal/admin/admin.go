// Package admin is the daemon's HTTP face: metrics and health for anyone who can
// reach it, and behind a guard the API that openapi.yaml describes, and the console.
package admin

import (
	"fmt"
	"net/http"
	"net/netip"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"reveille/internal/admin/api"
	"reveille/internal/mme"
)

// Deps is what the routes show and act on.
type Deps struct {
	Access  Access
	Metrics prometheus.Gatherer
	// Ready returns the reason why the daemon cannot serve UEs, or nil.
	Ready func() error

	MME     *mme.MME
	Name    string
	Address netip.Addr // stands for the MME in traces
	Reload  func() (api.Reload, error)
	Drain   func() (api.Drain, error)
}

// Handler serves every route.
func Handler(d Deps) http.Handler {
	open := http.NewServeMux()
	open.Handle("GET /metrics", promhttp.HandlerFor(d.Metrics, promhttp.HandlerOpts{}))
	open.Handle("GET /healthz", probe(func() error { return nil }))
	open.Handle("GET /readyz", probe(d.Ready))

	mux := http.NewServeMux()
	for _, path := range []string{"/metrics", "/healthz", "/readyz"} {
		mux.Handle(path, open)
	}
	mux.Handle("/", d.Access.guard(d.guarded()))
	return mux
}

func probe(check func() error) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if err := check(); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	}
}
