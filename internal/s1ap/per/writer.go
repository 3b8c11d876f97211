package per

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
)

// Writer appends an encoding to a buffer. After an error its output is of no use.
type Writer struct {
	buf  []byte
	free int // bits unused in the last octet
	err  error
}

// Reset starts appending to dst.
func (w *Writer) Reset(dst []byte) { *w = Writer{buf: dst} }

// Bytes returns the buffer, padded to a whole octet.
func (w *Writer) Bytes() []byte { return w.buf }

// Err returns the first error.
func (w *Writer) Err() error { return w.err }

// Fail records err, unless there is an error already.
func (w *Writer) Fail(err error) {
	if w.err == nil {
		w.err = err
	}
}

// Bool writes one bit.
func (w *Writer) Bool(set bool) {
	if w.free == 0 {
		w.buf, w.free = append(w.buf, 0), 8
	}
	w.free--
	if set {
		w.buf[len(w.buf)-1] |= 1 << w.free
	}
}

// Bits writes v in n bits, without aligning.
func (w *Writer) Bits(v uint64, n int) {
	if v>>n != 0 {
		w.Fail(ErrRange)
		return
	}
	over := n - w.free // the bits that the last octet has no room for
	switch {
	case n == 0:
	case over <= 0:
		w.buf[len(w.buf)-1] |= byte(v << -over)
	default:
		if w.free > 0 {
			w.buf[len(w.buf)-1] |= byte(v >> over)
		}
		w.buf = binary.BigEndian.AppendUint64(w.buf, v<<(64-over))[:len(w.buf)+(over+7)/8]
	}
	w.free = -over & 7
}

// Pos is the position of the next bit, for Patch.
func (w *Writer) Pos() int { return 8*len(w.buf) - w.free }

// Patch fills in n bits that were written as zeros at pos. A position inside
// an open type is good only until EndOpen.
func (w *Writer) Patch(pos int, v uint64, n int) {
	for at := pos + n - 1; at >= pos && v != 0; at, v = at-1, v>>1 {
		w.buf[at>>3] |= byte(v&1) << (7 - at&7)
	}
}

// Align pads to an octet boundary.
func (w *Writer) Align() { w.free = 0 }

// Octets aligns and writes b.
func (w *Writer) Octets(b []byte) { w.buf, w.free = append(w.buf, b...), 0 }

// Int writes a whole number constrained to lo..hi (X.691 11.5.7).
func (w *Writer) Int(v, lo, hi uint64) {
	if v < lo || v > hi {
		w.Fail(fmt.Errorf("%w: %d is not in %d..%d", ErrRange, v, lo, hi))
		return
	}
	span := hi - lo
	width := bits.Len64(span)
	switch {
	case span > math.MaxUint16:
		n := octetsFor(v - lo)
		w.Int(uint64(n), 1, uint64(octetsFor(span)))
		width = 8 * n
		w.Align()
	case span >= math.MaxUint8:
		width = 8 * octetsFor(span)
		w.Align()
	}
	w.Bits(v-lo, width)
}

// Small writes a normally small number (X.691 11.6).
func (w *Writer) Small(n int) {
	v := uint64(n)
	large := v>>smallBits != 0
	w.Bool(large)
	if !large {
		w.Bits(v, smallBits)
		return
	}
	mark := w.BeginOpen()
	w.Bits(v, 8*octetsFor(v))
	w.EndOpen(mark)
}

// Open writes b as an open type or an OCTET STRING of unconstrained size, in
// fragments when it has 16,384 octets or more (X.691 11.9.3.8).
func (w *Writer) Open(b []byte) {
	for len(b) >= fragmentUnit {
		units := min(len(b)/fragmentUnit, maxUnits)
		w.buf = append(w.buf, fragmentForm|byte(units))
		w.Octets(b[:units*fragmentUnit])
		b = b[units*fragmentUnit:]
	}
	if len(b) >= longForm {
		w.buf = append(w.buf, longForm|byte(len(b)>>8))
	}
	w.buf = append(w.buf, byte(len(b)))
	w.Octets(b)
}

// BeginOpen starts an open type whose length is not yet known. Pass the
// result to EndOpen after writing the value.
func (w *Writer) BeginOpen() (mark int) {
	w.buf, w.free = append(w.buf, 0), 0
	return len(w.buf)
}

// EndOpen fills in the length, moving the value if that needs more than an octet.
func (w *Writer) EndOpen(mark int) {
	w.Align()
	switch n := len(w.buf) - mark; {
	case n < longForm:
		w.buf[mark-1] = byte(n)
	case n < fragmentUnit:
		w.buf = append(w.buf, 0)
		copy(w.buf[mark+1:], w.buf[mark:])
		w.buf[mark-1], w.buf[mark] = longForm|byte(n>>8), byte(n)
	default:
		value := slices.Clone(w.buf[mark:])
		w.buf = w.buf[:mark-1]
		w.Open(value)
	}
}
