package s1ap

import (
	"fmt"
	"sync"

	"reveille/internal/lane"
	"reveille/internal/s1ap/per"
)

// encoders exists because a codec escapes through the Message interface.
var encoders = sync.Pool{New: func() any { return lane.Alone[codec]() }}

// Append appends m's PDU to dst. When a field is outside its IE's range, the
// error names the IE and dst comes back at its old length.
func Append(dst []byte, m Message) ([]byte, error) {
	c := encoders.Get().(*codec)
	c.w.Reset(dst)
	c.writePDU(m)
	pdu, err, ie := c.w.Bytes(), c.w.Err(), c.findings.ie
	*c = codec{}
	encoders.Put(c)
	if err != nil {
		return dst, fmt.Errorf("cannot encode %s: %w", where(Name(m), ie), err)
	}
	return pdu, nil
}

func (c *codec) writePDU(m Message) {
	h := HeaderOf(m)
	if h.Outcome > Unsuccessful || h.Criticality > Notify {
		c.w.Fail(per.ErrRange)
	}
	c.w.Octets([]byte{byte(h.Outcome) << 5, byte(h.Procedure), byte(h.Criticality) << 6})
	if u, ok := m.(*Unknown); ok {
		c.w.Open(u.Value)
		return
	}
	mark := c.w.BeginOpen()
	c.w.Bool(false) // no extension additions
	c.reserveCount()
	m.describe(c)
	c.w.Patch(c.box.countAt, c.box.count, countBits)
	c.w.EndOpen(mark)
}
