package load

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"reveille/internal/clock"
)

// ShowProgress draws a bar for the next phase until it is stopped, if out is a
// terminal. The phase is to last so many tasks or so long; either may be zero.
func (c *Crowd) ShowProgress(out io.Writer, name string, tasks int, duration time.Duration) (stop func()) {
	const (
		width     = 30
		interval  = 200 * time.Millisecond
		eraseLine = "\r\x1b[K"
	)
	if !isTerminal(out) {
		return func() {}
	}
	began := time.Now()
	halt := clock.System{}.Every(interval, func() {
		served, ended := c.Progress()
		elapsed, share := time.Since(began), 0.0
		if tasks > 0 {
			share = float64(ended) / float64(tasks)
		}
		if duration > 0 {
			share = min(max(share, elapsed.Seconds()/duration.Seconds()), 1)
		}
		fmt.Fprintf(out, "%s%s [%-*s] %3.0f%%  %d served, %.0f a second",
			eraseLine, name, width, strings.Repeat("=", int(share*width)), 100*share, served, float64(served)/elapsed.Seconds())
	})
	return func() {
		halt()
		fmt.Fprint(out, eraseLine)
	}
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

// Progress is how many tasks of the present phase were served, and how many have ended.
func (c *Crowd) Progress() (served, ended int) {
	c.lock()
	defer c.unlock()
	return c.report.Served(), c.report.Started() - len(c.tasks)
}
