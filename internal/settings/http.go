package settings

import (
	"crypto/tls"
	"fmt"
	"net/netip"
	"regexp"
	"strings"

	uf "reveille/internal/userfile"
)

const maxTokenFile = 4 << 10

// HTTP is where metrics, health and the API are served, and to whom.
type HTTP struct {
	Listen           netip.AddrPort
	Token, TokenFile string
	TLS              TLS
}

// Trace is whose messages are recorded unasked.
type Trace struct{ All bool }

// TLS names the PEM files of a certificate chain and its key.
type TLS struct{ Cert, Key string }

var tokenForm = regexp.MustCompile(`^[!-~]{8,512}$`)

var token = uf.Word[string]{
	Want:   "8 to 512 ASCII characters and no spaces, such as the output of `openssl rand -hex 16`",
	Parse:  func(s string) (string, bool) { return s, tokenForm.MatchString(s) },
	Format: func(string) string { return "hidden-token" },
	Secret: true,
}

// LoadHTTP is Load for a command that only wants to find the daemon. It passes over
// mistakes in other sections: the daemon runs on after it has refused to reload them.
// With an error, it still returns what it could read, if the file could be parsed.
func LoadHTTP(path string, environ []string) (*HTTP, error) {
	l := newLoader(environ)
	l.mistakes.Section = "http"
	if err := l.read(path, environ); err != nil {
		return nil, err
	}
	l.checkHTTP()
	return &l.HTTP, l.mistakes.Err()
}

// Secret returns the token, from its file if it has one.
func (h *HTTP) Secret() (string, error) {
	if h.TokenFile == "" {
		return h.Token, nil
	}
	content, err := uf.Read(h.TokenFile, maxTokenFile)
	if err != nil {
		return "", fmt.Errorf("http.token_file: %w", err)
	}
	secret, ok := token.Parse(strings.TrimSpace(uf.Text(content)))
	if !ok {
		return "", fmt.Errorf("http.token_file: %s must hold %s", h.TokenFile, token.Want)
	}
	return secret, nil
}

// Server reads the files. It returns nil if there is to be no TLS.
func (t TLS) Server() (*tls.Config, error) {
	if t.Cert == "" {
		return nil, nil
	}
	pair, err := tls.LoadX509KeyPair(t.Cert, t.Key)
	if err != nil {
		return nil, fmt.Errorf("http.tls: %s and %s: %w", t.Cert, t.Key, err)
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}, MinVersion: tls.VersionTLS12}, nil
}

func (l *loader) anchorHTTP(dir string) {
	l.anchor("http.token_file", &l.HTTP.TokenFile, dir)
	l.anchor("http.tls.cert", &l.HTTP.TLS.Cert, dir)
	l.anchor("http.tls.key", &l.HTTP.TLS.Key, dir)
}

func (l *loader) checkHTTP() {
	h := &l.HTTP
	if h.Token != "" && h.TokenFile != "" {
		l.warn("is not used, for http.token_file is set", "http.token")
	}
	if (h.TLS.Cert == "") != (h.TLS.Key == "") {
		l.fail("TLS needs both http.tls.cert and http.tls.key", "http.tls.cert", "http.tls.key")
	}
}
