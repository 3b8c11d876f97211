package daemon

import (
	"context"
	"runtime"
	"runtime/debug"
	"testing"
)

func TestRoomForGarbageShrinksAsTheHeapGrows(t *testing.T) {
	for megabytes, want := range map[uint64]int{0: 100, 256: 100, 512: 50, 1024: 25, 16_000: 25} {
		if got := roomFor(megabytes << 20); got != want {
			t.Errorf("with %d MB live, GOGC is %d, want %d", megabytes, got, want)
		}
	}
}

func TestTheUsersCollectorSettingsWin(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(usualRoom))
	large := make([]byte, 8*roomEnough) // never touched, so it costs nothing
	runtime.GC()
	once, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		gogc, limit     string
		paused, running int
	}{{"", "", -1, leastRoom}, {"100", "", 100, 100}, {"", "8GiB", 100, 100}} {
		t.Setenv("GOGC", c.gogc)
		t.Setenv("GOMEMLIMIT", c.limit)
		resume := pauseCollector()
		paused := debug.SetGCPercent(usualRoom)
		resume()
		LimitGarbage(once)
		if running := debug.SetGCPercent(usualRoom); paused != c.paused || running != c.running {
			t.Errorf("%+v: GOGC was %d while paused, and then %d", c, paused, running)
		}
	}
	runtime.KeepAlive(large)
}
