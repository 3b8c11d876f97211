package bare

import (
	"context"
	"net"
	"net/netip"
	"testing"
	"time"

	"reveille/internal/sctp"
)

func freeAddrs(t *testing.T) (at Addrs) {
	t.Helper()
	for _, addr := range []*netip.AddrPort{&at.S1, &at.S11, &at.SGW} {
		conn, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
		if err != nil {
			t.Fatal(err)
		}
		defer conn.Close()
		*addr = conn.LocalAddr().(*net.UDPAddr).AddrPort()
	}
	return at
}

func TestCyclesGoRoundMoreThanOnce(t *testing.T) {
	const inFlight = 8
	at, listening, served := freeAddrs(t), make(chan struct{}), make(chan error, 1)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	go func() { served <- Serve(ctx, sctp.UDP, at, func() { close(listening) }) }()
	select {
	case <-listening:
	case err := <-served:
		t.Fatal(err)
	}
	for duration, cycles := 20*time.Millisecond, 0; cycles <= inFlight; duration *= 4 {
		var err error
		if cycles, err = Drive(ctx, sctp.UDP, at, 3, inFlight, duration); err != nil || duration > time.Minute {
			t.Fatalf("%d cycles in %v: %v", cycles, duration, err)
		}
	}
}
