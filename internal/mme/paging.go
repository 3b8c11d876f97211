package mme

import (
	"cmp"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
)

// windowLead is how early a page goes out for a paging window. The eNodeB holds
// it, and its clock may differ from ours by as much (TS 23.682 4.5.13.3).
const windowLead = 2 * time.Second

// paging is one run of pages for an idle UE (TS 23.401 5.3.4.3 steps 3 to 5).
type paging struct {
	timer  clock.Timer
	window policy.PagingWindow // zero without extended DRX
	sent   int
	voice  bool // the last page had the paging cause
	second bool // it follows a run in the window of the UE's other GUTI
}

// startPaging sends the first page after delay, or when the UE next listens.
func (u *ue) startPaging(delay time.Duration) {
	now := u.now()
	window, why := policy.Listening(&u.UE, now.Add(delay))
	if !why.OK() {
		u.m.metrics.pagingImpossible.Inc()
		u.giveUp(why)
		return
	}
	p := &paging{window: window}
	u.paging = p
	u.failImpatientErrands()
	if delay = max(delay, p.untilWindow(now)-windowLead); delay > 0 {
		u.startTimer(&p.timer, delay, p)
	} else {
		p.expire(u)
	}
}

func (p *paging) untilWindow(now time.Time) time.Duration { return max(0, p.window.Opens.Sub(now)) }

// failImpatientErrands answers a gateway that would not wait for the UE's window.
func (u *ue) failImpatientErrands() {
	if u.paging.untilWindow(u.now()) > u.m.config.Timers.T3413 {
		u.failErrands(policy.Asleep, func(e *errand) bool { return e.kind != kindDetachNotice })
	}
}

// expire is T3413: it pages again, or gives up.
func (p *paging) expire(u *ue) {
	retries := u.m.config.Paging.Retries
	windowed, now := !p.window.Closes.IsZero(), u.now()
	if p.sent > retries || windowed && p.sent > 0 && now.After(p.window.Closes) {
		u.m.log.Info("paging got no answer", u.identify(zap.Int("pages", p.sent))...)
		u.endPaging(u.m.metrics.pagingUnanswered)
		if !u.hasTwoWindows() || p.second {
			u.giveUp(policy.UESilent)
		} else if u.startPaging(max(0, p.window.Closes.Sub(now))); u.paging != nil {
			u.paging.second = true
		}
		return
	}
	// A UE that saves power gives no second chance, and an urgent call cannot wait.
	unhurried := !windowed && !u.asleepAt(now.Add(u.t3413())) && u.pagingPriority() == 0
	u.page(p.sent == 0 && retries > 0 && unhurried && u.m.config.Paging.LastENBFirst)
	p.sent++
	u.startTimer(&p.timer, p.untilWindow(now)+u.t3413(), p)
}

// hasTwoWindows reports whether a UE in extended DRX has left a new GUTI
// unacknowledged. Its windows follow from the one that it uses (TS 36.304 7.3).
func (u *ue) hasTwoWindows() bool {
	edrx, on := u.Power.EDRX.Get()
	return on && edrx.CycleCode != 0 && u.Offered.MTMSI != 0 && !u.HasEmergencyPDN()
}

// t3413 allows for a UE whose paging occasions are further apart than a phone's.
func (u *ue) t3413() time.Duration {
	wait := u.m.config.Timers.T3413
	switch edrx, on := u.Power.EDRX.Get(); {
	case u.RAT == lte.NBIoT:
		wait += policy.LongestDRX(u.RAT)
	case on && edrx.CycleCode == 0: // the shortest cycle has no window
		wait += edrx.Cycle(u.RAT)
	}
	return wait
}

func (u *ue) endPaging(result prometheus.Counter) {
	result.Inc()
	u.stopTimer(&u.paging.timer)
	u.paging, u.urgency, u.callWaiting = nil, 0, false
}

// hurry notes the priority of something more that waits for the UE. A run that
// gains one, or the paging cause, pages again at once (TS 23.401 5.3.4.3 step 3a).
func (u *ue) hurry(priority lte.Priority) {
	if u.conn != nil {
		return
	}
	before := u.pagingPriority()
	if u.urgency = higher(u.urgency, priority); u.paging == nil {
		return
	}
	u.failImpatientErrands()
	if u.paging.sent > 0 && (u.pagingPriority() != before || u.announcesVoice() && !u.paging.voice) {
		u.page(false)
	}
}

