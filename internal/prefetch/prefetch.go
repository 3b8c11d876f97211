// Package prefetch has the processor start to load what will soon be written, and to take
// it from any other core, so that several cache misses take the time of one. It is only a
// hint: it reads nothing, needs no lock and accepts nil.
package prefetch

import "unsafe"

// Value asks for all of *p.
func Value[T any](p *T) { lines(unsafe.Pointer(p), unsafe.Sizeof(*p)) }

// Slice asks for the elements of s.
func Slice[T any](s []T) {
	if len(s) > 0 {
		lines(unsafe.Pointer(&s[0]), uintptr(len(s))*unsafe.Sizeof(s[0]))
	}
}
