//nolint:thelper // these are tests that take a transport, and report their own lines
package sctp

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"strings"
	"testing"

	"reveille/test/kit"
)

func overIPv6(t *testing.T, transport Transport) {
	for _, addr := range []string{"[::1]:0", "[::]:0"} {
		l := listen(t, transport, netip.MustParseAddrPort(addr), Options{})
		client := dial(t, transport, netip.AddrPortFrom(netip.IPv6Loopback(), l.Addr().Port()), Options{})
		exchange(t, client, accept(t, l), message(1, 60), message(2, 20_000))
	}
}

func wildcardAnswersFromTheAddressAsked(t *testing.T, transport Transport) {
	l := listen(t, transport, netip.MustParseAddrPort("0.0.0.0:0"), Options{})
	for _, addr := range loopbackAddrs() {
		client := dial(t, transport, netip.AddrPortFrom(addr, l.Addr().Port()), Options{LocalAddr: loopback})
		exchange(t, client, accept(t, l), message(1, 60))
	}
}

// loopbackAddrs includes, if the system has it, one that no route would choose as a source.
func loopbackAddrs() []netip.Addr {
	probe, err := net.ListenPacket("udp", "127.0.1.100:0")
	if err != nil {
		return []netip.Addr{loopback.Addr()}
	}
	probe.Close()
	return []netip.Addr{loopback.Addr(), netip.MustParseAddr("127.0.1.100")}
}

func diallerSetsUpMany(t *testing.T, transport Transport) {
	l := listen(t, transport, loopback, patient)
	d, err := NewDialler(transport, l.Addr(), patient)
	kit.Must(t, err)
	defer d.Close()
	var clients, servers []Conn
	for range 20 {
		c, err := d.Dial(t.Context())
		kit.Must(t, err)
		clients, servers = append(clients, c), append(servers, accept(t, l))
	}
	outsider, itsServer := connect(t, l, Options{}) // the Dialler's socket must leave it alone
	for i := range clients {
		exchange(t, clients[i], servers[i], message(1, 1+i))
		exchange(t, outsider, itsServer, message(2, 1+i))
	}
	d.Close()
	for _, server := range servers {
		expectEnd(t, server, io.EOF)
	}
}

func addressNotAllowed(t *testing.T, transport Transport) {
	var dropped drops
	l := listen(t, transport, loopback, Options{Allow: func(a netip.Addr) bool { return a != loopback.Addr() }, OnDrop: dropped.add})
	c, err := Dial(t.Context(), transport, l.Addr(), Options{})
	if err == nil { // the kernel completes the handshake before we hear of it
		defer c.Close()
		expectEnd(t, c, ErrAborted)
	} else if !errors.Is(err, ErrRefused) {
		t.Errorf("Dial = %v", err)
	}
	dropped.expectOne(t, NotAllowed)
}

func portInUse(t *testing.T, transport Transport) {
	_, err := Listen(transport, listen(t, transport, loopback, Options{}).Addr(), Options{})
	expectAdvice(t, err, ErrPortInUse, "change s1ap.listen")
}

func addressNotLocal(t *testing.T, transport Transport) {
	_, err := Listen(transport, netip.MustParseAddrPort("203.0.113.77:0"), Options{})
	expectAdvice(t, err, ErrNotLocal, "0.0.0.0")
}

func expectAdvice(t *testing.T, err, want error, remedies ...string) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Fatalf("got %v, want %v", err, want)
	}
	for _, remedy := range remedies {
		if !strings.Contains(err.Error(), remedy) {
			t.Errorf("%q does not mention %q", err, remedy)
		}
	}
}
