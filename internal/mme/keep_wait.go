package mme

import (
	"bytes"
	"time"

	"reveille/internal/clock"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
)

// storePatience is the longest that a message waits for the store.
const storePatience = 200 * time.Millisecond

// storeWait is the messages that must not leave before the UE is written.
type storeWait struct {
	held    []func()
	flushes int // that are unanswered
	timer   clock.Timer
}

// commit is called before a message that a peer will rely on for good, such as one
// with a new GUTI. From then on, whatever is sent to the UE waits until the store
// has it as this event leaves it.
func (u *ue) commit() {
	if k := &u.kept; u.m.store != nil {
		if k.due = true; k.wait == nil {
			k.wait = new(storeWait)
		}
	}
}

// respondOnceKept answers the SGW, behind any commit. It keeps m.
func (u *ue) respondOnceKept(in s11.Incoming, m gtpv2.Message) {
	if w, teid := u.kept.wait, u.SGW.TEID; w != nil {
		w.held = append(w.held, func() { u.m.s11.Respond(in, teid, m) })
	} else {
		u.m.s11.Respond(in, teid, m)
	}
}

// hold is send behind a commit. m is only borrowed, so it is encoded now.
func (w *storeWait) hold(c *conn, m s1ap.Message) {
	enb, stream := c.enb, c.enb.streamFor(c.ids.MME)
	if encoded, ok := enb.encode(c.ue.tmp.pdu, m); ok {
		pdu := bytes.Clone(encoded)
		c.ue.tmp.pdu = encoded
		w.held = append(w.held, func() { enb.transmit(stream, pdu, m) })
	}
}

func (u *ue) flush() {
	w := u.kept.wait
	if w.flushes++; !w.timer.Running() {
		u.startTimer(&w.timer, storePatience, w)
	}
	u.later(func() {
		u.m.store.Flush(func() {
			u.event(func() {
				if w.flushes--; w.flushes == 0 && u.kept.wait == w {
					w.end(u)
				}
			})
		})
	})
}

// expire puts service before durability.
func (w *storeWait) expire(u *ue) {
	u.m.restoration.overdue.Inc()
	w.end(u)
}

func (w *storeWait) end(u *ue) {
	u.stopTimer(&w.timer)
	u.kept.wait = nil
	for _, send := range w.held {
		send()
	}
}
