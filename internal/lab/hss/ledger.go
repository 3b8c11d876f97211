package hss

import (
	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/store"
)

// stride is how many numbers one reservation covers. A restart skips what is
// left of them, and a USIM tolerates a jump of 2^28 (TS 33.102 C.3): that is
// 65,536 restarts during which it is never seen.
const stride aka.SEQ = 1 << 12

// ledger decides which SEQ comes next, so that none is used twice. It does no
// I/O and takes no lock.
//
// Earlier runs spent every number below floor, for every subscriber. This run
// reserves the next stride for everyone with a single write. Only a subscriber
// whose numbers lie beyond that needs reservations of its own.
type ledger struct {
	floor   aka.SEQ
	shared  bool // this run's stride is reserved
	own     map[lte.IMSI][]store.Reservation
	cursors cursors
}

func newLedger(earlier []store.Reservation) *ledger {
	l := &ledger{own: map[lte.IMSI][]store.Reservation{}}
	for _, r := range earlier {
		if r.IMSI == store.Everyone {
			l.floor = max(l.floor, r.To)
		} else {
			l.own[r.IMSI] = append(l.own[r.IMSI], r)
		}
	}
	l.cursors = newCursors(l.floor)
	return l
}

func (l *ledger) ceiling() aka.SEQ { return l.floor + stride }

// cursor finds a subscriber's place; first is what its file says. That counts
// until it has been used, for a resynchronisation may since have overruled it.
func (l *ledger) cursor(imsi lte.IMSI, first aka.SEQ) cursor {
	if c, ok := l.cursors.get(imsi); ok {
		return c
	}
	next := first
	if own := l.own[imsi]; len(own) > 0 {
		if next = own[len(own)-1].To; l.unspent(imsi, first) == first {
			next = max(next, first)
		}
	}
	return cursor{next: max(next, l.floor)}
}

// ready reports whether a subscriber's next number is reserved.
func (l *ledger) ready(imsi lte.IMSI, first aka.SEQ) bool {
	c := l.cursor(imsi, first)
	return c.next < c.limit || l.shared && l.shares(imsi, c)
}

// take returns the next number of a subscriber that is ready.
func (l *ledger) take(imsi lte.IMSI, first aka.SEQ) aka.SEQ {
	c := l.cursor(imsi, first)
	l.cursors.set(imsi, cursor{c.next + 1, c.limit})
	return c.next
}

func (l *ledger) shares(imsi lte.IMSI, c cursor) bool {
	return c.next < l.ceiling() && len(l.own[imsi]) == 0
}

// plan returns the reservation that would make a subscriber ready, or false if
// no number is left.
func (l *ledger) plan(imsi lte.IMSI, first aka.SEQ) (store.Reservation, bool) {
	c := l.cursor(imsi, first)
	l.cursors.set(imsi, c)
	if l.shares(imsi, c) {
		return store.Reservation{IMSI: store.Everyone, To: l.ceiling()}, true
	}
	from := l.unspent(imsi, c.next)
	to := min(from+stride, aka.MaxSEQ+1)
	for _, r := range l.own[imsi] {
		if r.From > from {
			to = min(to, r.From)
		}
	}
	return store.Reservation{IMSI: imsi, From: from, To: to}, from < to
}

// grant puts a planned reservation to use, once it is durable.
func (l *ledger) grant(r store.Reservation) {
	if r.IMSI == store.Everyone {
		l.shared = true
		return
	}
	own := l.own[r.IMSI]
	if last := len(own) - 1; last >= 0 && own[last].To == r.From {
		own[last].To = r.To
	} else {
		l.own[r.IMSI] = append(own, r)
	}
	c, _ := l.cursors.get(r.IMSI)
	l.cursors.set(r.IMSI, cursor{max(c.next, r.From), r.To})
}

// resynchronise moves a subscriber to just past the highest number that its USIM
// has accepted (TS 33.102 6.3.5). That is a step down if the network was too far
// ahead for the card, and then only to numbers that were never reserved.
func (l *ledger) resynchronise(imsi lte.IMSI, first, highest aka.SEQ) {
	c := l.cursor(imsi, first)
	if highest >= c.next {
		c.next = highest + 1
	} else if lower := l.unspent(imsi, max(highest+1, l.ceiling())); lower < c.next {
		c = cursor{next: lower}
	}
	l.cursors.set(imsi, c)
}

// unspent returns the first number from seq on that is in none of a
// subscriber's own reservations.
func (l *ledger) unspent(imsi lte.IMSI, seq aka.SEQ) aka.SEQ {
	for _, r := range l.own[imsi] {
		if r.From <= seq && seq < r.To {
			return l.unspent(imsi, r.To)
		}
	}
	return seq
}
