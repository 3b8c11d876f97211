package packet

import (
	"math"
	"time"
)

// Type is a chunk type.
type Type uint8

// The chunk types of RFC 9260 3.2.
const (
	TypeData             Type = 0
	TypeInit             Type = 1
	TypeInitAck          Type = 2
	TypeSack             Type = 3
	TypeHeartbeat        Type = 4
	TypeHeartbeatAck     Type = 5
	TypeAbort            Type = 6
	TypeShutdown         Type = 7
	TypeShutdownAck      Type = 8
	TypeError            Type = 9
	TypeCookieEcho       Type = 10
	TypeCookieAck        Type = 11
	TypeShutdownComplete Type = 14
)

// Skippable reports whether a receiver that does not know t goes on to the
// next chunk.
func (t Type) Skippable() bool { return t&0x80 != 0 }

// Reportable reports whether a receiver that does not know t says so.
func (t Type) Reportable() bool { return t&0x40 != 0 }

// Flags are a chunk's flags, whose meaning depends on its type.
type Flags uint8

// The flags of DATA.
const (
	Ending    Flags = 1 // E: the last fragment of a message
	Beginning Flags = 2 // B: the first
	Immediate Flags = 8 // I: acknowledge without delay
)

// Reflected is the T bit of ABORT and SHUTDOWN COMPLETE: the sender has no
// association, and uses the tag of the packet that it answers.
const Reflected Flags = 1

const (
	dataFixedSize = 12
	sackFixedSize = 12

	heartbeatInfo = 1 // a parameter
)

// DataOverhead is what a DATA chunk adds to its payload, padding aside.
const DataOverhead = tlvHeaderSize + dataFixedSize

// Causes of ERROR and ABORT (3.3.10).
const (
	invalidStream     = 1
	staleCookie       = 3
	unrecognisedChunk = 6
)

// Chunk is one chunk, without its padding.
type Chunk []byte

// Type is the chunk's type.
func (c Chunk) Type() Type { return Type(c[0]) }

// Flags are the chunk's flags.
func (c Chunk) Flags() Flags { return Flags(c[1]) }

// Value is what follows the chunk's header.
func (c Chunk) Value() []byte { return c[tlvHeaderSize:] }

func (c Chunk) wellFormed() bool {
	switch v := c.Value(); c.Type() {
	case TypeData:
		return len(v) >= dataFixedSize
	case TypeInit, TypeInitAck:
		return len(v) >= initFixedSize
	case TypeSack: // four octets for each gap and each duplicate
		return len(v) >= sackFixedSize && len(v) == sackFixedSize+4*(int(be.Uint16(v[8:]))+int(be.Uint16(v[10:])))
	case TypeShutdown:
		return len(v) == 4
	case TypeShutdownAck, TypeShutdownComplete, TypeCookieAck:
		return len(v) == 0
	}
	return true
}

// TSN is a transmission sequence number. It wraps.
type TSN uint32

// After reports whether t comes later than u (1.6).
func (t TSN) After(u TSN) bool { return int32(t-u) > 0 }

// TSN reads the number that a DATA, SACK or SHUTDOWN chunk begins with.
func (c Chunk) TSN() TSN { return TSN(be.Uint32(c.Value())) }

// Data is a DATA chunk (3.3.1).
type Data struct {
	Flags    Flags
	TSN      TSN
	Stream   uint16
	Sequence uint16
	PPID     uint32
	Payload  []byte
}

// Data reads a DATA chunk of a parsed packet.
func (c Chunk) Data() Data {
	v := c.Value()
	return Data{c.Flags(), TSN(be.Uint32(v)), be.Uint16(v[4:]), be.Uint16(v[6:]), be.Uint32(v[8:]), v[dataFixedSize:]}
}

// AddData appends a DATA chunk.
func (cs Chunks) AddData(d Data) Chunks {
	var fixed [dataFixedSize]byte
	be.PutUint32(fixed[0:], uint32(d.TSN))
	be.PutUint16(fixed[4:], d.Stream)
	be.PutUint16(fixed[6:], d.Sequence)
	be.PutUint32(fixed[8:], d.PPID)
	return cs.Add(TypeData, d.Flags, fixed[:], d.Payload)
}

// New returns a run of one chunk.
func New(t Type, flags Flags, value ...[]byte) Chunks { return Chunks(nil).Add(t, flags, value...) }

// Heartbeat returns a HEARTBEAT that carries info (3.3.5).
func Heartbeat(info []byte) Chunks {
	return New(TypeHeartbeat, 0, appendTLV(nil, heartbeatInfo, info))
}

// AddShutdown appends a SHUTDOWN, which acknowledges all up to cumulative (3.3.8).
func (cs Chunks) AddShutdown(cumulative TSN) Chunks {
	return cs.Add(TypeShutdown, 0, be.AppendUint32(nil, uint32(cumulative)))
}

// InvalidStream returns the ERROR for DATA on a stream that was not agreed (3.3.10.1).
func InvalidStream(stream uint16) Chunks {
	return New(TypeError, 0, appendTLV(nil, invalidStream, be.AppendUint32(nil, uint32(stream)<<16)))
}

// StaleCookie returns the ERROR for a cookie that is late by so much (3.3.10.3).
func StaleCookie(late time.Duration) Chunks {
	measure := uint32(min(late.Microseconds(), math.MaxUint32))
	return New(TypeError, 0, appendTLV(nil, staleCookie, be.AppendUint32(nil, measure)))
}

// IsStaleCookie reports whether c is such an ERROR.
func (c Chunk) IsStaleCookie() bool {
	cause, _ := cut(c.Value())
	return c.Type() == TypeError && cause != nil && be.Uint16(cause) == staleCookie
}

// Unrecognised returns an ERROR that quotes the header of c (3.3.10.6).
func Unrecognised(c Chunk) Chunks {
	return New(TypeError, 0, appendTLV(nil, unrecognisedChunk, appendTLV(nil, be.Uint16(c))))
}
