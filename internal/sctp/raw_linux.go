package sctp

import (
	"errors"
	"fmt"
	"math"
	"net/netip"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func openRaw(local netip.Addr) (descriptor, error) {
	// Trying an SCTP socket would tell as well, but might load the module.
	if _, err := os.Stat("/proc/net/sctp"); err == nil {
		return descriptor{}, ErrKernelHasSCTP
	}
	d, err := newDescriptor(family(local), syscall.SOCK_RAW, syscall.IPPROTO_SCTP)
	if err = setupError("socket", err); errors.Is(err, ErrNoPrivilege) {
		err = fmt.Errorf("%w: %w", errNoRawSocket, err)
	}
	return d, err
}

// bindRaw makes the kernel give raw only our packets for local, and makes the
// UDP socket that claims the port keep none.
func bindRaw(raw, claim descriptor, local netip.Addr, ours portFilter) error {
	// X is where the SCTP header starts. Only over IPv4 is there one before it.
	findHeader := unix.SockFilter{Code: unix.BPF_LDX | unix.BPF_IMM}
	if local.Is4() {
		findHeader = unix.SockFilter{Code: unix.BPF_LDX | unix.BPF_B | unix.BPF_MSH}
	}
	loadPort := unix.SockFilter{Code: unix.BPF_LD | unix.BPF_H | unix.BPF_IND, K: ours.offset}
	ifOurs := unix.SockFilter{Code: unix.BPF_JMP | unix.BPF_JEQ | unix.BPF_K, K: uint32(ours.port), Jf: 1}
	keep := unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K, K: math.MaxInt32}
	discard := unix.SockFilter{Code: unix.BPF_RET | unix.BPF_K}

	if err := errors.Join(filter(raw, findHeader, loadPort, ifOurs, keep, discard), filter(claim, discard)); err != nil {
		return setupError("attach a socket filter", err)
	}
	return raw.bind(netip.AddrPortFrom(local, 0))
}

func filter(d descriptor, program ...unix.SockFilter) error {
	return d.do(func(fd int) error {
		return unix.SetsockoptSockFprog(fd, unix.SOL_SOCKET, unix.SO_ATTACH_FILTER,
			&unix.SockFprog{Len: uint16(len(program)), Filter: &program[0]})
	})
}
