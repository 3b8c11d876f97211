package mme

import (
	"math"
	"sync"
	"sync/atomic"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// Pool is the other MMEs with which this one shares its Store. No method blocks.
type Pool interface {
	// FindSTMSI and FindIMSI call done once, at any time and on any goroutine, with
	// a copy of the UE or nil. They change nothing. An error means "too busy".
	FindSTMSI(s lte.STMSI, done func(*ctx.Stored, error))
	FindIMSI(imsi lte.IMSI, done func(*ctx.Stored, error))
	// Doubtful reports whether others may have adopted UEs from here unnoticed.
	Doubtful(now time.Time) bool
}

// membership is an MME's part in a pool. The zero value is an MME on its own.
type membership struct {
	Pool
	adopting sync.Mutex // taken before any UE's lock
	nextPage time.Time  // for a UE whose sessions are gone; adopting guards it
	// lastMove is when a UE last came or went, or the MME started.
	lastMove            atomic.Pointer[time.Time]
	draining, withdrawn atomic.Bool
}

func (m *MME) pooled() bool { return m.pool.Pool != nil }

func (m *MME) noteMove() { m.pool.lastMove.Store(new(m.clock.Now())) }

// IMSIs lists the UEs that the pool is to know of.
func (m *MME) IMSIs() (imsis []lte.IMSI) {
	for s := range m.Contexts {
		if s.IMSI != 0 {
			imsis = append(imsis, s.IMSI)
		}
	}
	return imsis
}

// Room is how many more UEs limits.ues allows.
func (m *MME) Room() int { return max(0, m.config.Limits.UEs-int(m.seats.Load())) }

// Share lends one of those UEs, locked, with the grounds on which it is held. For one
// that came from the pool and has detached, there are only the grounds.
func (m *MME) Share(imsi lte.IMSI, use func(*ctx.Stored, ctx.Claim)) {
	key := ctx.StoreKey(imsi)
	for u := m.kept.Get(key); u != nil; u = m.kept.Get(key) {
		u.mu.Lock()
		current := m.kept.Get(key) == u // or it has just been replaced
		if current {
			use(u.stored(new(ctx.Stored)), u.grounds())
		}
		if u.mu.Unlock(); current {
			return
		}
	}
	if u := m.byIMSI.Get(imsi); u != nil {
		u.mu.Lock()
		defer u.mu.Unlock()
		if u.gateway.moved && u.kept.key == 0 {
			use(nil, u.grounds())
		}
	}
}

func (u *ue) grounds() ctx.Claim {
	claim := ctx.Claim{IMSI: u.IMSI, Epoch: u.KeysSince.Time(), MovedTunnel: u.gateway.moved}
	claim.Digest, claim.Sought = uint64(u.kept.digest), u.kept.sought
	if u.Security.IsValid() {
		claim.Heard, claim.Serving = u.IdleSince.Time(), u.conn != nil || u.leaving != nil
	}
	return claim
}

// Adopt takes on an idle UE that another process had, and its slices with it.
func (m *MME) Adopt(s *ctx.Stored) {
	defer m.contain()
	if u, taken := m.take(s); taken {
		u.event(func() {
			if u.State == ctx.Registered {
				u.gateway.release = u.conn == nil // nobody else will now
				u.pageForOldData()
			}
		})
	}
}

// take returns the context for the IMSI of s: the one that is here, unless s was
// authenticated later. The SGW hears nothing before the UE's next event.
func (m *MME) take(s *ctx.Stored) (u *ue, taken bool) {
	m.pool.adopting.Lock()
	defer m.pool.adopting.Unlock()
	m.noteMove()
	if s.CS.Associated && s.GUTI.Code != m.config.MME.Code { // the VLR knows it by the other member's name
		s.CS.VLRRestarts = math.MaxUint32
	}
	sessionless := s.State == ctx.Registered && m.restartedSince(s)
	for u = m.restore(s); u == nil; u = m.restore(s) { // an attach can take the IMSI at any moment
		if here := m.byIMSI.Get(s.IMSI); here != nil && here.outranks(s) {
			return here, false
		}
	}
	if sessionless {
		u.event(u.missedRestart)
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.TEID != 0 && m.byTEID.Get(u.TEID) != u {
		u.TEID = drawKey(u, &m.byTEID, ^bearerBits)
	}
	u.gateway.move = u.DefaultEBIs()
	return u, true
}

// outranks reports whether the UE stays in place of s. Otherwise it makes way.
func (u *ue) outranks(s *ctx.Stored) (stays bool) {
	u.event(func() {
		if stays = u.m.byIMSI.Get(s.IMSI) == u && s.KeysSince <= u.KeysSince; !stays {
			u.disclaim()
		}
	})
	return stays
}

// Yield drops a UE that another member has, unless the claim has changed since it
// was judged. It also waits for the SGW's answer, so that the other has the last word.
func (m *MME) Yield(judged ctx.Claim) (gone bool) {
	u := m.kept.Get(ctx.StoreKey(judged.IMSI))
	if u == nil {
		return true
	}
	u.event(func() {
		if gone = u.grounds() == judged && u.gateway.answer == nil; gone {
			u.disclaim()
		}
	})
	return gone
}

// disclaim forgets a UE without a word to the SGW, the HSS, the VLR or the UE:
// what they have is now another member's.
func (u *ue) disclaim() {
	g := &u.gateway
	u.m.noteMove()
	u.m.byIMSI.Remove(u.IMSI, u)
	u.dataWaiting, u.downlink, u.Watches, u.CS, g.connected = false, nil, nil, ctx.CS{}, false
	u.release(s1ap.CauseLoadBalancingTAU)
	u.PDNs = nil
	u.deregister(policy.Superseded)
	u.forget()
	g.move, g.queue = 0, nil
}
