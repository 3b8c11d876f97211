package mme

import (
	"testing"
	"unsafe"

	"reveille/internal/ctx"
)

// Each limit is one of the allocator's size classes, so one octet more costs a
// million UEs up to 90 MB. State that few UEs have belongs behind a pointer.
func TestAnIdleUEStaysSmall(t *testing.T) {
	const header = 8 // that the allocator gives a large object
	for name, c := range map[string]struct{ size, limit uintptr }{
		"ue":         {unsafe.Sizeof(ue{}), 768 - header},
		"ctx.PDN":    {unsafe.Sizeof(ctx.PDN{}), 208},
		"ctx.Bearer": {unsafe.Sizeof(ctx.Bearer{}), 160},
	} {
		if c.size > c.limit {
			t.Errorf("%s takes %d octets, and may take %d", name, c.size, c.limit)
		}
	}
}
