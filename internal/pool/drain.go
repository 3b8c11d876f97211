package pool

import (
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
)

// passInterval gives released UEs time to reach another member before the next pass.
const passInterval = time.Second

// Why a drain cannot begin.
var (
	ErrNoHeir    = errors.New("the other members have no room for this one's UEs; start another, or raise their limits.ues")
	ErrRedisDown = errors.New("no UE can be handed over while Redis does not answer")
)

// drain empties a member in passes over its UEs. Only a restart ends it.
type drain struct {
	asking  sync.Mutex
	closed  atomic.Bool // to other members' UEs; before it has begun
	begun   atomic.Bool
	calls   atomic.Int64 // that keep it from leaving the eNodeBs
	emptied atomic.Bool

	// For the goroutine that writes.
	pass     []lte.IMSI // what is left of it
	passedAt time.Time
	bequests []string // the IMSI and the heir of each UE that is let go, until Redis knows
}

// Progress is how far a drain has come.
type Progress struct {
	Draining bool
	Calls    int // voice and emergency, which it waits for
	Empty    bool
}

// Progress reports on the drain, if there is one.
func (p *Pool) Progress() Progress {
	d := &p.drain
	return Progress{d.begun.Load(), int(d.calls.Load()), d.emptied.Load()}
}

// Drain begins to hand this member's UEs, of which there are so many, to the others.
func (p *Pool) Drain(ues int) error {
	d := &p.drain
	d.asking.Lock()
	defer d.asking.Unlock()
	if d.closed.Swap(true) {
		return nil
	}
	// One step withdraws its own room and reads the others', or two members could
	// each count on the other.
	p.keepLease()
	if err := p.standing.view().canTake(ues); err != nil {
		d.closed.Store(false)
		p.keepLease()
		return err
	}
	d.begun.Store(true)
	p.log.Info("draining: this member's UEs go to the others")
	return nil
}

func (v view) canTake(ues int) error {
	for _, m := range v.others {
		if m.weight() > 0 {
			ues -= m.Room
		}
	}
	switch {
	case !v.up():
		return ErrRedisDown
	case ues > 0:
		return ErrNoHeir
	}
	return nil
}

// handOver takes a tick's worth of a pass. Idle UEs are let go as they are
// written. eNodeBs go on sending here whoever has this member's code, so after
// the first pass it leaves them.
func (p *Pool) handOver() {
	d, now := &p.drain, p.config.Clock.Now()
	if !d.begun.Load() || d.emptied.Load() {
		return
	}
	if len(d.pass) == 0 {
		if now.Sub(d.passedAt) < passInterval {
			return
		}
		left := false
		if !d.passedAt.IsZero() && p.hasHeir() {
			d.calls.Store(int64(p.host.Withdraw()))
			left = d.calls.Load() == 0
		}
		d.pass = p.host.IMSIs()
		if given, err := p.sample("given", 1); left && err == nil && len(d.pass)+len(given)+len(d.bequests) == 0 {
			d.emptied.Store(true)
			p.log.Info("drained: this member can be stopped")
		}
	}
	n := min(len(d.pass), p.perTick())
	for _, imsi := range d.pass[:n] {
		p.host.Offload(imsi)
	}
	p.backlog.add(d.pass[:n])
	d.pass, d.passedAt = d.pass[n:], now
}

// hasHeir is false if there are UEs, and the members that were to have them have gone.
func (p *Pool) hasHeir() bool { return totalWeight(p.standing.view()) > 0 || len(p.host.IMSIs()) == 0 }

// letGo drops an idle UE that has just been written, if this member is draining. Its
// heir is named only afterwards, so that the two never hold it at once.
func (p *Pool) letGo(claim ctx.Claim, v view) {
	d := &p.drain
	if d.begun.Load() && claim.IMSI != 0 && !claim.Serving && totalWeight(v) > 0 && p.host.Yield(claim) {
		d.bequests = append(d.bequests, claim.IMSI.String(), codeName(heir(v, rand.N(totalWeight(v)))))
		p.metrics.handed.Inc()
	}
}

func (p *Pool) bequeath() (err error) {
	if d := &p.drain; len(d.bequests) > 0 {
		if err = p.runOn(bequeathScript, d.bequests).Err(); err == nil {
			d.bequests = nil
		}
	}
	return err
}

// heir shares lots from 0 to the total weight by capacity, as an eNodeB would.
func heir(v view, lot int) lte.MMECode {
	i := 0
	for ; lot >= v.others[i].weight(); i++ {
		lot -= v.others[i].weight()
	}
	return v.others[i].Code
}

func totalWeight(v view) (total int) {
	for _, m := range v.others {
		total += m.weight()
	}
	return total
}

// weight is a member's share of a drain. A stand-by, of capacity zero, gets a little.
func (m member) weight() int {
	if !m.Leased || m.Room <= 0 {
		return 0
	}
	return max(1, int(m.Capacity))
}
