//go:build peers && linux

package sctp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"os"
	"slices"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"reveille/internal/datagram"
	"reveille/test/testbed"
	"reveille/test/tshark"
)

// These tests have user-space SCTP at one end of a link and Linux at the other.

const (
	port       = 4000 // tshark has no dissector for it, nor for PPID 0
	secondPort = 4001
	roundTrips = 100
)

func on(addr netip.Addr) netip.AddrPort { return netip.AddrPortFrom(addr, port) }

// stock is a socket as an eNodeB opens it: all defaults, so Nagle's algorithm
// is on, and none of this package's code.
type stock struct {
	*os.File
	t *testing.T
}

func dialStock(t *testing.T, from, to netip.AddrPort) stock {
	t.Helper()
	fd, err := syscall.Socket(family(to.Addr()), syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, syscall.IPPROTO_SCTP)
	s := stock{os.NewFile(uintptr(fd), "stock"), t}
	s.must(err)
	if from.IsValid() {
		s.must(syscall.Bind(fd, datagram.ToSockaddr(from)))
	}
	// A signal of the runtime's restarts the call, which then finds its own handshake.
	err = syscall.Connect(fd, datagram.ToSockaddr(to))
	for errors.Is(err, syscall.EALREADY) || errors.Is(err, syscall.EINTR) {
		_, err = unix.Poll([]unix.PollFd{{Fd: int32(fd), Events: unix.POLLOUT}}, -1)
	}
	if !errors.Is(err, syscall.EISCONN) {
		s.must(err)
	}
	return s
}

func (s stock) must(err error) {
	if err != nil {
		s.t.Helper()
		s.t.Fatal(err)
	}
}

// ask sends messages of these sizes, and then reads their echoes.
func (s stock) ask(sizes ...int) {
	s.t.Helper()
	for _, size := range sizes {
		_, err := s.Write(message(0, size).Data)
		s.must(err)
	}
	for _, size := range sizes {
		got := make([]byte, size)
		_, err := io.ReadFull(s, got)
		if s.must(err); !bytes.Equal(got, message(0, size).Data) {
			s.t.Fatalf("the echo of %d bytes differs", size)
		}
	}
}

// echo returns every message until the association ends, which it must do with want.
func echo(t *testing.T, c Conn, want error) {
	t.Helper()
	defer c.Close()
	for m, err := c.Receive(); err == nil; m, err = c.Receive() {
		send(t, c, m)
	}
	expectEnd(t, c, want)
}

func count(t *testing.T, c tshark.Capture, filter string, args ...any) int {
	t.Helper()
	return len(c.Fields(t, fmt.Sprintf(filter, args...), "frame.number"))
}

func expectSoundPackets(t *testing.T, c tshark.Capture) {
	t.Helper()
	if tree := c.Tree(t, `sctp && (sctp.checksum.status != "Good" || _ws.malformed || sctp.chunk_type in {6, 9})`); tree != "" {
		t.Errorf("faulty packets, ABORTs or ERRORs:\n%s", tree)
	}
}

func TestLinuxDialsRaw(t *testing.T) {
	testbed.Across(t, func(*testbed.Process) {
		recorded := testbed.Record(t)
		l4, l6 := listen(t, Raw, on(netip.IPv4Unspecified()), patient), listen(t, Raw, on(netip.IPv6Unspecified()), patient)

		// A receiver that delays would acknowledge every second packet.
		echo(t, accept(t, l4), io.EOF)
		first := recorded()
		if n := count(t, first, "ip.src == %v && sctp.chunk_type == 3", testbed.Host); n < roundTrips*9/10 {
			t.Errorf("%d SACKs for %d messages", n, roundTrips)
		}
		if n := count(t, first, "sctp.data_i_bit == 1"); n > 0 {
			t.Errorf("%d packets asked for their SACK, so the count proves nothing", n)
		}

		echo(t, accept(t, l4), io.EOF)
		echo(t, accept(t, l6), io.EOF)
		expectSoundPackets(t, recorded())
	}, func() {
		s := dialStock(t, netip.AddrPort{}, on(testbed.Host))
		s.must(syscall.SetsockoptInt(int(s.Fd()), syscall.IPPROTO_SCTP, optNoDelay, 1))
		for range roundTrips {
			s.ask(60)
		}
		hangUp(s)
		for _, host := range []netip.Addr{testbed.Host, testbed.Host6} {
			s := dialStock(t, netip.AddrPort{}, on(host))
			for range roundTrips {
				s.ask(60, 61) // Nagle holds the second until the first is acknowledged
			}
			s.ask(20_000, 1, 65_536)
			hangUp(s)
		}
	})
}

