//go:build linux

package main

import (
	"context"
	"fmt"
	"regexp"
	"strconv"
)

// result is the median of a Go benchmark's runs.
type result struct{ ns, allocations float64 }

var resultLine = regexp.MustCompile(`(?m)^Benchmark(\S+)\s+\d+\s+([\d.]+) ns/op.*?\s(\d+) allocs/op`)

// benchmark runs Go benchmarks on so many cores. It names each result as go test
// does, which adds "-2" for two cores and nothing for one.
func (b *bench) benchmark(ctx context.Context, pkg, pattern, cores string) (map[string]result, error) {
	out, err := output(ctx, "go", "test", "-run", "^$", "-bench", pattern, "-benchmem", "-cpu", cores, "-timeout", "1h",
		"-count", fmt.Sprint(b.repeats), "-benchtime", (b.window / 5).String(), "reveille/internal/"+pkg)
	return parse(string(out)), err
}

func parse(out string) map[string]result {
	results, times := map[string]result{}, map[string][]float64{}
	for _, match := range resultLine.FindAllStringSubmatch(out, -1) {
		name := match[1]
		ns, _ := strconv.ParseFloat(match[2], 64) // the pattern has made sure of both
		allocations, _ := strconv.ParseFloat(match[3], 64)
		times[name] = append(times[name], ns)
		results[name] = result{median(times[name]), max(allocations, results[name].allocations)}
	}
	return results
}

// ratio is a row for how many times as long as one benchmark another takes.
func ratio(results map[string]result, slow, fast, measure, target string, ok func(times float64) bool) row {
	for _, name := range []string{slow, fast} {
		if results[name].ns == 0 {
			return row{measure, "there is no Benchmark" + name, target, unmeasured}
		}
	}
	times := results[slow].ns / results[fast].ns
	return row{measure, fmt.Sprintf("%.2f times (%.2f and %.2f µs)", times, results[slow].ns/1000, results[fast].ns/1000), target, met(ok(times))}
}

func (b *bench) cycle(ctx context.Context) ([]row, error) {
	const name = "ServiceRequestCycle"
	results, err := b.benchmark(ctx, "mme", name+"$", "1")
	if err != nil {
		return nil, err
	}
	aes := results[name+"/EIA2"]
	rows := []row{{
		"The cycle in process, EIA2", fmt.Sprintf("%.1f µs, %.0f allocations", aes.ns/1000, aes.allocations),
		"at most 6 µs and 8", met(aes.ns > 0 && aes.ns <= 6000 && aes.allocations <= 8),
	}}
	for _, eia := range []string{"EIA1", "EIA3"} {
		rows = append(rows, ratio(results, name+"/"+eia, name+"/EIA2", "The cycle in process, "+eia+" against EIA2",
			"at most 3 times", func(times float64) bool { return times <= 3 }))
	}
	return rows, nil
}

func (b *bench) decode(ctx context.Context) ([]row, error) {
	const ours = "Decode/InitialUEMessage"
	results, err := b.benchmark(ctx, "s1ap", "AperDecode$|Benchmark"+ours, "1")
	if err != nil {
		return nil, err
	}
	own, found := results[ours]
	return []row{
		ratio(results, "AperDecode", ours, "Initial UE Message decode, aper against ours", "at least 30 times", func(times float64) bool { return times >= 30 }),
		{"Initial UE Message decode, allocations", fmt.Sprint(own.allocations), "none", met(found && own.allocations == 0)},
	}, nil
}

func (b *bench) scale(ctx context.Context) (rows []row, _ error) {
	results, err := b.benchmark(ctx, "mme", "AtScale$", "1")
	if err != nil {
		return nil, err
	}
	for _, work := range []string{"Cycle", "Paging"} {
		for _, larger := range [][2]string{{"ues", "1,000,000 UEs against 10,000"}, {"enbs", "1,000 eNodeBs against 4"}} {
			rows = append(rows, ratio(results, work+"AtScale/"+larger[0], work+"AtScale/base", work+" in process, "+larger[1],
				"at most 1.5 times", func(times float64) bool { return times <= 1.5 }))
		}
	}
	return rows, nil
}

func (b *bench) cores(ctx context.Context) ([]row, error) {
	const shared, apart = "ParallelCycle", "SeparateMMEs"
	results, err := b.benchmark(ctx, "mme", shared+"$|"+apart+"$", "1,2")
	if err != nil {
		return nil, err
	}
	enough := func(times float64) bool { return times >= 1.7 }
	ceiling := ratio(results, apart, apart+"-2", "The same for two MMEs that share nothing", "", enough)
	ceiling.verdict = ""
	return []row{ratio(results, shared, shared+"-2", "In process, 2 cores against 1", "at least 1.7 times", enough), ceiling}, nil
}
