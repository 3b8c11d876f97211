package main

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/netip"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"reveille/internal/admin/api"
	"reveille/internal/settings"
)

// remote is how a command finds a running daemon: by the daemon's own
// configuration and environment, unless flags say otherwise.
type remote struct{ config, url, tokenFile, ca string }

func (r *remote) addFlags(cmd *cobra.Command) {
	flags := cmd.PersistentFlags()
	flags.StringVar(&r.config, "config", "", "the daemon's configuration `FILE`, for its address, token and certificate")
	flags.StringVar(&r.url, "url", "", "the daemon's `URL` (default: from http.listen)")
	flags.StringVar(&r.tokenFile, "token-file", "", "a `FILE` that holds the token (default: http.token, or MME_HTTP_TOKEN)")
	flags.StringVar(&r.ca, "ca", "", "a PEM `FILE` of the certificates to trust")
}

func (r *remote) client() (*api.Client, error) {
	config, err := settings.LoadHTTP(r.config, os.Environ())
	if err != nil {
		return nil, err
	}
	if r.tokenFile != "" {
		config.TokenFile = r.tokenFile
	}
	token, err := config.Secret()
	if err != nil {
		return nil, err
	}
	return r.clientWith(config, token)
}

func (r *remote) clientWith(config *settings.HTTP, token string) (*api.Client, error) {
	var trust *tls.Config
	var err error
	switch {
	case r.ca != "":
		trust, _, err = trusting(r.ca)
	case r.url == "" && config.TLS.Cert != "":
		trust, err = pinning(config.TLS.Cert)
	}
	if err != nil {
		return nil, err
	}
	base := r.url
	if base == "" {
		base = reachable(config.Listen).String()
	}
	switch {
	case strings.Contains(base, "://"):
	case trust != nil:
		base = "https://" + base
	default:
		base = "http://" + base
	}
	return api.NewClient(base, token, trust), nil
}

func reachable(listen netip.AddrPort) netip.AddrPort {
	if listen.Addr().IsUnspecified() { // such a listener takes both IP versions
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), listen.Port())
	}
	return listen
}

// pinning trusts the daemon's own certificate, which need not name the address
// that the daemon has on its own host.
func pinning(file string) (*tls.Config, error) {
	trust, own, err := trusting(file)
	switch {
	case err != nil:
	case len(own.DNSNames) > 0:
		trust.ServerName = strings.Replace(own.DNSNames[0], "*", "mme", 1)
	case len(own.IPAddresses) > 0:
		trust.ServerName = own.IPAddresses[0].String()
	default: // Go reads no name from a Common Name, so the certificate itself is compared
		trust.InsecureSkipVerify = true
		trust.VerifyConnection = func(c tls.ConnectionState) error {
			if !c.PeerCertificates[0].Equal(own) {
				return fmt.Errorf("its certificate is not the one in %s", file)
			}
			return nil
		}
	}
	return trust, err
}

func trusting(file string) (trust *tls.Config, first *x509.Certificate, err error) {
	text, err := os.ReadFile(file)
	if err != nil {
		return nil, nil, err
	}
	roots := x509.NewCertPool()
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			if roots.AddCert(certificate); first == nil {
				first = certificate
			}
		}
	}
	if first == nil {
		return nil, nil, fmt.Errorf("%s holds no PEM certificate", file)
	}
	return &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}, first, nil
}
