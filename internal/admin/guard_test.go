package admin_test

import (
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/prometheus/client_golang/prometheus"

	"reveille/internal/admin"
	"reveille/internal/admin/api"
)

func TestGuard(t *testing.T) {
	const token, bearer = "open-sesame", "Authorization: Bearer open-sesame"
	basic := "Authorization: Basic " + base64.StdEncoding.EncodeToString([]byte("anyone:"+token))
	local, localToken, public, publicToken := admin.Access{Loopback: true}, admin.Access{Loopback: true, Token: token}, admin.Access{}, admin.Access{Token: token}
	for name, c := range map[string]struct {
		access  admin.Access
		host    string
		headers []string
		want    int
	}{
		"loopback":                {local, "127.0.0.1:9412", nil, 200},
		"localhost":               {local, "LocalHost:9412", nil, 200},
		"IPv6 loopback":           {local, "[::1]:9412", nil, 200},
		"own page":                {local, "localhost:9412", []string{"Origin: http://localhost:9412"}, 200},
		"rebound name":            {local, "evil.example:9412", []string{"Origin: http://evil.example:9412", "Sec-Fetch-Site: same-origin"}, 403},
		"lookalike name":          {local, "127.0.0.1.evil.example", nil, 403},
		"other site":              {local, "localhost:9412", []string{"Sec-Fetch-Site: cross-site"}, 403},
		"other port":              {local, "localhost:9412", []string{"Sec-Fetch-Site: same-site"}, 403},
		"other origin":            {local, "localhost:9412", []string{"Origin: http://localhost:8080"}, 403},
		"sandboxed page":          {local, "localhost:9412", []string{"Origin: null"}, 403},
		"loopback with a token":   {localToken, "localhost", nil, 401},
		"off":                     {public, "localhost", []string{"Authorization: Bearer "}, 403},
		"no token":                {publicToken, "mme.example", nil, 401},
		"wrong token":             {publicToken, "mme.example", []string{bearer + "x"}, 401},
		"bearer":                  {publicToken, "mme.example", []string{bearer}, 200},
		"password":                {publicToken, "mme.example", []string{basic}, 200},
		"password, by other site": {publicToken, "mme.example", []string{basic, "Origin: https://evil.example"}, 403},
	} {
		reloads := 0
		handler := admin.Handler(admin.Deps{
			Access: c.access, Metrics: prometheus.NewRegistry(), Ready: func() error { return nil },
			Reload: func() (api.Reload, error) { reloads++; return api.Reload{}, nil },
		})
		for route, want := range map[string]int{
			"POST /api/v1/reload": c.want, "GET /api/v1/openapi.yaml": c.want, "GET /debug/pprof/": c.want,
			"GET /metrics": 200, "GET /healthz": 200, "GET /readyz": 200,
		} {
			method, path, _ := strings.Cut(route, " ")
			r, w := httptest.NewRequest(method, path, nil), httptest.NewRecorder()
			r.Host = c.host
			for _, header := range c.headers {
				key, value, _ := strings.Cut(header, ": ")
				r.Header.Set(key, value)
			}
			if handler.ServeHTTP(w, r); w.Code != want {
				t.Errorf("%s, %s: %d %s", name, route, w.Code, w.Body)
			}
		}
		if (reloads == 1) != (c.want == http.StatusOK) {
			t.Errorf("%s: %d reloads", name, reloads)
		}
	}
}
