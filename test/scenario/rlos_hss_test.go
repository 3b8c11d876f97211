package scenario

import (
	"testing"

	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

func TestRLOSOwesTheHSSNothing(t *testing.T) {
	l := lab.New(t, lab.Config("rlos: {apn: rlos}"))
	ue := l.IdleUE(lab.RLOS(), monitored(reachabilityMonitor))
	l.HSS.Restart()
	kit.Same(t, "the answer", l.HSS.ChangeSubscription(ue, subscription.Change{ReportReachability: true}), subscription.ErrUserUnknown)
	l.HSS.CancelLocation(ue, subscription.Cancellation{Type: subscription.SubscriptionWithdrawn})
	ue.ServiceRequest()
	ue.ExpectBearers(5)
	l.ExpectNo("Update Location Request", "Notify Request", "DETACH REQUEST")
	expectReports(t, l)
}
