//go:build linux

package main

import (
	"context"
	"fmt"
	"slices"

	"reveille/internal/sim/load"
)

// cpu takes turns between the bare transport and the daemon, so that both meet
// the same neighbours on the machine.
func (b *bench) cpu(ctx context.Context) ([]row, error) {
	s, err := b.attached(ctx, b.usual)
	if err != nil {
		return nil, err
	}
	defer s.close()
	var bare, bareRate, daemon, rate, generator []float64
	for range b.repeats {
		baseline, err := b.bare(ctx)
		if err != nil {
			return nil, err
		}
		before := s.cpu()
		r, err := flawless(s.Run(ctx, load.Plan{Duration: b.window}))
		if err != nil {
			return nil, err
		}
		bare, bareRate = append(bare, baseline.cpu), append(bareRate, baseline.rate)
		daemon = append(daemon, float64((s.cpu()-before).Microseconds())/float64(r.Served()))
		rate, generator = append(rate, r.Rate()), append(generator, r.Cost())
	}
	b.peak = median(rate)
	cost, floor, own := median(daemon), median(bare), median(generator)
	return []row{
		{"Bare transport, CPU per cycle", fmt.Sprintf("%.1f µs, at %.0f a second", floor, median(bareRate)), "", ""},
		{"Daemon, CPU per cycle", fmt.Sprintf("%.1f µs, at %.0f a second", cost, b.peak), "at most 40 µs", met(cost <= 40)},
		{"Daemon against bare transport", fmt.Sprintf("%.2f times", cost/floor), "at most 1.3 times", met(cost <= 1.3*floor)},
		{"Load generator, CPU per cycle", fmt.Sprintf("%.1f µs", own), "less than the daemon", met(own < cost)},
	}, s.profileCycles(ctx)
}

// findPeak is the rate of a closed loop, which cpu may have measured already.
func (s *site) findPeak(ctx context.Context) (float64, error) {
	if s.bench.peak == 0 {
		r, err := flawless(s.Run(ctx, load.Plan{Duration: s.bench.window}))
		if err != nil {
			return 0, err
		}
		s.bench.peak = r.Rate()
	}
	return s.bench.peak, nil
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
