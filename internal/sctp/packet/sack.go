package packet

// Sack is a SACK chunk (3.3.4).
type Sack struct {
	Cumulative TSN
	Window     uint32
	Gaps       []Gap
	Duplicates []TSN // written, never read
}

// Gap is a run of chunks that have arrived, as offsets from Sack.Cumulative.
type Gap struct{ Start, End uint16 }

// Sack reads a SACK of a parsed packet. Its gaps overwrite room.
func (c Chunk) Sack(room []Gap) Sack {
	v := c.Value()
	s := Sack{Cumulative: c.TSN(), Window: be.Uint32(v[4:]), Gaps: room[:0]}
	for i := range int(be.Uint16(v[8:])) {
		gap := v[sackFixedSize+4*i:]
		s.Gaps = append(s.Gaps, Gap{be.Uint16(gap), be.Uint16(gap[2:])})
	}
	return s
}

// AddSack appends a SACK.
func (cs Chunks) AddSack(s Sack) Chunks {
	cs = append(cs, byte(TypeSack), 0)
	cs = be.AppendUint16(cs, uint16(tlvHeaderSize+sackFixedSize+4*(len(s.Gaps)+len(s.Duplicates))))
	cs = be.AppendUint32(cs, uint32(s.Cumulative))
	cs = be.AppendUint32(cs, s.Window)
	cs = be.AppendUint16(cs, uint16(len(s.Gaps)))
	cs = be.AppendUint16(cs, uint16(len(s.Duplicates)))
	for _, gap := range s.Gaps {
		cs = be.AppendUint16(be.AppendUint16(cs, gap.Start), gap.End)
	}
	for _, tsn := range s.Duplicates {
		cs = be.AppendUint32(cs, uint32(tsn))
	}
	return cs
}
