package clock_test

import (
	"math/rand/v2"
	"testing"
	"testing/synctest"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lane"
)

func TestTimersExpireOnTimeUnlessStopped(t *testing.T) {
	fake := clock.NewFake()
	random := rand.New(rand.NewPCG(1, 2))
	due := map[clock.Timer]time.Time{}
	wheel := clock.NewWheel(fake, func(at time.Time, timer clock.Timer) {
		if late := fake.Now().Sub(at); late < 0 || late > clock.Resolution || due[timer] != at {
			t.Errorf("timer due at %v expired %v late; expected at %v", at, late, due[timer])
		}
		delete(due, timer)
	})
	defer wheel.Close()

	for range 2000 {
		d := time.Duration(random.Int64N(int64(10 * time.Minute))) // several turns of the wheel
		timer := wheel.StartIn(lane.Of(random.Uint32()), fake.Now(), d, fake.Now().Add(d))
		if random.IntN(3) == 0 {
			wheel.Stop(&timer)
		} else {
			due[timer] = fake.Now().Add(d)
		}
		fake.Advance(time.Duration(random.Int64N(int64(time.Second))))
	}
	fake.Advance(11 * time.Minute)
	if len(due) != 0 || wheel.Len() != 0 {
		t.Errorf("%d timers never expired, and the wheel holds %d", len(due), wheel.Len())
	}
}

func TestStaleStopLeavesTheNextTimerAlone(t *testing.T) {
	fake := clock.NewFake()
	expiries := 0
	wheel := clock.NewWheel(fake, func(struct{}, clock.Timer) { expiries++ })
	stale := wheel.Start(time.Second, struct{}{})
	fake.Advance(time.Second)
	wheel.Start(time.Second, struct{}{})
	wheel.Stop(&stale)
	fake.Advance(time.Second)
	if expiries != 2 {
		t.Errorf("%d expiries, want 2", expiries)
	}
}

func TestSystemClockDrivesAWheel(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		expired := make(chan time.Time)
		wheel := clock.NewWheel(clock.System{}, func(struct{}, clock.Timer) { expired <- time.Now() })
		defer wheel.Close()
		start := time.Now()
		wheel.Start(time.Minute, struct{}{})
		if got := (<-expired).Sub(start); got != time.Minute {
			t.Errorf("expired after %v", got)
		}
	})
}
