package chaos

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"go.uber.org/zap/zaptest/observer"

	"reveille/internal/pcap"
	"reveille/internal/s11/gtpv2"
	"reveille/test/lab"
)

// invariant is a rule that every run must keep.
type invariant string

const (
	protocol  invariant = "the UE and the eNodeB find nothing wrong"
	noPanic   invariant = "the MME does not panic"
	oneAnswer invariant = "each request has one outcome"
	freshKeys invariant = "no key or COUNT is used twice"
	agreement invariant = "all nodes agree on every tunnel"
	service   invariant = "every UE is served"
	noLeak    invariant = "nothing leaks"
)

// storyLines is how much of a UE's story a failure tells.
const storyLines = 250

// journal is all that has happened, by the UE that it happened to.
type journal struct {
	waived  []invariant // that a run does not hold the MME to
	start   time.Time
	entries []entry
	subject *device            // of the event in hand, if known
	aliases map[string]*device // by the identifiers that messages have used
}

type entry struct {
	at      time.Duration
	about   *device // nil: everybody
	text    string
	message *lab.Record
}

func newJournal(start time.Time) journal {
	return journal{start: start, aliases: map[string]*device{}}
}

// on runs an event that concerns d.
func (w *world) on(d *device, event func()) {
	w.subject = d
	event()
	w.subject = nil
	w.noteLog()
}

func (w *world) note(d *device, format string, args ...any) {
	w.entries = append(w.entries, entry{at: w.Now().Sub(w.start), about: d, text: fmt.Sprintf(format, args...)})
}

func (w *world) noteMessage(d *device, fate string, r *lab.Record) {
	w.entries = append(w.entries, entry{w.Now().Sub(w.start), d, fate, r})
}

func (w *world) noteLog() {
	for _, line := range w.Logs.TakeAll() {
		fields, about := line.ContextMap(), w.subject
		if i := slices.IndexFunc(w.devices, func(d *device) bool { return cmp.Or(fields["imsi"], fields["claimed_imsi"]) == d.IMSI.String() }); i >= 0 {
			about = w.devices[i]
		}
		if about != nil || fields["reason"] == nil && fields["cause"] == nil {
			w.note(about, "log: %s", describeLog(line))
		}
		if _, fault := fields["panic"]; fault {
			w.fail(about, noPanic, "%v", fields["panic"])
		}
	}
}

func describeLog(line observer.LoggedEntry) string {
	text, fields := line.Message, line.ContextMap()
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if !slices.Contains([]string{"imsi", "cell", "why", "clause"}, name) {
			text += fmt.Sprintf(" %s=%v", name, fields[name])
		}
	}
	return text
}

func (e entry) String() string {
	line := fmt.Sprintf("%10.4f  %s", e.at.Seconds(), e.text)
	r := e.message
	if r == nil {
		return line
	}
	line = fmt.Sprintf("%-20s%s", line, &r.Message)
	if c, ok := connectionOf(r); ok {
		line += fmt.Sprintf(" #%d", c.id)
	}
	if h, err := gtpv2.ParseHeader(r.Data); r.Protocol == pcap.GTPv2 && err == nil {
		line += fmt.Sprintf(" #%d TEID %v", h.Sequence, h.TEID)
		if body, err := json.Marshal(r.Body); err == nil && e.text == "sent" {
			line += fmt.Sprintf(" %.150s", body)
		}
	}
	return line
}

// fail ends the run with the story of d, or of everybody if that is nil.
func (w *world) fail(d *device, broken invariant, format string, args ...any) {
	if slices.Contains(w.waived, broken) {
		return
	}
	var story []string
	for _, e := range slices.Backward(w.entries) {
		if general := e.about == nil && e.message == nil; len(story) < storyLines && (d == nil || e.about == d || general) {
			story = append(story, e.String())
		}
	}
	slices.Reverse(story)
	w.t.Fatalf("%v\n%s\nBROKEN: %s: %s", w.plan, strings.Join(story, "\n"), broken, fmt.Sprintf(format, args...))
}
