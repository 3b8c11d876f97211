//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"reveille/internal/sim/load"
)

// latency runs at fixed shares of the peak.
func (b *bench) latency(ctx context.Context) ([]row, error) {
	s, err := b.attached(ctx, b.usual)
	if err != nil {
		return nil, err
	}
	defer s.close()
	peak, err := s.findPeak(ctx)
	if err != nil {
		return nil, err
	}
	var rows []row
	var points []point
	for _, percent := range []float64{10, 25, 50, 70, 80, 90, 100} {
		p, lost, err := s.latencyAt(ctx, peak*percent/100)
		if err != nil {
			return rows, err
		}
		note("  %3.0f%%: %.0f a second, p50 %.2f ms, p99 %.2f ms, %d not served", percent, p.rate, p.p50, p.p99, lost)
		if points = append(points, p); percent == 50 {
			rows = append(rows, row{"p99 to Initial Context Setup, at half of peak", fmt.Sprintf("%.2f ms, at %.0f a second", p.p99, p.rate),
				"under 2 ms", met(p.p99 < 2 && lost == 0)})
		}
	}
	file, err := create(b.plot)
	if err != nil {
		return rows, err
	}
	_, err = file.WriteString(plot(points))
	note("  The plot is in %s", b.plot)
	return rows, errors.Join(err, file.Close())
}

// latencyAt takes medians of several runs, since one pause of the machine sets a run's p99.
func (s *site) latencyAt(ctx context.Context, rate float64) (_ point, lost int, _ error) {
	var p50, p99 []float64
	for range s.bench.repeats {
		r, err := s.Run(ctx, load.Plan{Duration: s.bench.window * 2 / 5, Rate: rate})
		if err = errors.Join(err, r.Faults.Err()); err != nil {
			return point{}, 0, err
		}
		latency := &r.Of[load.Wake].Latency
		p50, p99 = append(p50, milliseconds(latency.Percentile(50))), append(p99, milliseconds(latency.Percentile(99)))
		lost += r.Started() - r.Served() + r.Unsent
	}
	return point{rate, median(p50), median(p99)}, lost, nil
}

// overload offers a handicapped daemon three times its peak, of which one request in a
// hundred is an emergency.
func (b *bench) overload(ctx context.Context) ([]row, error) {
	s, err := b.attached(ctx, b.flood)
	if err != nil {
		return nil, err
	}
	defer s.close()
	// On a quarter of a core a collection outlasts either run, and would decide the ratio.
	if err := get(ctx, s.http, "/debug/pprof/heap?gc=1", io.Discard); err != nil {
		return nil, err
	}
	slowly, lift := context.WithCancel(ctx)
	defer lift()
	if err := s.handicap(slowly); err != nil {
		return nil, err
	}
	full, err := flawless(s.Run(ctx, load.Plan{Duration: b.window}))
	if err != nil {
		return nil, err
	}
	peak := full.Rate()
	note("  The peak on a quarter of a core is %.0f a second", peak)
	// Both are taken while the load lasts: what drains afterwards proves nothing.
	type sample struct{ served, resident float64 }
	after := func(d time.Duration) <-chan sample {
		taken := make(chan sample, 1)
		time.AfterFunc(d, func() {
			served, _ := s.Progress()
			taken <- sample{float64(served), s.resident()}
		})
		return taken
	}
	half := b.flooding / 2
	midway, end, profiled := after(half), after(2*half), s.profileCPU(ctx, "overload", b.flooding)
	lasts := b.flooding + b.flooding/20
	time.AfterFunc(lasts, lift)
	r, err := s.Run(ctx, load.Plan{Duration: lasts, Rate: 3 * peak, Emergency: 0.01})
	note("  %s", r)
	if err = errors.Join(err, r.Faults.Err(), profiled(), ctx.Err()); err != nil {
		return nil, err
	}
	from, to := <-midway, <-end
	share, growth := (to.served-from.served)/half.Seconds()/peak, to.resident/from.resident
	sent, urgent := 3*float64(r.Started())/float64(r.Started()+r.Unsent), &r.Of[load.Emergency]
	slowest := urgent.Latency.Percentile(100)
	return []row{
		{"Offered 3 times the peak: served", fmt.Sprintf("%.0f%% of peak; %.1f times could be sent", 100*share, sent), "at least 90%", met(share >= 0.9)},
		{"Offered 3 times the peak: memory", fmt.Sprintf("%.0f MB midway, %.0f MB at the end", from.resident/1e6, to.resident/1e6), "flat: within 10%", met(growth <= 1.1)},
		{"Offered 3 times the peak: emergencies", fmt.Sprintf("%d of %d served, the slowest in %.0f ms", urgent.Served, urgent.Started, milliseconds(slowest)),
			"none shed", met(urgent.Served == urgent.Started && slowest < b.flooding)}, // a retry comes later than that
	}, nil
}
