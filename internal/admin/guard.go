package admin

import (
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"reveille/internal/admin/api"
)

// Access is who may use the routes other than metrics and health.
type Access struct {
	// Token, if there is one, is asked of everyone.
	Token string
	// Loopback lets the users of this host in without one.
	Loopback bool
}

// Off reports whether nobody may.
func (a Access) Off() bool { return a.Token == "" && !a.Loopback }

func (a Access) guard(next http.Handler) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		refusal := a.screen(r)
		if refusal == nil {
			next.ServeHTTP(w, r)
			return
		}
		if refusal.Status == http.StatusUnauthorized {
			h.Add("WWW-Authenticate", `Basic realm="Reveille"`) // so that a browser asks for it
			h.Add("WWW-Authenticate", `Bearer realm="Reveille"`)
		}
		refuse(w, refusal)
	}
}

func (a Access) screen(r *http.Request) *api.Error {
	switch {
	case a.Off():
		return api.Errorf(http.StatusForbidden, "the API and the console are off, for http.listen is not a loopback address; set http.token or http.token_file")
	case fromOtherSite(r):
		return api.Errorf(http.StatusForbidden, "requests from another site's pages are refused")
	case a.Token == "" && !namesLoopback(r.Host): // a name that someone else has pointed here
		return api.Errorf(http.StatusForbidden, "without http.token, this MME answers only as localhost or a loopback address")
	case a.Token != "" && !a.accepts(r):
		return api.Errorf(http.StatusUnauthorized, "the token is missing or wrong; send http.token as a bearer token, or as the password")
	}
	return nil
}

func (a Access) accepts(r *http.Request) bool {
	scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		_, given, _ = r.BasicAuth()
	}
	got, want := sha256.Sum256([]byte(given)), sha256.Sum256([]byte(a.Token)) // the time taken must not show its length either
	return subtle.ConstantTimeCompare(got[:], want[:]) == 1
}

// fromOtherSite goes by what browsers add and pages cannot forge. A link to the
// console may be followed from anywhere.
func fromOtherSite(r *http.Request) bool {
	if r.Method == http.MethodGet && r.URL.Path == "/" {
		return false
	}
	if site := r.Header.Get("Sec-Fetch-Site"); site != "" {
		return site != "same-origin" && site != "none"
	}
	origin := r.Header.Get("Origin")
	if origin == "" {
		return false
	}
	page, err := url.Parse(origin)
	return err != nil || page.Host != r.Host
}

func namesLoopback(hostPort string) bool {
	host := (&url.URL{Host: hostPort}).Hostname()
	address, err := netip.ParseAddr(host)
	return err == nil && address.IsLoopback() || strings.EqualFold(host, "localhost")
}
