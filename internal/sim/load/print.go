package load

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"time"
)

// count is a number with its label.
type count struct {
	of string
	n  int
}

// list leaves out what did not happen.
func list(counts []count) string {
	var parts []string
	for _, c := range counts {
		if c.n > 0 {
			parts = append(parts, fmt.Sprintf("%s: %d", c.of, c.n))
		}
	}
	return strings.Join(parts, "; ")
}

func (r *Report) setbacks() string {
	var counts []count
	for _, why := range slices.Sorted(maps.Keys(r.Setbacks)) {
		counts = append(counts, count{why, r.Setbacks[why]})
	}
	return list(counts)
}

// String is the report as a table, with a line for whatever else happened.
func (r *Report) String() string {
	var out strings.Builder
	fmt.Fprintf(&out, "%d of %d served in %v, %.0f a second, at %.1f µs of this process's CPU each\n",
		r.Served(), r.Started(), r.Elapsed.Round(time.Millisecond), r.Rate(), r.Cost())
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprintln(table, "\tserved\trefused\tfailed\tp50 ms\tp90\tp99\tp99.9\tmax\t")
	for kind := range kinds {
		if t := &r.Of[kind]; t.Started > 0 {
			l := t.Latency.summary()
			fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%.2f\t%.2f\t%.2f\t%.2f\t%.2f\t\n", kind, t.Served, t.Refused, t.Failed, l.P50, l.P90, l.P99, l.P999, l.Max)
		}
	}
	_ = table.Flush() // a Builder does not fail
	events := list([]count{
		{"never sent", r.Unsent}, {"retries", r.Retries}, {"had to attach again", r.Reattached},
		{"authenticated", r.Authenticated}, {"resynchronised", r.Resynchronised}, {"associations lost", r.LinksLost},
		{"restart counter changes", r.ContextLosses}, {"Overload Starts", r.OverloadStarts},
	})
	for _, line := range [][2]string{{"Events", events}, {"Setbacks", r.setbacks()}, {"Faults", cmp.Or(list(r.Faults.counts()), "none")}} {
		if line[1] != "" {
			fmt.Fprintf(&out, "  %-8s  %s\n", line[0], line[1])
		}
	}
	return out.String()
}

// MarshalJSON adds the totals, and names the kinds that occurred.
func (r *Report) MarshalJSON() ([]byte, error) {
	type plain Report
	tallies := map[string]*Tally{}
	for kind := range kinds {
		if r.Of[kind].Started > 0 {
			tallies[kind.String()] = &r.Of[kind]
		}
	}
	return json.Marshal(struct {
		Seconds float64           `json:"seconds"`
		Started int               `json:"started"`
		Served  int               `json:"served"`
		Rate    float64           `json:"served_per_second"`
		Cost    float64           `json:"own_cpu_us_each"`
		Kinds   map[string]*Tally `json:"kinds"`
		*plain
	}{r.Elapsed.Seconds(), r.Started(), r.Served(), r.Rate(), r.Cost(), tallies, (*plain)(r)})
}
