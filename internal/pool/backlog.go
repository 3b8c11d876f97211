package pool

import (
	"sync"

	"reveille/internal/ctx"
	"reveille/internal/lte"
)

// shortBacklog is the longest that is worth a UE's waiting for.
const shortBacklog = 8 * batchSize

// backlog is the UEs that Redis has yet to hear of. It holds only their names, so
// an outage costs a few octets a UE, however often each changes.
type backlog struct {
	grown chan struct{}

	mu    sync.Mutex
	limit int
	order []lte.IMSI // the oldest first
	dirty map[lte.IMSI]struct{}
	all   bool // it has lost track, or Redis has

	queued, written int // since the start
	rewriteEnds     int // once so many are written
	waiters         []waiter
}

// waiter is a Flush that is done once so many UEs are written.
type waiter struct {
	written int
	done    func()
}

func (b *backlog) open(limit int) {
	b.grown, b.limit, b.dirty = make(chan struct{}, 1), limit, map[lte.IMSI]struct{}{}
}

// Put implements mme.Store. The UE is read when its turn comes.
func (p *Pool) Put(s *ctx.Stored) { p.backlog.note(s.IMSI) }

// Delete implements mme.Store.
func (p *Pool) Delete(key ctx.StoreKey) { p.backlog.note(key.IMSI()) }

// Flush implements mme.Store.
func (p *Pool) Flush(done func()) {
	b := &p.backlog
	b.mu.Lock()
	waits := b.written < b.queued && len(b.order) <= shortBacklog && p.standing.view().up()
	if waits {
		b.waiters = append(b.waiters, waiter{b.queued, done})
	}
	b.mu.Unlock()
	if !waits {
		done()
	}
}

func (b *backlog) note(imsi lte.IMSI) {
	if imsi == 0 { // no other member could authenticate it
		return
	}
	b.mu.Lock()
	if len(b.order) < b.limit {
		b.put(imsi)
	} else if _, there := b.dirty[imsi]; !there {
		b.all = true
	}
	b.mu.Unlock()
	signal(b.grown)
}

// add is for the pool's own lists, which are bounded already.
func (b *backlog) add(imsis []lte.IMSI) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, imsi := range imsis {
		b.put(imsi)
	}
}

func (b *backlog) put(imsi lte.IMSI) {
	if _, there := b.dirty[imsi]; !there {
		b.dirty[imsi], b.order = struct{}{}, append(b.order, imsi)
		b.queued++
	}
}

func (b *backlog) take(most int) []lte.IMSI {
	b.mu.Lock()
	defer b.mu.Unlock()
	n := min(most, len(b.order))
	taken := b.order[:n:n]
	b.order = b.order[n:]
	for _, imsi := range taken {
		delete(b.dirty, imsi)
	}
	return taken
}

// finish accounts for n UEs that were taken, and ends the waits that were for
// them; in an outage, all.
func (b *backlog) finish(n int, outage bool) {
	b.mu.Lock()
	b.written += n
	due := 0
	for due < len(b.waiters) && (outage || b.waiters[due].written <= b.written) {
		due++
	}
	ended := b.waiters[:due]
	b.waiters = b.waiters[due:]
	b.mu.Unlock()
	for _, w := range ended {
		w.done()
	}
}

func (b *backlog) overflow() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.all = true
}

// takeOverflow reports, once, that every UE is to be written.
func (b *backlog) takeOverflow() (all bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	all, b.all = b.all, false
	return all
}

// queuedAll follows takeOverflow, once every UE has been added.
func (b *backlog) queuedAll() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.rewriteEnds = b.queued
}

// rewriting lasts from an overflow until every UE has been written once.
func (b *backlog) rewriting() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.all || b.written < b.rewriteEnds
}

func (b *backlog) len() int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.order)
}
