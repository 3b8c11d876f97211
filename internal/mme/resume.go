package mme

import (
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
)

const (
	// releasePace is 5,000 UEs a second, while the SGW owes fewer than maxReleasing answers.
	releasePace  = 200 * time.Microsecond
	maxReleasing = 512
	// enbsReturn is how long after the first eNodeB the others are taken to be back.
	enbsReturn = 3 * time.Second
	// notificationsEnd outlasts an SGW's repeats of a notification that found no MME.
	notificationsEnd = 30 * time.Second
)

// restoration is the work that a restart leaves, which is paced so that a million
// UEs swamp neither the SGW nor the radio.
type restoration struct {
	mu       sync.Mutex // for Restore; after Resume, only the ticks touch the rounds
	gateways []restoredGateway
	// Those that were in use come first, as their downlink goes nowhere.
	active, resting, sought, unheard round

	began, firstENB time.Time
	stop            func()
	stopping        atomic.Bool

	restored *prometheus.CounterVec
	overdue  prometheus.Counter
}

type restoredGateway struct {
	addr     netip.AddrPort
	restarts gtpv2.Optional[uint8]
	mixed    bool // some UEs are from before its last restart
}

// round is UEs that each wait for one visit.
type round []*ue

// visit takes one tick's worth.
func (r *round) visit(pace time.Duration, f func(*ue)) {
	n := min(len(*r), int(clock.Resolution/pace))
	for _, u := range (*r)[:n] {
		u.event(func() {
			if u.State == ctx.Registered {
				f(u)
			}
		})
	}
	if *r = (*r)[n:]; len(*r) == 0 {
		*r = nil
	}
}

func newRestoration(registry prometheus.Registerer) *restoration {
	factory := promauto.With(registry)
	return &restoration{
		stop: func() {},
		restored: factory.NewCounterVec(prometheus.CounterOpts{
			Name: "mme_restored_ues_total", Help: "Registered UEs that were taken back from the store.",
		}, []string{"keys"}),
		overdue: factory.NewCounter(prometheus.CounterOpts{
			Name: "mme_store_waits_expired_total", Help: "Times that a message left before the store had confirmed its UE.",
		}),
	}
}

func (r *restoration) add(u *ue, s *ctx.Stored) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.noteGateway(s.SGW.Addr, s.SGWRestarts)
	if s.Connected {
		r.active = append(r.active, u)
	} else {
		r.resting = append(r.resting, u)
	}
	if s.Sought {
		r.sought = append(r.sought, u)
	}
	if s.Stale {
		r.unheard = append(r.unheard, u)
	}
}

// noteGateway keeps the highest restart counter, allowing for its wrap (TS 23.007 18).
func (r *restoration) noteGateway(addr netip.AddrPort, restarts gtpv2.Optional[uint8]) {
	i := slices.IndexFunc(r.gateways, func(g restoredGateway) bool { return g.addr == addr })
	if i < 0 {
		r.gateways = append(r.gateways, restoredGateway{addr: addr, restarts: restarts})
	} else if g := &r.gateways[i]; restarts.Present && restarts != g.restarts {
		g.mixed = g.mixed || g.restarts.Present
		if !g.restarts.Present || int8(restarts.Value-g.restarts.Value) > 0 {
			g.restarts = restarts
		}
	}
}

// dropOutdated finishes what an SGW's restart began, and a crash cut short.
func (r *restoration) dropOutdated(sgw restoredGateway) {
	turn := enbsReturn
	for _, u := range slices.Concat(r.active, r.resting) {
		u.event(func() {
			if u.SGW.Addr == sgw.addr && u.kept.sgwRestarts.Present && u.kept.sgwRestarts != sgw.restarts {
				u.loseSessions(turn)
				turn += restorationPace
			}
		})
	}
}

func (r *restoration) count(keys string, ues int) {
	if ues > 0 {
		r.restored.WithLabelValues(keys).Add(float64(ues))
	}
}

// Stopping comes before a clean stop closes the links, which must cost no UE its attach.
func (m *MME) Stopping() { m.restoration.stopping.Store(true) }

// Resume starts to bring the gateways in line with the restored UEs. It is called
// once, when they can be heard.
func (m *MME) Resume() {
	r := m.restoration
	r.count("stale", len(r.unheard))
	r.count("kept", len(r.active)+len(r.resting)-len(r.unheard))
	for _, sgw := range r.gateways {
		m.s11.Recall(sgw.addr.Addr(), sgw.restarts) // if it has restarted too, a TEID may now be another UE's
	}
	for _, sgw := range r.gateways {
		if m.s11.Supervise(sgw.addr); sgw.mixed {
			r.dropOutdated(sgw)
		}
	}
	if len(r.gateways) > 0 {
		r.began = m.clock.Now()
		r.stop = m.clock.Every(clock.Resolution, m.continueRestoration)
	}
}

func (m *MME) continueRestoration() {
	r, now := m.restoration, m.clock.Now()
	if r.firstENB.IsZero() && m.enbs.len() > 0 {
		r.firstENB = now
	}
	if !r.firstENB.IsZero() && now.Sub(r.firstENB) >= enbsReturn {
		r.sought.visit(restorationPace, (*ue).pageForOldData)
	}
	switch {
	case m.s11.Stats().Pending >= maxReleasing:
	case r.active != nil:
		r.active.visit(releasePace, (*ue).releaseRestored)
	case r.resting != nil:
		r.resting.visit(releasePace, (*ue).releaseRestored)
	case now.Sub(r.began) >= notificationsEnd:
		r.unheard.visit(releasePace, (*ue).endOldNotification)
	}
}

// releaseRestored has the SGW buffer for a UE that has not connected since. The
// answer also shows whether the SGW has kept its sessions meanwhile.
func (u *ue) releaseRestored() {
	if u.m.own(&u.GUTI) == 0 && u.m.own(&u.Offered) == 0 {
		u.detachImplicitly(policy.Renamed)
		return
	}
	u.gateway.release = u.gateway.release || u.conn == nil && u.gateway.connected
	for i := range u.PDNs {
		if pdn := &u.PDNs[i]; pdn.QoSChanged { // the command was still waiting its turn
			pdn.QoSChanged = false
			u.commandQoS(pdn)
		}
	}
}

// gatewayIsGone takes each answer to a release, and reports whether the UE was
// restored to an SGW that is neither answering nor configured any more.
func (u *ue) gatewayIsGone(err error) bool {
	if err == nil {
		u.kept.restored = false
	}
	return u.kept.restored && !u.m.config.NamesGateway(u.SGW.Addr)
}

// pageForOldData takes up a notification that the last run may have acknowledged:
// the SGW sends no other until that one has had an outcome.
func (u *ue) pageForOldData() {
	if !u.kept.owed {
		return
	}
	if u.kept.owed = false; policy.MayPage(&u.UE, u.EBIs(), u.carriesVoice(u.EBIs())) {
		u.dataWaiting = true
	}
}

// endOldNotification is for one that a power cut has left no record of. It costs
// the data, but lets the SGW notify again (TS 23.401 5.3.4.3 step 5).
func (u *ue) endOldNotification() {
	if u.stale() && !u.sought() && !u.kept.owed && !u.BufferedUntil.After(u.now()) {
		u.m.s11.Notify(u.SGW.Addr, u.SGW.TEID, &gtpv2.DownlinkDataFailureIndication{Cause: gtpv2.UENotResponding})
	}
}
