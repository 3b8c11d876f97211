package diameter

import (
	"encoding/binary"

	"github.com/fiorix/go-diameter/v4/diam"
)

const (
	avpHeaderLength = 8
	// deepest is the most that limits.nesting can be.
	deepest = 64
)

var errTooDeep = &Fault{Code: UnableToComply, problem: "the AVPs are nested too deeply"}

// decodeWithin refuses a message that could make the codec recurse once for every
// eight octets.
func decodeWithin(b []byte, levels int) (*Message, error) {
	if len(b) > diam.HeaderLength && deeperThan(b[diam.HeaderLength:], levels) {
		m, _ := decode(b[:diam.HeaderLength]) // enough to answer
		return m, errTooDeep
	}
	return decode(b)
}

// deeperThan takes every value for a group, since some groups are known only to
// their readers. A value of another type does not look like one level after level.
func deeperThan(avps []byte, levels int) bool {
	const vendorBit, vendorLength = 0x80, 4
	for len(avps) >= avpHeaderLength {
		header, length := avpHeaderLength, int(binary.BigEndian.Uint32(avps[flagsOffset:])&0xffffff)
		if avps[flagsOffset]&vendorBit != 0 {
			header += vendorLength
		}
		if length < header || length > len(avps) {
			return false
		}
		if levels == 0 || deeperThan(avps[header:length], levels-1) {
			return true
		}
		avps = avps[min((length+3)&^3, len(avps)):]
	}
	return false
}
