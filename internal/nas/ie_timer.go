package nas

import "time"

// A timer is a unit in bits 8 to 6, and a count of it in bits 5 to 1.
type (
	// Timer is a GPRS timer or a GPRS timer 2, which differ only in their
	// framing (TS 24.008 10.5.7.3, 10.5.7.4). It reaches 186 minutes.
	Timer uint8
	// Timer3 is a GPRS timer 3 (TS 24.008 10.5.7.4a). It reaches 310 hours.
	Timer3 uint8
	// ExtendedTimer is the GPRS timer 3 of T3412 extended, which alone has a
	// unit of 320 hours.
	ExtendedTimer uint8
)

// TimerOff is the deactivated value of each kind of timer.
const TimerOff = 7 << unitShift

const (
	unitShift = 5
	maxCount  = 1<<unitShift - 1
)

// units gives the length of each unit. Where two are equal, the first is sent.
type units [7]time.Duration

var (
	timerUnits    = units{2 * time.Second, time.Minute, 6 * time.Minute, time.Minute, time.Minute, time.Minute, time.Minute}
	timer3Units   = units{10 * time.Minute, time.Hour, 10 * time.Hour, 2 * time.Second, 30 * time.Second, time.Minute, time.Hour}
	extendedUnits = units{10 * time.Minute, time.Hour, 10 * time.Hour, 2 * time.Second, 30 * time.Second, time.Minute, 320 * time.Hour}

	timer         = octet[Timer](0xff)
	timer3        = octet[Timer3](0xff)
	extendedTimer = octet[ExtendedTimer](0xff)
)

// NewTimer returns the shortest timer that lasts d, or else the longest of all.
func NewTimer(d time.Duration) Timer {
	if d == time.Minute { // not 30 units of 2 s: TS 36.523-1 9.3.1.3 expects these bits
		return 1<<unitShift | 1
	}
	return Timer(timerUnits.encode(d))
}

// InMinutes returns the same timer in units of a minute, if those can say it.
// That is how test cases write T3442 (TS 36.523-1 9.3.1.3).
func (t Timer) InMinutes() Timer {
	const minutes = 1 << unitShift
	if d := t.Duration(); d > 0 && d%time.Minute == 0 && d <= maxCount*time.Minute {
		return minutes | Timer(d/time.Minute)
	}
	return t
}

// NewTimer3 rounds as NewTimer does.
func NewTimer3(d time.Duration) Timer3 { return Timer3(timer3Units.encode(d)) }

// NewExtendedTimer rounds as NewTimer does.
func NewExtendedTimer(d time.Duration) ExtendedTimer { return ExtendedTimer(extendedUnits.encode(d)) }

// Duration is how long the timer runs, and zero if it is off.
func (t Timer) Duration() time.Duration { return timerUnits.decode(uint8(t)) }

// Duration is how long the timer runs, and zero if it is off.
func (t Timer3) Duration() time.Duration { return timer3Units.decode(uint8(t)) }

// Duration is how long the timer runs, and zero if it is off.
func (t ExtendedTimer) Duration() time.Duration { return extendedUnits.decode(uint8(t)) }

// Off reports whether the timer is deactivated, which is not the same as zero.
func (t Timer) Off() bool { return t >= TimerOff }

func (t Timer) String() string         { return timerUnits.text(uint8(t)) }
func (t Timer3) String() string        { return timer3Units.text(uint8(t)) }
func (t ExtendedTimer) String() string { return extendedUnits.text(uint8(t)) }

// encode prefers the finest unit among those that come equally close.
func (u *units) encode(d time.Duration) uint8 {
	var coarsest time.Duration
	for _, unit := range u {
		coarsest = max(coarsest, unit)
	}
	d = min(max(d, 0), maxCount*coarsest)

	best, bestUnit := uint8(TimerOff), time.Duration(0)
	for i, unit := range u {
		count := (d + unit - 1) / unit
		if count > maxCount {
			continue
		}
		if gain := u.decode(best) - count*unit; best == TimerOff || gain > 0 || gain == 0 && unit < bestUnit {
			best, bestUnit = uint8(i)<<unitShift|uint8(count), unit
		}
	}
	return best
}

func (u *units) decode(t uint8) time.Duration {
	if t >= TimerOff {
		return 0
	}
	return u[t>>unitShift] * time.Duration(t&maxCount)
}

func (u *units) text(t uint8) string {
	if t >= TimerOff {
		return "off"
	}
	return u.decode(t).String()
}
