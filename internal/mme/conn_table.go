package mme

import (
	"sync/atomic"

	"reveille/internal/ctx"
	"reveille/internal/lane"
	"reveille/internal/s1ap"
)

// idsPerLane splits the MME UE S1AP IDs, so that an identifier tells its lane.
const idsPerLane = (1 << 32) / lane.Count

// connTable finds connections by the MME's identifier. Each lane gives out and holds
// its own, so that busy eNodeBs share no cache line.
type connTable struct{ lanes lane.Each[connLane] }

type connLane struct {
	last  atomic.Uint32
	index ctx.Index[s1ap.MMEUEID, conn]
}

func (t *connTable) indexOf(id s1ap.MMEUEID) *ctx.Index[s1ap.MMEUEID, conn] {
	return &t.lanes.At(lane.Lane(id / idsPerLane)).index
}

// add gives c a fresh identifier.
func (t *connTable) add(l lane.Lane, c *conn) {
	for own := t.lanes.At(l); ; {
		c.ids.MME = s1ap.MMEUEID(uint32(l)*idsPerLane + own.last.Add(1)%idsPerLane)
		if own.index.Add(c.ids.MME, c) {
			return
		}
	}
}

// put files c under the identifier that it has.
func (t *connTable) put(c *conn) { t.indexOf(c.ids.MME).Swap(c.ids.MME, c) }

func (t *connTable) get(id s1ap.MMEUEID) *conn { return t.indexOf(id).Get(id) }

func (t *connTable) remove(c *conn) { t.indexOf(c.ids.MME).Remove(c.ids.MME, c) }

func (t *connTable) len() (n int) {
	for l := range t.lanes.All {
		n += l.index.Len()
	}
	return n
}

func (t *connTable) all() (all []*conn) {
	for l := range t.lanes.All {
		all = append(all, l.index.Values()...)
	}
	return all
}
