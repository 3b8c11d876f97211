package sctp

import (
	"errors"
	"net"
	"net/netip"
	"os"
	"syscall"

	"reveille/internal/datagram"
)

// descriptor is a non-blocking socket under Go's poller, so that waiting on it
// holds no thread.
type descriptor struct {
	file *os.File
	raw  syscall.RawConn
}

func newDescriptor(family, kind, protocol int) (descriptor, error) {
	syscall.ForkLock.RLock() // not every system has SOCK_CLOEXEC
	defer syscall.ForkLock.RUnlock()
	fd, err := syscall.Socket(family, kind, protocol)
	if err != nil {
		return descriptor{}, err
	}
	syscall.CloseOnExec(fd)
	if err := syscall.SetNonblock(fd, true); err != nil {
		return descriptor{}, errors.Join(err, syscall.Close(fd))
	}
	return adopt(fd), nil
}

// adopt takes over a descriptor that is already non-blocking.
func adopt(fd int) descriptor {
	file := os.NewFile(uintptr(fd), "sctp")
	raw, _ := file.SyscallConn() // fails only for a nil file
	return descriptor{file, raw}
}

// do calls f with the descriptor, which stays open meanwhile.
func (d descriptor) do(f func(fd int) error) (err error) {
	if d.raw.Control(func(fd uintptr) { err = f(int(fd)) }) != nil {
		return net.ErrClosed
	}
	return err
}

func (d descriptor) enable(level, option int) error {
	return d.do(func(fd int) error { return syscall.SetsockoptInt(fd, level, option, 1) })
}

func (d descriptor) bind(a netip.AddrPort) error {
	return setupError("bind", d.do(func(fd int) error { return syscall.Bind(fd, datagram.ToSockaddr(a)) }))
}

func (d descriptor) connect(a netip.AddrPort) error {
	return setupError("connect", d.do(func(fd int) error { return syscall.Connect(fd, datagram.ToSockaddr(a)) }))
}

func (d descriptor) localAddr() (a netip.AddrPort, _ error) {
	err := d.do(func(fd int) error {
		sa, err := syscall.Getsockname(fd)
		a = datagram.FromSockaddr(sa)
		return err
	})
	return a, setupError("getsockname", err)
}
