package trace

import (
	"fmt"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lte"
)

// MaxFollowed bounds the UEs that are followed at once.
const MaxFollowed = 64

// ErrTooMany is the refusal to follow one more.
var ErrTooMany = fmt.Errorf("%d UEs are being traced already; stop one, or wait for it to lapse", MaxFollowed)

// Tracer records the messages of the UEs that it follows. While it follows
// none, On is all that it costs.
type Tracer struct {
	on     atomic.Bool
	leases atomic.Pointer[leases] // replaced under mu, never changed
	all    bool
	clock  clock.Clock
	calls  atomic.Uint32 // to the built-in HSS

	mu      sync.Mutex
	log     eventLog
	readers map[lte.IMSI]*reader // one for each lease
	early   memo[Connection, []Event]
	owners  memo[handle, lte.IMSI]
}

// leases is who is followed. A lease lapses unless it is renewed, so a client
// that dies leaves nothing running.
type leases struct {
	of       map[lte.IMSI]lease
	earliest time.Time // when the next one changes
}

type lease struct{ until, keysUntil time.Time }

// New returns a tracer. With all, it follows every UE from the start.
func New(c clock.Clock, all bool) *Tracer {
	t := &Tracer{clock: c, all: all, readers: map[lte.IMSI]*reader{}}
	t.early.limit, t.owners.limit = maxStrangers, maxHandles
	t.publish(nil)
	return t
}

// On reports whether any UE is followed.
func (t *Tracer) On() bool { return t.on.Load() }

// Follows reports whether this one is.
func (t *Tracer) Follows(imsi lte.IMSI) bool {
	if !t.On() {
		return false
	}
	_, leased := t.current().of[imsi]
	return leased || t.all && imsi != 0
}

// Follow records a UE's messages for at least d from now, and returns until when.
// With keys, it keeps those for as long.
func (t *Tracer) Follow(imsi lte.IMSI, d time.Duration, keys bool) (until time.Time, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	all := t.unlapsed()
	l, renewed := all[imsi]
	if !renewed && len(all) >= MaxFollowed {
		return time.Time{}, ErrTooMany
	}
	if !renewed {
		t.readers[imsi] = &reader{}
	}
	end := t.clock.Now().Add(d)
	if end.After(l.until) {
		l.until = end
	}
	if keys && end.After(l.keysUntil) {
		l.keysUntil = end
	}
	all[imsi] = l
	t.publish(all)
	return l.until, nil
}

// Forget ends a UE's lease, and erases its messages.
func (t *Tracer) Forget(imsi lte.IMSI) {
	t.mu.Lock()
	defer t.mu.Unlock()
	all := t.unlapsed()
	t.end(all, imsi)
	t.publish(all)
	t.log.erase(imsi)
}

// current lets leases lapse when they are next looked at, which needs no timer.
func (t *Tracer) current() *leases {
	if l := t.leases.Load(); len(l.of) == 0 || t.clock.Now().Before(l.earliest) {
		return l
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.publish(t.unlapsed())
	return t.leases.Load()
}

// unlapsed returns a copy of the leases that still run, and clears up after the others.
func (t *Tracer) unlapsed() map[lte.IMSI]lease {
	now, all := t.clock.Now(), map[lte.IMSI]lease{}
	maps.Copy(all, t.leases.Load().of)
	for imsi, l := range all {
		if !l.keysUntil.IsZero() && !now.Before(l.keysUntil) {
			all[imsi] = lease{until: l.until}
			t.log.eraseKeys(imsi)
		}
		if !now.Before(l.until) {
			t.end(all, imsi)
		}
	}
	return all
}

func (t *Tracer) end(all map[lte.IMSI]lease, imsi lte.IMSI) {
	t.readers[imsi].wake()
	delete(t.readers, imsi)
	delete(all, imsi)
}

func (t *Tracer) publish(all map[lte.IMSI]lease) {
	next := &leases{of: all}
	for _, l := range all {
		for _, change := range []time.Time{l.until, l.keysUntil} {
			if !change.IsZero() && (next.earliest.IsZero() || change.Before(next.earliest)) {
				next.earliest = change
			}
		}
	}
	t.leases.Store(next)
	if t.on.Store(t.all || len(all) > 0); !t.On() {
		t.early.clear()
		t.owners.clear()
	}
}
