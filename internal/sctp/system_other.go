//go:build !linux

package sctp

import (
	"context"
	"fmt"
	"net/netip"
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
