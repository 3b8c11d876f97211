package scenario

import (
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/sim"
	"reveille/internal/subscription"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Where two features meet, neither may undo the other.

func subscribedGap(gap time.Duration) lab.UEOption {
	return lab.Subscribed(func(s *subscription.Subscription) { s.ServiceGap = gap })
}

func TestLeavingUEMeetsTheRulesForItsUpdate(t *testing.T) {
	l := lab.New(t, withRules("{name: closed, match: {type: tau, tac: 8}, action: reject, cause: 12}"))
	ue := l.IdleUE(lab.MUSIM())
	ue.MoveTo(l.AddENB(lab.InTAC(8)))
	ue.TAU(sim.Leaving(noPaging))
	ue.ExpectReject(nas.TrackingAreaNotAllowed)
}

func TestUEThatBacksOffIsNotDetachedMeanwhile(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(subscribedGap(3 * time.Hour))
	ue.ServiceRequest()
	l.Advance(lab.Last[nas.ServiceReject](l).T3346.Duration())
	l.ExpectNo("Delete Session Request")
}

func TestErrorIndicationWhileTheGatewayIsBusy(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	held := l.Hold("Create Session Response")
	ue.ConnectPDN(imsPDN)
	l.SGW.Send(gtpv2.Header{TEID: l.SGW.SessionOf(ue).MME.TEID, Sequence: 77},
		&gtpv2.DownlinkDataNotification{Cause: gtpv2.ErrorIndicationReceived, EBIs: lte.EBISet(0).With(5)})
	held.Release()
	kit.Same(t, "the bearer that is restored", lab.All[gtpv2.ModifyBearerRequest](l)[0].Bearers[0].EBI, 5)
}

func TestPagedUEInItsGapMayAnswerTwice(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(subscribedGap(time.Hour))
	l.Drop(contextSetup).Once()
	l.SGW.DownlinkData(ue)
	ue.LoseRadio()
	ue.AnswerPaging()
	ue.ExpectData(1)
}

func TestNoPathSwitchIntoNBIoT(t *testing.T) {
	l := lab.New(t)
	ue := l.ConnectedUE()
	ue.HandOverX2(l.AddENB(lab.NBIoT, lab.InTAC(8)))
	l.Expect("Path Switch Request Failure")
	kit.Same(t, "the radio access", ue.Context().RAT, lte.EUTRAN)
}
