package chaos

import (
	"bytes"
	"fmt"
	"maps"
	"slices"

	"reveille/internal/pcap"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/test/lab"
)

// connection is an S1 connection, as its eNodeB names it.
type connection struct {
	enb string
	id  s1ap.ENBUEID
}

func (c connection) String() string { return fmt.Sprint(c.enb, " #", c.id) }

func connectionOf(r *lab.Record) (c connection, ok bool) {
	if c.enb = r.From.Name; c.enb == mmeName {
		c.enb = r.To.Name
	}
	switch m := r.Body.(type) {
	case s1ap.UEMessage:
		c.id = m.UE().ENB
	case *s1ap.InitialUEMessage:
		c.id = m.ENB
	case *s1ap.PathSwitchRequest:
		c.id = m.ENB
	case *s1ap.ErrorIndication:
		c.id = m.ENB.Value
	}
	return c, c.id != 0
}

// s1Answers has what settles each request of an eNodeB's, short of the end of the
// connection. Anything at all settles an Initial UE Message.
var s1Answers = map[string][]string{
	"Initial UE Message":         nil,
	"Path Switch Request":        {"Path Switch Request Acknowledge", "Path Switch Request Failure"},
	"Handover Required":          {"Handover Command", "Handover Preparation Failure", "Handover Cancel Acknowledge"},
	"Handover Cancel":            {"Handover Cancel Acknowledge"},
	"UE Context Release Request": {"UE Context Release Command"},
}

// nasOutcomes has the metric in which the MME must count each request once.
var nasOutcomes = []struct{ request, metric, label string }{
	{"SERVICE REQUEST", "mme_service_requests_total", "type=normal"},
	{"EXTENDED SERVICE REQUEST", "mme_service_requests_total", "type=extended"},
	{"CONTROL PLANE SERVICE REQUEST", "mme_service_requests_total", "type=control_plane"},
	{"ATTACH REQUEST", "mme_procedures_total", "procedure=attach"},
	{"TRACKING AREA UPDATE REQUEST", "mme_procedures_total", "procedure=tau"},
}

// outcomes is the requests that have reached the MME since it started.
type outcomes struct {
	s1  map[s1Request]*device // that await their answer
	s11 map[gtpv2.Sequence]*s11Request
	// created has the Create Session Requests that have had an answer. A restarted SGW
	// gives a late duplicate a second session, which the MME never asked for.
	created map[gtpv2.Sequence]bool
	// A request on an open connection may cross its release, and is then not counted.
	opening, all map[string]int
	// handovers has the connections whose eNodeB awaits the outcome of one.
	handovers map[connection]bool
	cancels   map[connection]int // that have yet to be acknowledged
}

type s1Request struct {
	connection
	name string
}

type s11Request struct {
	about  *device
	name   string
	answer []byte
}

func newOutcomes() outcomes {
	return outcomes{
		s1: map[s1Request]*device{}, s11: map[gtpv2.Sequence]*s11Request{}, opening: map[string]int{}, all: map[string]int{},
		handovers: map[connection]bool{}, cancels: map[connection]int{}, created: map[gtpv2.Sequence]bool{},
	}
}

// arriving sees a message just before its receiver does.
func (w *world) arriving(d *device, r *lab.Record) {
	c, named := connectionOf(r)
	if r.To.Name != mmeName {
		if slices.ContainsFunc([]string{"Path Switch Request Acknowledge", "Handover Preparation Failure", "Handover Cancel Acknowledge"}, r.Is) {
			delete(w.handovers, c)
		}
		if r.Is("Handover Cancel Acknowledge") {
			w.cancels[c]--
		}
		return
	}
	if _, asks := s1Answers[r.Name]; asks {
		w.s1[s1Request{c, r.Name}] = d
	}
	for _, n := range r.NAS {
		if w.all[n.Name]++; r.Is("Initial UE Message") {
			w.opening[n.Name]++
		}
	}
	switch m := r.Body.(type) {
	case *s1ap.Reset:
		w.excuse(r.From.Name)
	case *s1ap.ErrorIndication, *s1ap.UEContextReleaseComplete:
		if named {
			w.closed(c)
		}
	case *s1ap.PathSwitchRequest: // the MME's end of the source's connection has moved
		maps.DeleteFunc(w.s1, func(q s1Request, about *device) bool { return about == d && q.connection != c })
	case *gtpv2.CreateSessionResponse:
		if h, _ := gtpv2.ParseHeader(r.Data); !w.created[h.Sequence] {
			w.unheard[m.Sender.TEID], w.created[h.Sequence] = false, true
		}
	case gtpv2.Message:
		if h, _ := gtpv2.ParseHeader(r.Data); h.Type.Role() == gtpv2.Request && w.s11[h.Sequence] == nil {
			w.s11[h.Sequence] = &s11Request{about: d, name: r.Name}
		}
	}
}

