package scenario

import (
	"errors"
	"net/netip"
	"testing"
	"time"

	"reveille/internal/lab/gateway"
	"reveille/internal/lab/packet"
	"reveille/internal/lte"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// A UE's bearers wait while it is in a call without packets (TS 23.272 6.3, 6.5).

const (
	suspendNotice = "Suspend Notification"
	resumeNotice  = "Resume Notification"
)

func aboutToCall(t *testing.T) (*lab.Lab, *lab.UE) {
	t.Helper()
	l := lab.New(t, lab.WithVLR())
	l.ENB.OnFallback = sim.FallbackSuspend
	return l, l.ConnectedUE(lab.Combined())
}

func TestBearersAreSuspendedForACall(t *testing.T) {
	l, ue := aboutToCall(t)
	l.SGW.CreateBearer(ue, 5, lte.QoS{QCI: 1, ARP: lte.ARP{Priority: 2}, MBR: lte.Rates{Up: 64000, Down: 64000}, GBR: lte.Rates{Up: 64000, Down: 64000}})
	ue.Dial()
	l.Expect("Release Access Bearers Response", suspendNotice, "Suspend Acknowledge")
	kit.Same(t, "the notification", *lab.Last[gtpv2.SuspendNotification](l), gtpv2.SuspendNotification{IMSI: ue.IMSI, LinkedEBI: 5})
	to := netip.AddrPortFrom(l.SGW.SessionOf(ue).PDNs[0].Address.IPv4, 9)
	kit.Same(t, "dropped", errors.Is(l.SGW.Downlink(packet.AppendUDP(nil, to, to, nil)), gateway.ErrSuspended), true)

	ue.TAU(combinedUpdate)
	l.Expect(resumeNotice, "Resume Acknowledge")
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
	ue.ExpectBearers(5)
}

func TestModifyBearerResumesByItself(t *testing.T) {
	l, ue := aboutToCall(t)
	ue.Dial()
	ue.ServiceRequest()
	l.Expect(suspendNotice, "Modify Bearer Response")
	l.ExpectNo(resumeNotice)
	ue.Ping()
}

func TestSGWThatIgnoresSuspendHoldsNothingUp(t *testing.T) {
	l, ue := aboutToCall(t)
	l.Drop(suspendNotice)
	ue.Dial()
	l.SGW.DownlinkData(ue)
	kit.Same(t, "the cause", lab.Last[gtpv2.DownlinkDataAcknowledge](l).Cause, gtpv2.UnableToPageSuspended)
	kit.Same(t, "a new bearer", l.SGW.CreateBearer(ue, 5, lte.QoS{QCI: 8, ARP: lte.ARP{Priority: 9}}).Cause, gtpv2.UnableToPageSuspended)
	l.ExpectNo("Paging")
	l.Advance(l.Settings.S11.T3 + time.Second)
	l.ExpectCount(suspendNotice, 2)

	l.Forget()
	ue.Ping()
	l.Advance(time.Minute)
	l.ExpectNo(suspendNotice) // which would now suspend a connected UE
	ue.ExpectConnected()
}

func TestAnUpdateThatNeedsAuthenticationResumes(t *testing.T) {
	l, ue := aboutToCall(t)
	ue.Dial()
	ue.Tamper(lab.BadMAC)
	ue.TAU(sim.Periodic) // which has no TRACKING AREA UPDATE COMPLETE
	l.Expect("AUTHENTICATION RESPONSE", resumeNotice)
	l.SGW.DownlinkData(ue)
	ue.ExpectData(1)
}
