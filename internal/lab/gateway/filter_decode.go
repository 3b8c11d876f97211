package gateway

import (
	"encoding/binary"
	"net"
	"net/netip"

	"reveille/internal/lab/packet"
)

// decodeTFT undoes encodeTFT. For anything that it would not write, there are no filters.
func decodeTFT(tft []byte) (filters []Filter) {
	if len(tft) == 0 || tft[0]&^maxFilters != createTFT {
		return nil
	}
	const head = 3 // identifier, precedence and length
	for rest := tft[1:]; len(rest) > 0; {
		if len(rest) < head || len(rest) < head+int(rest[2]) {
			return nil
		}
		f, end := Filter{Precedence: rest[1]}, head+int(rest[2])
		if !f.setComponents(rest[head:end]) {
			return nil
		}
		filters, rest = append(filters, f), rest[end:]
	}
	return filters
}

var componentLength = map[byte]int{
	remoteIPv4: 8, remoteIPv6: 32, protocolID: 1, localPort: 2, localPort + 1: 4, remotePort: 2, remotePort + 1: 4,
}

func (f *Filter) setComponents(b []byte) bool {
	for len(b) > 0 {
		kind, length := b[0], componentLength[b[0]]
		if length == 0 || len(b) <= length {
			return false
		}
		value := b[1 : 1+length]
		switch b = b[1+length:]; kind {
		case remoteIPv4, remoteIPv6:
			addr, _ := netip.AddrFromSlice(value[:length/2])
			bits, _ := net.IPMask(value[length/2:]).Size()
			f.Remote = netip.PrefixFrom(addr, bits)
		case protocolID:
			f.Protocol = packet.Protocol(value[0])
		case localPort, localPort + 1:
			f.LocalPorts = decodePorts(value)
		default:
			f.RemotePorts = decodePorts(value)
		}
	}
	return true
}

// decodePorts takes one port or two.
func decodePorts(b []byte) Ports {
	return Ports{binary.BigEndian.Uint16(b), binary.BigEndian.Uint16(b[len(b)-2:])}
}
