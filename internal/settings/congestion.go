package settings

import (
	"fmt"
	"time"

	uf "reveille/internal/userfile"
)

// Congestion is when requests are shed, and how.
type Congestion struct {
	Rate                   int // requests a second; zero: no limit
	Burst                  int // Rate, unless it is given
	ByLoad                 bool
	MinBackOff, MaxBackOff time.Duration // T3346
	Overload, Throttle     bool
}

func (l *loader) checkCongestion() {
	if c := l.Congestion; c.MinBackOff > c.MaxBackOff {
		l.fail(fmt.Sprintf("the shortest back-off, %s, is above the longest, %s; change congestion.t3346_min or congestion.t3346_max",
			uf.FormatDuration(c.MinBackOff), uf.FormatDuration(c.MaxBackOff)), "congestion.t3346_min", "congestion.t3346_max")
	}
}
