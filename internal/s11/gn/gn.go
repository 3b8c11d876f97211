// Package gn turns away an SGSN that speaks GTPv1-C (TS 29.060), which shares its
// port with S11. With an answer, the SGSN has its UE attach afresh at once,
// instead of after all its retries.
package gn

import (
	"encoding/binary"

	"reveille/internal/gtpu"
	"reveille/internal/lte"
)

const (
	headerLen  = 12 // with the sequence number, which signalling always has
	sequenceAt = 8
	signalling = 0x32 // version 1, GTP, with a sequence number

	ieCause       = 1
	ieControlTEID = 17
)

// refusals is the cause (7.7.1) for each request. Its response is the next type.
var refusals = map[byte]byte{
	48: 194, // Identification Request: IMSI not known
	50: 194, // SGSN Context Request
	53: 213, // Forward Relocation Request: relocation failure
}

// valueLens is the length of each IE that can come before the control TEID (7.7).
var valueLens = map[byte]int{1: 1, 2: 8, 3: 6, 4: 4, 5: 4, 8: 1, 9: 28, 11: 1, 12: 3, 13: 1, 14: 1, 15: 1, 16: 4, 17: 4}

// Refusal returns the answer to a request for a UE's identity, context or
// handover, and nil for any other datagram.
func Refusal(request []byte) []byte {
	if len(request) < headerLen || request[0]&0xf2 != signalling || refusals[request[1]] == 0 {
		return nil
	}
	ies, _ := gtpu.AfterOptionalFields(request[0], request[sequenceAt:])
	answer := []byte{signalling, request[1] + 1, 0, 6}
	answer = binary.BigEndian.AppendUint32(answer, uint32(controlTEID(ies)))
	return append(answer, request[sequenceAt], request[sequenceAt+1], 0, 0, ieCause, refusals[request[1]])
}

// controlTEID is what heads the answer: zero if the sender gave none.
func controlTEID(ies []byte) lte.TEID {
	for len(ies) > 0 {
		size := valueLens[ies[0]]
		if size == 0 || size >= len(ies) {
			break
		}
		if ies[0] == ieControlTEID {
			return lte.TEID(binary.BigEndian.Uint32(ies[1:]))
		}
		ies = ies[1+size:]
	}
	return 0
}
