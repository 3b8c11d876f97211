package trace

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/prefetch"
)

// A History holds shards × ringSize decisions that accepted, and as many that did not.
const (
	shardBits = 8
	ringSize  = 256
)

// Procedure is what was decided on, by its name in metrics and in words.
type Procedure struct {
	Label, Text string
	Hears       Audience
}

// Audience is which of a reason's causes a procedure's refusal carries.
type Audience uint8

// The audiences.
const (
	Nobody Audience = iota
	EMM
	ESM
	GTP
	// Detachment has no refusal: its reason is why it happened.
	Detachment
)

// Decision is how one procedure ended.
type Decision struct {
	IMSI      lte.IMSI
	UnixNano  int64
	Procedure *Procedure
	Reason    *policy.Reason
	Cell      lte.ECGI // zero if the UE had no connection
	// Repeats is how often the same had happened just before.
	Repeats uint32
	// Claimed is set if whoever asked had not proved the IMSI.
	Claimed bool

	order uint64 // within its shard, for time may stand still or step back
}

// Time is when it last happened.
func (d *Decision) Time() time.Time { return time.Unix(0, d.UnixNano).UTC() }

func (d *Decision) repeats(last *Decision) bool {
	a, b := d.Reason, last.Reason
	return d.Procedure == last.Procedure && d.Cell == last.Cell && d.Claimed == last.Claimed &&
		a.Is(b) && a.Rule == b.Rule && a.EMM == b.EMM && a.ESM == b.ESM
}

// History is the latest decisions. The zero value is empty and ready.
type History struct{ shards [1 << shardBits]shard }

// shard keeps refusals apart, so that a busy hour of wakes cannot push them out.
type shard struct {
	sync.Mutex
	accepted, refused ring
	last              *Decision
	lastIMSI          lte.IMSI // spares a look at last, which another core may have written
	count             uint64
}

type ring struct {
	slots *[ringSize]Decision // nil until it is first used
	next  uint
}

func (r *ring) take() *Decision {
	if r.slots == nil {
		r.slots = new([ringSize]Decision)
	}
	r.next++
	prefetch.Value(&r.slots[r.next%ringSize])
	return &r.slots[(r.next-1)%ringSize]
}

func (r *ring) used() []Decision {
	if r.slots == nil {
		return nil
	}
	return r.slots[:min(r.next, ringSize)]
}

func (h *History) shardOf(imsi lte.IMSI) *shard {
	const golden = 0x9e3779b97f4a7c15 // spreads consecutive IMSIs
	return &h.shards[uint64(imsi)*golden>>(64-shardBits)]
}

// Expect is a hint that a decision about imsi will soon be added.
func (h *History) Expect(imsi lte.IMSI) { prefetch.Value(h.shardOf(imsi)) }

// Add notes a decision, in place of the oldest of its kind.
func (h *History) Add(d Decision) {
	s := h.shardOf(d.IMSI)
	s.Lock()
	switch {
	case s.last != nil && s.lastIMSI == d.IMSI && d.repeats(s.last):
		d.Repeats = s.last.Repeats + 1
	case d.Reason.OK():
		s.last = s.accepted.take()
	default:
		s.last = s.refused.take()
	}
	s.count++
	d.order, s.lastIMSI = s.count, d.IMSI
	*s.last = d
	s.Unlock()
}

// Of returns a UE's decisions, newest first: at most limit that accepted, and as
// many that did not.
func (h *History) Of(imsi lte.IMSI, limit int) (found []Decision) {
	newestFirst := func(a, b Decision) int { return cmp.Compare(b.order, a.order) }
	s := h.shardOf(imsi)
	s.Lock()
	defer s.Unlock()
	for _, r := range []*ring{&s.accepted, &s.refused} {
		own := slices.DeleteFunc(slices.Clone(r.used()), func(d Decision) bool { return d.IMSI != imsi })
		slices.SortFunc(own, newestFirst)
		found = append(found, own[:min(limit, len(own))]...)
	}
	slices.SortFunc(found, newestFirst)
	return found
}

// Refusals returns the latest decisions of all UEs that did not accept, newest first.
func (h *History) Refusals(limit int) (found []Decision) {
	var oldest int64 // of a full list
	for i := range h.shards {
		s := &h.shards[i]
		s.Lock()
		for _, d := range s.refused.used() {
			if d.UnixNano >= oldest {
				found = append(found, d)
			}
		}
		s.Unlock()
		slices.SortFunc(found, func(a, b Decision) int {
			return cmp.Or(cmp.Compare(b.UnixNano, a.UnixNano), cmp.Compare(b.order, a.order))
		})
		if len(found) > limit {
			found, oldest = found[:limit], found[limit].UnixNano
		}
	}
	return found
}
