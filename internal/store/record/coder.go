package record

import (
	"encoding/binary"
	"net/netip"
	"time"

	"reveille/internal/ctx"
)

// coder writes fields or reads them, so that one list of fields serves both
// ways. In writing it changes no field; in reading, the first fault sticks.
type coder struct {
	b      []byte   // what has been written, or is still to be read
	reader *Decoder // nil when writing
	failed bool
}

func (c *coder) reading() bool { return c.reader != nil }

// require refuses a record that would break what the procedures rely on.
func (c *coder) require(ok bool) {
	if !ok && c.reading() {
		c.failed, c.b = true, nil
	}
}

// take reads n octets, or fails and returns none.
func (c *coder) take(n int) (taken []byte) {
	if c.require(n <= len(c.b)); !c.failed {
		taken, c.b = c.b[:n], c.b[n:]
	}
	return taken
}

// uvarint reads a number, which is zero past the end of the section.
func (c *coder) uvarint() uint64 {
	if len(c.b) == 0 {
		return 0
	}
	v, n := binary.Uvarint(c.b)
	c.require(n > 0)
	c.b = c.b[max(n, 0):]
	return v
}

// putLength fills in the octet before body with the length of what follows, and
// makes room if one octet is too little.
func (c *coder) putLength(body int) {
	var room [binary.MaxVarintLen64]byte
	length := binary.AppendUvarint(room[:0], uint64(len(c.b)-body))
	if len(length) > 1 {
		c.b = append(c.b, length[1:]...)
		copy(c.b[body-1+len(length):], c.b[body:])
	}
	copy(c.b[body-1:], length)
}

func number[T ~uint8 | ~uint16 | ~uint32 | ~uint64](c *coder, v *T) {
	switch {
	case !c.reading():
		c.b = binary.AppendUvarint(c.b, uint64(*v))
	case len(c.b) > 0 && c.b[0] < 0x80: // most numbers
		*v, c.b = T(c.b[0]), c.b[1:]
	default:
		n := c.uvarint()
		*v = T(n)
		c.require(uint64(*v) == n)
	}
}

// signed folds the sign into the lowest bit.
func signed[T ~int16 | ~int32 | ~int64](c *coder, v *T) {
	folded := uint64(int64(*v)<<1 ^ int64(*v)>>63)
	if number(c, &folded); c.reading() {
		*v = T(int64(folded>>1) ^ -int64(folded&1))
	}
}

// flags packs booleans into one number, the first in the lowest bit. More can be
// added at the end.
func (c *coder) flags(flags ...*bool) {
	var bits uint64
	for i, flag := range flags {
		if *flag {
			bits |= 1 << i
		}
	}
	if number(c, &bits); c.reading() {
		for i, flag := range flags {
			*flag = bits>>i&1 != 0
		}
	}
}

// count codes how many things follow, each of at least one octet.
func (c *coder) count(n int) int {
	count := uint64(n)
	number(c, &count)
	if c.require(count <= uint64(len(c.b))); c.failed {
		return 0
	}
	return int(count)
}

// list codes a slice's length, and returns the slice for its elements to be coded.
func list[S ~[]E, E any](c *coder, s *S) S {
	if n := c.count(len(*s)); c.reading() && n > 0 {
		*s = make(S, n)
	}
	return *s
}

// optional codes whether a pointer is set, and reports that.
func optional[T any](c *coder, p **T) bool {
	set := *p != nil
	if c.flags(&set); c.reading() && set {
		*p = new(T)
	}
	return set
}

// fixed codes octets whose number is known.
func (c *coder) fixed(b []byte) {
	if !c.reading() {
		c.b = append(c.b, b...)
	} else if len(c.b) > 0 {
		copy(b, c.take(len(b)))
	}
}

func text[T ~string](c *coder, s *T) {
	if n := c.count(len(*s)); c.reading() {
		*s = T(c.take(n))
	} else {
		c.b = append(c.b, *s...)
	}
}

// name is text that many UEs have in common.
func name[T ~string](c *coder, s *T) {
	if !c.reading() {
		text(c, s)
		return
	}
	b := c.take(c.count(0))
	known, ok := c.reader.names[string(b)]
	if !ok {
		known = string(b)
		c.reader.names.add(b, known)
	}
	*s = T(known)
}

func (c *coder) shared(s *ctx.Shared) {
	if !c.reading() {
		body := len(c.b) + 1
		c.b = s.AppendTo(append(c.b, 0))
		c.putLength(body)
	} else if b := c.take(c.count(0)); len(b) > 0 {
		var ok bool
		if *s, ok = c.reader.capabilities[string(b)]; !ok {
			*s = ctx.Share(b)
			c.reader.capabilities.add(b, *s)
		}
	}
}

// address is a length, then 4 octets, or 16 and a zone, or none.
func (c *coder) address(a *netip.Addr) {
	switch {
	case c.reading():
		c.require(a.UnmarshalBinary(c.take(c.count(0))) == nil)
	case !a.IsValid():
		c.b = append(c.b, 0)
	default:
		body := len(c.b) + 1
		c.b, _ = a.AppendBinary(append(c.b, 0)) // it cannot fail
		c.putLength(body)
	}
}

func (c *coder) instant(i *ctx.Instant) {
	t := i.Time()
	if c.time(&t); c.reading() {
		*i = ctx.At(t)
	}
}

// time is zero for no time; or nanoseconds plus one, then Unix seconds.
func (c *coder) time(t *time.Time) {
	var nanoseconds uint32
	var seconds int64
	if !t.IsZero() {
		nanoseconds, seconds = uint32(t.Nanosecond())+1, t.Unix()
	}
	if number(c, &nanoseconds); nanoseconds == 0 {
		return
	}
	if signed(c, &seconds); c.reading() {
		*t = time.Unix(seconds, int64(nanoseconds-1)).UTC()
	}
}
