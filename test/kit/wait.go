package kit

import (
	"testing"
	"time"
)

// Patience is far more than a step of a test takes, even on a busy machine.
const Patience = time.Minute

// Eventually repeats check until it passes, for another process's state can only be polled.
func Eventually(tb testing.TB, check func() error) {
	tb.Helper()
	deadline, tick := time.After(Patience), time.Tick(10*time.Millisecond)
	for err := check(); err != nil; err = check() {
		select {
		case <-tick:
		case <-deadline:
			tb.Fatalf("after %v: %v", Patience, err)
		}
	}
}

// Arrival returns the next value from a channel. One must come.
func Arrival[T any](tb testing.TB, c <-chan T) (value T) {
	tb.Helper()
	select {
	case value = <-c:
	case <-time.After(Patience):
		tb.Fatalf("no %T came", value)
	}
	return value
}