// hangUp waits for the shutdown, which a guest that halts would cut short.
func hangUp(s stock) {
	s.must(syscall.SetsockoptLinger(int(s.Fd()), syscall.SOL_SOCKET, syscall.SO_LINGER, &syscall.Linger{Onoff: 1, Linger: 60}))
	s.must(s.Close())
}

func TestRawDialsLinux(t *testing.T) {
	testbed.Across(t, func(guest *testbed.Process) {
		recorded := testbed.Record(t)
		guest.Await(t, "listening")
		for _, addr := range []netip.Addr{testbed.Guest, testbed.Guest2, testbed.Guest6} {
			c := dial(t, Raw, on(addr), patient)
			for _, m := range assorted() {
				send(t, c, m)
				expect(t, c, m)
			}
			expectEnd(t, c, io.EOF)
		}
		capture := recorded()
		expectSoundPackets(t, capture)
		want := []string{"0x0004", fmt.Sprint(assorted()[4].PPID)}
		sent := capture.Fields(t, fmt.Sprintf("sctp.srcport == %d && sctp.chunk_length == 16 + 60", port), "sctp.data_sid", "sctp.data_payload_proto_id")
		if len(sent) == 0 || !slices.Equal(sent[0], want) {
			t.Errorf("Linux sent the stream and PPID %v, want %v", sent, want)
		}
		// A SACK that was delayed would have left with the first reply.
		if n := count(t, capture, "sctp.srcport == %d && sctp.chunk_type == 3 && sctp.chunk_length == 16 + 60", port); n > 0 {
			t.Errorf("Linux held back %d SACKs", n)
		}
	}, func() {
		o := patient
		o.ExtraAddrs = []netip.Addr{testbed.Guest2, testbed.Guest6}
		l := listen(t, Kernel, on(testbed.Guest), o)
		fmt.Println("listening")
		for range 3 {
			c := accept(t, l)
			for _, m := range assorted() {
				expect(t, c, m)
				send(t, c, m)
			}
			c.Close()
		}
	})
}

func TestLinuxRestartsAndVanishes(t *testing.T) {
	testbed.Across(t, func(*testbed.Process) {
		l := listen(t, Raw, on(testbed.Host), Options{})
		wary := listen(t, Raw, netip.AddrPortFrom(testbed.Host, secondPort), Options{Heartbeat: 500 * time.Millisecond})
		echo(t, accept(t, l), ErrRestarted)
		echo(t, accept(t, l), io.EOF)
		echo(t, accept(t, wary), ErrUnreachable)
	}, func() {
		s := dialStock(t, on(testbed.Guest), on(testbed.Host))
		s.ask(60)
		restore := cutOff(t, testbed.Host)
		s.must(syscall.SetsockoptLinger(int(s.Fd()), syscall.SOL_SOCKET, syscall.SO_LINGER, &syscall.Linger{Onoff: 1}))
		s.must(s.Close())
		restore()

		s = dialStock(t, on(testbed.Guest), on(testbed.Host))
		s.ask(61)
		hangUp(s)

		s = dialStock(t, netip.AddrPort{}, netip.AddrPortFrom(testbed.Host, secondPort))
		s.ask(62)
		cutOff(t, testbed.Host)
	})
}

func TestRawRestartsAgainstLinux(t *testing.T) {
	testbed.Across(t, func(guest *testbed.Process) {
		guest.Await(t, "listening")
		o := Options{LocalAddr: on(testbed.Host)}
		before := dial(t, Raw, on(testbed.Guest), o).(*association)
		send(t, before, message(1, 60))
		expect(t, before, message(1, 60))
		before.endpoint.link.close() // as a crash would: without a word
		before.end(io.EOF)

		after := dial(t, Raw, on(testbed.Guest), o)
		send(t, after, message(1, 61))
		expect(t, after, message(1, 61))
		after.Close()
		<-after.(*association).life.Done()
	}, func() {
		l := listen(t, Kernel, on(testbed.Guest), Options{})
		fmt.Println("listening")
		echo(t, accept(t, l), ErrRestarted)
		echo(t, accept(t, l), io.EOF)
	})
}

func TestLinuxDialsUDP(t *testing.T) {
	testbed.Across(t, func(*testbed.Process) {
		echo(t, accept(t, listen(t, UDP, on(testbed.Host), Options{})), io.EOF)
	}, func() {
		for _, setting := range []string{"udp_port", "encap_port"} {
			if err := os.WriteFile("/proc/sys/net/sctp/"+setting, fmt.Append(nil, port), 0); err != nil {
				t.Fatal(err)
			}
		}
		s := dialStock(t, netip.AddrPort{}, netip.AddrPortFrom(testbed.Host, s1apPort))
		s.ask(60, 20_000)
		hangUp(s)
	})
}
