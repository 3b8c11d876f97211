package ctx

import "unique"

// Shared is octets that are stored once, however many UEs have the same.
type Shared struct{ handle unique.Handle[string] }

// Share copies b, unless the same octets are already held.
func Share(b []byte) Shared {
	if len(b) == 0 {
		return Shared{}
	}
	return Shared{unique.Make(string(b))}
}

// AppendTo appends the octets to dst.
func (s Shared) AppendTo(dst []byte) []byte {
	if s == (Shared{}) {
		return dst
	}
	return append(dst, s.handle.Value()...)
}
