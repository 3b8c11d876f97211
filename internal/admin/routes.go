package admin

import (
	_ "embed"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/pprof"
	"slices"
	"strings"

	"reveille/internal/admin/api"
	"reveille/internal/admin/console"
)

//go:embed openapi.yaml
var openAPI []byte

// routes is the API. A test holds it against openapi.yaml.
func (d *Deps) routes() map[string]http.Handler {
	return map[string]http.Handler{
		"GET /api/v1/openapi.yaml":        http.HandlerFunc(serveOpenAPI),
		"GET /api/v1/summary":             answer(d.summary),
		"GET /api/v1/enbs":                answer(d.listENBs),
		"GET /api/v1/ues":                 answer(d.listUEs),
		"GET /api/v1/ues/{ue}":            answer(d.showUE),
		"GET /api/v1/ues/{ue}/why":        answer(d.why),
		"POST /api/v1/ues/{ue}/page":      answer(d.page),
		"POST /api/v1/ues/{ue}/release":   answer(d.release),
		"POST /api/v1/ues/{ue}/detach":    answer(d.detach),
		"POST /api/v1/ues/{ue}/trace":     answer(d.startTrace),
		"GET /api/v1/ues/{ue}/trace":      answer(d.readTrace),
		"DELETE /api/v1/ues/{ue}/trace":   answer(d.stopTrace),
		"GET /api/v1/ues/{ue}/trace.pcap": http.HandlerFunc(d.capture),
		"GET /api/v1/refusals":            answer(d.refusals),
		"POST /api/v1/reload":             answer(d.reload),
		"POST /api/v1/drain":              answer(d.drain),
	}
}

// guarded is everything behind the guard.
func (d *Deps) guarded() http.Handler {
	mux, methods := http.NewServeMux(), map[string][]string{}
	for pattern, handler := range d.routes() {
		mux.Handle(pattern, handler)
		method, path, _ := strings.Cut(pattern, " ")
		methods[path] = append(methods[path], method)
	}
	for path, allowed := range methods {
		slices.Sort(allowed)
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Allow", strings.Join(allowed, ", "))
			refuse(w, api.Errorf(http.StatusMethodNotAllowed, "this route takes %s", strings.Join(allowed, " or ")))
		})
	}
	mux.HandleFunc("/api/", func(w http.ResponseWriter, _ *http.Request) {
		refuse(w, api.Errorf(http.StatusNotFound, "there is no such route; see %s/openapi.yaml", api.Root))
	})
	console.Register(mux)
	mux.HandleFunc("GET /debug/pprof/", pprof.Index)
	mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
	mux.HandleFunc("GET /debug/pprof/trace", pprof.Trace)
	return mux
}

func serveOpenAPI(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/yaml")
	_, _ = w.Write(openAPI) // it fails only if the caller has gone
}

// answer makes a route of a function. An *api.Error chooses its status.
func answer[T any](get func(*http.Request) (T, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if body, err := get(r); err != nil {
			refuse(w, err)
		} else {
			reply(w, http.StatusOK, body)
		}
	}
}

func refuse(w http.ResponseWriter, err error) {
	refusal, ok := errors.AsType[*api.Error](err)
	if !ok {
		refusal = api.Errorf(http.StatusInternalServerError, "%v", err)
	}
	reply(w, refusal.Status, refusal)
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // it fails only if the caller has gone
}
