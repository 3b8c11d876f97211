package events

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"reveille/internal/subscription"
	"reveille/test/kit"
)

// post makes one attempt at a URL of which every part but the host is a secret.
func post(t *testing.T, server *httptest.Server, r subscription.Report) error {
	t.Helper()
	hook, err := newWebhook(strings.Replace(server.URL, "://", "://open:sesame@", 1) + "/sesame?token=sesame")
	must(t, err)
	defer hook.close()
	err = hook.deliver(t.Context(), &parcel{Report: r, id: "ID"})
	if strings.Contains(fmt.Sprint(err), "sesame") {
		t.Errorf("a secret is in: %v", err)
	}
	return err
}

func serveHTTP(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	t.Helper()
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

// verdict is what a queue would do after err.
func verdict(err error) string {
	switch err.(type) { //nolint:errorlint // a refusal is never wrapped
	case nil:
		return "delivered"
	case refusal:
		return "refused"
	}
	return "again"
}

func TestWebhookRequest(t *testing.T) {
	seen := make(chan string, 1)
	server := serveHTTP(t, func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		user, password, _ := r.BasicAuth()
		seen <- strings.Join([]string{r.Method, r.RequestURI, user, password, r.Header.Get("Content-Type"), string(body)}, " ")
	})
	const head = "POST /sesame?token=sesame open sesame application/json "
	at := time.Date(2030, 1, 2, 4, 4, 5, 678_900_000, time.FixedZone("", 3600))

	full := reachable
	full.Time, full.AwakeUntil, full.MSISDN, full.Number, full.MaxReports = at, at.Add(time.Minute), "447700900001", 3, 3
	must(t, post(t, server, full))
	kit.Same(t, "request", <-seen, head+`{"id":"ID","event":"ue-reachability","time":"2030-01-02T03:04:05.678Z","imsi":"001010000000001",`+
		`"msisdn":"447700900001","scef":"scef.localdomain","reference":7,"number":3,"last":true,"reachable_for":"data","awake_until":"2030-01-02T03:05:05.678Z"}`)

	bare := subscription.Report{IMSI: reachable.IMSI, Time: at, Number: 1}
	bare.Event, bare.Reference = subscription.AvailabilityAfterDDNFailure, 1
	must(t, post(t, server, bare))
	kit.Same(t, "request", <-seen, head+`{"id":"ID","event":"availability-after-ddn-failure","time":"2030-01-02T03:04:05.678Z",`+
		`"imsi":"001010000000001","reference":1,"number":1,"last":false}`)
}

func TestWebhookStatusesAndNoRedirects(t *testing.T) {
	var followed atomic.Bool
	elsewhere := serveHTTP(t, func(http.ResponseWriter, *http.Request) { followed.Store(true) })
	for want, statuses := range map[string][]int{
		"delivered": {200, 202, 204}, "refused": {301, 302, 303, 307, 308, 400, 401, 404}, "again": {408, 429, 500, 503},
	} {
		for _, status := range statuses {
			server := serveHTTP(t, func(w http.ResponseWriter, _ *http.Request) {
				w.Header().Set("Location", elsewhere.URL+"/sesame")
				w.WriteHeader(status)
			})
			kit.Same(t, fmt.Sprint("status ", status), verdict(post(t, server, reachable)), want)
		}
	}
	kit.Same(t, "a redirect was followed", followed.Load(), false)
}

func TestWebhookFaultsKeepSecrets(t *testing.T) {
	gone := serveHTTP(t, nil)
	gone.Close()
	echo := serveHTTP(t, func(w http.ResponseWriter, r *http.Request) {
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			fmt.Fprintf(conn, "POST %s HTTP/1.1\r\n\r\n", r.RequestURI)
			conn.Close()
		}
	})
	untrusted := httptest.NewUnstartedServer(nil)
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()

	for server, want := range map[*httptest.Server]string{gone: "refused", echo: "", untrusted: "certificate"} {
		if err := post(t, server, reachable); verdict(err) != "again" || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a passing fault with %q", err, want)
		}
	}
}

func TestWebhookWithAnEndlessAnswer(t *testing.T) {
	must(t, post(t, serveHTTP(t, func(w http.ResponseWriter, _ *http.Request) {
		for err := error(nil); err == nil; {
			_, err = w.Write(make([]byte, 4096))
		}
	}), reachable))
}
