package s1ap

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"reveille/internal/lte"
	"reveille/internal/s1ap/per"
)

// codec runs a description in one direction. Each value function takes a
// pointer, which it fills when decoding and only reads when encoding.
type codec struct {
	decoding bool
	r        per.Reader
	w        per.Writer

	box      container // the innermost open one
	received []rawIE   // the IEs of every open container, outermost first
	findings findings
}

// errNotUnderstood marks a well-formed value that means nothing to us, such
// as an extension from a later release. Its IE's criticality then decides.
var errNotUnderstood = errors.New("not understood")

func (c *codec) fail(err error) {
	if c.decoding {
		c.r.Fail(err)
	} else {
		c.w.Fail(err)
	}
}

func (c *codec) bit(v *bool) {
	if c.decoding {
		*v = c.r.Bool()
	} else {
		c.w.Bool(*v)
	}
}

// inRoot is the extension bit of a type whose extensions we do not know.
func (c *codec) inRoot() {
	if !c.decoding {
		c.w.Bool(false)
	} else if c.r.Bool() {
		c.r.Fail(errNotUnderstood)
	}
}

type unsigned interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

// integer is INTEGER (lo..hi).
func integer[T unsigned](c *codec, v *T, lo, hi uint64) {
	if c.decoding {
		*v = T(c.r.Int(lo, hi))
	} else {
		c.w.Int(uint64(*v), lo, hi)
	}
}

// fixed is a BIT STRING or OCTET STRING of n bits, held as a number. Those
// longer than two octets are aligned (X.691 16.9, 17.6).
func fixed[T unsigned](c *codec, v *T, n int) {
	if c.decoding {
		if n > 16 {
			c.r.Align()
		}
		*v = T(c.r.Bits(n))
		return
	}
	if n > 16 {
		c.w.Align()
	}
	c.w.Bits(uint64(*v), n)
}

// array is an aligned string of len(b) octets.
func (c *codec) array(b []byte) {
	if c.decoding {
		copy(b, c.r.Octets(len(b)))
	} else {
		c.w.Octets(b)
	}
}

// octets is an OCTET STRING of any size.
func octets(c *codec, v *lte.Octets) {
	if c.decoding {
		*v = c.r.Open()
	} else {
		c.w.Open(*v)
	}
}

// sizedOctets is OCTET STRING (SIZE (lo..hi)).
func sizedOctets(c *codec, v *lte.Octets, lo, hi uint64) {
	if c.decoding {
		*v = c.r.Octets(int(c.r.Int(lo, hi)))
		return
	}
	c.w.Int(uint64(len(*v)), lo, hi)
	c.w.Octets(*v)
}

// opaque is the whole value of an IE, still encoded.
func opaque(c *codec, v *lte.Octets) {
	if c.decoding {
		*v = c.r.Rest()
	} else {
		c.w.Octets(*v)
	}
	if len(*v) == 0 {
		c.fail(per.ErrTruncated)
	}
}

// index selects from an extensible ENUMERATED or CHOICE with root members
// before its marker. Extensions count on from there.
func (c *codec) index(i, root int) int {
	extended := i >= root
	c.bit(&extended)
	switch {
	case c.decoding && extended:
		return root + c.r.Small()
	case c.decoding:
		return int(c.r.Int(0, uint64(root-1)))
	case extended:
		c.w.Small(i - root)
	default:
		c.w.Int(uint64(i), 0, uint64(root-1))
	}
	return i
}

// enumerated is an extensible ENUMERATED whose members stand for values.
func enumerated[T comparable](c *codec, v *T, root int, values ...T) {
	if c.decoding {
		if i := c.index(0, root); i < len(values) {
			*v = values[i]
		} else {
			c.fail(errNotUnderstood)
		}
	} else if i := slices.Index(values, *v); i >= 0 {
		c.index(i, root)
	} else {
		c.fail(fmt.Errorf("%w: %#v is not a member of %[2]T", per.ErrRange, *v))
	}
}

// either is an ENUMERATED of two members with no extension marker.
func either[T comparable](c *codec, v *T, first, second T) {
	isSecond := *v == second
	c.bit(&isSecond)
	switch {
	case c.decoding && isSecond:
		*v = second
	case c.decoding:
		*v = first
	case *v != first && !isSecond:
		c.fail(fmt.Errorf("%w: %#v is not a member of %[2]T", per.ErrRange, *v))
	}
}

// list is SEQUENCE (SIZE (1..limit)) OF item. Decoding reuses v's memory and
// grows it an item at a time, so a false count costs nothing.
func list[T any](c *codec, v *[]T, limit uint64, item func(*codec, *T)) {
	if !c.decoding {
		c.w.Int(uint64(len(*v)), 1, limit)
		for i := range *v {
			item(c, &(*v)[i])
		}
		return
	}
	*v = (*v)[:0]
	for n := c.r.Int(1, limit); n > 0 && c.r.Err() == nil; n-- {
		item(c, grow(v))
	}
}

func grow[T any](v *[]T) *T {
	var zero T
	*v = append(*v, zero)
	return &(*v)[len(*v)-1]
}

// wrapped is the open type around an extension of a CHOICE.
func (c *codec) wrapped(value func()) {
	if !c.decoding {
		mark := c.w.BeginOpen()
		value()
		c.w.EndOpen(mark)
		return
	}
	inner := c.r.Open()
	outer := c.r
	c.r.Reset(inner)
	value()
	if err := c.r.Err(); err != nil {
		outer.Fail(err)
	}
	c.r = outer
}

func wholeOctet[T ~uint8](c *codec, v *T) { integer(c, v, 0, math.MaxUint8) }

// falseFirst and trueFirst are extensible ENUMERATEDs that answer yes or no.
func falseFirst(c *codec, v *bool) { enumerated(c, v, 2, false, true) }
func trueFirst(c *codec, v *bool)  { enumerated(c, v, 2, true, false) }
