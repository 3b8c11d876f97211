package sim

import (
	"fmt"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/sim/service"
)

// Config is what a RAN needs from its owner.
type Config struct {
	Clock clock.Clock
	// Report hears of each violation, and of each action that cannot be taken.
	Report func(error)
	// Flush, if set, is called when an action has sent all that it will. The
	// RAN may be fed from within it.
	Flush func()
}

// RAN is some eNodeBs, and the UEs that move between them.
type RAN struct {
	config    Config
	timers    *clock.Wheel[func()]
	byIMSI    map[lte.IMSI]*UE
	bySTMSI   map[lte.STMSI]*UE
	handovers map[string]*handover // by the container that the MME must relay
	tickets   uint16
}

// New returns a RAN without eNodeBs.
func New(config Config) *RAN {
	return &RAN{
		config:    config,
		timers:    service.NewTime(config.Clock).Wheel,
		byIMSI:    map[lte.IMSI]*UE{},
		bySTMSI:   map[lte.STMSI]*UE{},
		handovers: map[string]*handover{},
	}
}

// Close stops the timers.
func (r *RAN) Close() { r.timers.Close() }

func (r *RAN) flush() {
	if r.config.Flush != nil {
		r.config.Flush()
	}
}

// Violation is something that the network did and must not do.
type Violation struct {
	Witness string // the eNodeB or UE that saw it
	What    string
}

func (v *Violation) Error() string { return v.Witness + ": " + v.What }

func (r *RAN) violation(witness fmt.Stringer, format string, args ...any) {
	r.config.Report(&Violation{witness.String(), fmt.Sprintf(format, args...)})
}

func (r *RAN) cannot(who fmt.Stringer, format string, args ...any) {
	r.config.Report(fmt.Errorf("%s cannot %w", who, fmt.Errorf(format, args...)))
}

// altered applies a caller's changes to a message that is about to be sent.
func altered[M any](m M, changes []func(M)) M {
	for _, change := range changes {
		change(m)
	}
	return m
}
