//go:build peers && linux

// Package relay runs freeDiameter (Debian's freediameterd and
// freediameter-extensions) as a relay between an MME and an HSS.
//
// Call Start within testbed.InNamespace: freeDiameter ignores loopback
// addresses, so the HSS must listen on testbed.Host.
package relay

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net/netip"
	"os/exec"
	"testing"
	"time"

	"reveille/test/kit"
	"reveille/test/testbed"
)

// The names that the relay knows. They are the defaults of the MME and the lab HSS.
const (
	Host  = "relay.localdomain"
	MME   = "mme.localdomain"
	HSS   = "hss.localdomain"
	Realm = "localdomain"
)

// Watchdog is the silence after which the relay probes a peer, give or take 2 s.
// It is the shortest that freeDiameter allows.
const Watchdog = 6 * time.Second

const port = 3868

// Relay is a running freeDiameter. It ends with the test.
type Relay struct {
	*testbed.Process
	// Addr is where the MME connects.
	Addr netip.AddrPort
}

// Start returns once a relay, on TCP, has connected to the HSS.
func Start(tb testing.TB, hss netip.AddrPort) *Relay {
	tb.Helper()
	return StartFor(tb, HSS, hss)
}

// StartFor is Start with a server of another name in the HSS's place.
func StartFor(tb testing.TB, name string, server netip.AddrPort) *Relay {
	tb.Helper()
	return start(tb, testbed.Start, testbed.Host, name, server, "No_SCTP;")
}

// StartInGuest is Start on a kernel that has SCTP, which the MME may then use.
func StartInGuest(tb testing.TB, hss netip.AddrPort) *Relay {
	tb.Helper()
	return start(tb, testbed.StartInGuest, testbed.Guest, HSS, hss, "")
}

// The MME is declared as Open5GS's HSS declares it: as a peer to connect to,
// although nothing listens there, whose own connection is then accepted.
const configuration = `
Identity = %[1]q;
Realm = %[2]q;
ListenOn = "%[3]v";
Port = %[4]d;
SecPort = 0;
TwTimer = %[5]d;
TLS_Cred = %[6]q, %[6]q;
TLS_CA = %[6]q;
%[7]s
LoadExtension = "dict_nasreq.fdx";
LoadExtension = "dict_dcca.fdx";
LoadExtension = "dict_dcca_3gpp.fdx";
ConnectPeer = %[8]q { ConnectTo = "%[9]v"; Port = %[10]d; No_TLS; No_SCTP; };
ConnectPeer = %[11]q { ConnectTo = "%[3]v"; Port = 3869; No_TLS; };
`

func start(tb testing.TB, run func(testing.TB, *exec.Cmd) *testbed.Process, at netip.Addr, name string, server netip.AddrPort, extra string) *Relay {
	tb.Helper()
	credentials := kit.Save(tb, "relay.pem", string(selfSigned(tb)))
	config := kit.Save(tb, "relay.conf", fmt.Sprintf(configuration,
		Host, Realm, at, port, int(Watchdog.Seconds()), credentials, extra, name, server.Addr(), server.Port(), MME))
	r := &Relay{run(tb, exec.Command("freeDiameterd", "-c", config)), netip.AddrPortFrom(at, port)}
	r.AwaitOpen(tb, name)
	return r
}

// AwaitOpen returns once the relay has, at some time, had peer in the open state.
func (r *Relay) AwaitOpen(tb testing.TB, peer string) {
	tb.Helper()
	r.Await(tb, "-> 'STATE_OPEN'\t'"+peer+"'")
	r.AwaitRest(tb) // it logs that before it routes to the peer
}

// selfSigned returns a certificate and its key, which freeDiameter wants even
// when no peer uses TLS.
func selfSigned(tb testing.TB) []byte {
	tb.Helper()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(tb, err)
	template := &x509.Certificate{
		Subject:   pkix.Name{CommonName: Host},
		NotBefore: time.Now().Add(-time.Hour),
		NotAfter:  time.Now().Add(time.Hour),
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	must(tb, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	must(tb, err)
	return append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private})...)
}

var must = kit.Must
