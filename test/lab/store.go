package lab

import (
	"maps"
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/store/record"
)

// Store is the MME's disk, which holds real records. A write is in the MME's own
// buffer while the store is stalled, then in the kernel, and on the disk after Sync.
type Store struct {
	// Writes counts the records that were put or deleted.
	Writes int

	lab          *Lab
	kernel, disk records
	clean        bool
	stalled      bool
	buffer       []func()
}

type records map[ctx.StoreKey][]byte

// Len is how many contexts the MME would find after kill -9.
func (s *Store) Len() int { return len(s.kernel) }

// Sync is an fsync.
func (s *Store) Sync() { s.disk = maps.Clone(s.kernel) }

// Remember returns a function that puts a UE's record back as it is now.
func (s *Store) Remember(ue *UE) (putBack func()) {
	key := ctx.StoreKey(ue.IMSI)
	octets := s.kernel[key]
	return func() { s.kernel[key] = octets }
}

// Stall makes the store slow: it writes and confirms nothing until Resume.
func (s *Store) Stall() { s.stalled = true }

// Resume lets the store catch up.
func (s *Store) Resume() {
	buffer := s.buffer
	s.stalled, s.buffer = false, nil
	for _, work := range buffer {
		work()
	}
	s.lab.Settle()
}

func (s *Store) inOrder(work func()) {
	if s.stalled {
		s.buffer = append(s.buffer, work)
	} else {
		work()
	}
}

// load gives each context to restore, in a repeatable order.
func (s *Store) load(restore func(*ctx.Stored)) {
	var decoder record.Decoder
	for _, key := range slices.Sorted(maps.Keys(s.kernel)) {
		var stored ctx.Stored
		must(s.lab.t, decoder.Decode(s.kernel[key], &stored))
		stored.Stale = stored.Stale || !s.clean
		restore(&stored)
	}
	s.clean = false
}

// storeLink is one run's way to the store.
type storeLink struct {
	*Store
	*run
}

func (s storeLink) Put(u *ctx.Stored) {
	key, octets := u.StoreKey(), record.Append(nil, u)
	s.write(func() { s.kernel[key] = octets })
}

func (s storeLink) Delete(key ctx.StoreKey) { s.write(func() { delete(s.kernel, key) }) }

func (s storeLink) Flush(done func()) {
	if !s.over {
		s.inOrder(done)
	}
}

func (s storeLink) write(change func()) {
	if !s.over {
		s.Writes++
		s.inOrder(change)
	}
}
