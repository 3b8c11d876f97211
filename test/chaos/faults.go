package chaos

import "time"

// The names that the lab gives its nodes.
const (
	mmeName = "MME"
	sgwName = "SGW"
	hssName = "HSS"
)

const (
	longestRestart = 5 * time.Second
	// longestOutage is well past all the repeats of an S11 request.
	longestOutage = 25 * time.Second
)

// fault befalls a node, and so many UEs at once.
type fault struct {
	name    string
	inflict func(*world)
}

func (f fault) String() string { return f.name }

var faults = []fault{
	{"an eNodeB resets", func(w *world) {
		if c := w.anyCell(); c.up() {
			c.Reset()
		}
	}},
	{"an association ends", func(w *world) { w.restartCell(func(c *cell) { c.Disconnect() }) }},
	{"an eNodeB restarts unnoticed", func(w *world) {
		w.restartCell(func(c *cell) {
			c.Disconnected()
			c.NextID = 1
		})
	}},
	{"the SGW is cut off", func(w *world) { w.cut(sgwName, longestOutage, func() {}) }},
	{"the SGW restarts", func(w *world) {
		w.SGW.Restart()
		w.cut(sgwName, longestRestart, func() {})
	}},
	{"the HSS restarts", func(w *world) { w.cut(hssName, longestRestart, w.hssBack) }},
	{"the MME is stopped", func(w *world) { w.restartMME(w.StopMME, true) }},
	{"the MME is killed", func(w *world) { w.restartMME(w.KillMME, w.stalls == 0) }},
	{"the power fails", func(w *world) { w.restartMME(w.CutPower, false) }},
	{"the store stalls", (*world).stallStore},
}

func (w *world) inflict(f fault) {
	w.note(nil, "%s", f)
	f.inflict(w)
}

func (w *world) restartCell(stop func(*cell)) {
	c := w.anyCell()
	w.note(nil, "%s is down", c)
	w.cut(c.Name, longestRestart, func() { w.connect(c) })
	stop(c)
	w.excuse(c.Name)
}

func (w *world) hssBack() {
	if w.cuts[mmeName] == 0 {
		w.HSS.Restart()
	}
}

// connect sets a cell up, if both it and the MME are there.
func (w *world) connect(c *cell) {
	if w.cuts[c.Name]+w.cuts[mmeName] == 0 {
		c.Reconnect()
		c.SetUp()
	}
}
