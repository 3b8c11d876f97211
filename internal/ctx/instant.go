package ctx

import "time"

// Instant is a time on the wall clock, in a third of time.Time's room and with no
// pointer. It counts microseconds from time.Time's zero, so the zeros are the same.
type Instant int64

const unixEpoch Instant = 62_135_596_800 * 1e6

// At returns the instant of t.
func At(t time.Time) Instant { return unixEpoch + Instant(t.UnixMicro()) }

// Time returns the instant in UTC.
func (i Instant) Time() time.Time { return time.UnixMicro(int64(i - unixEpoch)).UTC() }

// Add returns the instant d later.
func (i Instant) Add(d time.Duration) Instant { return i + Instant(d.Microseconds()) }

// After reports whether the instant is still to come at t.
func (i Instant) After(t time.Time) bool { return i > At(t) }

// Sub is how long after t the instant is. It saturates, as time.Time's does.
func (i Instant) Sub(t time.Time) time.Duration { return i.Time().Sub(t.Truncate(time.Microsecond)) }
