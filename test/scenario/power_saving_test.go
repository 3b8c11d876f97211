package scenario

import (
	"cmp"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sim"
	"reveille/test/kit"
	"reveille/test/lab"
)

// Power saving mode, extended DRX and extended buffering (TS 23.401 4.3.22, 5.13a, 4.3.17.7).

// awaitDistantWindow lets time pass until the UE's next window is 30 s or more away.
func awaitDistantWindow(l *lab.Lab, ue *lab.UE) time.Duration {
	for ue.UntilPagingWindow() < 30*time.Second {
		l.Advance(time.Second)
	}
	return ue.UntilPagingWindow()
}

func TestPSMHoldsDataUntilTheNextUpdate(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.PSM(10*time.Second, 10*time.Minute))
	kit.Same(t, "T3324", ue.Grant.T3324.Duration(), 10*time.Second)
	kit.Same(t, "T3412 extended", ue.Grant.T3412Extended.Duration(), 10*time.Minute)
	l.SGW.DownlinkData(ue) // within the active time
	ue.ExpectData(1)
	ue.GoIdle()
	l.Advance(time.Minute)
	l.Forget()

	l.SGW.DownlinkData(ue)
	l.SGW.DownlinkData(ue)
	kit.Same(t, "the answer", *lab.Last[gtpv2.DownlinkDataAcknowledge](l),
		gtpv2.DownlinkDataAcknowledge{Cause: gtpv2.Accepted, BufferFor: gtpv2.Some(13 * time.Minute), BufferPackets: 8})
	l.Advance(9 * time.Minute)
	l.ExpectFlow(notification, notificationAck)
	ue.TAU(sim.Periodic) // without the active flag
	ue.ExpectData(2)
	ue.GoIdle()
	ue.TAU(sim.Periodic)
	ue.ExpectIdle()
}

func TestPSMKeepsDataThatCameAsItDozedOff(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.PSM(2*time.Second, 0))
	l.Drop("Paging")
	l.SGW.DownlinkData(ue)
	l.Advance(10 * time.Minute)
	l.ExpectNo(pagingFailure)
	ue.TAU(sim.Periodic)
	ue.ExpectData(1)
}

func TestPSMKeepsDataThroughAFailedWake(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.PSM(0, 0))
	l.SGW.DownlinkData(ue)
	l.ENB.RefuseBearers = 1 << 5
	ue.ServiceRequest()
	l.ExpectNo(pagingFailure, "Paging")
	l.ENB.RefuseBearers = 0
	ue.TAU(sim.Periodic)
	ue.ExpectData(1)
}

func TestPSMExtendsTheIdleTimers(t *testing.T) {
	l := lab.New(t, shortIdleTimers)
	l.IdleUE(lab.PSM(0, 10*time.Minute))
	kit.Same(t, "the wait", l.AdvanceUntil("Delete Session Request", time.Hour).Round(time.Second), 12*time.Minute)
}

func TestPowerSavingEnds(t *testing.T) {
	for name, c := range map[string]struct {
		config string
		end    func(*lab.UE)
	}{
		"never granted":       {"iot: {psm: false, edrx: false}", func(*lab.UE) {}},
		"no longer asked for": {"{}", func(ue *lab.UE) { ue.Offer = nas.Offer{}; ue.TAU() }},
		"an emergency call": {"emergency: {apn: sos}", func(ue *lab.UE) {
			ue.ConnectPDN(sim.PDN{Emergency: true})
			ue.GoIdle()
		}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config(c.config))
			ue := l.IdleUE(lab.PSM(0, 0), lab.EDRX(nas.EDRX{CycleCode: 9}))
			c.end(ue)
			l.SGW.DownlinkData(ue)
			kit.Same(t, "paged with eDRX", lab.Last[s1ap.Paging](l).EDRX.Present, false)
			ue.ExpectData(1)
		})
	}
}

