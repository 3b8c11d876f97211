package sctp

import (
	"net/netip"
	"syscall"
	"unsafe"

	"golang.org/x/sys/unix"
)

// newControl returns a control message, cmsg(3), and its zeroed body.
func newControl(level, kind int32, size int) (message, body []byte) {
	message = make([]byte, syscall.CmsgSpace(size))
	header := (*syscall.Cmsghdr)(unsafe.Pointer(&message[0]))
	header.Level, header.Type = level, kind
	header.SetLen(syscall.CmsgLen(size))
	return message, message[syscall.CmsgLen(0):][:size]
}

// controlBody is the body of the one control message that we ask a socket
// for, or nil if it is missing.
func controlBody(message []byte, size int) []byte {
	if len(message) < syscall.CmsgLen(size) {
		return nil
	}
	return message[syscall.CmsgLen(0):][:size]
}

// askDestination makes a socket on a wildcard address tell where each packet
// was sent to. A reply from any other address would be out of the blue.
func askDestination(d descriptor, wildcard netip.Addr) error {
	if wildcard.Is4() {
		return d.enable(unix.IPPROTO_IP, unix.IP_PKTINFO)
	}
	return d.enable(unix.IPPROTO_IPV6, unix.IPV6_RECVPKTINFO)
}

// destination reads the answer to askDestination.
func destination(control []byte, wildcard netip.Addr) netip.Addr {
	if wildcard.Is4() {
		if info := controlBody(control, unix.SizeofInet4Pktinfo); info != nil {
			return netip.AddrFrom4([4]byte(info[8:])) // ipi_addr
		}
	} else if info := controlBody(control, unix.SizeofInet6Pktinfo); info != nil {
		return netip.AddrFrom16([16]byte(info)) // ipi6_addr
	}
	return wildcard
}

// sourceControl returns the control message that sends a packet from source.
func sourceControl(source netip.Addr) []byte {
	if source.Is4() {
		message, info := newControl(unix.IPPROTO_IP, unix.IP_PKTINFO, unix.SizeofInet4Pktinfo)
		copy(info[4:], source.AsSlice()) // ipi_spec_dst
		return message
	}
	message, info := newControl(unix.IPPROTO_IPV6, unix.IPV6_PKTINFO, unix.SizeofInet6Pktinfo)
	copy(info, source.AsSlice())
	return message
}