// sent sees a message as it leaves.
func (w *world) sent(d *device, r *lab.Record) {
	c, named := connectionOf(r)
	switch created, _ := r.Body.(*gtpv2.CreateSessionResponse); {
	case created != nil:
		if _, repeated := w.unheard[created.Sender.TEID]; !repeated {
			w.unheard[created.Sender.TEID] = true
		}
	case r.Is("Path Switch Request"), r.Is("Handover Required"):
		w.handovers[c] = true
	case r.Is("Handover Cancel"):
		w.cancels[c]++
	case r.From.Name != mmeName:
	case r.Protocol == pcap.GTPv2:
		w.answeredS11(d, r)
	case r.Is("UE Context Release Command"), r.Is("Error Indication"):
		w.closed(c)
	case named:
		for name, answers := range s1Answers {
			if answers == nil || slices.Contains(answers, r.Name) {
				delete(w.s1, s1Request{c, name})
			}
		}
	}
}

func (w *world) answeredS11(d *device, r *lab.Record) {
	h, _ := gtpv2.ParseHeader(r.Data)
	switch q := w.s11[h.Sequence]; {
	case h.Type.Role() != gtpv2.Reply:
	case q == nil:
		w.fail(d, oneAnswer, "%s answers no request", r.Name)
	case q.answer != nil && !bytes.Equal(q.answer, r.Data):
		w.fail(d, oneAnswer, "%s #%d has two answers", q.name, h.Sequence)
	default:
		q.answer = r.Data
	}
}

func (w *world) inHandover(d *device) bool {
	c := connection{d.ENB.Name, d.IDs().ENB}
	return w.handovers[c] || w.cancels[c] > 0
}

// isBeingDeleted reports whether the SGW awaits the end of one of d's bearers, which may be its last.
func (w *world) isBeingDeleted(d *device) bool {
	for _, q := range w.s11 {
		if q.about == d && q.answer == nil && q.name == "Delete Bearer Request" {
			return true
		}
	}
	return false
}

func (w *world) closed(c connection) {
	maps.DeleteFunc(w.s1, func(q s1Request, _ *device) bool { return q.connection == c })
}

// excuse forgets what an eNodeB was owed, for it has lost its connections.
func (w *world) excuse(enb string) {
	maps.DeleteFunc(w.s1, func(q s1Request, _ *device) bool { return q.enb == enb })
}

// checkOutcomes holds once the network is at rest.
func (w *world) checkOutcomes() {
	for _, d := range w.devices { // in their order, so that a seed always fails alike
		for q, about := range w.s1 {
			if about == d {
				w.fail(d, oneAnswer, "%s #%d from %s has no answer", q.name, q.id, q.enb)
			}
		}
	}
	for _, sequence := range slices.Sorted(maps.Keys(w.s11)) {
		if q := w.s11[sequence]; q.answer == nil {
			w.fail(q.about, oneAnswer, "%s #%d has no answer", q.name, sequence)
		}
	}
	for _, o := range nasOutcomes {
		if counted := int(w.Metric(o.metric, o.label)); counted < w.opening[o.request] || counted > w.all[o.request] {
			w.fail(nil, oneAnswer, "%s came %d times, %d of them on a new connection, and has %d outcomes",
				o.request, w.all[o.request], w.opening[o.request], counted)
		}
	}
}
