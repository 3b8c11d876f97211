package security

import (
	"encoding/binary"
	"slices"

	"reveille/internal/nas"
)

// input is what the algorithms take beside key and message (TS 33.401 B.1.1, B.2.1).
type input struct {
	count     Count
	bearer    uint8 // zero in NAS
	direction nas.Direction
}

// words packs COUNT, BEARER and DIRECTION as most of the algorithms want them.
func (in input) words() (count, rest uint32) {
	return uint32(in.count), uint32(in.bearer)<<27 | uint32(in.direction)<<26
}

func (c *Context) mac(in input, message []byte) uint32 {
	switch c.Algorithms.Integrity {
	case nas.EIA1:
		return eia1(&c.IntegrityKey, in, message, 8*len(message))
	case nas.EIA2:
		return eia2(&c.IntegrityKey, in, message)
	case nas.EIA3:
		return eia3(&c.IntegrityKey, in, message, 8*len(message))
	}
	return 0
}

func (c *Context) xorKeyStream(in input, data []byte) {
	switch c.Algorithms.Ciphering {
	case nas.EEA1:
		eea1(&c.CipheringKey, in, data)
	case nas.EEA2:
		eea2(&c.CipheringKey, in, data)
	case nas.EEA3:
		eea3(&c.CipheringKey, in, data)
	}
}

// xorWord applies one word of key stream to the front of data, and returns the rest.
func xorWord(data []byte, z uint32) []byte {
	if len(data) >= 4 {
		binary.BigEndian.PutUint32(data, binary.BigEndian.Uint32(data)^z)
		return data[4:]
	}
	for i := range data {
		data[i] ^= byte(z >> (24 - 8*i))
	}
	return nil
}

// Select returns the first algorithm of each list that the UE has too, and
// whether both lists have one (TS 33.401 7.2.4.3.1). It never selects EIA0,
// which is for unauthenticated emergency calls alone (TS 24.301 4.4.4.1).
func Select(integrity []nas.EIA, ciphering []nas.EEA, ue nas.SecurityCapability) (nas.Algorithms, bool) {
	i := slices.IndexFunc(integrity, func(a nas.EIA) bool { return a != nas.EIA0 && a <= nas.EIA3 && ue.HasEIA(a) })
	j := slices.IndexFunc(ciphering, func(a nas.EEA) bool { return a <= nas.EEA3 && ue.HasEEA(a) })
	if i < 0 || j < 0 {
		return nas.Algorithms{}, false
	}
	return nas.Algorithms{Integrity: integrity[i], Ciphering: ciphering[j]}, true
}
