package mme_test

import (
	"context"
	"flag"
	"runtime"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"sync"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/cpu"

	"reveille/internal/clock"
	"reveille/internal/nas"
)

var (
	integrityAlgorithms = []nas.EIA{nas.EIA1, nas.EIA2, nas.EIA3}

	manyUEs = flag.Int("ues", 1_000_000, "how many UEs the benchmarks at scale have")
)

const usualUEs, usualENBs = 10_000, 4

// BenchmarkServiceRequestCycle is the MME's whole work for one wake: SERVICE
// REQUEST, Initial Context Setup, Modify Bearer, and the release with Release
// Access Bearers. It runs on the real clock, with the store, the history and
// metrics, at the info level.
func BenchmarkServiceRequestCycle(b *testing.B) {
	for _, eia := range integrityAlgorithms {
		benchmarkCycles(b, eia.String(), layout{usualUEs, usualENBs, eia}, false)
	}
}

func BenchmarkCycleAtScale(b *testing.B) { benchmarkAtScale(b, false) }

// BenchmarkPagingAtScale starts each cycle with downlink data, for which the four
// eNodeBs of a tracking area page.
func BenchmarkPagingAtScale(b *testing.B) { benchmarkAtScale(b, true) }

func benchmarkAtScale(b *testing.B, paged bool) {
	b.Helper()
	benchmarkCycles(b, "base", layout{usualUEs, usualENBs, nas.EIA2}, paged)
	benchmarkCycles(b, "enbs", layout{usualUEs, 1000, nas.EIA2}, paged)
	benchmarkCycles(b, "ues", layout{*manyUEs, usualENBs, nas.EIA2}, paged)
}

// benchmarkCycles makes its network once, however often the benchmark is run.
func benchmarkCycles(b *testing.B, name string, l layout, paged bool) {
	b.Helper()
	network := sync.OnceValue(func() *network { return newNetwork(b, clock.System{}, l) })
	b.Run(name, func(b *testing.B) {
		n := network()
		cycles := n.prepare(n.ues, b.N, paged)
		measure(b, func() { n.run(cycles) })
		n.expectServed(b)
	})
}

// BenchmarkParallelCycle gives each processor an eNodeB. Compare -cpu 1,2.
func BenchmarkParallelCycle(b *testing.B) { benchmarkParallel(b, 1, runtime.GOMAXPROCS(0)) }

// BenchmarkSeparateMMEs gives each an MME, and so shows the most that the machine allows.
func BenchmarkSeparateMMEs(b *testing.B) { benchmarkParallel(b, runtime.GOMAXPROCS(0), 1) }

func benchmarkParallel(b *testing.B, mmes, enbs int) {
	b.Helper()
	var shares []func()
	for range mmes {
		n := newNetwork(b, clock.System{}, layout{usualUEs / mmes, enbs, nas.EIA2})
		defer n.expectServed(b)
		for _, c := range n.cells {
			own := slices.DeleteFunc(slices.Clone(n.ues), func(u idleUE) bool { return u.cell != c })
			cycles := n.prepare(own, (b.N+len(shares))/(mmes*enbs), false)
			shares = append(shares, func() { n.run(cycles) })
		}
	}
	measure(b, func() {
		var running sync.WaitGroup
		for _, share := range shares {
			running.Go(share)
		}
		running.Wait()
	})
}

// measure also reports CPU time, which a busy machine disturbs less. In a profile,
// -tagfocus=measured leaves out the making of the network.
func measure(b *testing.B, work func()) {
	b.Helper()
	cpuTime := func() time.Duration {
		var usage syscall.Rusage
		check(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	b.ReportAllocs()
	b.ResetTimer()
	before := cpuTime()
	pprof.Do(b.Context(), pprof.Labels("part", "measured"), func(context.Context) { work() })
	b.StopTimer()
	b.ReportMetric(float64(cpuTime()-before)/float64(b.N), "cpu-ns/op")
}

// frugalBuild is false where garbage is not ours to help: the race detector makes
// pools leak, and only amd64 keeps AES keys off the heap.
func frugalBuild() bool {
	build, _ := debug.ReadBuildInfo()
	return cpu.X86.HasAES && !slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

func TestServiceRequestCycleIsFrugal(t *testing.T) {
	const runs, maxAllocations = 200, 8
	for _, eia := range integrityAlgorithms {
		t.Run(eia.String(), func(t *testing.T) {
			n := newNetwork(t, clock.NewFake(), layout{10, 2, eia})
			for _, paged := range []bool{false, true} {
				cycles := n.prepare(n.ues, runs+1, paged) // one warms up
				allocations := testing.AllocsPerRun(runs, func() {
					n.run(cycles[:1])
					cycles = cycles[1:]
				})
				if allocations > maxAllocations && frugalBuild() {
					t.Errorf("a cycle (paged: %v) takes %v allocations, want at most %d", paged, allocations, maxAllocations)
				}
			}
			n.expectServed(t)
			if pages := n.metric("mme_pagings_total", "answered"); pages != runs+1 {
				t.Errorf("%d pages were answered", pages)
			}
		})
	}
}
