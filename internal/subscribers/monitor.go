package subscribers

import (
	"cmp"
	"math"
	"slices"

	"reveille/internal/subscription"
	uf "reveille/internal/userfile"
)

var monitors = uf.List(uf.Record(monitorKeys), 0, subscription.MaxMonitors).Checked(func(v uf.Value, list *[]subscription.Monitor) {
	for i := range *list {
		m := &(*list)[i]
		m.Reference = cmp.Or(m.Reference, subscription.Reference(i+1))
		if slices.ContainsFunc((*list)[:i], func(other subscription.Monitor) bool { return other.MonitorID == m.MonitorID }) {
			v.Fail("two events have reference %d; give each its own", m.Reference)
		}
	}
})

func monitorKeys(m *subscription.Monitor) []uf.Field {
	return []uf.Field{
		uf.Bind("event", &m.Event, uf.Choice(subscription.UEReachability, subscription.AvailabilityAfterDDNFailure)).Required(),
		uf.Bind("scef", &m.SCEF, scef),
		uf.Bind("reference", &m.Reference, uf.Number[subscription.Reference](1, math.MaxUint32)),
		uf.Bind("max_reports", &m.MaxReports, uf.Optional(uf.Number[uint32](1, math.MaxUint32))),
		uf.Bind("expires", &m.Expires, uf.Optional(uf.Moment)),
	}
}

var scef = uf.Optional(uf.Pattern[string](`[A-Za-z0-9][\w.-]{0,254}`, "the SCEF's Diameter name, such as scef.example.org"))