func TestEDRXPagesForTheWindow(t *testing.T) {
	for name, c := range map[string]struct {
		cell  []func(*sim.Cell)
		asked nas.EDRX
	}{
		"the shortest window":           {nil, nas.EDRX{CycleCode: 3}},
		"a cycle of six hyperframes":    {nil, nas.EDRX{WindowCode: 7, CycleCode: 4}},
		"NB-IoT":                        {[]func(*sim.Cell){lab.NBIoT}, nas.EDRX{WindowCode: 1, CycleCode: 5}},
		"NB-IoT, with a long window":    {[]func(*sim.Cell){lab.NBIoT}, nas.EDRX{WindowCode: 15, CycleCode: 9}},
		"a cycle longer than its radio": {nil, nas.EDRX{CycleCode: 15}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.FirstCell(c.cell...))
			ue := l.IdleUE(lab.EDRX(c.asked))
			ue.MoveTo(l.AddENB(c.cell...)) // the first page must find it
			wait := awaitDistantWindow(l, ue)
			l.SGW.DownlinkData(ue)
			if held := lab.Last[gtpv2.DownlinkDataAcknowledge](l).BufferFor.Value; held <= wait {
				t.Errorf("data is held for %v, but the window is %v away", held, wait)
			}
			l.Advance(wait - 2100*time.Millisecond)
			l.ExpectNo("Paging")
			l.Advance(200 * time.Millisecond)
			page := lab.Last[s1ap.Paging](l)
			kit.Same(t, "the eNodeB is told", cmp.Or(page.EDRX, page.NBIoTEDRX).Value,
				s1ap.EDRX{Cycle: ue.Grant.EDRX.CycleCode, Window: s1ap.Some(c.asked.WindowCode)})
			kit.Same(t, "in NB-IoT's terms", page.NBIoTEDRX.Present, ue.RAT() == lte.NBIoT)
			l.Advance(2 * time.Second)
			ue.ExpectData(1)
			l.ExpectCount("Paging", 2)
		})
	}
}

func TestEDRXPagesAtOnceInAnOpenWindow(t *testing.T) {
	for _, edrx := range []nas.EDRX{{WindowCode: 7, CycleCode: 3}, {CycleCode: 0}} {
		l := lab.New(t)
		ue := l.IdleUE(lab.EDRX(edrx))
		if edrx.CycleCode != 0 {
			l.Advance(awaitDistantWindow(l, ue) + time.Second)
		}
		l.SGW.DownlinkData(ue)
		kit.Same(t, "buffering", lab.Last[gtpv2.DownlinkDataAcknowledge](l).BufferFor.Present, false)
		ue.ExpectData(1)
	}
}

func TestEDRXGivesUpWithTheWindow(t *testing.T) {
	for windowCode, pages := range map[uint8]int{0: 1, 3: 2, 15: 3} {
		l := lab.New(t)
		ue := l.IdleUE(lab.EDRX(nas.EDRX{WindowCode: windowCode, CycleCode: 5}))
		ue.IgnorePaging = true
		wait := awaitDistantWindow(l, ue)
		l.SGW.DownlinkData(ue)
		l.Advance(wait + 3*time.Minute)
		l.ExpectCount("Paging", pages)
		l.ExpectCount(pagingFailure, 1)
		kit.Same(t, "pages heard", ue.Pages, pages)
	}
}

func TestEDRXUECallsBeforeItsWindow(t *testing.T) {
	l := lab.New(t)
	ue := l.IdleUE(lab.EDRX(nas.EDRX{CycleCode: 5}))
	wait := awaitDistantWindow(l, ue)
	l.SGW.DownlinkData(ue)
	ue.TAU(sim.Periodic)
	ue.ExpectData(1)
	l.Advance(2 * wait)
	l.ExpectNo("Paging")
}

func TestSleepingUEKeepsNoBearerRequestWaiting(t *testing.T) {
	for name, option := range map[string]lab.UEOption{"PSM": lab.PSM(0, 0), "eDRX": lab.EDRX(nas.EDRX{CycleCode: 5})} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t)
			ue := l.IdleUE(option)
			if ue.Grant.EDRX != nil {
				awaitDistantWindow(l, ue)
			}
			kit.Same(t, "answered at once", l.SGW.CreateBearer(ue, 5, lastingQoS).Done, true)
			l.SGW.DownlinkData(ue)
			kit.Same(t, "and while data waits", l.SGW.CreateBearer(ue, 5, lastingQoS).Done, true)
			ue.ServiceRequest()
			ue.ExpectData(1)
			ue.ExpectBearers(5)
		})
	}
}
