package datagram

import (
	"encoding/binary"
	"net/netip"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Vector calls recvmmsg and sendmmsg for one goroutine at a time. It never
// waits, and allocates nothing. The zero value is ready.
type Vector struct {
	headers []header
	parts   []part
}

// header is struct mmsghdr.
type header struct {
	unix.Msghdr
	size uint32
}

// part is what a header points to.
type part struct {
	data unix.Iovec
	name sockaddr
}

// Send sends slots in order, with the flags of sendmsg, and returns how many
// left. If none did, it says why.
func (v *Vector) Send(fd uintptr, slots []Slot, flags int) (int, error) {
	slots = slots[:min(len(slots), 4*maxSlots)] // a long queue is not prepared whole for a socket that takes little
	v.reserve(len(slots))
	for i := range slots {
		s := &slots[i]
		v.point(i, s.Data, s.Control, v.parts[i].name.put(s.Peer))
	}
	return v.call(unix.SYS_SENDMMSG, fd, len(slots), flags|unix.MSG_NOSIGNAL)
}

func (v *Vector) receive(fd uintptr, slots []Slot) (int, error) {
	if len(v.headers) < len(slots) {
		v.reserve(len(slots))
		for i := range slots {
			v.offer(i, &slots[i])
		}
	}
	n, err := v.call(unix.SYS_RECVMMSG, fd, len(slots), 0)
	for i := range n {
		s, h := &slots[i], &v.headers[i]
		s.Data, s.Control = s.Data[:h.size], s.Control[:h.Controllen]
		s.Peer, s.Flags = v.parts[i].name.get(), int(h.Flags)
		v.offer(i, s) // for next time; the headers that were not used are intact
	}
	return n, err
}

func (v *Vector) offer(i int, s *Slot) {
	v.point(i, s.Data[:cap(s.Data)], s.Control[:cap(s.Control)], len(sockaddr{}))
}

func (v *Vector) reserve(n int) {
	if len(v.headers) < n {
		n = max(n, 2*len(v.headers))
		v.headers, v.parts = make([]header, n), make([]part, n)
	}
}

func (v *Vector) point(i int, data, control []byte, nameSize int) {
	h, p := &v.headers[i], &v.parts[i]
	p.data.Base = unsafe.SliceData(data)
	p.data.SetLen(len(data))
	h.Msghdr = unix.Msghdr{Iov: &p.data, Iovlen: 1, Control: unsafe.SliceData(control)}
	h.SetControllen(len(control))
	if nameSize > 0 {
		h.Name, h.Namelen = &p.name[0], uint32(nameSize)
	}
}

// call does not tell the scheduler, as it never sleeps. If told, the scheduler
// would wake its monitor, which would give our processor to another thread.
func (v *Vector) call(number, fd uintptr, count, flags int) (int, error) {
	for {
		n, _, errno := syscall.RawSyscall6(number, fd, uintptr(unsafe.Pointer(&v.headers[0])), uintptr(count), uintptr(flags|unix.MSG_DONTWAIT), 0, 0)
		switch errno {
		case 0:
			return int(n), nil
		case syscall.EINTR:
		default:
			return 0, errno
		}
	}
}

// sockaddr is struct sockaddr_in6, or the shorter sockaddr_in.
type sockaddr [unix.SizeofSockaddrInet6]byte

// put returns the size of what it wrote.
func (s *sockaddr) put(a netip.AddrPort) int {
	if !a.IsValid() {
		return 0
	}
	*s = sockaddr{}
	binary.BigEndian.PutUint16(s[2:], a.Port())
	if a.Addr().Is4() {
		binary.NativeEndian.PutUint16(s[:], unix.AF_INET)
		*(*[4]byte)(s[4:]) = a.Addr().As4()
		return unix.SizeofSockaddrInet4
	}
	binary.NativeEndian.PutUint16(s[:], unix.AF_INET6)
	*(*[16]byte)(s[8:]) = a.Addr().As16()
	binary.NativeEndian.PutUint32(s[24:], ZoneIndex(a.Addr().Zone()))
	return unix.SizeofSockaddrInet6
}

func (s *sockaddr) get() netip.AddrPort {
	port := binary.BigEndian.Uint16(s[2:])
	if binary.NativeEndian.Uint16(s[:]) == unix.AF_INET {
		return netip.AddrPortFrom(netip.AddrFrom4([4]byte(s[4:])), port)
	}
	return netip.AddrPortFrom(zoned([16]byte(s[8:]), binary.NativeEndian.Uint32(s[24:])), port)
}
