package mme

import (
	"time"

	"reveille/internal/clock"
)

// alarm is what a running timer carries.
type alarm struct {
	ue    *ue
	slot  *clock.Timer
	owner expirer
}

// expirer is what a timer calls, with its UE locked.
type expirer interface{ expire(u *ue) }

// step is a method of ue used as an expirer, which costs no allocation.
type step func(u *ue)

func (s step) expire(u *ue) { s(u) }

// startTimer runs a timer in slot, in place of any that is there.
func (u *ue) startTimer(slot *clock.Timer, d time.Duration, owner expirer) {
	u.m.timers.Stop(slot)
	*slot = u.m.timers.StartIn(u.lane, u.now(), d, alarm{u, slot, owner})
}

func (u *ue) stopTimer(slot *clock.Timer) { u.m.timers.Stop(slot) }

// ring ignores a timer that was stopped or restarted while it waited for the lock.
func (m *MME) ring(a alarm, fired clock.Timer) {
	defer m.contain()
	a.ue.lock()
	defer a.ue.unlock()
	if *a.slot == fired {
		*a.slot = clock.Timer{}
		a.owner.expire(a.ue)
	}
}
