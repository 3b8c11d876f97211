package nas

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"

	"reveille/internal/lte"
)

// coding is how the value of one kind of IE is written and read.
type coding[T any] struct {
	min, max int  // octets
	closed   bool // a longer value is wrong, and not a later release's
	put      func(dst []byte, value T) []byte
	get      func(b []byte) (T, error) // b has min to max octets
	check    func(value T) error       // if set, what put cannot take
}

// decode ignores octets past those that are defined, which a later release may
// have added (TS 24.007 11.4.2).
func (k *coding[T]) decode(b []byte) (value T, err error) {
	if len(b) < k.min || k.closed && len(b) > k.max {
		return value, k.wrongLength(len(b))
	}
	return k.get(b[:min(len(b), k.max)])
}

func (k *coding[T]) wrongLength(n int) error {
	if k.min == k.max {
		return fmt.Errorf("has %d octets, not %d", n, k.min)
	}
	return fmt.Errorf("has %d octets, not %d to %d", n, k.min, k.max)
}

// octet codes a value of at most one octet. Bits outside mask are spare.
func octet[T ~uint8](mask T) *coding[T] {
	return code(func(value T) (T, bool) { return value & mask, true })
}

// code is octet for a list of codes, where read gives the meaning of each or
// finds it reserved.
func code[T ~uint8](read func(T) (T, bool)) *coding[T] {
	return &coding[T]{
		min: 1, max: 1,
		put: func(dst []byte, value T) []byte { return append(dst, byte(value)) },
		get: func(b []byte) (T, error) {
			value, ok := read(T(b[0]))
			if !ok {
				return 0, fmt.Errorf("value %d is reserved", b[0])
			}
			return value, nil
		},
	}
}

// word codes a number of two octets.
func word[T ~uint16]() *coding[T] {
	return &coding[T]{
		min: 2, max: 2,
		put: func(dst []byte, value T) []byte { return binary.BigEndian.AppendUint16(dst, uint16(value)) },
		get: func(b []byte) (T, error) { return T(binary.BigEndian.Uint16(b)), nil },
	}
}

// opaque codes a value that is carried unread.
func opaque[T ~[]byte](least, most int) *coding[T] {
	return &coding[T]{
		min: least, max: most,
		put: func(dst []byte, value T) []byte { return append(dst, value...) },
		get: func(b []byte) (T, error) { return T(slices.Clone(b)), nil },
	}
}

// payload is opaque for a value that cutting short would corrupt.
func payload(least, most int) *coding[lte.Octets] {
	k := opaque[lte.Octets](least, most)
	k.closed = true
	return k
}

// array codes a value of a fixed size, which view shows as a slice.
func array[T any](view func(*T) []byte) *coding[T] {
	size := len(view(new(T)))
	return &coding[T]{
		min: size, max: size,
		put: func(dst []byte, value T) []byte { return append(dst, view(&value)...) },
		get: func(b []byte) (value T, _ error) {
			copy(view(&value), b)
			return value, nil
		},
	}
}

var (
	spareBits  = octet[uint8](0)
	number     = octet[uint8](0xff)
	octets     = opaque[lte.Octets](1, math.MaxUint8)
	longOctets = opaque[lte.Octets](1, math.MaxUint16)

	// flag is bit 1 of its octet.
	flag = &coding[bool]{
		min: 1, max: 1,
		put: func(dst []byte, set bool) []byte { return append(dst, bitIf(set, 1)) },
		get: func(b []byte) (bool, error) { return b[0]&1 != 0, nil },
	}

	// request is a flag for which, of the codes in bits 3 to 1, only 1 says yes.
	request = &coding[bool]{
		min: 1, max: 1,
		put: flag.put,
		get: func(b []byte) (bool, error) { return b[0]&7 == 1, nil },
	}
)

func bitIf(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// nameOf returns names[value], or kind and the number if that has no name.
func nameOf[T ~uint8](value T, kind string, names ...string) string {
	if int(value) < len(names) && names[value] != "" {
		return names[value]
	}
	return fmt.Sprintf("%s %d", kind, uint8(value))
}

func allIn(digits string, a lte.Alphabet) bool { return strings.Trim(digits, string(a)) == "" }
