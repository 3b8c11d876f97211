package datagram

import (
	"errors"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// watch returns conn's socket, and a descriptor that Go's poller finds readable
// whenever that is. The socket itself leaves the poller, which watches for room
// to write as well, and so would wake an idle thread for each datagram we send.
func watch(conn Conn) (socket, readable Conn, _ error) {
	defer conn.Close()
	raw, err := conn.SyscallConn()
	if err != nil {
		return nil, nil, err
	}
	var fd int
	if closed := raw.Control(func(old uintptr) { fd, err = unix.FcntlInt(old, unix.F_DUPFD_CLOEXEC, 0) }); closed != nil || err != nil {
		return nil, nil, errors.Join(closed, err)
	}
	epoll, err := unix.EpollCreate1(unix.EPOLL_CLOEXEC)
	if err != nil {
		return nil, nil, errors.Join(err, unix.Close(fd))
	}
	err = errors.Join(
		unix.EpollCtl(epoll, unix.EPOLL_CTL_ADD, fd, &unix.EpollEvent{Events: unix.EPOLLIN}),
		// Go polls only what is non-blocking. Vector never waits in any case.
		syscall.SetNonblock(epoll, true), syscall.SetNonblock(fd, false),
	)
	socket, readable = os.NewFile(uintptr(fd), "datagram"), os.NewFile(uintptr(epoll), "epoll")
	if err != nil {
		return nil, nil, errors.Join(err, socket.Close(), readable.Close())
	}
	return socket, readable, nil
}
