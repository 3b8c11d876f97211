//go:build peers && linux

package pool

import "testing"

// snapshot returns a function that puts Redis back as it is now, as a start from its
// dump, or a failover to a replica that lags, would.
func (r *rig) snapshot(t *testing.T) (restore func()) {
	t.Helper()
	dumps := map[string]string{}
	for _, key := range r.redis.Keys(t.Context(), "*").Val() {
		dumps[key] = r.redis.Dump(t.Context(), key).Val()
	}
	return func() {
		r.do(t, "FLUSHALL")
		for key, dump := range dumps {
			r.do(t, "RESTORE", key, 0, dump)
		}
	}
}

func (r *rig) drainInto(t *testing.T, heir *rig) {
	t.Helper()
	settle(r, heir)
	same(t, "draining", r.Drain(1), nil)
	for range 2 {
		r.clock.Advance(passInterval)
		settle(r, heir)
	}
	expectHolder(t, heir, r)
}

func TestAnOldSnapshotLosesNoUE(t *testing.T) {
	for name, history := range map[string]func(t *testing.T, a, b *rig) (holder, other *rig, restore func()){
		"drained since": func(t *testing.T, a, b *rig) (_, _ *rig, restore func()) { //nolint:thelper // a subtest's body
			restore = a.snapshot(t)
			a.drainInto(t, b)
			return b, a, restore
		},
		"adopted since": func(t *testing.T, a, b *rig) (_, _ *rig, restore func()) { //nolint:thelper // likewise
			restore = a.snapshot(t)
			b.outlive(t, a)
			settle(a, b)
			return b, a, restore
		},
		"given back since": func(t *testing.T, a, b *rig) (_, _ *rig, restore func()) { //nolint:thelper // likewise
			b.outlive(t, a)
			restore = a.snapshot(t)
			b.drainInto(t, a)
			return a, b, restore
		},
	} {
		for first, holderFirst := range map[string]bool{"the holder": true, "the other": false} {
			t.Run(name+", "+first+" first", func(t *testing.T) {
				a, b := pair(t)
				holder, other, restore := history(t, a, b)
				if restore(); holderFirst {
					settle(holder, other)
				} else {
					settle(other, holder)
				}
				expectHolder(t, holder, other)
				same(t, "found", other.finds("1-00000001"), true)
			})
		}
	}
}

func TestANoticeFromAfterTheSnapshotStillTakesTheTunnelBack(t *testing.T) {
	a, b := pair(t)
	b.outlive(t, a)
	b.authenticate(0)
	b.attend()
	restore := b.snapshot(t)
	b.authenticate(0)
	b.attend()
	a.ues[firstIMSI].claim.Serving = true
	restore()
	settle(a, b)
	expectHolder(t, b, a)
	sameList(t, "the tunnels taken back", b.reclaimed, imsis(0))
}
