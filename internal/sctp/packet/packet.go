// Package packet reads and writes SCTP packets (RFC 9260 clause 3). What it
// reads refers to the caller's bytes; it writes by appending.
package packet

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"iter"
)

// HeaderSize is the size of the common header.
const HeaderSize = 12

// Why Parse refused a packet.
var (
	ErrChecksum  = errors.New("wrong CRC32c")
	ErrMalformed = errors.New("malformed SCTP packet")
)

var (
	be         = binary.BigEndian
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	zeros      [4]byte
)

// Tag is a verification tag. Only an INIT travels with tag 0.
type Tag uint32

// Header is the common header, less its checksum.
type Header struct {
	Source, Destination uint16
	Tag                 Tag
}

// Packet is a common header and at least one chunk.
type Packet struct {
	Header
	Chunks Chunks
}

// Parse checks the checksum, and that every chunk is long enough for its type.
func Parse(b []byte) (Packet, error) {
	if len(b) < HeaderSize+tlvHeaderSize {
		return Packet{}, ErrMalformed
	}
	if binary.LittleEndian.Uint32(b[8:]) != checksum(b) {
		return Packet{}, ErrChecksum
	}
	p := Packet{Header{be.Uint16(b), be.Uint16(b[2:]), Tag(be.Uint32(b[4:]))}, b[HeaderSize:]}
	if p.Source == 0 || p.Destination == 0 {
		return Packet{}, ErrMalformed
	}
	for rest := []byte(p.Chunks); len(rest) > 0; {
		var chunk []byte
		if chunk, rest = cut(rest); chunk == nil || !Chunk(chunk).wellFormed() {
			return Packet{}, ErrMalformed
		}
	}
	return p, nil
}

// Marshal returns the packet with its checksum.
func (p Packet) Marshal() []byte {
	b := append(make([]byte, HeaderSize, HeaderSize+len(p.Chunks)), p.Chunks...)
	p.Seal(b)
	return b
}

// Seal writes h over the start of the whole packet b, with its checksum.
func (h Header) Seal(b []byte) {
	be.PutUint16(b, h.Source)
	be.PutUint16(b[2:], h.Destination)
	be.PutUint32(b[4:], uint32(h.Tag))
	binary.LittleEndian.PutUint32(b[8:], checksum(b))
}

// checksum is the CRC32c of b, with the checksum field read as zero (6.8).
func checksum(b []byte) uint32 {
	sum := crc32.Update(0, castagnoli, b[:8])
	sum = crc32.Update(sum, castagnoli, zeros[:])
	return crc32.Update(sum, castagnoli, b[HeaderSize:])
}

// Chunks is a run of padded chunks.
type Chunks []byte

// First is the first chunk of a run that is not empty.
func (cs Chunks) First() Chunk {
	chunk, _ := cut(cs)
	return chunk
}

// All yields each chunk.
func (cs Chunks) All() iter.Seq[Chunk] {
	return func(yield func(Chunk) bool) {
		for chunk, rest := cut(cs); chunk != nil && yield(chunk); {
			chunk, rest = cut(rest)
		}
	}
}

// Add appends a chunk whose value is made of parts.
func (cs Chunks) Add(t Type, flags Flags, parts ...[]byte) Chunks {
	return appendTLV(cs, uint16(t)<<8|uint16(flags), parts...)
}

// Chunks, parameters and error causes share a layout: two octets of type, two
// of length, the value, and padding to a multiple of four (3.2).
const tlvHeaderSize = 4

func padded(n int) int { return (n + 3) &^ 3 }

// cut takes the first item off b, or returns nil if there is no whole one.
func cut(b []byte) (item, rest []byte) {
	if len(b) < tlvHeaderSize {
		return nil, nil
	}
	n := int(be.Uint16(b[2:]))
	if n < tlvHeaderSize || n > len(b) {
		return nil, nil
	}
	return b[:n], b[min(padded(n), len(b)):]
}

func appendTLV(b []byte, kind uint16, parts ...[]byte) []byte {
	start := len(b)
	b = append(be.AppendUint16(b, kind), 0, 0)
	for _, part := range parts {
		b = append(b, part...)
	}
	n := len(b) - start
	be.PutUint16(b[start+2:], uint16(n))
	return append(b, zeros[:padded(n)-n]...)
}
