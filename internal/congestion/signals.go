package congestion

import "time"

// Period is the time between looks.
const Period = time.Second

const (
	// longWait is far above what a busy host adds, and far below the UE's T3417.
	longWait = 200 * time.Millisecond
	// TooLate is the wait at which an MME that is swamped gives a request up. Any
	// longer, and flow control would move the queue to the eNodeB, where an emergency
	// could not pass it.
	TooLate = 20 * time.Millisecond
	// fewRequests cannot show that a gateway is overloaded, however long they wait.
	fewRequests = 256
)

// Signals is one look at the MME and its gateways.
type Signals struct {
	Wait time.Duration // of messages, before they are handled

	Pending, Capacity int // S11 requests that await an answer, and the most that can
	Heard             int // S11 messages received since the last look
	Discarded         int // requests that were TooLate since then
}

// Flooded reports whether over a tenth as many requests were discarded as served.
// Each of the latter brings two S11 answers.
func (s Signals) Flooded() bool { return s.Discarded > s.Heard/20 }

// Swamped reports whether requests that are TooLate are to be discarded in the next
// period. That keeps the wait short, so it goes on for as long as it has much to do.
func (s Signals) Swamped() bool { return s.Wait >= longWait || s.Flooded() }

// Strain is that of the worse signal.
func (s Signals) Strain() Strain {
	// More than this is a queue of over a period (Little's law), or half of the table.
	backlog := min(max(s.Heard, fewRequests), max(s.Capacity/2, 2))
	return max(against(s.Wait, longWait), against(s.Pending, backlog))
}

// RateStrain is Behind when the configured rate has refused over a tenth as many
// requests in a period as it allows.
func RateStrain(refused, rate int) Strain {
	switch {
	case refused == 0:
		return Calm
	case refused > rate/10:
		return Behind
	}
	return Busy
}

func against[T int | time.Duration](value, limit T) Strain {
	switch {
	case value >= limit:
		return Behind
	case value >= limit/2:
		return Busy
	}
	return Calm
}
