package hss

import (
	"reveille/internal/aka"
	"reveille/internal/lte"
)

// cursor is a subscriber's place in this run.
type cursor struct {
	next  aka.SEQ
	limit aka.SEQ // the end of its own reservation; at most next when it has none
}

const pageSize = 16

// cursors holds every subscriber's place. Nearly all lie within the shared stride,
// and are kept as two octets on a page of consecutive IMSIs.
type cursors struct {
	floor  aka.SEQ
	pages  map[lte.IMSI][pageSize]uint16 // one more than next's height above floor, or zero
	others map[lte.IMSI]cursor
}

func newCursors(floor aka.SEQ) cursors {
	return cursors{floor, map[lte.IMSI][pageSize]uint16{}, map[lte.IMSI]cursor{}}
}

func (cs *cursors) get(imsi lte.IMSI) (cursor, bool) {
	if c, ok := cs.others[imsi]; ok {
		return c, true
	}
	if n := cs.pages[imsi/pageSize][imsi%pageSize]; n != 0 {
		return cursor{next: cs.floor + aka.SEQ(n-1)}, true
	}
	return cursor{}, false
}

func (cs *cursors) set(imsi lte.IMSI, c cursor) {
	if c.limit != 0 || c.next < cs.floor || c.next > cs.floor+stride {
		cs.others[imsi] = c
		return
	}
	page := cs.pages[imsi/pageSize]
	page[imsi%pageSize] = uint16(c.next-cs.floor) + 1
	cs.pages[imsi/pageSize] = page
	delete(cs.others, imsi)
}
