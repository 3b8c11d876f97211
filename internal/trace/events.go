package trace

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"reveille/internal/lte"
	"reveille/internal/pcap"
)

const (
	// MaxBytes bounds the events of all UEs together.
	MaxBytes = 16 << 20
	// eventBytes is what an event costs beside its message, with the slack of its slice.
	eventBytes = 400
)

// Sequence numbers the events of all UEs, from 1.
type Sequence uint64

// Event is a message to or from the MME, or else a decision. It is never changed.
type Event struct {
	Sequence Sequence
	Time     time.Time
	IMSI     lte.IMSI
	Decision *Decision

	Protocol pcap.Protocol
	Sent     bool
	Peer     netip.Addr // zero for the built-in HSS
	// Data is the message, with its NAS deciphered and its keys zeroed.
	Data []byte
	// WithKeys is the same before that, if it had any and a lease asks for them.
	WithKeys []byte
	Keys     []Key
}

// Key is a secret that a message carried.
type Key struct {
	Name  string
	Value lte.Octets
}

func (e *Event) size() int { return eventBytes + 2*len(e.Data) } // WithKeys may come and go

// eventLog is the latest events, oldest first.
type eventLog struct {
	events []Event
	bytes  int
	last   Sequence
}

func (l *eventLog) erase(imsi lte.IMSI) {
	l.events = slices.DeleteFunc(l.events, func(e Event) bool {
		if e.IMSI == imsi {
			l.bytes -= e.size()
		}
		return e.IMSI == imsi
	})
}

func (l *eventLog) eraseKeys(imsi lte.IMSI) {
	for i := range l.events {
		if e := &l.events[i]; e.IMSI == imsi {
			e.WithKeys, e.Keys = nil, nil
		}
	}
}

// reader is what those who wait for one UE's events share. Nil is nobody.
type reader struct {
	news    chan struct{}
	evicted Sequence
}

func (r *reader) wake() {
	if r != nil && r.news != nil {
		close(r.news)
		r.news = nil
	}
}

func (t *Tracer) add(events ...Event) {
	t.mu.Lock()
	defer t.mu.Unlock()
	l := &t.log
	for _, e := range events {
		if t.leases.Load().of[e.IMSI].keysUntil.IsZero() {
			e.WithKeys, e.Keys = nil, nil
		}
		l.last++
		e.Sequence = l.last
		l.events, l.bytes = append(l.events, e), l.bytes+e.size()
		t.readers[e.IMSI].wake()
	}
	for l.bytes > MaxBytes {
		oldest := &l.events[0]
		if r := t.readers[oldest.IMSI]; r != nil {
			r.evicted = oldest.Sequence
		}
		l.bytes -= oldest.size()
		*oldest, l.events = Event{}, l.events[1:]
	}
}

// Decided records a decision among its UE's messages.
func (t *Tracer) Decided(d Decision) {
	if t.Follows(d.IMSI) {
		t.add(Event{Time: d.Time(), IMSI: d.IMSI, Decision: new(d)})
	}
}

// Excerpt is some of one UE's events.
type Excerpt struct {
	Events []Event
	// Next is where to read on from.
	Next Sequence
	// Lost is set if events that were asked for have made room for newer ones.
	Lost bool
	// News is closed when there may be more. It is nil if the UE has no lease.
	News <-chan struct{}
}

// Read returns the first limit of a UE's events that follow after.
func (t *Tracer) Read(imsi lte.IMSI, after Sequence, limit int) Excerpt {
	t.current() // keys go with their lease
	t.mu.Lock()
	defer t.mu.Unlock()
	x := Excerpt{Next: t.log.last}
	if r := t.readers[imsi]; r != nil {
		if r.news == nil {
			r.news = make(chan struct{})
		}
		x.News, x.Lost = r.news, r.evicted > after
	}
	first, _ := slices.BinarySearchFunc(t.log.events, after+1, func(e Event, s Sequence) int { return cmp.Compare(e.Sequence, s) })
	for i := first; i < len(t.log.events); i++ {
		e := &t.log.events[i]
		if e.IMSI != imsi {
			continue
		}
		if len(x.Events) == limit {
			x.Next = e.Sequence - 1
			break
		}
		x.Events = append(x.Events, *e)
	}
	return x
}

// Bytes is how much of MaxBytes is in use.
func (t *Tracer) Bytes() int {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.log.bytes
}

// Followed is the number of leases.
func (t *Tracer) Followed() int { return len(t.current().of) }

// Last is the sequence number of the newest event.
func (t *Tracer) Last() Sequence {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.log.last
}
