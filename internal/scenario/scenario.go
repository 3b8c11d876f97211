package scenario

import (
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/settings"
	"reveille/internal/subscribers"
	uf "reveille/internal/userfile"
	"reveille/scenarios"
)

// The limits of one scenario.
const (
	maxFileSize = 1 * uf.MiB
	maxCells    = 64
	maxUEs      = 64
	maxSteps    = 10_000
	maxWait     = 7 * uf.Day // all of its waits together
)

const extension = ".yaml"

// A SIM has these keys unless it is given others. They are public, and serve nowhere else.
var (
	firstIMSI   = lte.MustIMSI("001010000000001")
	credentials = aka.Credentials{K: lte.Key128([]byte("a scenario's K..")), OPc: lte.Key128([]byte("a scenario's OPc"))}
)

// Scenario is a file that has been read without a mistake.
type Scenario struct {
	Name, Title string
	// Waits is how long its wait steps take together.
	Waits time.Duration
	// Settings is what it asks of the MME's configuration, as lines of YAML.
	Settings []string

	config *settings.Config
	sims   *subscribers.Set
	cells  []cell
	ues    []device
	iu     *iuProfile // in place of all the above
	steps  []step
}

// IsIu reports whether it is about Iu mode, and so needs no MME and no real time.
func (s *Scenario) IsIu() bool { return s.iu != nil }

// Shipped lists the names of the built-in scenarios, in order.
func Shipped() []string {
	names, _ := fs.Glob(scenarios.Files, "*"+extension) // the pattern is sound
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, extension)
	}
	slices.Sort(names)
	return names
}

// Source returns the text of a shipped scenario.
func Source(name string) ([]byte, error) {
	if !slices.Contains(Shipped(), name) {
		return nil, fmt.Errorf("no scenario is called %s; did you mean %s? `mme sim list` shows them all", uf.Quote(name), nearest(name, Shipped()))
	}
	return scenarios.Files.ReadFile(name + extension)
}

// Load reads the shipped scenario of that name, or else the file.
func Load(name string) (*Scenario, error) {
	content, err := Source(name)
	if err == nil {
		return Parse(name+extension, content)
	}
	if _, missing := os.Stat(name); missing != nil && !strings.ContainsAny(name, `./\`) {
		return nil, err
	}
	if content, err = uf.Read(name, maxFileSize); err != nil {
		return nil, err
	}
	return Parse(name, content)
}

// nearest is the name that was most likely meant.
func nearest(written string, names []string) string {
	return slices.MinFunc(names, func(a, b string) int { return uf.Distance(written, a) - uf.Distance(written, b) })
}
