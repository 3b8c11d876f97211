package gtpv2

import (
	"encoding/json"
	"time"

	"reveille/internal/lte"
)

// Optional is an IE whose zero value differs from its absence.
type Optional[T comparable] struct {
	Value   T
	Present bool
}

// Some returns an IE that is present.
func Some[T comparable](value T) Optional[T] { return Optional[T]{value, true} }

// MarshalJSON writes the value alone, and a duration with its unit.
func (o Optional[T]) MarshalJSON() ([]byte, error) {
	if d, ok := any(o.Value).(time.Duration); ok {
		return json.Marshal(d.String())
	}
	return json.Marshal(o.Value)
}

// format is how values of one Go type travel in one IE type.
type format[T comparable] struct {
	ie   IEType
	size int // get is given at least this many octets, and ignores extra ones
	put  func(dst []byte, v T) []byte
	get  func(b []byte) (v T, valid bool)
}

// mandatory describes an IE without which the message is refused.
func (f *format[T]) mandatory(c *codec, instance uint8, field *T) {
	switch id := (IE{f.ie, instance}); {
	case c.rejected:
		f.optional(c, instance, field)
	case c.decoding:
		if cause := f.read(c, id, field); cause != Accepted {
			c.fail(cause, id)
		}
	default:
		f.write(c, id, *field)
	}
}

// optional describes any other IE. A faulty one counts as absent (7.7.8), and
// conditions are left to the procedure, which alone can judge them.
func (f *format[T]) optional(c *codec, instance uint8, field *T) {
	var absent T
	if c.decoding {
		f.read(c, IE{f.ie, instance}, field)
	} else if *field != absent {
		f.write(c, IE{f.ie, instance}, *field)
	}
}

func (f *format[T]) write(c *codec, id IE, v T) {
	mark := c.begin(id)
	c.out = f.put(c.out, v)
	c.end(mark)
}

// read always sets the field, so that a reused message keeps nothing old.
func (f *format[T]) read(c *codec, id IE, field *T) Cause {
	var absent T
	*field = absent
	value, _, found := find(c.scope, id)
	if !found {
		return MandatoryIEMissing
	}
	if len(value) < f.size {
		return InvalidLength
	}
	v, valid := f.get(value)
	if !valid {
		return MandatoryIEIncorrect
	}
	*field = v
	return Accepted
}

// zeroable is f for a field in which zero is a value like any other.
func zeroable[T comparable](f format[T]) format[Optional[T]] {
	return format[Optional[T]]{f.ie, f.size,
		func(dst []byte, o Optional[T]) []byte { return f.put(dst, o.Value) },
		func(b []byte) (Optional[T], bool) {
			v, valid := f.get(b)
			return Some(v), valid
		},
	}
}

// opaque is an IE type whose value passes through unread.
type opaque IEType

func (o opaque) optional(c *codec, instance uint8, field *lte.Octets) {
	if id := (IE{IEType(o), instance}); c.decoding {
		*field, _, _ = find(c.scope, id)
	} else if len(*field) > 0 {
		mark := c.begin(id)
		c.out = append(c.out, *field...)
		c.end(mark)
	}
}

func (o opaque) mandatory(c *codec, instance uint8, field *lte.Octets) {
	o.optional(c, instance, field)
	c.require(len(*field) > 0, IE{IEType(o), instance})
}

// require makes a list or an opaque IE mandatory.
func (c *codec) require(present bool, id IE) {
	if c.decoding && !present && !c.rejected {
		c.fail(MandatoryIEMissing, id)
	}
}

// outcome describes the Cause IE of a reply, which may name the IE that the
// request got wrong (8.4). It comes first, as it decides what is mandatory.
func (c *codec) outcome(cause *Cause, offending *IE) {
	v := verdict{*cause, *offending}
	replyCause.mandatory(c, 0, &v)
	if c.decoding {
		*cause, *offending = v.cause, v.offending
	}
	c.rejected = !v.cause.OK()
}