func (u *ue) pagingPriority() s1ap.PagingPriority {
	if u.urgency > u.m.config.Paging.PriorityARP {
		return 0
	}
	return s1ap.PagingPriority(u.urgency)
}

// announcesVoice reports whether a page is to have the paging cause, by which a
// MUSIM UE decides whether to answer.
func (u *ue) announcesVoice() bool {
	return u.MUSIM.Has(nas.FeaturePagingCause) &&
		(u.callWaiting || slices.ContainsFunc(u.errands, func(e *errand) bool { return e.voice }))
}

// page sends one Paging to each eNodeB of the TAI list, or only to the one that
// last served the UE.
func (u *ue) page(lastOnly bool) {
	m := u.pagingMessage()
	u.paging.voice = m.Voice
	if last := u.m.enbs.get(u.LastENB); !lastOnly || last == nil || !u.pageAt(last, m) {
		u.pageEverywhere(m)
	}
}

func (u *ue) pageEverywhere(m *s1ap.Paging) {
	var paged map[*Association]bool // an eNodeB can be in several areas
	if len(u.Area) > 1 {
		paged = map[*Association]bool{}
	}
	for _, tai := range u.Area {
		for _, enb := range u.m.enbs.in(tai) {
			if !paged[enb] {
				u.pageAt(enb, m)
			}
			if paged != nil {
				paged[enb] = true
			}
		}
	}
}

// pageAt reports whether the UE could be at the eNodeB. It could not have moved
// to or from NB-IoT without an update (TS 24.301 5.5.3.2.2).
func (u *ue) pageAt(enb *Association, m *s1ap.Paging) bool {
	info := enb.info.Load()
	if info == nil {
		return false
	}
	m.TAIs = m.TAIs[:0]
	for _, tai := range u.Area {
		if rat := info.RATIn(tai); rat != 0 && (rat == lte.NBIoT) == (u.RAT == lte.NBIoT) {
			m.TAIs = append(m.TAIs, tai)
		}
	}
	if len(m.TAIs) == 0 {
		return false
	}
	if m.Identity.IMSI != 0 {
		u.sendPage(enb, m)
		return true
	}
	for _, guti := range [...]lte.GUTI{u.GUTI, u.Offered} { // TS 24.301 5.4.1.6
		if guti.MTMSI != 0 {
			m.Identity.STMSI = guti.STMSI()
			u.sendPage(enb, m)
		}
	}
	return true
}

func (u *ue) sendPage(enb *Association, m *s1ap.Paging) {
	if u.tmp.pdu = enb.send(u.tmp.pdu, commonStream, m); u.m.tracer.On() {
		u.traceSent(enb, 0, m)
	}
}

func (u *ue) pagingMessage() *s1ap.Paging {
	imsi := cmp.Or(u.IMSI, u.ClaimedIMSI) // an emergency caller listens by its own, proven or not
	m := &s1ap.Paging{
		Index:            s1ap.IndexOf(imsi),
		Domain:           s1ap.PS,
		Priority:         u.pagingPriority(),
		PagingCapability: u.RadioForPaging.AppendTo(nil),

		EnhancedCoverageRestricted: policy.CoverageRestricted(&u.UE),
		Voice:                      u.announcesVoice(),
	}
	var edrx s1ap.Optional[s1ap.EDRX]
	if granted, on := u.Power.EDRX.Get(); on && !u.HasEmergencyPDN() {
		edrx = s1ap.Some(s1ap.EDRX{Cycle: granted.CycleCode, Window: s1ap.Some(granted.WindowCode)})
	}
	if u.RAT == lte.NBIoT {
		m.NBIoTIndex, m.NBIoTDRX, m.NBIoTEDRX = s1ap.Some(s1ap.NBIoTIndexOf(imsi)), u.NBIoTDRX, edrx
	} else {
		m.DRX, m.EDRX = u.DRX, edrx
	}
	if u.RAT != lte.EUTRAN { // these choose a narrowband or a carrier by it (TS 36.304 7.1)
		m.ExtendedIndex = s1ap.Some(s1ap.ExtendedIndexOf(imsi))
	}
	return m
}
