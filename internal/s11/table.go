package s11

import (
	"net/netip"
	"sync"
	"sync/atomic"

	"reveille/internal/lane"
	"reveille/internal/s11/gtpv2"
)

// Sequence numbers are dealt to the owner's lanes in runs, and a run's transactions
// are all in one table. So an answer finds its table by its number, and two lanes
// seldom share one.
const (
	runLength = 256
	// staleAfter keeps a quiet lane from using its run just before the numbers
	// come round again, which the peer would take for duplicates.
	staleAfter = 1 << 16
)

// run is what is left of a lane's numbers, counted from Config.FirstSequence.
type run struct {
	mu        sync.Mutex
	next, end uint32
}

// table is some of the transactions. Its lock is never held with the endpoint's.
type table[T any] struct {
	mu      sync.Mutex
	pending pending[T]
	overdue map[transactionKey]*transaction[T]
	spare   *transaction[T] // the first of a chain

	size           atomic.Int64 // of pending
	sent, received atomic.Uint64
}

// transactionKey matches an answer to its request.
type transactionKey struct {
	peer     netip.Addr
	sequence gtpv2.Sequence
	origin   origin
}

// origin is whose a sequence number is. A triggered request borrows the peer's,
// so it could clash with a command of our own.
type origin uint32

const (
	own origin = iota
	borrowed
)

func (e *Endpoint[T]) laneOf(sequence gtpv2.Sequence) lane.Lane {
	return lane.Of(uint32(sequence-e.config.FirstSequence) / runLength)
}

func (e *Endpoint[T]) tableOf(sequence gtpv2.Sequence) *table[T] {
	return e.tables.At(e.laneOf(sequence))
}

func (e *Endpoint[T]) nextSequence(l lane.Lane) gtpv2.Sequence {
	r := e.runs.At(l)
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.next == r.end || e.dealt.Load()-r.end > staleAfter {
		r.end = e.dealt.Add(runLength)
		r.next = r.end - runLength
	}
	r.next++
	return (e.config.FirstSequence + gtpv2.Sequence(r.next-1)) % gtpv2.CommandBit
}

// freeKey takes the next sequence number that is not in use towards peer, and
// returns its table locked.
func (e *Endpoint[T]) freeKey(l lane.Lane, peer netip.Addr, t gtpv2.Type) (transactionKey, *table[T]) {
	for {
		key := transactionKey{peer: peer, sequence: e.nextSequence(l)}
		if t.Role() == gtpv2.Command {
			key.sequence |= gtpv2.CommandBit
		}
		in := e.tableOf(key.sequence)
		if in.mu.Lock(); in.pending.get(key) == nil {
			return key, in
		}
		in.mu.Unlock()
	}
}

// share is what each table may hold before the total could reach Config.MaxPending.
func (e *Endpoint[T]) share() int64 { return int64(max(1, e.config.MaxPending/lane.Count)) }

// full looks at the tables only while one of them has its share.
func (e *Endpoint[T]) full() bool {
	return e.crowded.Load() > 0 && e.pending() >= e.config.MaxPending
}

func (e *Endpoint[T]) pending() (n int) {
	for in := range e.tables.All {
		n += int(in.size.Load())
	}
	return n
}

// packetRoom is a pair of cache lines, so that no other table's packet shares them.
const packetRoom = 128

// file returns a new transaction, which has only its key.
func (e *Endpoint[T]) file(in *table[T], key transactionKey) (t *transaction[T]) {
	if t = in.spare; t != nil {
		in.spare = t.next
	} else {
		t = lane.Alone[transaction[T]]()
		t.table, t.packet = in, make([]byte, 0, packetRoom)
	}
	t.key = key
	in.pending.add(t)
	if in.size.Add(1) == e.share() {
		e.crowded.Add(1)
	}
	return t
}

// finish takes t out of its table and keeps it for reuse.
func (e *Endpoint[T]) finish(t *transaction[T]) request[T] {
	r, in := t.request, t.table
	e.timers.Stop(&t.timer)
	in.pending.remove(t)
	t.request, t.repeats = request[T]{}, 0
	t.next, in.spare = in.spare, t
	if in.size.Add(-1) == e.share()-1 {
		e.crowded.Add(-1)
	}
	return r
}
