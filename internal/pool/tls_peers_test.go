//go:build peers && linux

package pool

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"reveille/test/kit"
	"reveille/test/testbed"
)

func TestRedisOverTLS(t *testing.T) {
	address, roots := startRedisWithTLS(t)
	trusting := func(r *rig) *rig {
		r.redis.Options().TLSConfig.RootCAs = roots // in place of the system's
		return r
	}
	url := "rediss://:secret@" + address

	_, untrusted := errors.AsType[*tls.CertificateVerificationError](newRig(t, url, 1).renew())
	same(t, "an unknown certificate is refused", untrusted, true)
	same(t, "a wrong password is refused", trusting(newRig(t, "rediss://:wrong@"+address, 1)).renew() != nil, true)

	a, b := trusting(newRig(t, url, 1)), trusting(newRig(t, url, 2))
	same(t, "joining", errors.Join(a.renew(), b.renew()), nil)
	a.authenticate(0)
	a.attend()
	b.outlive(t, a)
	settle(b, a)
	expectHolder(t, b, a)
}

// startRedisWithTLS returns a server that speaks nothing else, and what vouches for it.
func startRedisWithTLS(t *testing.T) (address string, roots *x509.CertPool) {
	t.Helper()
	dir := t.TempDir()
	file, identity := filepath.Join(dir, "redis.pem"), loopbackIdentity(t)
	kit.Must(t, os.WriteFile(file, identity, 0o600))
	roots = x509.NewCertPool()
	roots.AppendCertsFromPEM(identity)

	free, err := net.Listen("tcp", "127.0.0.1:0")
	kit.Must(t, err)
	address = free.Addr().String()
	host, port, err := net.SplitHostPort(address)
	kit.Must(t, errors.Join(err, free.Close()))
	server := exec.Command("redis-server", "--port", "0", "--bind", host, "--tls-port", port, "--tls-auth-clients", "no",
		"--tls-cert-file", file, "--tls-key-file", file, "--requirepass", "secret", "--save", "", "--dir", dir)
	testbed.Start(t, server).Await(t, "eady to accept connections")
	return address, roots
}

// loopbackIdentity is a self-signed certificate for 127.0.0.1, and its key.
func loopbackIdentity(t *testing.T) []byte {
	t.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	kit.Must(t, err)
	template := &x509.Certificate{IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, NotAfter: time.Now().Add(time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	kit.Must(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	kit.Must(t, err)
	return append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})...)
}
