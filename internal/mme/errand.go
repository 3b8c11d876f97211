package mme

import (
	"slices"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/policy"
)

// errand is a procedure that waits its turn. For an idle UE, settle pages.
type errand struct {
	procedure
	run func()
	// relay, if set, is all that run sends, and needs no procedure of its own.
	relay func()

	// What a paging restriction goes by.
	about lte.EBISet
	voice bool
}

// enqueue runs e when the UE is connected and has nothing else to do.
func (u *ue) enqueue(e *errand) {
	switch {
	case e.pti != nas.NoPTI && u.serving(e.pti):
		u.record(e.kind, policy.Duplicate)
	case u.m.tooManyErrands(len(u.errands), whole):
		u.finish(&e.procedure, policy.Busy)
	default:
		u.errands = append(u.errands, e)
	}
}

// serving reports whether a request of the UE's is already in hand
// (TS 24.301 6.5.1.6 a).
func (u *ue) serving(pti nas.PTI) bool {
	return u.procedure != nil && u.procedure.pti == pti ||
		slices.ContainsFunc(u.errands, func(e *errand) bool { return e.pti == pti })
}

// waiting counts the errands of one kind.
func (u *ue) waiting(k kind) (n int) {
	for _, e := range u.errands {
		if e.kind == k {
			n++
		}
	}
	return n
}

func (u *ue) runErrand() {
	e := u.errands[0]
	if u.errands = u.errands[1:]; len(u.errands) == 0 {
		u.errands = nil
	}
	u.begin(&e.procedure)
	e.run()
}

// failErrands ends the waiting errands that match. One that fails may queue another.
func (u *ue) failErrands(why *policy.Reason, match func(*errand) bool) {
	var failing, staying []*errand
	for _, e := range u.errands {
		if match(e) {
			failing = append(failing, e)
		} else {
			staying = append(staying, e)
		}
	}
	u.errands = staying
	for _, e := range failing {
		u.finish(&e.procedure, why)
	}
}

func anyErrand(*errand) bool { return true }

// fromUE matches what the UE asked for, which is not worth paging it for.
func fromUE(e *errand) bool { return e.pti != nas.NoPTI }
