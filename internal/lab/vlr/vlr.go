package vlr

import (
	"cmp"
	"errors"
	"sync"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/sgs/sgsap"
)

// Name is what the VLR calls itself.
const Name sgsap.Name = "vlr.localdomain"

const (
	// Patience is the wait for a paged UE (Ts5), and for its answer to a short message.
	Patience = 20 * time.Second

	defaultLimit                   = 1_000_000
	congestion   sgsap.RejectCause = 22 // TS 24.008 10.5.3.6
)

// ErrNotRegistered is for a UE that has no SGs association.
var ErrNotRegistered = errors.New("the UE is not registered with the VLR")

// Config is what a VLR needs.
type Config struct {
	Clock clock.Clock
	Limit int // of UEs: a million
}

// Subscriber is what the VLR knows of a UE.
type Subscriber struct {
	LAI           lte.LAI
	TMSI          sgsap.TMSI
	TMSIConfirmed bool
	Call          CallState // of the latest
	Delivered     int       // short messages that it has acknowledged
	Waiting       int       // those that it has not
}

type subscriber struct {
	Subscriber
	imsi      lte.IMSI
	callTimer clock.Timer
	mailbox
}

// VLR is safe for concurrent use.
type VLR struct {
	out    func(pdu []byte)
	limit  int
	timers *clock.Wheel[*subscriber]

	mu          sync.Mutex
	subscribers map[lte.IMSI]*subscriber
	lastTMSI    sgsap.TMSI
	refusal     sgsap.RejectCause
	silent      bool
}

// New returns a VLR that sends through out, which must neither block nor call it.
func New(config Config, out func(pdu []byte)) *VLR {
	v := &VLR{out: out, limit: cmp.Or(config.Limit, defaultLimit), subscribers: map[lte.IMSI]*subscriber{}}
	v.timers = clock.NewWheel(config.Clock, v.expire)
	return v
}

// Close stops the timers.
func (v *VLR) Close() { v.timers.Close() }

// Refuse has every location update rejected with a cause, or with zero none.
func (v *VLR) Refuse(cause sgsap.RejectCause) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.refusal = cause
}

// Silence has the VLR ignore all that it receives, or listen again.
func (v *VLR) Silence(silent bool) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.silent = silent
}

// Restart loses every UE, and says so (5.7).
func (v *VLR) Restart() {
	v.mu.Lock()
	defer v.mu.Unlock()
	for imsi := range v.subscribers {
		v.forget(imsi)
	}
	v.send(&sgsap.ResetIndication{VLRName: Name})
}

// Subscriber returns what is known of a UE, if it is registered.
func (v *VLR) Subscriber(imsi lte.IMSI) (known Subscriber, ok bool) {
	err := v.with(imsi, func(s *subscriber) error {
		known = s.Subscriber
		known.Waiting = len(s.outbox)
		return nil
	})
	return known, err == nil
}

// Alert asks to be told of a UE's next activity (5.3).
func (v *VLR) Alert(imsi lte.IMSI) error {
	return v.with(imsi, func(*subscriber) error {
		v.send(&sgsap.AlertRequest{IMSI: imsi})
		return nil
	})
}

func (v *VLR) with(imsi lte.IMSI, act func(*subscriber) error) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	if s := v.subscribers[imsi]; s != nil {
		return act(s)
	}
	return ErrNotRegistered
}

// send is for the VLR's own messages, whose values were checked on their way in.
func (v *VLR) send(m sgsap.Message) {
	if pdu, err := sgsap.Append(nil, m); err == nil {
		v.out(pdu)
	}
}

func (v *VLR) expire(s *subscriber, t clock.Timer) {
	v.mu.Lock()
	defer v.mu.Unlock()
	switch t {
	case s.callTimer:
		v.endCall(s, Unanswered)
	case s.smsTimer:
		v.postpone(s)
	}
}
