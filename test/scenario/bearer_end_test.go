package scenario

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Bearers end at the gateway's wish, at the eNodeB's, or with the connection
// (TS 23.401 5.4.4, 5.3.5).

func TestBearerDeletion(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	outcome := l.SGW.DeleteBearer(ue, 6, 0)
	l.ExpectFlow(
		"Delete Bearer Request", "E-RAB Release Command", "E-RAB Release Response",
		"DEACTIVATE EPS BEARER CONTEXT ACCEPT", "Delete Bearer Response",
	)
	kit.Same(t, "the cause", outcome.Cause, gtpv2.Accepted)
	ue.ExpectBearers(5)
	expectEnded(l, "delete_bearer", "ok")
}

func TestBearerDeletionDoesNotWakeTheUE(t *testing.T) {
	for name, newUE := range map[string]func(*lab.Lab) *lab.UE{"dedicated": inCall, "default": twoPDNs} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := newUE(l)
			ue.GoIdle()
			l.Forget()
			l.SGW.DeleteBearer(ue, 6, 0)
			l.ExpectFlow("Delete Bearer Request", "Delete Bearer Response")
			ue.ServiceRequest()
			ue.ExpectBearers(5)
		})
	}
}

func TestBearerDeletionNeedsNoAnswer(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	l.Drop("DEACTIVATE EPS BEARER CONTEXT ACCEPT")
	l.SGW.DeleteBearer(ue, 6, 0)
	l.AdvanceUntil("Delete Bearer Response", time.Minute)
	l.ExpectCount("DEACTIVATE EPS BEARER CONTEXT REQUEST", 5)
	kit.Same(t, "the cause", lab.Last[gtpv2.DeleteBearerResponse](l).Cause, gtpv2.Accepted)
	kit.Same(t, "the MME's bearers", len(ue.Context().PDNs[0].Bearers), 1)
}

func TestReactivationWakesTheUE(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	ue.GoIdle()
	l.SGW.DeleteBearer(ue, 6, gtpv2.ReactivationRequested)
	l.Expect("Paging", "DEACTIVATE EPS BEARER CONTEXT ACCEPT", "Delete Bearer Response")
	kit.Same(t, "the cause", lab.Last[nas.DeactivateBearerRequest](l).Cause, nas.ESMReactivationRequested)
	ue.ConnectPDN(imsPDN)
	ue.ExpectBearers(5, 6)
}

func TestGatewayEndsTheLastPDN(t *testing.T) {
	for name, newUE := range map[string]func(*lab.Lab, ...lab.UEOption) *lab.UE{
		"connected": (*lab.Lab).ConnectedUE, "idle": (*lab.Lab).IdleUE,
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := newUE(l)
			kit.Same(t, "the cause", l.SGW.DeleteBearer(ue, 5, 0).Cause, gtpv2.Accepted)
			kit.Same(t, "the detach type", lab.Last[nas.NetworkDetachRequest](l).Type, nas.ReattachRequired)
			l.ExpectNo("Delete Session Request")
			ue.ExpectDetached()
			l.ExpectAtRest(0)
		})
		t.Run(name+", gone to Wi-Fi", func(t *testing.T) {
			l := lab.New(t)
			l.SGW.DeleteBearer(newUE(l), 5, gtpv2.RATChangedToNon3GPP)
			l.ExpectNo("Paging", "DETACH REQUEST")
			l.ExpectAtRest(0)
		})
	}
}

func TestDeletionCrossesDisconnection(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	l.Together(func() {
		ue.DisconnectPDN(6)
		l.SGW.DeleteBearer(ue, 6, 0)
	})
	l.ExpectCount("DEACTIVATE EPS BEARER CONTEXT REQUEST", 1)
	kit.Same(t, "the cause", lab.Last[gtpv2.DeleteBearerResponse](l).Cause, gtpv2.ContextNotFound)
	ue.ExpectBearers(5)
}

func TestENodeBReleasesADedicatedBearer(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	ue.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, 6)
	l.ExpectFlow("E-RAB Release Indication", "Delete Bearer Command", "Delete Bearer Request", "Delete Bearer Response")
	kit.Same(t, "the cause", lab.Last[gtpv2.DeleteBearerResponse](l).Cause, gtpv2.Accepted)
	ue.ExpectBearers(5)
}

func TestENodeBReleasesDefaultBearers(t *testing.T) {
	l := lab.New(t)
	ue := twoPDNs(l)
	l.SGW.CreateBearer(ue, 6, voiceQoS)
	ue.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, 6)
	l.Expect("E-RAB Release Indication", "Delete Session Request", "E-RAB Release Command") // for the dedicated one
	ue.ExpectBearers(5)

	ue.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, 5)
	ue.ExpectDetached()
	l.ExpectAtRest(0)
}

func TestGBRBearersAtRelease(t *testing.T) {
	releasedFor := func(cause s1ap.Cause) func(*lab.Lab, *lab.UE) {
		return func(_ *lab.Lab, ue *lab.UE) { ue.Release(cause) }
	}
	for name, c := range map[string]struct {
		end  func(*lab.Lab, *lab.UE)
		kept bool
	}{
		"inactivity":  {releasedFor(s1ap.CauseUserInactivity), true},
		"redirection": {releasedFor(s1ap.CauseInterRATRedirection), true},
		"radio lost":  {releasedFor(s1ap.CauseRadioConnectionLost), false},
		"eNodeB restarts": {func(l *lab.Lab, _ *lab.UE) {
			l.ENB.Disconnect()
			l.ENB.Reconnect()
			l.ENB.SetUp()
		}, false},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := inCall(l)
			l.SGW.CreateBearer(ue, 5, gamingQoS)
			confirmBearers(l)
			c.end(l, ue)
			l.ExpectAtRest(1)
			ue.ServiceRequest()
			if c.kept {
				ue.ExpectBearers(5, 6, 7)
			} else {
				l.Expect("Release Access Bearers Response", "Delete Bearer Command")
				ue.ExpectBearers(5, 7)
			}
		})
	}
}

// The identity is not given out again while the gateway may still delete it.
func TestNewBearerWaitsForAnAbandonedOne(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	slow := l.Hold("Delete Bearer Command")
	ue.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, 6)
	l.SGW.CreateBearer(ue, 5, videoCallQoS)
	l.ExpectNo("E-RAB Setup Request")
	slow.Release()
	ue.ExpectBearers(5, 6)
	kit.Same(t, "the QoS", ue.Bearer(6).QoS, nas.QoSOf(videoCallQoS))
}

func TestWaitingDeletionSparesANewBearer(t *testing.T) {
	l := lab.New(t)
	ue := inCall(l)
	l.Together(func() {
		ue.LoseBearers(s1ap.CauseRadioResourcesNotAvailable, 6)
		l.SGW.CreateBearer(ue, 5, videoCallQoS)
		l.SGW.DeleteBearer(ue, 6, 0)
	})
	ue.ExpectBearers(5, 7)
}
