package mme

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/policy"
)

// Presence is a UE's EMM and ECM state in one word.
type Presence string

// The presences.
const (
	Idle         Presence = "idle"
	Connected    Presence = "connected"
	Deregistered Presence = "deregistered"
)

func (u *ue) presence() Presence {
	switch {
	case u.State != ctx.Registered:
		return Deregistered
	case u.conn != nil:
		return Connected
	}
	return Idle
}

// View is a copy of a UE's context, with the work in progress for it.
type View struct {
	ctx.UE
	Now       time.Time
	Presence  Presence
	Procedure string // the label of the one that is running, if any
	Paging    bool
	// Listening is why an idle UE cannot be paged now, or OK.
	Listening *policy.Reason
	// IdleTimer is when it becomes unreachable, is detached or is forgotten,
	// whichever is next.
	IdleTimer time.Time
}

// View returns a UE as it stands, or nil.
func (m *MME) View(id Identity) (v *View) {
	m.find(id).peek(func(u *ue) {
		v = &View{UE: u.Clone(), Now: m.clock.Now(), Presence: u.presence(), Paging: u.paging != nil, Listening: policy.OK, IdleTimer: m.timers.Due(u.idleTimer)}
		if u.procedure != nil {
			v.Procedure = procedureNames[u.procedure.kind].Label
		}
		if v.Presence == Idle {
			_, v.Listening = policy.Listening(&u.UE, v.Now)
			if due := u.IdleSince.Add(u.reachableFor()).Time(); due.After(v.IdleTimer) { // its first expiry is only for the store
				v.IdleTimer = due
			}
		}
	})
	return v
}

// Lowest returns, in order, the lowest limit IMSIs that match and have a presence
// ("" for any). It takes one pass over the index, and keeps no more than that.
func (m *MME) Lowest(limit int, match func(lte.IMSI) bool, presence Presence) []lte.IMSI {
	lowest := make([]lte.IMSI, 0, limit+1)
	for imsi := range m.byIMSI.Keys() {
		if len(lowest) == limit && imsi > lowest[limit-1] || !match(imsi) {
			continue
		}
		wanted := presence == ""
		if !wanted {
			m.byIMSI.Get(imsi).peek(func(u *ue) { wanted = u.presence() == presence })
		}
		if wanted {
			at, _ := slices.BinarySearch(lowest, imsi)
			lowest = slices.Insert(lowest, at, imsi)
			lowest = lowest[:min(limit, len(lowest))]
		}
	}
	return lowest
}

// ENBView is an eNodeB that is set up.
type ENBView struct {
	*ctx.ENB
	Address     netip.AddrPort
	Connections int
}

// ENBs lists them by identity.
func (m *MME) ENBs() (views []ENBView) {
	for _, a := range m.enbs.all() {
		a.mu.Lock()
		connections := a.conns.Len()
		a.mu.Unlock()
		if info := a.info.Load(); info != nil {
			views = append(views, ENBView{info, a.link.RemoteAddr(), connections})
		}
	}
	slices.SortFunc(views, func(a, b ENBView) int {
		return cmp.Or(slices.Compare(a.ID.PLMN[:], b.ID.PLMN[:]), cmp.Compare(a.ID.Kind, b.ID.Kind), cmp.Compare(a.ID.ID, b.ID.ID))
	})
	return views
}
