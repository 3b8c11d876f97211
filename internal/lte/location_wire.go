package lte

import "encoding/binary"

// NAS, GTP and SGsAP code a place alike: the PLMN, and then a number.
const (
	AreaLen = 5 // of a TAI or an LAI
	ECGILen = 7
)

// Append appends the AreaLen octets.
func (t TAI) Append(dst []byte) []byte {
	return binary.BigEndian.AppendUint16(append(dst, t.PLMN[:]...), uint16(t.TAC))
}

// Append appends the AreaLen octets.
func (l LAI) Append(dst []byte) []byte { return TAI{l.PLMN, TAC(l.LAC)}.Append(dst) }

// Append appends the ECGILen octets.
func (e ECGI) Append(dst []byte) []byte {
	return binary.BigEndian.AppendUint32(append(dst, e.PLMN[:]...), uint32(e.Cell&MaxCellID))
}

// ReadTAI reads the first AreaLen octets of b.
func ReadTAI(b []byte) TAI { return TAI{PLMN(b), TAC(binary.BigEndian.Uint16(b[3:]))} }

// ReadLAI reads the first AreaLen octets of b.
func ReadLAI(b []byte) LAI { return LAI{PLMN(b), LAC(binary.BigEndian.Uint16(b[3:]))} }

// ReadECGI reads the first ECGILen octets of b.
func ReadECGI(b []byte) ECGI {
	return ECGI{PLMN(b), CellID(binary.BigEndian.Uint32(b[3:])) & MaxCellID}
}
