package message

import (
	"errors"
	"math"
	"testing"
	"time"

	"reveille/internal/s6a/diameter"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

func monitorOf(reference subscription.Reference, event subscription.Event) subscription.Monitor {
	return subscription.Monitor{MonitorID: subscription.MonitorID{SCEF: "scef", Reference: reference}, Event: event}
}

func inserted(t *testing.T, members ...diameter.AVP) (subscription.Change, error) {
	t.Helper()
	_, c, err := ReadIDR(overTheWire(t, user(imsi), subscriptionData.Group(monitorConfiguration.Group(members...))))
	return c, err
}

func TestMonitorsFromOtherHSSs(t *testing.T) {
	end := time.Date(2040, 1, 2, 3, 4, 5, 0, time.UTC)
	forData := reachabilityConfiguration.Group(reachabilityType.Uint32(typeData))
	for name, c := range map[string]struct {
		terms []diameter.AVP
		want  subscription.Monitor
	}{
		"no terms mean once, for SMS": {nil, subscription.Monitor{Event: 1, ForSMS: true, MaxReports: 1}},
		"so does an empty type":       {[]diameter.AVP{reachabilityConfiguration.Group()}, subscription.Monitor{Event: 1, ForSMS: true, MaxReports: 1}},
		"a number":                    {[]diameter.AVP{forData, maxReports.Uint32(5)}, subscription.Monitor{Event: 1, MaxReports: 5}},
		"a duration":                  {[]diameter.AVP{forData, monitoringDuration.Time(end)}, subscription.Monitor{Event: 1, Expires: end}},
		"availability goes on":        {nil, subscription.Monitor{Event: 6}},
	} {
		change, err := inserted(t, append(c.terms, scefReference.Uint32(4), scefID.Text("scef"), monitoringType.Uint32(uint32(c.want.Event)))...)
		c.want.MonitorID = subscription.MonitorID{SCEF: "scef", Reference: 4}
		kit.Same(t, name, []any{change.Monitors, err}, []any{[]subscription.Monitor{c.want}, nil})
	}
}

func TestOneAVPDeletesAndSets(t *testing.T) {
	change, err := inserted(t, scefReference.Uint32(3), scefID.Text("scef"), monitoringType.Uint32(6), deletedReference.Uint32(1), deletedReference.Uint32(2))
	old := &subscription.Subscription{Monitors: []subscription.Monitor{monitorOf(1, 1), monitorOf(2, 6), monitorOf(9, 6)}}
	kit.Same(t, "errors", errors.Join(err, change.Shortfall(old)), nil)
	kit.Same(t, "monitors", change.Apply(old).Monitors, []subscription.Monitor{monitorOf(9, 6), monitorOf(3, 6)})
}

func TestAMonitorNeedsAnSCEFAndAType(t *testing.T) {
	_, noSCEF := inserted(t, scefReference.Uint32(3), monitoringType.Uint32(6))
	_, noType := inserted(t, scefReference.Uint32(3), scefID.Text("scef"))
	_, _, noneToDelete := ReadDSR(overTheWire(t, user(imsi), dsrFlags.Uint32(dsrMonitors)))
	kit.Same(t, "faults", errors.Join(noSCEF, noType, noneToDelete).Error(), "SCEF-ID is missing\nMonitoring-Type is missing\nSCEF-ID is missing")
}

func TestMonitorsThatS6aCannotSayAsTheyAre(t *testing.T) {
	endless := monitorOf(1, subscription.UEReachability)
	got := ReadULA(overTheWire(t, ULA(&subscription.Subscription{Monitors: []subscription.Monitor{{Event: 6}, endless}})...))
	endless.MaxReports = math.MaxUint32
	kit.Same(t, "monitors", got.Monitors, []subscription.Monitor{endless})
}

func TestStatusOfEachMonitor(t *testing.T) {
	const location = 2
	change := subscription.Change{DeleteMonitors: []subscription.Monitor{monitorOf(100, 1)}, Monitors: []subscription.Monitor{monitorOf(101, location)}}
	for n := range subscription.Reference(subscription.MaxMonitors + 1) {
		change.Monitors = append(change.Monitors, monitorOf(n, 6))
	}
	faults, _ := errors.AsType[subscription.MonitorFaults](change.Shortfall(nil))
	kit.Same(t, "faults", ReadIDA(overTheWire(t, IDA(change, faults)...)), subscription.MonitorFaults{
		{SCEF: "scef", Reference: 100}: 5514, {SCEF: "scef", Reference: 101}: 5511, {SCEF: "scef", Reference: subscription.MaxMonitors}: 5513,
	})
	kit.Same(t, "monitors kept", len(change.Apply(nil).Monitors), subscription.MaxMonitors)
}
