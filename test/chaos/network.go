package chaos

import (
	"time"

	"reveille/internal/pcap"
	"reveille/internal/sctp"
	"reveille/test/lab"
)

// longestStall is below T3, so that a round trip can outlast it but one leg
// cannot. GTP has no defence against a request that arrives after its successor.
const longestStall = 1500 * time.Millisecond

// weather is how the transports behave. The zero value is perfect.
type weather struct {
	loss, repeats float64 // of datagrams
	stalls        float64 // of any message, and of those behind it in its lane
	latency       time.Duration
}

// lane is one direction of an SCTP stream or a TCP connection, which keeps order.
type lane struct {
	from, to string
	stream   sctp.Stream
}

// network is the state of the transports.
type network struct {
	weather weather
	clear   map[lane]time.Time // when its last message arrives
	// cuts has the nodes that are out of reach, each with how many reasons there are.
	cuts map[string]int
	// epochs counts each node's connections: a message is lost with its own.
	epochs map[string]int
	runs   int // counts the MME's restarts
}

func newNetwork() network {
	return network{clear: map[lane]time.Time{}, cuts: map[string]int{}, epochs: map[string]int{}}
}

// carry takes a message from its sender.
func (w *world) carry(r *lab.Record, deliver func()) {
	about := w.concerns(r)
	w.noteMessage(about, "sent", r)
	w.sent(about, r)
	w.checkKeys(about, r)
	run := w.runs
	arrive := func() {
		if r.Protocol == pcap.GTPv2 && r.From.Name == mmeName && run != w.runs && about != nil { // it may undo what the new run has said
			about.doubted = true
		}
		w.noteMessage(about, "arrives", r)
		w.arriving(about, r)
		w.on(about, deliver)
		w.arrived(about, r)
	}
	if r.Protocol == pcap.GTPv2 || r.Protocol == pcap.GTPU {
		w.carryDatagram(r, arrive)
	} else {
		w.carryInOrder(r, arrive)
	}
}

func (w *world) carryDatagram(r *lab.Record, arrive func()) {
	for again := w.cuts[r.From.Name] == 0; again; again = w.chance(w.weather.repeats) {
		if !w.chance(w.weather.loss) {
			w.after(w.delay(), func() {
				if w.cuts[r.To.Name] == 0 {
					arrive()
				}
			})
		}
	}
}

func (w *world) carryInOrder(r *lab.Record, arrive func()) {
	if w.cuts[r.From.Name]+w.cuts[r.To.Name] > 0 {
		return
	}
	own := lane{r.From.Name, r.To.Name, r.Stream}
	at := latest(w.Now().Add(w.delay()), w.clear[own])
	if r.From.Name != mmeName { // an eNodeB awaits the answer to S1 Setup and Reset
		at = latest(at, w.clear[lane{own.from, own.to, 0}])
	}
	w.clear[own] = at
	epoch := func() int { return w.epochs[own.from] + w.epochs[own.to] }
	began := epoch()
	w.after(at.Sub(w.Now()), func() {
		if epoch() == began {
			arrive()
		}
	})
}

func (w *world) delay() time.Duration {
	if w.chance(w.weather.stalls) {
		return w.upTo(longestStall)
	}
	return w.upTo(w.weather.latency)
}

// cut takes a node off the network for up to d, and ends its connections.
func (w *world) cut(node string, d time.Duration, back func()) {
	w.cuts[node]++
	w.epochs[node]++
	w.after(w.upTo(d), func() {
		if w.cuts[node]--; w.cuts[node] == 0 {
			w.note(nil, "%s is back", node)
			back()
		}
	})
}

func latest(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
