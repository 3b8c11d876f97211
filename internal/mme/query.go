package mme

import (
	"slices"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
)

// transmissions is how often a NAS request is sent before the UE counts as
// silent: most timers give up on their fifth expiry (TS 24.301 10.2).
const transmissions = 5

// query is a NAS request that awaits the UE's answer.
type query struct {
	request nas.Message
	wait    time.Duration
	left    int
	timer   clock.Timer
	// The first message of one of these types ends the query, and goes to answered.
	answers  []nas.MessageType
	answered func(nas.Message)

	// These are optional.
	fits    func(nas.Message) bool // a further test of an answer
	send    func()                 // in place of sendNAS
	silence func()                 // in place of ending the procedure
}

// ask sends a request and repeats it until one of the answers comes.
func (u *ue) ask(request nas.Message, wait time.Duration, answered func(nas.Message), answers ...nas.MessageType) *query {
	u.sendNAS(request)
	return u.await(request, wait, answered, answers...)
}

// await is ask for a request whose first copy travels some other way. Silence
// ends the procedure, unless the caller says otherwise.
func (u *ue) await(request nas.Message, wait time.Duration, answered func(nas.Message), answers ...nas.MessageType) *query {
	q := &query{request: request, wait: wait + u.allowance(request), left: transmissions - 1, answers: answers, answered: answered}
	u.procedure.queries = append(u.procedure.queries, q)
	u.startTimer(&q.timer, q.wait, q)
	return q
}

// allowance is the longer time that an answer may take in NB-IoT (TS 24.301 4.7).
func (u *ue) allowance(request nas.Message) time.Duration {
	if u.ratAt(u.conn) != lte.NBIoT {
		return 0
	}
	if _, session := request.(nas.ESMMessage); session {
		return 180 * time.Second
	}
	return 240 * time.Second
}

func (q *query) expire(u *ue) {
	if q.left == 0 {
		q.giveUp(u)
		return
	}
	q.left--
	q.repeat(u)
}

func (q *query) repeat(u *ue) {
	if q.send != nil {
		q.send()
	} else {
		u.sendNAS(q.request)
	}
	u.startTimer(&q.timer, q.wait, q)
}

func (q *query) giveUp(u *ue) {
	if u.endQuery(q); q.silence != nil {
		q.silence()
	} else {
		u.conclude(policy.UESilent)
	}
}

func (u *ue) endQuery(q *query) {
	u.stopTimer(&q.timer)
	u.procedure.queries = slices.DeleteFunc(u.procedure.queries, func(other *query) bool { return other == q })
}

// answer gives m to the query that waits for it, and reports whether one did.
func (u *ue) answer(m nas.Message) bool {
	if u.procedure == nil {
		return false
	}
	for _, q := range u.procedure.queries {
		if slices.Contains(q.answers, m.MessageType()) && (q.fits == nil || q.fits(m)) {
			u.endQuery(q)
			q.answered(m)
			return true
		}
	}
	return false
}
