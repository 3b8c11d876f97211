package sctp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"slices"
	"sync"
	"syscall"
	"time"

	"reveille/internal/datagram"
)

// acceptPause is the rest after a failed accept, for descriptors to come free.
const acceptPause = 100 * time.Millisecond

// openKernel returns a one-to-one SCTP socket, bound to local and the extra addresses.
func openKernel(local netip.AddrPort, o Options) (descriptor, error) {
	addrs := append([]netip.Addr{local.Addr()}, o.ExtraAddrs...)
	domain := family(slices.MaxFunc(addrs, netip.Addr.Compare)) // IPv6, if any is
	d, err := newDescriptor(domain, syscall.SOCK_STREAM, syscall.IPPROTO_SCTP)
	switch {
	case errors.Is(err, syscall.EPROTONOSUPPORT), errors.Is(err, syscall.ESOCKTNOSUPPORT):
		return d, errNoKernelSCTP
	case errors.Is(err, os.ErrPermission): // a security policy
		return d, fmt.Errorf("%w (%w)", errNoKernelSCTP, err)
	case err != nil:
		return d, setupError("socket", err)
	}
	// Associations that are still shutting down must not block a restart.
	err = d.enable(syscall.SOL_SOCKET, syscall.SO_REUSEADDR)
	if err == nil && !slices.ContainsFunc(addrs, netip.Addr.Is4) {
		err = d.enable(syscall.IPPROTO_IPV6, syscall.IPV6_V6ONLY)
	}
	err = cmp.Or(setupError("setsockopt", err), tune(d, o), d.bind(local))
	for _, extra := range o.ExtraAddrs {
		if err == nil {
			err = bindExtra(d, extra)
		}
	}
	if err != nil {
		d.file.Close()
	}
	return d, err
}

// probeKernel tells whether dialKernel could open its socket.
func probeKernel(local netip.AddrPort, o Options) error {
	d, err := openKernel(local, o)
	if err == nil {
		d.file.Close()
	}
	return err
}

// kernelListener is the Listener of the Kernel transport.
type kernelListener struct {
	*roster
	socket  descriptor
	options Options
	running sync.WaitGroup
}

func listenKernel(addr netip.AddrPort, o Options) (Listener, error) {
	d, err := openKernel(addr, o)
	if err != nil {
		return nil, err
	}
	bound, err := d.localAddr()
	if err == nil {
		err = setupError("listen", d.do(func(fd int) error { return syscall.Listen(fd, o.MaxHalfOpen) }))
	}
	if err != nil {
		d.file.Close()
		return nil, err
	}
	l := &kernelListener{roster: newRoster(Kernel, netip.AddrPortFrom(addr.Addr(), bound.Port()), o), socket: d, options: o}
	l.running.Go(l.serve)
	return l, nil
}

func (l *kernelListener) serve() {
	var (
		fd   int
		peer syscall.Sockaddr
		err  error
	)
	accept := func(listening uintptr) bool {
		fd, peer, err = syscall.Accept4(int(listening), syscall.SOCK_NONBLOCK|syscall.SOCK_CLOEXEC)
		return !errors.Is(err, syscall.EAGAIN)
	}
	for l.socket.raw.Read(accept) == nil {
		if err != nil {
			l.onDrop(AcceptFailed)
			time.Sleep(acceptPause)
			continue
		}
		l.welcome(newKernelConn(adopt(fd), datagram.FromSockaddr(peer), l.options, l))
	}
}

func (l *kernelListener) welcome(c *kernelConn) {
	if !l.options.Allow(c.remote.Addr()) {
		l.onDrop(NotAllowed)
		c.abort(ErrRefused)
	} else if !l.admit(c) {
		c.abort(ErrRefused)
	}
}

func (l *kernelListener) Close() error {
	l.socket.file.Close()
	l.running.Wait()
	l.dismiss()
	return nil
}

func dialKernel(ctx context.Context, local, remote netip.AddrPort, o Options) (member, error) {
	d, err := openKernel(local, o)
	if err != nil {
		return nil, err
	}
	if err = d.connect(remote); errors.Is(err, syscall.EINPROGRESS) {
		err = awaitConnection(ctx, d)
	}
	if err != nil {
		d.file.Close()
		return nil, err
	}
	return newKernelConn(d, remote, o, nil), nil
}

// awaitConnection waits for the notification that a handshake ends with.
func awaitConnection(ctx context.Context, d descriptor) error {
	stop := context.AfterFunc(ctx, func() { d.file.Close() })
	var err error
	closed := d.raw.Read(func(fd uintptr) bool {
		var notification [64]byte
		var size int
		size, _, err = syscall.Recvfrom(int(fd), notification[:], syscall.MSG_PEEK)
		if err == nil && readChange(notification[:size]) != commUp {
			err = syscall.ECONNREFUSED
		}
		if err != nil {
			err = cmp.Or(pendingError(int(fd)), err)
		}
		return !errors.Is(err, syscall.EAGAIN) && !errors.Is(err, syscall.ENOTCONN)
	})
	if !stop() {
		return ctx.Err()
	}
	return setupError("connect", cmp.Or(closed, err))
}
