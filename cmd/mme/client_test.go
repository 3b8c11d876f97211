package main

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"reveille/test/kit"
)

// commonNameOnly is what `openssl req -x509 -subj /CN=mme` makes.
func commonNameOnly(t *testing.T) (_ tls.Certificate, file string) {
	t.Helper()
	public, private, err := ed25519.GenerateKey(nil)
	kit.Must(t, err)
	template := &x509.Certificate{Subject: pkix.Name{CommonName: "mme"}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	kit.Must(t, err)
	file = filepath.Join(t.TempDir(), "cert.pem")
	kit.Must(t, os.WriteFile(file, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), 0o600))
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: private}, file
}

func TestACertificateWithoutNamesIsPinned(t *testing.T) {
	certificate, own := commonNameOnly(t)
	_, other := commonNameOnly(t)
	daemon := httptest.NewUnstartedServer(http.NotFoundHandler())
	daemon.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}}
	daemon.StartTLS()
	defer daemon.Close()
	for file, trusted := range map[string]bool{own: true, other: false} {
		trust, err := pinning(file)
		kit.Must(t, err)
		conn, err := tls.Dial("tcp", daemon.Listener.Addr().String(), trust)
		if kit.Same(t, "trust", err == nil, trusted); err == nil {
			conn.Close()
		}
	}
}
