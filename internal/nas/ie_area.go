package nas

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"reveille/internal/lte"
)

// The longest lists that a UE can be sent.
const (
	MaxTAIs            = 16
	MaxEquivalentPLMNs = 15
)

const (
	plmnLen = 3
	tacLen  = 2
)

var tai = &coding[lte.TAI]{
	min: lte.AreaLen, max: lte.AreaLen,
	put: func(dst []byte, t lte.TAI) []byte { return t.Append(dst) },
	get: func(b []byte) (lte.TAI, error) { return lte.ReadTAI(b), nil },
}

var lai = &coding[lte.LAI]{
	min: lte.AreaLen, max: lte.AreaLen,
	put: func(dst []byte, l lte.LAI) []byte { return l.Append(dst) },
	get: func(b []byte) (lte.LAI, error) { return lte.ReadLAI(b), nil },
}

func tacAt(b []byte) lte.TAC { return lte.TAC(binary.BigEndian.Uint16(b)) }

var plmnList = &coding[[]lte.PLMN]{
	min: plmnLen, max: MaxEquivalentPLMNs * plmnLen,
	put: func(dst []byte, list []lte.PLMN) []byte {
		for _, p := range list {
			dst = append(dst, p[:]...)
		}
		return dst
	},
	get: func(b []byte) (list []lte.PLMN, _ error) {
		if len(b)%plmnLen != 0 {
			return nil, errors.New("a PLMN is cut short")
		}
		for p := range slices.Chunk(b, plmnLen) {
			list = append(list, lte.PLMN(p))
		}
		return list, nil
	},
}

// TAIList is the tracking areas in which a UE is registered (9.9.3.33).
type TAIList []lte.TAI

// The types of partial list.
const (
	listOfTACs = iota
	rangeOfTACs
	listOfTAIs
)

var taiList = &coding[TAIList]{
	min: 1 + lte.AreaLen, max: MaxTAIs * (1 + lte.AreaLen),
	check: func(list TAIList) error {
		if len(list) > MaxTAIs {
			return fmt.Errorf("has %d tracking areas, more than %d", len(list), MaxTAIs)
		}
		return nil
	},
	put: appendTAIList,
	get: readTAIList,
}

// appendTAIList writes a list of TACs for each run of one PLMN.
func appendTAIList(dst []byte, list TAIList) []byte {
	var count int // where the open partial list keeps its size, less one
	for i, t := range list {
		if i > 0 && t.PLMN == list[i-1].PLMN {
			dst[count]++
			dst = binary.BigEndian.AppendUint16(dst, uint16(t.TAC))
		} else {
			count = len(dst)
			dst = tai.put(append(dst, listOfTACs<<5), t)
		}
	}
	return dst
}

// readTAIList keeps the first 16 areas, as a UE does.
func readTAIList(b []byte) (list TAIList, _ error) {
	for len(b) > 0 && len(list) < MaxTAIs {
		kind, n := b[0]>>5&3, min(int(b[0]&0x1f)+1, MaxTAIs)
		var step int // octets for each area after the first
		switch kind {
		case listOfTACs:
			step = tacLen
		case rangeOfTACs:
		case listOfTAIs:
			step = lte.AreaLen
		default:
			return nil, errors.New("type of list 3 is reserved")
		}
		size := 1 + lte.AreaLen + (n-1)*step
		if len(b) < size {
			return nil, errors.New("a partial list is cut short")
		}
		for i := range n {
			t := lte.TAI{PLMN: lte.PLMN(b[1:]), TAC: tacAt(b[1+plmnLen+i*step:])}
			switch kind {
			case rangeOfTACs:
				t.TAC += lte.TAC(i)
			case listOfTAIs:
				t.PLMN = lte.PLMN(b[1+i*step:])
			}
			list = append(list, t)
		}
		b = b[size:]
	}
	return list[:min(len(list), MaxTAIs)], nil
}
