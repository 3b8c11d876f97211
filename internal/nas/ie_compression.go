package nas

import (
	"encoding/binary"

	"reveille/internal/lte"
)

// HeaderCompression is a header compression configuration, for data over NAS (9.9.4.22).
type HeaderCompression struct {
	Profiles ROHCProfiles
	MaxCID   uint16
	Setup    lte.Octets // the additional context setup parameters, their type first
}

// ROHCProfiles has a bit for each of the profiles 0x0002, 0x0003, 0x0004, 0x0006,
// 0x0102, 0x0103 and 0x0104, from the lowest up.
type ROHCProfiles uint8

var headerCompression = &coding[HeaderCompression]{
	min: 3, max: 255,
	put: func(dst []byte, h HeaderCompression) []byte {
		return append(binary.BigEndian.AppendUint16(append(dst, byte(h.Profiles)), h.MaxCID), h.Setup...)
	},
	get: func(b []byte) (HeaderCompression, error) {
		return HeaderCompression{ROHCProfiles(b[0] & 0x7f), binary.BigEndian.Uint16(b[1:]), append(lte.Octets(nil), b[3:]...)}, nil
	},
}
