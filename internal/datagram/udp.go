package datagram

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"syscall"
)

// Listen opens a UDP socket, or says what to do about why it cannot.
func Listen(addr netip.AddrPort) (*net.UDPConn, error) {
	conn, err := net.ListenUDP("udp", net.UDPAddrFromAddrPort(addr))
	switch {
	case err == nil:
		_ = conn.SetReadBuffer(socketBuffer) // the kernel caps it, and the default size works too
		return conn, nil
	case errors.Is(err, syscall.EADDRINUSE):
		return nil, fmt.Errorf("UDP %s: %w: stop the program that holds it (`ss -ulpn sport = :%d` names it), or choose another address",
			addr, syscall.EADDRINUSE, addr.Port())
	case errors.Is(err, syscall.EADDRNOTAVAIL):
		return nil, fmt.Errorf("UDP %s: %w: this host has no address %s; choose one of its own, or add that one to an interface",
			addr, syscall.EADDRNOTAVAIL, addr.Addr())
	case errors.Is(err, syscall.EACCES):
		return nil, fmt.Errorf("UDP %s: %w: choose a port above 1023, or grant CAP_NET_BIND_SERVICE", addr, syscall.EACCES)
	}
	return nil, err
}

// ReadLoop serves a socket that needs no batches. It passes each datagram to
// receive, in a buffer that it reuses, and returns nil once conn is closed.
func ReadLoop(conn *net.UDPConn, receive func(packet []byte, from netip.AddrPort)) error {
	buffer := make([]byte, maxDatagram)
	for {
		n, from, err := conn.ReadFromUDPAddrPort(buffer)
		if errors.Is(err, net.ErrClosed) {
			return nil
		}
		if err != nil {
			return err
		}
		receive(buffer[:n], from)
	}
}
