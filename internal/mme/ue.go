package mme

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/lane"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// ue is a UE's context and the work in progress for it. mu guards all of it,
// and its connections too.
type ue struct {
	ctx.UE
	m *MME

	mu  sync.Mutex
	tmp *scratch // only while locked

	conn    *conn // nil while idle
	leaving *conn // the last one, until the eNodeB has released it

	procedure *procedure
	errands   []*errand
	gateway   gatewayWork

	seated      atomic.Bool // counted against limits.ues; other UEs read it
	lane        lane.Lane   // that of its last eNodeB
	keysInDoubt bool        // it was sent new ones, and may or may not have taken them

	dataWaiting bool         // the SGW holds data, and waits for a user plane or a failure
	callWaiting bool         // some of that data is a voice call
	urgency     lte.Priority // the highest among that data and the errands
	downlink    []downlinkPacket
	paging      *paging

	csPage     *csPage
	indication *detachIndication

	kept    keeping
	claimed lte.IMSI // by a stranger; it serves only to file its history and its trace

	idleTimer clock.Timer
	counted   struct{ registered, connected member }
}

// scratch is what one event needs and the next can reuse.
type scratch struct {
	afterwards []func()
	now        time.Time // zero until the event asks

	pdu, radio []byte
	plain      []byte
	request    policy.Request
	plan       policy.Plan
	stored     ctx.Stored

	downlinkNAS    s1ap.DownlinkNASTransport
	contextSetup   s1ap.InitialContextSetupRequest
	releaseCommand s1ap.UEContextReleaseCommand
	createSession  gtpv2.CreateSessionRequest
	modifyBearer   gtpv2.ModifyBearerRequest
	modifyAccess   gtpv2.ModifyAccessBearersRequest
	releaseBearers gtpv2.ReleaseAccessBearersRequest
}

var scratches = sync.Pool{New: func() any { return lane.Alone[scratch]() }}

func (u *ue) lock() {
	u.mu.Lock()
	u.tmp = scratches.Get().(*scratch)
}

// unlock ends an event: it settles the UE, then runs what was put off.
func (u *ue) unlock() {
	tmp := u.tmp
	u.settleAndRelease()
	for _, work := range tmp.afterwards {
		work()
	}
	clear(tmp.afterwards)
	tmp.afterwards, tmp.now = tmp.afterwards[:0], time.Time{}
	scratches.Put(tmp)
}

func (u *ue) settleAndRelease() {
	defer u.mu.Unlock()
	u.settle()
	u.tmp = nil
}

// now is the time of the event. Reading the clock is dear, so it is done once.
func (u *ue) now() time.Time {
	if u.tmp == nil { // it is being restored
		return u.m.clock.Now()
	}
	if u.tmp.now.IsZero() {
		u.tmp.now = u.m.clock.Now()
	}
	return u.tmp.now
}

// later runs work once this UE is unlocked.
func (u *ue) later(work func()) { u.tmp.afterwards = append(u.tmp.afterwards, work) }

// event runs f as an event of its own. No UE may be locked.
func (u *ue) event(f func()) {
	defer u.m.contain()
	u.lock()
	defer u.unlock()
	f()
}

// identify names the UE in a log line.
func (u *ue) identify(fields ...zap.Field) []zap.Field {
	if fields = slices.Grow(fields, 2); u.IMSI != 0 {
		fields = append(fields, zap.Stringer("imsi", u.IMSI))
	}
	if u.conn != nil {
		fields = append(fields, zap.Stringer("cell", u.conn.location.ECGI))
	}
	return fields
}
