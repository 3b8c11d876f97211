package pool

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"reveille/internal/lte"
)

// member is an entry in the list that each renewal brings.
type member struct {
	Code     lte.MMECode
	Instance int64
	Writes   int64 // the last batch that Redis remembers from it
	Name     string
	S11      netip.AddrPort
	Capacity uint8
	Room     int // none while it drains
	UEs      int
	Leased   bool
}

// standing is what a member knows of its place in the pool. Its times are this
// machine's, and are never compared with another's.
type standing struct {
	// sureUntil is when another member could first have adopted a UE from here.
	sureUntil atomic.Pointer[time.Time]
	writes    atomic.Int64 // the last batch that Redis is known to have
	renewing  sync.Mutex

	mu      sync.Mutex
	others  []member
	renewed time.Time
	// unbroken is when the present run of renewals began, and zero during an outage.
	unbroken time.Time
	// contested is the last renewal before the lease last lapsed, if it ever has.
	contested time.Time
	lapsed    bool // and it has yet to learn what that cost
}

// Doubtful reports whether another member may hold UEs that this one thinks its own.
func (p *Pool) Doubtful(now time.Time) bool { return now.After(*p.standing.sureUntil.Load()) }

func (p *Pool) keepLease() {
	switch err := p.renew(); {
	case errors.Is(err, ErrCodeTaken), errors.Is(err, ErrFormat):
		p.config.Expelled(err)
	case err != nil:
		p.failed(err)
	}
}

func (p *Pool) renew() error {
	c, s := &p.config, &p.standing
	s.renewing.Lock()
	defer s.renewing.Unlock()
	sent, writes, room := c.Clock.Now(), s.writes.Load(), 0
	if p.host != nil && !p.drain.closed.Load() {
		room = p.host.Room()
	}
	list, err := p.run(leaseScript, format, c.Lease.Milliseconds(), c.Name, c.S11.String(), c.Capacity, room).Text()
	if err != nil {
		return explain(err)
	}
	var members []member
	if err := json.Unmarshal([]byte(list), &members); err != nil {
		return fmt.Errorf("the list of members: %w", err)
	}
	slices.SortFunc(members, func(a, b member) int { return cmp.Compare(a.Code, b.Code) })
	i := slices.IndexFunc(members, func(m member) bool { return m.Code == c.Code })
	own := members[i]
	joins := p.instance.Swap(own.Instance) == 0
	if own.Writes < writes && s.writes.CompareAndSwap(writes, own.Writes) { // it has restarted, empty or from an old snapshot
		p.log.Warn("Redis has lost contexts; writing all of this member's again")
		p.backlog.overflow()
	}
	if !joins && !s.view().up() {
		p.log.Info("Redis answers again")
	}
	s.extend(slices.Delete(members, i, i+1), sent, c.Clock.Now(), c.Lease)
	return nil
}

// extend takes note of a renewal that was sent and answered at those times. The
// lease runs from some moment between them.
func (s *standing) extend(others []member, sent, answered time.Time, lease time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.renewed.IsZero() && answered.Sub(s.renewed) >= lease {
		if !s.lapsed {
			s.contested = s.renewed
		}
		s.lapsed, s.unbroken = true, sent
	}
	s.others, s.renewed, s.unbroken = others, sent, cmp.Or(s.unbroken, sent)
	if !s.lapsed {
		s.sureUntil.Store(new(sent.Add(lease)))
	}
}

// failed notes an outage. Nothing is written again until a renewal succeeds.
func (p *Pool) failed(err error) {
	p.metrics.errors.Inc()
	s := &p.standing
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.unbroken.IsZero() {
		p.log.Warn("Redis has failed; this member goes on with its own UEs, and will catch up", zap.Error(err))
	}
	s.unbroken = time.Time{}
}

// view is a consistent copy of a standing.
type view struct {
	others                       []member
	renewed, unbroken, contested time.Time
}

func (v view) up() bool { return !v.unbroken.IsZero() }

func (s *standing) view() view {
	s.mu.Lock()
	defer s.mu.Unlock()
	return view{s.others, s.renewed, s.unbroken, s.contested}
}

// caughtUp ends the doubt that followed a lapse, unless there has been another since v.
func (p *Pool) caughtUp(v view) {
	s := &p.standing
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.lapsed && s.unbroken.Equal(v.unbroken) {
		s.lapsed = false
		s.sureUntil.Store(new(s.renewed.Add(p.config.Lease)))
	}
}
