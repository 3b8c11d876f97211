package sctp

import (
	"net/netip"
	"syscall"

	"reveille/internal/datagram"
)

// localFor fills in a missing local address with the wildcard of remote's family.
func localFor(remote, local netip.AddrPort) netip.AddrPort {
	switch {
	case local.Addr().IsValid():
		return datagram.Unmap(local)
	case remote.Addr().Is4():
		return netip.AddrPortFrom(netip.IPv4Unspecified(), local.Port())
	}
	return netip.AddrPortFrom(netip.IPv6Unspecified(), local.Port())
}

func family(a netip.Addr) int {
	if a.Is4() {
		return syscall.AF_INET
	}
	return syscall.AF_INET6
}
