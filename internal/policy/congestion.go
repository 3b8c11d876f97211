package policy

import (
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
)

// Level is how congested the MME is. Each sheds all that the one before does.
type Level uint8

// The levels.
const (
	Clear    Level = iota
	Light          // low priority is shed
	Moderate       // and a third of ordinary requests
	Heavy          // two thirds
	Severe         // all of them
	Critical       // everything but emergencies
)

// Levels lists them from the lowest.
var Levels = []Level{Clear, Light, Moderate, Heavy, Severe, Critical}

func (l Level) String() string {
	return [...]string{"clear", "light", "moderate", "heavy", "severe", "critical"}[l]
}

// OrdinaryShed is the percentage of ordinary requests that the level sheds.
func (l Level) OrdinaryShed() uint8 {
	return [...]uint8{Moderate: 33, Heavy: 67, Severe: 100, Critical: 100}[l]
}

// Throttled is the percentage of low-priority notifications that the level sheds.
func (l Level) Throttled() uint8 { return min(25*uint8(l), 100) }

// Load is the congestion that one request meets. The zero value sheds nothing.
type Load struct {
	Measured Level
	// Rate is Light once half of the configured burst is spent, and Severe once all is.
	Rate Level

	MinBackOff, MaxBackOff time.Duration
	// Lot and Spread are drawn evenly from [0, 1), so that the decision itself is
	// pure. The lowest lots are shed first; Spread places the back-off in its range.
	Lot, Spread float64
}

// class is the order in which requests are shed.
type class uint8

const (
	lowPriority class = iota
	usual
	urgent
	emergency
)

// class follows TS 23.401 4.3.7.4.1 and TS 24.301 5.3.9.
func (r *Request) class() class {
	c := r.Connection
	answersPage := r.Type != Attach && (c.Paged || c.RRCCause == s1ap.RRCMTAccess || r.Type == TerminatingCSFB)
	switch {
	case r.Emergency():
		return emergency
	case answersPage || c.RRCCause == s1ap.RRCHighPriority || c.RRCCause == s1ap.RRCMOExceptionData:
		return urgent
	case r.LowPriority || c.RRCCause == s1ap.RRCDelayTolerant:
		return lowPriority
	}
	return usual
}

// Expendable reports whether the request is neither urgent nor an emergency.
func (r *Request) Expendable() bool { return r.class() < urgent }

func (l Level) sheds(c class, lot float64) bool {
	switch c {
	case lowPriority:
		return l >= Light
	case usual:
		return 100*lot < float64(l.OrdinaryShed())
	case urgent:
		return l >= Critical
	default:
		return false
	}
}

func congestion(r *Request, _ *Rules, _ *Plan) *Reason { return Shed(r) }

// Shed is the congestion check alone, for a request whose UE is not yet known.
// It returns nil to let the request in.
func Shed(r *Request) *Reason {
	switch load := &r.Load; {
	case load.Measured == Clear && load.Rate == Clear:
		return nil
	case load.Measured.sheds(r.class(), load.Lot):
		return Congested.WithTimers(r.backOff())
	case load.Rate.sheds(r.class(), load.Lot):
		return OverRate.WithTimers(r.backOff())
	}
	return nil
}

// backOff is random, or the UEs would all return together (TS 23.401 4.3.7.4.2.1).
// T3448 holds back only data over NAS, and leaves the UE free to signal (TS 24.301 5.3.9A).
func (r *Request) backOff() Timers {
	load := &r.Load
	timer := new(nas.NewTimer(load.MinBackOff + time.Duration(load.Spread*float64(load.MaxBackOff-load.MinBackOff))))
	if r.Data && r.UE.Capability.Has(nas.CanControlPlaneBackOff) {
		return Timers{T3448: timer}
	}
	return Timers{T3346: timer}
}

// Shed reports whether the request was turned away to relieve the MME.
func (r *Reason) Shed() bool { return r.Is(Congested) || r.Is(OverRate) }

// lastPrioritisedARP ends the levels that TS 23.203 6.1.7.3 keeps for prioritised services.
const lastPrioritisedARP lte.Priority = 8

// MayThrottle reports whether downlink data for an idle UE is low-priority
// traffic (TS 23.401 4.3.7.4.1a). priority is the best ARP of its bearers.
func MayThrottle(u *ctx.UE, priority lte.Priority, voice bool) bool {
	return priority > lastPrioritisedARP && !voice && !u.HasEmergencyPDN()
}
