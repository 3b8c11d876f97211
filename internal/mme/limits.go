package mme

import (
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"

	"reveille/internal/metric"
	"reveille/internal/s1ap"
)

// refusals counts what each limit has turned away.
type refusals struct {
	enbs, halfOpen, ues, unauthenticated, ueProcedures, uePackets atomic.Uint64
}

func (m *MME) exportLimits(registry prometheus.Registerer) {
	most, refused := &m.config.Limits, &m.refused
	metric.Limits(registry,
		metric.Limit{Name: "enbs", Max: most.ENBs, Used: m.enbs.len, Refused: refused.enbs.Load},
		metric.Limit{Name: "half_open", Max: most.HalfOpen, Used: m.lobby.len, Refused: refused.halfOpen.Load},
		metric.Limit{Name: "ues", Max: most.UEs, Used: func() int { return int(m.seats.Load()) }, Refused: refused.ues.Load},
		metric.Limit{Name: "unauthenticated", Max: most.Unauthenticated, Used: m.enbs.mostStrangers, Refused: refused.unauthenticated.Load},
		metric.Limit{Name: "ue_procedures", Max: most.UEProcedures, Refused: refused.ueProcedures.Load},
		metric.Limit{Name: "ue_packets", Max: most.UEPackets, Refused: refused.uePackets.Load},
		metric.Limit{
			Name: "s11_pending", Max: most.S11Pending,
			Used:    func() int { return m.s11.Stats().Pending },
			Refused: func() uint64 { return m.s11.Stats().Busy },
		},
	)
}

// mostStrangers is the count at the eNodeB that is nearest to limits.unauthenticated.
func (t *enbTable) mostStrangers() (most int) {
	for _, a := range t.all() {
		most = max(most, int(a.strangers.Load()))
	}
	return most
}

// strangerLimit keeps as much again for emergencies, or a storm of attaches would shut them out.
func (m *MME) strangerLimit(cause s1ap.RRCCause) int {
	if cause == s1ap.RRCEmergency {
		return 2 * m.config.Limits.Unauthenticated
	}
	return m.config.Limits.Unauthenticated
}

// A share is the part of a UE's limit that one kind of traffic may take, so that
// it leaves room for the others.
type share int

const (
	whole   share = 1
	half    share = 2
	quarter share = 4
)

// tooManyErrands reports, and counts, that one more would pass limits.ue_procedures.
func (m *MME) tooManyErrands(waiting int, s share) bool {
	return full(waiting, m.config.Limits.UEProcedures/int(s), &m.refused.ueProcedures)
}

// tooManyPackets is the same for limits.ue_packets.
func (m *MME) tooManyPackets(waiting int, s share) bool {
	return full(waiting, m.config.Limits.UEPackets/int(s), &m.refused.uePackets)
}

func full(used, most int, refused *atomic.Uint64) bool {
	if used >= most {
		refused.Add(1)
	}
	return used >= most
}
