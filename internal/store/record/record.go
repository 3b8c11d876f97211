// Package record is the binary form of a stored UE, in the context log and in a
// pool's Redis.
//
// A record is a version octet and then sections, each a tag, a length and a list
// of fields. Integers are varints, and nothing depends on how Go lays a UE out.
//
// A release may add a section, or add fields at the end of one, without a new
// version: a reader skips what it does not know, and takes what is absent as
// zero. Any other change, and any addition that an older release must not
// ignore, needs a new version.
package record

import (
	"errors"
	"fmt"
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/subscription"
)

// Version is the format that this release writes, and the newest that it reads.
const Version = 1

// Why a record is refused.
var (
	ErrMalformed = errors.New("a stored context is malformed")
	ErrNewer     = errors.New("a stored context was written by a newer release")
)

// Append appends the record of s to dst. It allocates nothing if dst has room.
func Append(dst []byte, s *ctx.Stored) []byte { return appendBut(dst, s, 0) }

// AppendWithoutRadio leaves out Radio and RadioForPaging, which can be many times
// the size of the rest, for a store that keeps each distinct value once.
func AppendWithoutRadio(dst []byte, s *ctx.Stored) []byte { return appendBut(dst, s, radioSection) }

func appendBut(dst []byte, s *ctx.Stored, omitted tag) []byte {
	c := coder{b: append(dst, Version)}
	for t := identitySection; t <= lastSection; t++ {
		if t == omitted {
			continue
		}
		c.b = append(c.b, byte(t), 0)
		body := len(c.b)
		c.section(t, s)
		if slices.ContainsFunc(c.b[body:], func(octet byte) bool { return octet != 0 }) {
			c.putLength(body)
		} else {
			c.b = c.b[:body-2]
		}
	}
	return c.b
}

// Decoder reads records, and lets those with equal subscriptions, TAI lists,
// names or capabilities share one copy. The zero value is ready. It is for one
// goroutine at a time.
type Decoder struct {
	subscriptions table[*subscription.Subscription]
	areas         table[[]lte.TAI]
	names         table[string]
	capabilities  table[ctx.Shared]
}

// Decode overwrites s with a record. Afterwards s refers neither to b nor to
// anything that it held before.
func (d *Decoder) Decode(b []byte, s *ctx.Stored) error {
	switch {
	case len(b) == 0 || b[0] == 0:
		return fmt.Errorf("%w (it has no version)", ErrMalformed)
	case b[0] > Version:
		return fmt.Errorf("%w (format %d; this one reads %d)", ErrNewer, b[0], Version)
	}
	*s = ctx.Stored{}
	for rest := (coder{b: b[1:], reader: d}); len(rest.b) > 0; {
		t := tag(rest.take(1)[0])
		c := coder{b: rest.take(rest.count(0)), reader: d}
		if c.section(t, s); c.failed || rest.failed {
			return fmt.Errorf("%w (in section %d)", ErrMalformed, t)
		}
	}
	return nil
}

// table remembers what some octets decoded to.
type table[V any] map[string]V

// maxTable bounds a table, since values that never recur would fill it.
const maxTable = 4096

func (t *table[V]) add(key []byte, v V) {
	if *t == nil || len(*t) == maxTable {
		*t = table[V]{}
	}
	(*t)[string(key)] = v
}
