//go:build !linux

package sctp

import (
	"context"
	"fmt"
	"net/netip"
	"syscall"
)

// Away from Linux, UDP is the one transport.

var errRawNeedsLinux = fmt.Errorf("%w: %w on this system", errNoRawSocket, ErrNoSCTP)

func listenKernel(netip.AddrPort, Options) (Listener, error) { return nil, errNoKernelSCTP }

func dialKernel(context.Context, netip.AddrPort, netip.AddrPort, Options) (member, error) {
	return nil, errNoKernelSCTP
}

func probeKernel(netip.AddrPort, Options) error { return errNoKernelSCTP }

func openRaw(netip.Addr) (descriptor, error)                    { return descriptor{}, errRawNeedsLinux }
func bindRaw(_, _ descriptor, _ netip.Addr, _ portFilter) error { return errRawNeedsLinux }

// growBuffers asks for buffers of size bytes. If refused, the defaults serve.
func growBuffers(d descriptor, size int) {
	_ = d.set(syscall.SOL_SOCKET, syscall.SO_RCVBUF, size)
	_ = d.set(syscall.SOL_SOCKET, syscall.SO_SNDBUF, size)
}
