package packet

import (
	"encoding/binary"
	"errors"
	"net/netip"
)

// Protocol is what an IP packet carries.
type Protocol uint8

// The protocols that the lab tells apart.
const (
	ICMP   Protocol = 1
	TCP    Protocol = 6
	UDP    Protocol = 17
	ICMPv6 Protocol = 58
)

// IP is a packet of either version.
type IP struct {
	Src, Dst netip.Addr
	Protocol Protocol // in IPv6, the header after the fixed one
	HopLimit uint8
	Fragment bool // Payload is only a part of an IPv4 datagram
	Payload  []byte
}

// Why octets are not an IP packet.
var (
	ErrVersion  = errors.New("packet is neither IPv4 nor IPv6")
	ErrLength   = errors.New("IP packet has a wrong length")
	ErrChecksum = errors.New("IPv4 header has a wrong checksum")
)

const (
	ipv4Header   = 20
	ipv6Header   = 40
	fragmentMask = 0x3fff // more fragments, and the offset
	dontFragment = 0x40
	usualHops    = 64
)

// Parse reads the header of a packet.
func Parse(b []byte) (IP, error) {
	switch {
	case len(b) == 0:
		return IP{}, ErrLength
	case b[0]>>4 == 4:
		return parseIPv4(b)
	case b[0]>>4 == 6:
		return parseIPv6(b)
	}
	return IP{}, ErrVersion
}

// parseIPv4 follows RFC 791 3.1.
func parseIPv4(b []byte) (IP, error) {
	if len(b) < ipv4Header {
		return IP{}, ErrLength
	}
	start, end := 4*int(b[0]&0xf), int(binary.BigEndian.Uint16(b[2:]))
	if start < ipv4Header || start > end || end > len(b) {
		return IP{}, ErrLength
	}
	if fold(sum(b[:start])) != 0 {
		return IP{}, ErrChecksum
	}
	return IP{
		Src:      netip.AddrFrom4([4]byte(b[12:])),
		Dst:      netip.AddrFrom4([4]byte(b[16:])),
		Protocol: Protocol(b[9]),
		HopLimit: b[8],
		Fragment: binary.BigEndian.Uint16(b[6:])&fragmentMask != 0,
		Payload:  b[start:end:end],
	}, nil
}

// parseIPv6 follows RFC 8200 3.
func parseIPv6(b []byte) (IP, error) {
	if len(b) < ipv6Header {
		return IP{}, ErrLength
	}
	end := ipv6Header + int(binary.BigEndian.Uint16(b[4:]))
	if end > len(b) {
		return IP{}, ErrLength
	}
	return IP{
		Src:      netip.AddrFrom16([16]byte(b[8:])),
		Dst:      netip.AddrFrom16([16]byte(b[24:])),
		Protocol: Protocol(b[6]),
		HopLimit: b[7],
		Payload:  b[ipv6Header:end:end],
	}, nil
}

// append appends a packet whose payload is header and then data, and fills in
// the checksum that lies at checksumAt in that header.
func (p IP) append(dst, header, data []byte, checksumAt int) []byte {
	dst = p.appendHeader(dst, len(header)+len(data))
	start := len(dst)
	dst = append(append(dst, header...), data...)
	p.Payload = dst[start:]
	checksum := p.checksum()
	if checksum == 0 && p.Protocol == UDP {
		checksum = 0xffff // zero would mean that there is none (RFC 768)
	}
	binary.BigEndian.PutUint16(p.Payload[checksumAt:], checksum)
	return dst
}

func (p IP) appendHeader(dst []byte, size int) []byte {
	from, to := p.Src.As16(), p.Dst.As16()
	if !p.Src.Is4() {
		dst = binary.BigEndian.AppendUint16(append(dst, 6<<4, 0, 0, 0), uint16(size))
		return append(append(append(dst, byte(p.Protocol), p.HopLimit), from[:]...), to[:]...)
	}
	start := len(dst)
	dst = binary.BigEndian.AppendUint16(append(dst, 4<<4|ipv4Header/4, 0), uint16(ipv4Header+size))
	dst = append(dst, 0, 0, dontFragment, 0, p.HopLimit, byte(p.Protocol), 0, 0)
	dst = append(append(dst, from[12:]...), to[12:]...)
	binary.BigEndian.PutUint16(dst[start+10:], fold(sum(dst[start:])))
	return dst
}

// checksum covers the payload and, except for ICMP, the pseudo-header. It is
// zero if the payload already holds the right one.
func (p IP) checksum() uint16 {
	total := sum(p.Payload)
	if p.Protocol != ICMP {
		// The 0xffff of an IPv4 address in this form is a zero in one's complement.
		from, to := p.Src.As16(), p.Dst.As16()
		total += sum(from[:]) + sum(to[:]) + uint64(p.Protocol) + uint64(len(p.Payload))
	}
	return fold(total)
}

// sum and fold make the Internet checksum (RFC 1071).
func sum(b []byte) (total uint64) {
	for ; len(b) >= 2; b = b[2:] {
		total += uint64(binary.BigEndian.Uint16(b))
	}
	if len(b) == 1 {
		total += uint64(b[0]) << 8
	}
	return total
}

func fold(total uint64) uint16 {
	for total > 0xffff {
		total = total>>16 + total&0xffff
	}
	return ^uint16(total)
}
