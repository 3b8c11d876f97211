package datagram

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strings"
	"sync"
	"syscall"
	"testing"

	"go.uber.org/goleak"

	"reveille/test/kit"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// open returns a socket, and its port on 127.0.0.1 or ::1.
func open(t *testing.T, address string, batch *Batch) (*Socket, netip.AddrPort) {
	t.Helper()
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(netip.MustParseAddrPort(address)))
	kit.Must(t, err)
	local := conn.LocalAddr().(*net.UDPAddr).AddrPort()
	if local.Addr().IsUnspecified() {
		local = netip.AddrPortFrom(netip.MustParseAddr("127.0.0.1"), local.Port())
	}
	s, err := New(conn, batch)
	kit.Must(t, err)
	t.Cleanup(func() { s.Close() })
	return s, local
}

// listen returns what s receives, as "text from address".
func listen(s *Socket) <-chan string {
	heard := make(chan string, 1000)
	go func() {
		_ = s.ReadLoop(func(b []byte, from netip.AddrPort) { heard <- fmt.Sprintf("%s from %v", b, from) })
	}()
	return heard
}

func expect(t *testing.T, heard <-chan string, text string, from netip.AddrPort) {
	t.Helper()
	if got, want := <-heard, fmt.Sprintf("%s from %v", text, from); got != want {
		t.Fatalf("got %.80q, want %.80q", got, want)
	}
}

func send(t *testing.T, s *Socket, text string, to netip.AddrPort) {
	t.Helper()
	if _, err := s.WriteToUDPAddrPort([]byte(text), to); err != nil {
		t.Error(err)
	}
}

func TestBurstArrivesWholeAndInOrder(t *testing.T) {
	for _, ends := range [][2]string{{"127.0.0.1:0", "127.0.0.1:0"}, {"[::1]:0", "[::1]:0"}, {"[::]:0", "127.0.0.1:0"}, {"127.0.0.1:0", "[::]:0"}} {
		var batch Batch
		a, from := open(t, ends[0], &batch)
		b, to := open(t, ends[1], nil)
		texts := []string{"", strings.Repeat("x", 9000)}
		for i := range 2 * maxSlots {
			texts = append(texts, fmt.Sprint(i))
		}
		batch.Begin()
		for _, text := range texts {
			send(t, a, text, to)
		}
		batch.End()
		heard := listen(b)
		for _, text := range texts {
			expect(t, heard, text, from)
		}
	}
}

func TestOutputWaitsOnlyUntilAnyBatchEnds(t *testing.T) {
	var batch Batch
	held, heldAt := open(t, "127.0.0.1:0", &batch)
	direct, directAt := open(t, "127.0.0.1:0", nil)
	receiver, to := open(t, "127.0.0.1:0", nil)
	heard := listen(receiver)

	send(t, held, "outside a batch", to)
	expect(t, heard, "outside a batch", heldAt)

	batch.Begin()
	batch.Begin()
	send(t, held, "first", to)
	send(t, direct, "second", to)
	batch.End()
	expect(t, heard, "second", directAt)
	expect(t, heard, "first", heldAt)

	send(t, held, "last word", to)
	held.Close()
	expect(t, heard, "last word", heldAt)
	batch.End()
	if err := held.Send(nil, nil, to); !errors.Is(err, net.ErrClosed) {
		t.Errorf("Send after Close = %v", err)
	}
}

func TestAFailureIsReportedAndCostsNoOtherDatagram(t *testing.T) {
	var batch Batch
	a, from := open(t, "127.0.0.1:0", &batch)
	b, to := open(t, "127.0.0.1:0", nil)
	heard := listen(b)
	batch.Begin()
	send(t, a, "before", to)
	send(t, a, "in the wrong family", netip.AddrPortFrom(netip.IPv6Loopback(), to.Port()))
	send(t, a, "after", to)
	batch.End()
	expect(t, heard, "before", from)
	expect(t, heard, "after", from)
	if err := a.Send(nil, nil, to); err == nil || !strings.Contains(err.Error(), "[::1]") {
		t.Errorf("the next Send = %v", err)
	}
}

// A wake-up that was lost, or output that no batch flushed, would hang this.
func TestManyConversationsShareABatch(t *testing.T) {
	var batch Batch
	echo, to := open(t, "127.0.0.1:0", &batch)
	go func() { _ = echo.ReadLoop(func(b []byte, from netip.AddrPort) { _ = echo.Send(b, nil, from) }) }()
	var talking sync.WaitGroup
	for range 4 {
		s, _ := open(t, "127.0.0.1:0", &batch)
		heard := listen(s)
		talking.Go(func() {
			for i := range 500 {
				if send(t, s, fmt.Sprint(i), to); !strings.HasPrefix(<-heard, fmt.Sprint(i, " ")) {
					t.Errorf("echo %d differs", i)
				}
			}
		})
	}
	talking.Wait()
}

func TestPortInUseSaysWhatToDo(t *testing.T) {
	_, taken := open(t, "127.0.0.1:0", nil)
	if _, err := Listen(taken); !errors.Is(err, syscall.EADDRINUSE) || !strings.Contains(err.Error(), "choose another address") {
		t.Errorf("got %v", err)
	}
}
