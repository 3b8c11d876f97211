package mme

import (
	"maps"
	"slices"
	"sync"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/s1ap"
)

// enbTable finds the eNodeBs that are set up.
type enbTable struct {
	mu    sync.RWMutex
	byID  map[s1ap.GlobalENBID]*Association
	byTAI map[lte.TAI][]*Association // each list is replaced, never changed

	overload *overload
}

func (t *enbTable) len() int {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return len(t.byID)
}

func (t *enbTable) get(id s1ap.GlobalENBID) *Association {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.byID[id]
}

func (t *enbTable) in(tai lte.TAI) []*Association {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.byTAI[tai]
}

// put files a under info, unless that would pass the limit. It returns the
// association that had the same identity, if any.
func (t *enbTable) put(a *Association, info *ctx.ENB, limit int) (displaced *Association, fits bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.byID == nil {
		t.byID, t.byTAI = map[s1ap.GlobalENBID]*Association{}, map[lte.TAI][]*Association{}
	}
	t.unfile(a)
	if displaced = t.byID[info.ID]; displaced != nil {
		t.unfile(displaced)
	}
	if len(t.byID) >= limit {
		return nil, false
	}
	a.info.Store(info)
	t.byID[info.ID] = a
	for _, area := range info.Areas {
		t.byTAI[area.TAI] = append(slices.Clip(t.byTAI[area.TAI]), a)
	}
	return displaced, true
}

// remove reports whether a was there.
func (t *enbTable) remove(a *Association) bool {
	t.overload.leave(a)
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.unfile(a)
}

func (t *enbTable) unfile(a *Association) bool {
	info := a.info.Load()
	if info == nil || t.byID[info.ID] != a {
		return false
	}
	delete(t.byID, info.ID)
	for _, area := range info.Areas {
		t.byTAI[area.TAI] = slices.DeleteFunc(slices.Clone(t.byTAI[area.TAI]), func(other *Association) bool { return other == a })
	}
	return true
}

func (t *enbTable) all() []*Association {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return slices.Collect(maps.Values(t.byID))
}

// Registered is how many UEs a drain has yet to move.
func (m *MME) Registered() int { return int(m.registered.Load()) }
