package gtpv2

import (
	"encoding/binary"
	"errors"
	"fmt"

	"reveille/internal/lte"
)

// Header is what a message says about its transaction and its sender.
type Header struct {
	Type     Type     `json:"type"`
	TEID     lte.TEID `json:"teid"`
	Sequence Sequence `json:"sequence"`
	// Recovery is the sender's restart counter. It travels as an IE, but it
	// means the same in every message and concerns no procedure.
	Recovery Optional[uint8] `json:"recovery,omitzero"`
}

// Sequence is the 24-bit number that ties a reply to its request.
type Sequence uint32

// CommandBit is set in the Sequence of a command, of the request that it
// triggers and of that request's response (7.6).
const CommandBit = 1 << 23

// The first octet, and the sizes of a header (5.1).
const (
	version       = 2
	versionShift  = 5
	piggybackFlag = 0x10
	teidFlag      = 0x08

	uncounted   = 4 // octets that the length field leaves out
	shortHeader = 8
	longHeader  = 12
)

// ErrShort is a packet that cannot hold a header.
var ErrShort = errors.New("packet is shorter than a GTPv2-C header")

// VersionError is a packet of another GTP version.
type VersionError uint8

func (e VersionError) Error() string { return fmt.Sprintf("GTP version is %d, not 2", uint8(e)) }

// Newer reports whether the sender is owed a Version Not Supported (7.7.2).
func (e VersionError) Newer() bool { return e > version }

// ParseHeader reads the fixed part of a message, which leaves Recovery out.
func ParseHeader(packet []byte) (Header, error) {
	if len(packet) < shortHeader {
		return Header{}, ErrShort
	}
	h := Header{Type: Type(packet[1])}
	if v := packet[0] >> versionShift; v != version {
		return h, VersionError(v)
	}
	size := headerSize(packet)
	if len(packet) < size {
		return Header{}, ErrShort
	}
	if size == longHeader {
		h.TEID = lte.TEID(binary.BigEndian.Uint32(packet[4:]))
	}
	h.Sequence = Sequence(binary.BigEndian.Uint32(packet[size-4:]) >> 8)
	return h, nil
}

// Split parts a datagram into its first message and the one piggybacked on it,
// which is usually nil (5.5.1).
func Split(datagram []byte) (first, piggybacked []byte) {
	if len(datagram) < shortHeader || datagram[0]&piggybackFlag == 0 {
		return datagram, nil
	}
	if end := declaredSize(datagram); end >= headerSize(datagram) && end < len(datagram) {
		return datagram[:end], datagram[end:]
	}
	return datagram, nil
}

func headerSize(packet []byte) int {
	if packet[0]&teidFlag != 0 {
		return longHeader
	}
	return shortHeader
}

func declaredSize(packet []byte) int { return uncounted + int(binary.BigEndian.Uint16(packet[2:])) }

// append leaves the length zero. Only path management has no TEID (5.3).
func (h Header) append(dst []byte) []byte {
	if h.Type <= TypeVersionNotSupported {
		dst = append(dst, version<<versionShift, byte(h.Type), 0, 0)
	} else {
		dst = append(dst, version<<versionShift|teidFlag, byte(h.Type), 0, 0)
		dst = binary.BigEndian.AppendUint32(dst, uint32(h.TEID))
	}
	return binary.BigEndian.AppendUint32(dst, uint32(h.Sequence)<<8)
}
