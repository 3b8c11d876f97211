package gtpu

import (
	"encoding/binary"
	"errors"
	"fmt"

	"reveille/internal/lte"
)

// Port is where GTP-U messages go, except an Echo Response, which returns to the
// port that asked (4.4.2).
const Port = 2152

// Type is a message type (6.1).
type Type uint8

// The message types.
const (
	EchoRequest     Type = 1
	EchoResponse    Type = 2
	ErrorIndication Type = 26
	EndMarker       Type = 254
	GPDU            Type = 255
)

func (t Type) String() string {
	switch t {
	case EchoRequest:
		return "Echo Request"
	case EchoResponse:
		return "Echo Response"
	case ErrorIndication:
		return "Error Indication"
	case EndMarker:
		return "End Marker"
	case GPDU:
		return "G-PDU"
	}
	return fmt.Sprintf("GTP-U message %d", uint8(t))
}

// Message is a received message.
type Message struct {
	Type     Type
	TEID     lte.TEID
	Sequence uint16 // zero if it has none
	Payload  []byte // the user's packet in a G-PDU, and otherwise IEs
}

// Why a datagram is not a GTP-U message.
var (
	ErrShort     = errors.New("GTP-U message is cut short")
	ErrVersion   = errors.New("datagram is not GTPv1-U")
	ErrExtension = errors.New("GTP-U extension header has a wrong length")
)

// The header (5.1).
const (
	versionMask   = 0xf0
	version1      = 0x30 // with the protocol type that tells GTP from GTP'
	extensionFlag = 0x04
	sequenceFlag  = 0x02
	optionalFlags = 0x07 // any of them brings all the optional fields

	headerSize   = 8
	optionalSize = 4
)

// MaxPayload is the longest packet whose G-PDU fits in a datagram over IPv4.
const MaxPayload = 65507 - headerSize

// Parse reads a message, skipping its extension headers and any octets past its
// declared length.
func Parse(datagram []byte) (Message, error) {
	if len(datagram) < headerSize {
		return Message{}, ErrShort
	}
	flags := datagram[0]
	if flags&versionMask != version1 {
		return Message{}, ErrVersion
	}
	end := headerSize + int(binary.BigEndian.Uint16(datagram[2:]))
	if end > len(datagram) {
		return Message{}, ErrShort
	}
	m := Message{Type: Type(datagram[1]), TEID: lte.TEID(binary.BigEndian.Uint32(datagram[4:]))}
	rest := datagram[headerSize:end:end]
	if flags&optionalFlags == 0 {
		m.Payload = rest
		return m, nil
	}
	if len(rest) < optionalSize {
		return Message{}, ErrShort
	}
	if flags&sequenceFlag != 0 {
		m.Sequence = binary.BigEndian.Uint16(rest)
	}
	payload, whole := AfterOptionalFields(flags, rest)
	if !whole {
		return Message{}, ErrExtension
	}
	m.Payload = payload
	return m, nil
}

// AfterOptionalFields skips the four optional octets that b begins with, and the
// extension headers that follow them. GTPv1-C has the same (TS 29.060 6.1).
func AfterOptionalFields(flags byte, b []byte) (rest []byte, whole bool) {
	more := flags&extensionFlag != 0 && b[optionalSize-1] != 0
	// An extension header begins with its length in words, and ends with the
	// type of the next (5.2.1).
	for rest = b[optionalSize:]; more; {
		if len(rest) == 0 || rest[0] == 0 || 4*int(rest[0]) > len(rest) {
			return nil, false
		}
		size := 4 * int(rest[0])
		more, rest = rest[size-1] != 0, rest[size:]
	}
	return rest, true
}

// AppendGPDU appends a user's packet, of at most MaxPayload octets, in a tunnel.
func AppendGPDU(dst []byte, teid lte.TEID, packet []byte) []byte {
	return append(appendHeader(dst, version1, GPDU, teid, len(packet)), packet...)
}

// AppendEndMarker appends the last message of a tunnel that has moved (7.3.2).
func AppendEndMarker(dst []byte, teid lte.TEID) []byte {
	return appendHeader(dst, version1, EndMarker, teid, 0)
}

func appendHeader(dst []byte, flags byte, t Type, teid lte.TEID, size int) []byte {
	dst = binary.BigEndian.AppendUint16(append(dst, flags, byte(t)), uint16(size))
	return binary.BigEndian.AppendUint32(dst, uint32(teid))
}

// AppendRelayed appends a datagram that Parse has accepted, moved to another
// tunnel. It keeps the extension headers, in which an eNodeB forwards PDCP numbers.
func AppendRelayed(dst []byte, teid lte.TEID, datagram []byte) []byte {
	return append(binary.BigEndian.AppendUint32(append(dst, datagram[:4]...), uint32(teid)), datagram[headerSize:]...)
}
