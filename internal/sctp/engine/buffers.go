package engine

import (
	"slices"
	"sync"
)

// spares holds the large buffers that associations have let go, until the collector
// takes them. In a flood each is soon wanted again, and growing it anew would make
// garbage when there is least time to collect it.
var spares sync.Pool

// oversized reports whether a burst made a buffer large and it is now little used. It is
// then let go, so that a thousand quiet associations do not each keep their peak.
func oversized[S ~[]E, E any](s S) bool { return cap(s) > 32<<10 && len(s) < cap(s)/16 }

// reuse empties a buffer.
func reuse[S ~[]byte](s S) S {
	if oversized(s) {
		spares.Put(new([]byte(s[:0])))
		return nil
	}
	return s[:0]
}

// grow makes room for n more octets.
func grow[S ~[]byte](s S, n int) S {
	if len(s)+n <= cap(s) {
		return s
	}
	if spare, _ := spares.Get().(*[]byte); spare != nil && len(s)+n <= cap(*spare) {
		return append(*spare, s...)
	}
	return slices.Grow(s, max(n, len(s)))
}
