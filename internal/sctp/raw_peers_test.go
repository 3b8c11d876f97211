//go:build peers && linux

package sctp

import (
	"net"
	"net/netip"
	"runtime"
	"testing"

	"golang.org/x/sys/unix"

	"reveille/internal/sctp/packet"
	"reveille/test/kit"
	"reveille/test/testbed"
)

// TestRaw needs a host whose own kernel has no SCTP, as the transport does.
func TestRaw(t *testing.T) {
	testbed.InNamespace(t, func() {
		keepsContract(t, Raw)
		t.Run("auto falls back on it", autoFallsBackOnRaw)
		t.Run("advice for what is missing", adviceForWhatIsMissing)
		t.Run("other ports are left alone", otherPortsAreLeftAlone)
	})
}

func autoFallsBackOnRaw(t *testing.T) {
	l := listen(t, Auto, loopback, Options{})
	if l.Transport() != Raw {
		t.Fatalf("auto chose %s", l.Transport())
	}
	exchange(t, dial(t, Auto, l.Addr(), Options{}), accept(t, l), message(0, 60))
}

func adviceForWhatIsMissing(t *testing.T) {
	runtime.LockOSThread() // capabilities are the thread's, and it ends with this goroutine
	var none [2]unix.CapUserData
	if err := unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0]); err != nil {
		t.Fatal(err)
	}
	_, err := Listen(Kernel, loopback, Options{})
	expectAdvice(t, err, ErrNoSCTP, "modprobe sctp")
	_, err = Listen(Raw, loopback, Options{})
	expectAdvice(t, err, ErrNoPrivilege, "CAP_NET_RAW")
	_, err = Listen(Auto, loopback, Options{})
	expectAdvice(t, err, ErrNoSCTP, "modprobe sctp", "CAP_NET_RAW", "s1ap.transport to udp")
	_, err = Dial(t.Context(), Auto, netip.MustParseAddrPort("127.0.0.1:3868"), Options{})
	expectAdvice(t, err, ErrNoSCTP, "modprobe sctp", "CAP_NET_RAW", "udp")
	_, err = Listen(UDP, netip.MustParseAddrPort("127.0.0.1:1"), Options{})
	expectAdvice(t, err, ErrNoPrivilege, "above 1023")
}

func otherPortsAreLeftAlone(t *testing.T) {
	ours := listen(t, Raw, loopback, Options{}).Addr().Port()
	stranger, err := net.DialIP("ip4:132", &net.IPAddr{IP: net.IPv4(127, 0, 0, 2)}, &net.IPAddr{IP: net.IPv4(127, 0, 0, 1)})
	kit.Must(t, err)
	defer stranger.Close()
	for _, port := range []uint16{ours + 1, ours} {
		header := packet.Header{Source: 9, Destination: port, Tag: 7}
		if _, err := stranger.Write(packet.Packet{Header: header, Chunks: packet.Heartbeat(nil)}.Marshal()); err != nil {
			t.Fatal(err)
		}
	}
	b := make([]byte, 100)
	n, _, err := stranger.ReadFrom(b)
	kit.Must(t, err)
	if p, err := packet.Parse(b[:n]); err != nil || p.Source != ours || p.Chunks.First().Type() != packet.TypeAbort {
		t.Errorf("the first answer is %+v (%v), want an ABORT from port %d", p, err, ours)
	}
}
