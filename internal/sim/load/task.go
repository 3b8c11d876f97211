package load

import (
	"cmp"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
)

// The pause before another attempt doubles from the first to the longest. A
// real UE's is longer, but then a run would measure little but waiting.
const (
	firstPause   = 100 * time.Millisecond
	longestPause = 2 * time.Second
)

// task takes one UE from idle to served and back.
type task struct {
	ue      *ue
	kind    Kind
	slot    int // in Crowd.tasks
	planned instant
	pause   time.Duration
	pagedAs lte.STMSI // its key in Crowd.paged
	attempt
}

// attempt is one try at a task. Its zero value is the pause before the next.
type attempt struct {
	stage    stage
	deadline instant
	link     *link // while there is an S1 connection
	ids      s1ap.IDs
	named    bool // the MME has given its identifier

	secured   bool           // the network has proved its keys on this connection
	keyCount  security.Count // from which the KeNB follows
	challenge challenge
	setUpAt   instant

	setback string // why the attempt will not succeed
	final   bool   // nor would another
}

// stage is what an attempt waits for.
type stage uint8

const (
	pausing    stage = iota
	paging           // Paging
	requesting       // Initial Context Setup, and the accept if it is an attach
	modifying        // Modify Bearer
	releasing        // UE Context Release Command and Release Access Bearers; the UE has been served
)

func (c *Crowd) begin(u *ue, kind Kind, planned instant) {
	var t *task
	if last := len(c.spare) - 1; last >= 0 {
		t, c.spare = c.spare[last], c.spare[:last]
	} else {
		t = new(task)
	}
	*t = task{ue: u, kind: kind, slot: len(c.tasks), planned: planned, pause: firstPause}
	u.task, c.tasks = t, append(c.tasks, t)
	c.report.Of[kind].Started++
	if kind == Attach {
		u.registered = false
	}
	c.try(t)
}

func (c *Crowd) try(t *task) {
	t.attempt = attempt{deadline: c.now + c.config.Patience}
	if t.kind == Page && t.ue.registered {
		c.sgw.notify(t)
	} else {
		c.connect(t)
	}
}

// page is answered also in a pause, since an MME repeats it in its own time.
func (c *Crowd) page(l *link, stmsi lte.STMSI) {
	if t := c.paged[stmsi]; t != nil && t.stage <= paging && c.cellOf(t.ue) == l.cell {
		c.report.pagedBy(l.mme)
		t.attempt = attempt{deadline: c.now + c.config.Patience}
		c.connect(t)
	}
}

// setUp follows the eNodeB's answer to Initial Context Setup.
func (c *Crowd) setUp(t *task) {
	if t.stage = modifying; c.sgw == nil {
		c.served(t)
	}
}

// served is when data could flow both ways.
func (c *Crowd) served(t *task) {
	tally := &c.report.Of[t.kind]
	tally.Served++
	tally.Latency.add(t.setUpAt - t.planned)
	t.stage, t.deadline = releasing, c.now+c.config.Patience
	t.link.requestRelease(t.ids, s1ap.CauseUserInactivity)
}

// released follows the end of the S1 connection, and of the tunnel at the SGW.
func (c *Crowd) released(t *task) {
	switch {
	case t.link != nil:
	case t.stage == requesting || t.stage == modifying:
		c.fail(t, "released before it was served")
	case t.stage == releasing && !t.ue.session.connected:
		t.ue.disturbed = false
		c.finish(t)
	}
}

// refuse notes a reject. The attempt lasts until its connection is released.
func (t *task) refuse(why string, final bool) {
	t.setback, t.final = cmp.Or(t.setback, why), t.final || final
}

// fail ends an attempt, and the task too unless another is worth making.
func (c *Crowd) fail(t *task, why string) {
	c.hangUp(t)
	c.report.setback(cmp.Or(t.setback, why))
	switch {
	case t.stage == releasing:
		c.finish(t)
	case t.final:
		c.report.Of[t.kind].Refused++
		c.finish(t)
	case c.now-t.planned > c.config.GiveUp:
		c.report.Of[t.kind].Failed++
		c.finish(t)
	default:
		c.report.Retries++
		t.attempt = attempt{deadline: c.now + t.pause}
		c.earliest = min(c.earliest, t.deadline)
		t.pause = min(2*t.pause, longestPause)
	}
}

// hangUp leaves an attempt as a UE does that has lost its radio link.
func (c *Crowd) hangUp(t *task) {
	t.ue.disturbed = true
	if l := t.link; l != nil {
		if l.forget(t); t.named && t.stage != releasing {
			l.requestRelease(t.ids, s1ap.CauseRadioConnectionLost)
		}
	}
}

func (c *Crowd) finish(t *task) {
	last := len(c.tasks) - 1
	c.tasks[t.slot], c.tasks[last].slot = c.tasks[last], t.slot
	c.tasks, c.spare = c.tasks[:last], append(c.spare, t)
	if t.ue.task = nil; t.kind == Page {
		delete(c.paged, t.pagedAs)
	}
	c.idle.push(t.ue)
}

// expire acts on the deadlines that have passed. A flood leaves so many tasks that
// looking at each in every tick would keep the answers from being read.
func (c *Crowd) expire() {
	if c.now < c.earliest {
		return
	}
	c.earliest = c.now + c.config.Patience   // only a pause is shorter
	for i := len(c.tasks) - 1; i >= 0; i-- { // finish fills a gap from the end
		switch t := c.tasks[i]; {
		case c.now < t.deadline:
			c.earliest = min(c.earliest, t.deadline)
		case t.stage == pausing:
			c.try(t)
		default:
			c.fail(t, [...]string{paging: "no Paging", requesting: "no answer", modifying: "no Modify Bearer", releasing: "no release"}[t.stage])
		}
	}
}
