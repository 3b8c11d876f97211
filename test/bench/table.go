//go:build linux

package main

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"strings"
	"text/tabwriter"
	"time"
)

// groups are what -rows chooses from. The rows of one share a daemon or a benchmark.
var groups = []struct {
	name    string
	measure func(*bench, context.Context) ([]row, error)
}{
	{"cpu", (*bench).cpu},
	{"cycle", (*bench).cycle},
	{"decode", (*bench).decode},
	{"scale", (*bench).scale},
	{"million", (*bench).million},
	{"latency", (*bench).latency},
	{"overload", (*bench).overload},
	{"cores", (*bench).cores},
}

func names() (all []string) {
	for _, g := range groups {
		all = append(all, g.name)
	}
	return all
}

// sizes are the UEs of each kind of run, and how long and how often it runs.
type sizes struct {
	usual, flood, many int
	window, flooding   time.Duration
	repeats            int
}

var (
	full  = sizes{usual: 10_000, flood: 800_000, many: 1_000_000, window: 5 * time.Second, flooding: 20 * time.Second, repeats: 5}
	quick = sizes{usual: 1000, flood: 5000, many: 10_000, window: time.Second, flooding: 2 * time.Second, repeats: 1}
)

type row struct {
	measure, value, target string
	verdict                verdict
}

// verdict is empty for a row that has no target.
type verdict string

const unmeasured verdict = "not measured"

func met(ok bool) verdict {
	if ok {
		return "met"
	}
	return "MISSED"
}

// format is Markdown that reads well in a terminal too.
func format(rows []row) string {
	var out strings.Builder
	table := tabwriter.NewWriter(&out, 0, 0, 1, ' ', 0)
	for _, r := range append([]row{{"Measure", "Measured", "Target", ""}, {"---", "---", "---", "---"}}, rows...) {
		fmt.Fprintf(table, "| %s\t| %s\t| %s\t| %s\t|\n", r.measure, r.value, r.target, r.verdict)
	}
	_ = table.Flush() // a Builder does not fail
	return out.String()
}

func hardware() string {
	model := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // the architecture will do
	if match := regexp.MustCompile(`model name\s*: (.+)`).FindSubmatch(info); match != nil {
		model = string(match[1])
	}
	return fmt.Sprintf("%d cores of %s, %s", runtime.NumCPU(), model, runtime.Version())
}

func milliseconds(d time.Duration) float64 { return d.Seconds() * 1e3 }
