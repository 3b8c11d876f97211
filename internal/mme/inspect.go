package mme

import (
	"reveille/internal/ctx"
	"reveille/internal/lte"
)

// Inspect returns a copy of a UE's context.
func (m *MME) Inspect(imsi lte.IMSI) (snapshot ctx.UE, connected, found bool) {
	u := m.byIMSI.Get(imsi)
	if u == nil {
		return ctx.UE{}, false, false
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.Clone(), u.conn != nil, true
}

// Census is the size of each of the MME's tables.
type Census struct {
	ENBs         int
	Registered   int
	Contexts     int // detached UEs are remembered for a while
	MTMSIs       int
	TEIDs        int
	Connections  int
	Timers       int // an idle UE has one
	Transactions int // on S11
}

// Census counts the tables as they stand.
func (m *MME) Census() Census {
	return Census{
		ENBs:         m.enbs.len(),
		Registered:   int(m.registered.Load()),
		Contexts:     m.byIMSI.Len(),
		MTMSIs:       m.byMTMSI.Len(),
		TEIDs:        m.byTEID.Len(),
		Connections:  m.connections.len(),
		Timers:       m.timers.Len(),
		Transactions: m.s11.Stats().Pending,
	}
}
