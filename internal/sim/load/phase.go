package load

import (
	"context"
	"errors"
	"fmt"
	"math"
	"syscall"
	"time"
)

// tick is how often deadlines are looked at.
const tick = 20 * time.Millisecond

// Plan is a run of cycles. With no Duration and no Cycles, it lasts until its
// context ends.
type Plan struct {
	Duration time.Duration
	Cycles   int
	// Rate is cycles a second, whatever the MME does. Zero is a closed loop.
	Rate float64
	// Paging and Emergency are the shares, from 0 to 1, of cycles that start
	// with downlink data and with the emergency RRC cause.
	Paging, Emergency float64
}

// Check reports what is wrong with the plan for such a crowd.
func (p Plan) Check(c Config) error {
	const maxRate = 10_000_000
	switch {
	case p.Duration < 0 || p.Cycles < 0:
		return errors.New("neither the duration nor the number of cycles can be negative")
	case !(p.Rate >= 0 && p.Rate <= maxRate):
		return fmt.Errorf("a rate of %v: give 0 to %d cycles a second", p.Rate, maxRate)
	case !(p.Paging >= 0 && p.Emergency >= 0 && p.Paging+p.Emergency <= 1):
		return errors.New("paging and emergency are shares of the cycles, so together they lie between none and all")
	case p.Paging > 0 && !c.SGW.IsValid():
		return errors.New("paging starts at the SGW, so that must be played too")
	}
	return nil
}

// phase is a plan under way.
type phase struct {
	Plan
	usual Kind
	// insistent has a UE try again after it was shed, so that all are served.
	insistent bool

	start, stop instant
	cpu         time.Duration // used before the start
	issued      int
	stopped     bool
	done        chan struct{}
}

// Attach attaches every UE.
func (c *Crowd) Attach(ctx context.Context) (*Report, error) { return c.sweep(ctx, Attach, 0) }

// WakeAll takes every UE through one cycle.
func (c *Crowd) WakeAll(ctx context.Context) (*Report, error) { return c.sweep(ctx, Wake, 0) }

// PageAll takes every UE through one cycle that starts with downlink data.
func (c *Crowd) PageAll(ctx context.Context) (*Report, error) { return c.sweep(ctx, Wake, 1) }

func (c *Crowd) sweep(ctx context.Context, usual Kind, paging float64) (*Report, error) {
	r, err := c.run(ctx, &phase{Plan: Plan{Cycles: len(c.ues), Paging: paging}, usual: usual, insistent: true})
	if err == nil {
		err = ctx.Err()
	}
	return r, err
}

// Run cycles the UEs in turn. When the time is up or ctx ends, the tasks under
// way are seen through. An error means that the run could not be carried out;
// Report.Err judges the MME.
func (c *Crowd) Run(ctx context.Context, p Plan) (*Report, error) {
	return c.run(ctx, &phase{Plan: p, usual: Wake})
}

func (c *Crowd) run(ctx context.Context, p *phase) (*Report, error) {
	if err := p.Check(c.config); err != nil {
		return new(Report), err
	}
	p.cpu = cpuTime()
	c.inBatch(func() { p.start, p.done, c.phase = c.now, make(chan struct{}), p })
	if p.Rate > 0 {
		defer every(pace(p.Rate), func() { c.inBatch(func() {}) })()
	}
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	var err error
	for lastUp := p.start; ; {
		select {
		case <-p.done:
			return c.takeReport(p), err
		case <-ticker.C:
		}
		c.inBatch(func() {
			if c.linksUp > 0 {
				lastUp = c.now
			} else if c.now-lastUp > c.config.GiveUp {
				err = errors.Join(fmt.Errorf("no MME could be reached for %v", c.config.GiveUp), c.linkError)
			}
			if err != nil || ctx.Err() != nil {
				p.halt(c.now)
			}
			c.expire()
		})
	}
}

// pace is how often a fixed rate is looked after when nothing arrives.
func pace(rate float64) time.Duration {
	const finest, coarsest = 250 * time.Microsecond, time.Millisecond
	return time.Duration(min(max(float64(time.Second)/rate/4, float64(finest)), float64(coarsest)))
}

func (p *phase) halt(now instant) {
	if !p.stopped {
		p.stopped, p.stop = true, now
	}
}

// due is how many tasks a fixed rate calls for by a time.
func (p *phase) due(by instant) int {
	elapsed := by - p.start
	if p.Duration > 0 {
		elapsed = min(elapsed, p.Duration)
	}
	due := int(math.Ceil(elapsed.Seconds() * p.Rate))
	if p.Cycles > 0 {
		due = min(due, p.Cycles)
	}
	return due
}

// issue starts the tasks that are due, and ends the phase after its last.
func (c *Crowd) issue() {
	const burst = 256 // so that a backlog does not keep the answers from being read
	p := c.phase
	spent := func() bool { return p.stopped || p.Cycles > 0 && p.issued == p.Cycles }
	for n := 0; n < burst && !spent() && c.idle.first != nil; n++ {
		planned := c.now
		if p.Rate > 0 {
			if p.issued >= p.due(c.now) {
				break
			}
			planned = p.start + time.Duration(float64(p.issued)/p.Rate*float64(time.Second))
		} else if len(c.tasks) >= c.config.InFlight {
			break
		}
		p.issued++
		c.begin(c.idle.pop(), p.draw(c.dice.Float64()), planned)
	}
	if p.Duration > 0 && c.now-p.start >= p.Duration {
		p.halt(c.now)
	}
	if spent() && len(c.tasks) == 0 {
		p.halt(c.now)
		c.phase, c.report.Elapsed = nil, c.now-p.start
		close(p.done)
	}
}

func (p *phase) draw(lot float64) Kind {
	switch {
	case lot < p.Paging:
		return Page
	case lot < p.Paging+p.Emergency:
		return Emergency
	}
	return p.usual
}

func (c *Crowd) takeReport(p *phase) *Report {
	c.lock()
	defer c.unlock()
	r := c.report
	c.report, r.Unsent, r.CPU = Report{}, max(p.due(p.stop)-p.issued, 0), cpuTime()-p.cpu
	return &r
}

func cpuTime() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // its arguments are sound
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
