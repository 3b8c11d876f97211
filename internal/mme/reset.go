package mme

import (
	"maps"
	"slices"

	"go.uber.org/zap"

	"reveille/internal/lane"
	"reveille/internal/s1ap"
)

// reset is Reset (TS 36.413 8.7.1.2.2). It is acknowledged whatever it names.
func (a *Association) reset(request *s1ap.Reset) {
	a.m.log.Info("eNodeB reset", a.identify(zap.Stringer("cause", request.Cause), zap.Int("named", len(request.Connections)))...)
	if len(request.Connections) == 0 {
		a.dropAll(a.open())
	}
	for _, ids := range request.Connections {
		a.dropNamed(ids)
	}
	a.send(nil, commonStream, &s1ap.ResetAcknowledge{Connections: request.Connections, Diagnostics: a.diagnostics()})
}

// errorIndicated is Error Indication (TS 36.413 8.7.2). When the eNodeB does
// not know a connection, both ends drop it (10.6).
func (a *Association) errorIndicated(report *s1ap.ErrorIndication) {
	a.m.log.Warn("eNodeB reports an error", a.identify(zap.Stringer("cause", report.Cause))...)
	switch report.Cause {
	case s1ap.CauseUnknownMMEUEID, s1ap.CauseUnknownENBUEID, s1ap.CauseUnknownIDPair:
		a.dropNamed(report.PartialIDs)
	}
}

// dropNamed ends the connection that ids name at this eNodeB, if there is one.
func (a *Association) dropNamed(ids s1ap.PartialIDs) {
	var c *conn
	if id, named := ids.MME.Get(); named {
		c = a.m.connections.get(id)
	} else if id, named := ids.ENB.Get(); named {
		c = a.connection(id)
	}
	if c != nil {
		c.ue.event(func() {
			if c.enb == a && (!ids.ENB.Present || !c.bound || ids.ENB.Value == c.ids.ENB) {
				c.ue.drop(c)
			}
		})
	}
}

// open gives the association an empty table of connections, and returns the old.
func (a *Association) open() *connsByENB { return a.swapConnections(lane.Alone[connsByENB]()) }

// retire takes the eNodeB out of service, and reports whether it was in it.
func (a *Association) retire() bool {
	served := a.m.enbs.remove(a)
	a.dropAll(a.swapConnections(nil))
	return served
}

func (a *Association) swapConnections(fresh *connsByENB) (old *connsByENB) {
	a.mu.Lock()
	defer a.mu.Unlock()
	old, a.conns = a.conns, fresh
	return old
}

// dropAll spares a connection that has just moved to another eNodeB.
func (a *Association) dropAll(conns *connsByENB) {
	if conns == nil {
		return
	}
	byID := maps.Collect(conns.All())
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		c := byID[id]
		c.ue.event(func() {
			if c.enb == a {
				c.ue.drop(c)
			}
		})
	}
}
