package load

import (
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"reveille/internal/clock"
)

// every calls f at each interval until it is stopped. Go's timers fire up to a
// millisecond late in an idle process, which would count as the MME's latency;
// a timer of the kernel's does not.
func every(interval time.Duration, f func()) (stop func()) {
	fd, err := unix.TimerfdCreate(unix.CLOCK_MONOTONIC, unix.TFD_NONBLOCK|unix.TFD_CLOEXEC)
	if err != nil {
		return clock.System{}.Every(interval, f)
	}
	timer, period := os.NewFile(uintptr(fd), "timer"), unix.NsecToTimespec(interval.Nanoseconds())
	_ = unix.TimerfdSettime(fd, 0, &unix.ItimerSpec{Interval: period, Value: period}, nil) // its arguments are sound
	var running sync.WaitGroup
	running.Go(func() {
		for expirations := make([]byte, 8); ; f() {
			if _, err := timer.Read(expirations); err != nil {
				return
			}
		}
	})
	return func() {
		_ = timer.Close()
		running.Wait()
	}
}
