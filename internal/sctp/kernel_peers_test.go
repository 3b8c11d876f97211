//go:build peers && linux

package sctp

import (
	"net/netip"
	"testing"
	"time"

	"reveille/test/testbed"
)

// TestKernel boots one guest for all that has Linux at both ends.
func TestKernel(t *testing.T) {
	testbed.InGuest(t, func() {
		// To Linux's SCTP, a wildcard stands only for the addresses of interfaces.
		testbed.Run(t, "ip", "address", "add", "127.0.1.100/32", "dev", "lo")
		keepsContract(t, Kernel)
		t.Run("auto prefers it", autoPrefersKernel)
		t.Run("raw gives way to it", rawGivesWayToKernel)
		t.Run("nobody listens", func(t *testing.T) { nobodyListens(t, Kernel) })
		t.Run("second path takes over", secondPathTakesOver)
		t.Run("silent peer", kernelGivesUpSilentPeer)
		t.Run("Close is bounded", kernelCloseIsBounded)
	})
}

func at(addr string) netip.AddrPort { return netip.AddrPortFrom(netip.MustParseAddr(addr), 0) }

// cutOff makes this kernel discard what it sends to addr, until restore.
func cutOff(t *testing.T, addr netip.Addr) (restore func()) {
	t.Helper()
	route := func(verb string) { testbed.Run(t, "ip", "route", verb, "blackhole", addr.String(), "table", "local") }
	route("add")
	return func() { route("delete") }
}

func autoPrefersKernel(t *testing.T) {
	l := listen(t, Auto, loopback, Options{})
	if l.Transport() != Kernel {
		t.Fatalf("auto chose %s", l.Transport())
	}
	exchange(t, dial(t, Auto, l.Addr(), Options{}), accept(t, l), message(0, 60))
}

func rawGivesWayToKernel(t *testing.T) {
	_, err := Listen(Raw, loopback, Options{})
	expectAdvice(t, err, ErrKernelHasSCTP, "s1ap.transport to kernel")
}

func secondPathTakesOver(t *testing.T) {
	l := listen(t, Kernel, at("127.0.2.1"), Options{ExtraAddrs: []netip.Addr{at("127.0.2.2").Addr()}})
	client, server := connect(t, l, Options{LocalAddr: at("127.0.2.3")})
	exchange(t, client, server, message(1, 60))
	defer cutOff(t, l.Addr().Addr())()
	exchange(t, client, server, message(1, 61), message(2, 20_000))
}

func kernelGivesUpSilentPeer(t *testing.T) {
	var dropped drops
	l := listen(t, Kernel, loopback, Options{Heartbeat: 100 * time.Millisecond, OnDrop: dropped.add})
	_, server := connect(t, l, Options{LocalAddr: at("127.0.3.1"), Linger: time.Millisecond})
	defer cutOff(t, server.RemoteAddr().Addr())()
	expectEnd(t, server, ErrUnreachable)
	dropped.expectOne(t, PeerSilent)
}

func kernelCloseIsBounded(t *testing.T) {
	l := listen(t, Kernel, loopback, Options{Linger: 100 * time.Millisecond})
	client, server := connect(t, l, Options{})
	for range 150 {
		send(t, server, message(1, 16_000))
	}
	l.Close() // returns although the client reads nothing
	var err error
	for err == nil {
		_, err = client.Receive()
	}
	expectEnd(t, client, ErrAborted)
}
