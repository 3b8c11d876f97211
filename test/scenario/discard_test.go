package scenario

import (
	"testing"
	"time"

	"reveille/internal/congestion"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/test/lab"
)

// swamp has the MME see one long wait, and the eNodeB's messages come too late.
func swamp(l *lab.Lab) {
	l.Waiting, l.ENB.Backlog = time.Second, congestion.TooLate
	l.Advance(congestion.Period)
	l.Waiting = 0
	l.Forget()
}

func expectDiscarded(l *lab.Lab, n float64) {
	l.ExpectMetric(n, "mme_messages_dropped_total", "interface=s1ap", "reason=overload")
}

func expectServed(crowd ...*lab.UE) {
	for _, ue := range crowd {
		ue.ServiceRequest()
		ue.ExpectConnected()
	}
}

func TestASwampedMMEDiscardsOnlyWhatCanWait(t *testing.T) {
	l := lab.New(t, unannounced, emergencyService)
	phone, paged, leaving, calling := l.IdleUE(), l.IdleUE(), l.IdleUE(), l.ConnectedUE()
	dialling, favoured := l.IdleUE(givingRRCCause(s1ap.RRCEmergency)), l.IdleUE(givingRRCCause(s1ap.RRCHighPriority))
	calling.ConnectPDN(emergencyPDN)
	calling.GoIdle()
	swamp(l)

	phone.ServiceRequest()
	l.NewUE().Attach()
	l.ExpectFlow("SERVICE REQUEST", "ATTACH REQUEST")
	expectDiscarded(l, 2)

	expectServed(dialling, favoured, calling)
	l.SGW.DownlinkData(paged)
	paged.ExpectData(1)
	newcomer := l.NewUE(emergencyAttach)
	newcomer.Attach()
	newcomer.ExpectConnected()
	leaving.Detach()
	l.Expect("DETACH ACCEPT")
	expectDiscarded(l, 2)

	l.ENB.Backlog = 0
	l.Advance(time.Minute)
	l.ExpectLog("warn", "discarded=2")
	phone.LoseRadio() // as when T3417 expires
	expectServed(phone)
}

func TestAnExtendedRequestIsDiscardedUnlessItIsForACall(t *testing.T) {
	l := lab.New(t, unannounced)
	meter, caller := l.IdleUE(lab.LowPriority()), l.IdleUE()
	swamp(l)
	meter.ExtendedServiceRequest(nas.PacketServices)
	expectDiscarded(l, 1)
	caller.ExtendedServiceRequest(nas.OriginatingCSFB)
	l.Expect("SERVICE REJECT")
	expectDiscarded(l, 1)
}

func TestOnlyALateRequestToASwampedMMEIsDiscarded(t *testing.T) {
	l := lab.New(t)
	crowd := idleCrowd(l, 3)
	l.ENB.Backlog = time.Second
	expectServed(crowd[0]) // after one stall
	swamp(l)
	l.ENB.Backlog = congestion.TooLate - 1
	expectServed(crowd[1]) // in time
	l.ENB.Backlog = time.Second
	l.Advance(congestion.Period)
	expectServed(crowd[2]) // once the flood is over
	expectDiscarded(l, 0)
}

func TestLastingDiscardsAreAnOverload(t *testing.T) {
	l := lab.New(t)
	crowd := idleCrowd(l, 4)
	swamp(l)
	for _, ue := range crowd { // the wait is short now, for discarding keeps it so
		ue.ServiceRequest()
		l.Advance(congestion.Period)
	}
	expectDiscarded(l, 4)
	l.Expect("Overload Start")
	l.ExpectMetric(0, congestionLevel)
}

func TestAnENBThatReadsSlowlyIsGivenNoMoreThatCanWait(t *testing.T) {
	l := lab.New(t, emergencyService)
	phone, later, dialling := l.IdleUE(), l.IdleUE(), l.IdleUE(givingRRCCause(s1ap.RRCEmergency))
	elsewhere := l.IdleUE(lab.At(l.AddENB()))
	l.Forget()

	l.ENB.Slow = true
	phone.ServiceRequest()
	l.ExpectFlow("SERVICE REQUEST")
	expectServed(dialling, elsewhere)
	l.Advance(5 * time.Second)
	l.ExpectNo("Overload Start")
	expectServed(later) // its queue has not moved, and is to fill
	l.ExpectMetric(1, "mme_messages_dropped_total", "interface=s1ap", "reason=slow_enb")
	expectDiscarded(l, 0)
}
