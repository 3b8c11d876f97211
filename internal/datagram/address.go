package datagram

import (
	"net"
	"net/netip"
	"strconv"
	"syscall"
)

// ToSockaddr spells an address for a system call.
func ToSockaddr(a netip.AddrPort) syscall.Sockaddr {
	if a.Addr().Is4() {
		return &syscall.SockaddrInet4{Port: int(a.Port()), Addr: a.Addr().As4()}
	}
	return &syscall.SockaddrInet6{Port: int(a.Port()), Addr: a.Addr().As16(), ZoneId: ZoneIndex(a.Addr().Zone())}
}

// FromSockaddr is the reverse. It never gives an IPv4 address in IPv6's form.
func FromSockaddr(sa syscall.Sockaddr) netip.AddrPort {
	switch sa := sa.(type) {
	case *syscall.SockaddrInet4:
		return netip.AddrPortFrom(netip.AddrFrom4(sa.Addr), uint16(sa.Port))
	case *syscall.SockaddrInet6:
		return netip.AddrPortFrom(zoned(sa.Addr, sa.ZoneId), uint16(sa.Port))
	}
	return netip.AddrPort{}
}

func zoned(octets [16]byte, zone uint32) netip.Addr {
	addr := netip.AddrFrom16(octets).Unmap()
	if zone != 0 {
		addr = addr.WithZone(strconv.Itoa(int(zone)))
	}
	return addr
}

// ZoneIndex reads the interface of a link-local address, by number or by name.
func ZoneIndex(zone string) uint32 {
	if zone == "" {
		return 0
	}
	if index, err := strconv.ParseUint(zone, 10, 32); err == nil {
		return uint32(index)
	}
	if device, err := net.InterfaceByName(zone); err == nil {
		return uint32(device.Index)
	}
	return 0
}
