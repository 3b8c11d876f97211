package mme

import (
	"math"
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/s11/gtpv2"
)

// Store is where contexts outlive the process. No method blocks.
type Store interface {
	// Put and Delete are called with the UE locked, and Put only borrows it. What
	// they are given is written soon, in order, whether or not Flush follows.
	Put(*ctx.Stored)
	Delete(ctx.StoreKey)
	// Flush calls done once, at any time and on any goroutine: when all before it
	// would survive the process, or is known not to. No UE is locked.
	Flush(done func())
}

// restAfter is how long a UE is idle before the store hears of it. One that wakes
// more often than that is not written at all.
const restAfter = time.Minute

// keeping is how a UE stands with the store.
type keeping struct {
	key    ctx.StoreKey // zero unless the store has it
	digest digest
	due    bool // write it, changed or not

	// What the record says. Both are set at once, and cleared only at rest.
	active, sought bool

	restored bool // and its SGW has not been heard from since
	owed     bool // a page, for data that may have waited through the restart
	// sgwRestarts is the counter that its record had at the restart.
	sgwRestarts gtpv2.Optional[uint8]

	wait *storeWait
}

// keep ends each event: it writes the UE if the store's copy would no longer do.
// COUNTs are left to go stale, so a plain wake writes nothing.
func (u *ue) keep() {
	k, c := &u.kept, u.conn
	k.owed = k.owed && (c == nil || !c.CarriesData())
	active := k.active || c != nil
	sought := u.dataWaiting || k.owed || k.sought && active
	switch {
	case k.due:
	case k.key != 0 && (active != k.active || sought != k.sought):
	case u.procedure != nil || u.leaving != nil: // it is looked at when that is over
		return
	case !u.worthKeeping():
		if k.key == 0 { // or each answer of the store's would be followed by another flush
			return
		}
	case k.key != 0 && u.digest() == k.digest:
		return
	}
	k.due, k.active, k.sought = false, active, sought
	u.write()
}

func (u *ue) write() {
	k, store := &u.kept, u.m.store
	var key ctx.StoreKey
	if u.worthKeeping() {
		key = u.StoreKey()
	}
	if k.key != key {
		if u.m.kept.Get(k.key) == u { // or a newer context of the IMSI's has written over it
			u.m.kept.Remove(k.key, u)
			store.Delete(k.key)
		}
		if key != 0 {
			u.m.kept.Swap(key, u)
		}
	}
	if k.key = key; key != 0 {
		k.digest = u.digest()
		store.Put(u.stored(&u.tmp.stored))
	}
	if k.wait != nil {
		u.flush()
	}
}

// worthKeeping includes a detached UE with something that its next attach inherits.
func (u *ue) worthKeeping() bool {
	if u.State == ctx.Registered || u.accepted() {
		return true
	}
	return (len(u.Watches) > 0 || u.GapUntil.After(u.now())) && u.m.byIMSI.Get(u.IMSI) == u
}

// accepted reports whether ATTACH ACCEPT is out. The UE counts itself attached once
// it has answered, whether or not the MME lives to hear that.
func (u *ue) accepted() bool {
	return u.procedure != nil && u.procedure.kind == kindAttach && len(u.PDNs) > 0
}

// stored fills s with the UE as a restart is to find it. s shares the UE's slices.
func (u *ue) stored(s *ctx.Stored) *ctx.Stored {
	*s = ctx.Stored{UE: u.UE, Stale: u.stale(), Connected: u.kept.active, Sought: u.kept.sought}
	s.SGWRestarts = u.m.s11.RestartCounter(u.SGW.Addr.Addr())
	if u.m.closed.Load() { // nothing more can happen, so it can be exact
		s.Connected, s.Sought = u.conn != nil || !u.gateway.quiet(), u.dataWaiting || u.kept.owed
	}
	if u.accepted() {
		s.State = ctx.Registered
	}
	if p := u.procedure; p != nil && p.promised != nil {
		s.PDNs = append(slices.Clip(s.PDNs), *p.promised)
	}
	if s.CS.VLRRestarts = 0; u.CS.Associated && !u.knownToVLR() { // the next run counts from zero
		s.CS.VLRRestarts = math.MaxUint32
	}
	return s
}

// Contexts lends each context that is worth keeping, with its UE locked. Once the
// links and the MME are closed, their COUNTs are final.
func (m *MME) Contexts(yield func(*ctx.Stored) bool) {
	more := true
	m.Snapshot(func(s *ctx.Stored) { more = yield(s) }, func() bool { return more })
}

// Snapshot is Contexts for a caller that must wait for a disk now and then: it may
// do so in proceed, which follows each UE once that is unlocked.
func (m *MME) Snapshot(lend func(*ctx.Stored), proceed func() bool) {
	var s ctx.Stored
	visit := func(u *ue) {
		u.mu.Lock()
		defer u.mu.Unlock()
		if u.kept.key != 0 && m.kept.Get(u.kept.key) == u {
			lend(u.stored(&s))
		}
	}
	for _, u := range m.kept.Values() {
		if visit(u); !proceed() {
			return
		}
	}
}

// rested is the idle timer's first expiry, after which a restart can carry it on.
func (u *ue) rested() {
	u.kept.active, u.kept.due = false, true
	u.startTimer(&u.idleTimer, u.reachableFor()-restAfter, step((*ue).missedUpdate))
}
