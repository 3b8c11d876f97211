package nas

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"sync"
)

type mode uint8

const (
	encoding   mode = iota
	decoding        // the first pass over a message's list of IEs
	revisiting      // a later pass, for optional IEs that the first did not reach
	describing
)

// codec walks a message's list of IEs to write, read or describe them. The
// first error sticks, so that a list needs no checks of its own.
type codec struct {
	mode    mode
	b       []byte    // the output so far, or the input that is left
	shift   int       // bits of a shared octet that are done
	seen    [4]uint64 // IEIs that have been read
	scratch [1]byte   // a value of less than an octet
	gmm     bool      // the message is of TS 24.008, where no unknown IE has a long length
	members object    // the description so far

	err    error
	faulty string
	cause  EMMCause
}

// codecs saves an allocation for each message: what is passed to ies escapes.
var codecs = sync.Pool{New: func() any { return new(codec) }}

func borrowCodec(m mode, b []byte) *codec {
	c := codecs.Get().(*codec)
	c.mode, c.b = m, b
	return c
}

func (c *codec) giveBack() {
	*c = codec{}
	codecs.Put(c)
}

func (c *codec) reading() bool { return c.mode == decoding || c.mode == revisiting }

func (c *codec) fail(ie string, cause EMMCause, err error) {
	if c.err == nil {
		c.err, c.faulty, c.cause = err, ie, cause
	}
}

// decode reads m's IEs. One pass does for a message in order; passes repeat
// while input is left, and what a whole pass cannot place is unknown (7.6.1).
func (c *codec) decode(m interface{ ies(*codec) }) {
	m.ies(c)
	c.mode = revisiting
	for len(c.b) > 0 && c.err == nil {
		left := len(c.b)
		if m.ies(c); len(c.b) == left {
			c.skip()
		}
	}
	if m, ok := m.(interface{ conditions(*codec) }); ok {
		m.conditions(c)
	}
}

func (c *codec) skip() {
	iei := c.b[0]
	if c.gmm && formatOf(iei) == tlve(iei) {
		_, c.b, _ = tlv(iei).cut(c.b, 0)
		return
	}
	if comprehensionRequired(iei) {
		c.fail(fmt.Sprintf("IEI %#02x", iei), InvalidMandatoryInformation, errComprehension)
	}
	_, c.b, _ = formatOf(iei).cut(c.b, 0)
}

// ie lists an IE that is mandatory, or absent when its field is zero.
func ie[T any](c *codec, f format, name string, k *coding[T], field *T) {
	if c.reading() {
		if value, ok := read(c, f, name, k); ok {
			*field = value
		}
	} else if !f.optional || !reflect.ValueOf(field).Elem().IsZero() {
		write(c, f, name, k, *field)
	}
}

// opt lists an optional IE that is absent when its field is nil.
func opt[T any](c *codec, f format, name string, k *coding[T], field **T) {
	if c.reading() {
		if value, ok := read(c, f, name, k); ok {
			*field = new(value)
		}
	} else if *field != nil {
		write(c, f, name, k, **field)
	}
}

// spare lists n bits that are sent as zeros and never read.
func spare(c *codec, n int) {
	if c.mode != describing {
		var zeros uint8
		ie(c, bits(n), "Spare bits", spareBits, &zeros)
	}
}

func read[T any](c *codec, f format, name string, k *coding[T]) (value T, ok bool) {
	raw, ok := c.take(f, name, k.min)
	if !ok {
		return value, false
	}
	value, err := k.decode(raw)
	if err != nil && !f.optional { // a bad optional IE counts as absent (7.7.1)
		c.fail(name, InvalidMandatoryInformation, err)
	}
	return value, err == nil
}

// take returns the value of the IE if it comes next.
func (c *codec) take(f format, name string, size int) (value []byte, ok bool) {
	switch {
	case c.err != nil:
		return nil, false
	case f.optional:
		return c.takeOptional(f, size)
	case c.mode == revisiting:
		return nil, false
	case len(c.b) == 0:
		c.fail(name, InvalidMandatoryInformation, errMissing)
		return nil, false
	case f.bits != 0:
		c.scratch[0] = c.b[0] >> c.shift & (1<<f.bits - 1)
		if c.shift = (c.shift + f.bits) % 8; c.shift == 0 {
			c.b = c.b[1:]
		}
		return c.scratch[:], true
	}
	if value, c.b, ok = f.cut(c.b, size); !ok {
		c.fail(name, InvalidMandatoryInformation, errCutShort)
	}
	return value, ok
}

func (c *codec) takeOptional(f format, size int) (value []byte, ok bool) {
	if len(c.b) == 0 || !f.starts(c.b[0]) {
		return nil, false
	}
	value, c.b, ok = f.cut(c.b, size)
	if f.bits != 0 {
		c.scratch[0] = value[0] & 0xf
		value = c.scratch[:]
	}
	word, bit := &c.seen[f.iei/64], uint64(1)<<(f.iei%64)
	first := *word&bit == 0 // only the first of a repeated IE counts (7.6.3)
	*word |= bit
	return value, ok && first
}

func write[T any](c *codec, f format, name string, k *coding[T], value T) {
	if c.mode == describing {
		c.members.add(name, value)
		return
	}
	if k.check != nil {
		if err := k.check(value); err != nil {
			c.fail(name, 0, err)
		}
	}
	if c.err != nil {
		return
	}
	if f.bits != 0 {
		c.b = k.put(c.b, value)
		c.pack(f, name)
		return
	}
	if f.optional {
		c.b = append(c.b, f.iei)
	}
	c.b = append(c.b, make([]byte, f.length)...)
	start := len(c.b)
	c.b = k.put(c.b, value)
	switch n := len(c.b) - start; {
	case n < k.min || n > k.max:
		c.fail(name, 0, k.wrongLength(n))
	case f.length == 1:
		c.b[start-1] = byte(n)
	case f.length == 2:
		binary.BigEndian.PutUint16(c.b[start-2:], uint16(n))
	}
}

// pack moves the octet just written into the bits that f gives it.
func (c *codec) pack(f format, name string) {
	last := len(c.b) - 1
	value := c.b[last]
	switch {
	case value>>f.bits != 0:
		c.fail(name, 0, fmt.Errorf("%d does not fit in %d bits", value, f.bits))
	case f.optional:
		c.b[last] |= f.iei
		return
	case c.shift != 0:
		c.b[last-1] |= value << c.shift
		c.b = c.b[:last]
	}
	c.shift = (c.shift + f.bits) % 8
}
