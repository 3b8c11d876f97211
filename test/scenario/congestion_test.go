package scenario

import (
	"slices"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/policy"
	"reveille/internal/s1ap"
	"reveille/test/kit"
	"reveille/test/lab"
)

// NAS level congestion control (TS 23.401 4.3.7.4.2, TS 24.301 5.3.9).

const congestionLevel = "mme_congestion_level"

// unannounced lets every request reach the MME.
var unannounced = lab.Config("congestion: {overload: false, throttle: false}")

// congest brings the measured level up, and leaves the load where that level rests.
func congest(l *lab.Lab, level policy.Level) {
	l.Waiting = time.Second
	l.Advance(3 * time.Second * time.Duration(float64(level)-l.Metric(congestionLevel)))
	l.ExpectMetric(float64(level), congestionLevel)
	l.Waiting = 150 * time.Millisecond
}

func idleCrowd(l *lab.Lab, n int) (crowd []*lab.UE) {
	for range n {
		crowd = append(crowd, l.IdleUE())
	}
	return crowd
}

// woken has each UE ask for service, and counts those that get it.
func woken(crowd ...*lab.UE) (n int) {
	for _, ue := range crowd {
		if ue.ServiceRequest(); ue.Connected() {
			n++
		}
	}
	return n
}

func TestCongestionShedsInOrder(t *testing.T) {
	for level, want := range map[policy.Level]struct{ low, least, most, urgent int }{
		policy.Clear:    {1, 30, 30, 4},
		policy.Light:    {0, 30, 30, 4},
		policy.Moderate: {0, 16, 25, 4},
		policy.Heavy:    {0, 5, 14, 4},
		policy.Severe:   {0, 0, 0, 4},
		policy.Critical: {0, 0, 0, 0},
	} {
		t.Run(level.String(), func(t *testing.T) {
			l := lab.New(t, unannounced, emergencyService)
			meter, phones, paged := l.IdleUE(lab.LowPriority()), idleCrowd(l, 30), l.IdleUE()
			urgent := []*lab.UE{
				l.IdleUE(givingRRCCause(s1ap.RRCHighPriority)), l.IdleUE(givingRRCCause(s1ap.RRCMOExceptionData)),
				l.IdleUE(givingRRCCause(s1ap.RRCHighPriority), lab.LowPriority()),
			}
			dialling, calling := l.IdleUE(givingRRCCause(s1ap.RRCEmergency), lab.LowPriority()), l.ConnectedUE()
			calling.ConnectPDN(emergencyPDN)
			calling.GoIdle()
			congest(l, level)

			kit.Same(t, "low priority served", woken(meter), want.low)
			if n := woken(phones...); n < want.least || n > want.most {
				t.Errorf("%d phones were served, want %d to %d", n, want.least, want.most)
			}
			served := woken(urgent...)
			if l.SGW.DownlinkData(paged); paged.Connected() {
				served++
			}
			kit.Same(t, "urgent requests served", served, want.urgent)
			kit.Same(t, "emergencies served", woken(dialling, calling), 2)
			newcomer := l.NewUE(emergencyAttach)
			newcomer.Attach()
			newcomer.ExpectConnected()
		})
	}
}

func TestAnEmergencyCallerWithLostKeysIsNotShed(t *testing.T) {
	for name, loseKeys := range map[string]func(*lab.Lab){
		"after a crash":     func(l *lab.Lab) { l.KillMME(); l.StartMME() },
		"at another member": func(l *lab.Lab) { l.FailOver() },
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, unannounced, emergencyService)
			phone, calling := l.IdleUE(), l.ConnectedUE()
			calling.ConnectPDN(emergencyPDN)
			calling.GoIdle()
			calling.RRCCause = s1ap.RRCMTAccess // it is called back
			loseKeys(l)
			congest(l, policy.Critical)
			kit.Same(t, "phones served", woken(phone), 0)
			kit.Same(t, "emergencies served", woken(calling), 1)
		})
	}
}

func TestCongestionRejectIsProtectedAndRandom(t *testing.T) {
	run := func() (waits []time.Duration) {
		l := lab.New(t, unannounced, lab.Config("congestion: {t3346_min: 10s, t3346_max: 1m}"))
		crowd := idleCrowd(l, 30)
		congest(l, policy.Severe)
		for _, ue := range crowd {
			l.Forget()
			ue.ServiceRequest()
			l.ExpectFlow("SERVICE REQUEST", "SERVICE REJECT", releaseCommand, releaseComplete)
			ue.ExpectReject(nas.Congestion)
			ue.ExpectIdle()
			header, _, _ := nas.ReadHeader(lab.Last[s1ap.DownlinkNASTransport](l).NAS)
			kit.Same(t, "the reject is ciphered", header.Type.IsCiphered(), true)
			waits = append(waits, lab.Last[nas.ServiceReject](l).T3346.Duration())
		}
		l.ExpectMetric(30, serviceRequests, "result=rejected", "reason=congestion")
		l.ExpectAtRest(30)
		return waits
	}
	waits := run()
	kit.Same(t, "a second run's T3346s", run(), waits)
	slices.Sort(waits)
	if distinct := slices.Compact(slices.Clone(waits)); waits[0] < 10*time.Second || waits[29] > time.Minute || len(distinct) < 12 {
		t.Errorf("the T3346s are %v, want them spread from 10s to 1m", waits)
	}
}

func TestCongestionHoldsDataOverNASBackWithT3448(t *testing.T) {
	data := func(ue *lab.UE) { ue.SendOverNAS(5, reading(ue), 0) }
	hasT3448 := lab.Capable(nas.CanControlPlaneBackOff)
	wait := new(nas.NewTimer(2 * time.Minute))
	for name, c := range map[string]struct {
		ue      lab.UEOption
		request func(*lab.UE)
		want    nas.ServiceReject
	}{
		"data":             {hasT3448, data, nas.ServiceReject{Cause: nas.Congestion, T3448: wait}},
		"no such timer":    {lab.Capable(), data, nas.ServiceReject{Cause: nas.Congestion, T3346: wait}},
		"signalling alone": {hasT3448, func(ue *lab.UE) { ue.ControlPlaneServiceRequest() }, nas.ServiceReject{Cause: nas.Congestion, T3346: wait}},
	} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, unannounced, lab.Config("congestion: {t3346_min: 2m, t3346_max: 2m}"))
			ue := l.IdleUE(lab.ControlPlane(), c.ue)
			congest(l, policy.Severe)
			c.request(ue)
			kit.Same(t, "the reject", *lab.Last[nas.ServiceReject](l), c.want)
			l.ExpectNo("G-PDU", "Modify Bearer Request")
		})
	}
}

func TestCongestionShedsAttachAndUpdateWithoutTheHSS(t *testing.T) {
	l := lab.New(t, unannounced)
	known, forged, newcomer := l.IdleUE(), l.IdleUE(), l.NewUE()
	congest(l, policy.Severe)

	newcomer.Attach()
	l.ExpectFlow("ATTACH REQUEST", "ATTACH REJECT", releaseCommand, releaseComplete)
	newcomer.ExpectReject(nas.Congestion)
	kit.Same(t, "T3346 is sent", lab.Last[nas.AttachReject](l).T3346.Duration() >= time.Minute, true)

	forged.Tamper(lab.BadMAC)
	for _, ue := range []*lab.UE{known, forged} {
		ue.TAU()
		l.ExpectFlow(tauRequest, tauReject, releaseCommand, releaseComplete)
		ue.ExpectReject(nas.Congestion)
		kit.Same(t, "T3346 is sent", lab.Last[nas.TAUReject](l).T3346.Duration() >= time.Minute, true)
	}
	l.ExpectMetric(3, "mme_procedures_total", "reason=congestion")
	l.ExpectAtRest(2)
}

func TestCongestionSparesWhatIsUnderWay(t *testing.T) {
	l := lab.New(t, unannounced, lab.Config("timers: {t3460: 30s}"))
	connected, attaching := l.ConnectedUE(), l.NewUE()
	held := l.Hold("AUTHENTICATION RESPONSE")
	attaching.Attach()
	congest(l, policy.Severe)
	held.Release()
	attaching.ExpectConnected()
	connected.TAU()
	l.Expect(tauAccept)
	connected.Detach()
	l.Expect("DETACH ACCEPT")
}

func TestRateAdmitsABurstAndThenItsRate(t *testing.T) {
	l := lab.New(t, unannounced, lab.Config("congestion: {rate: 2, burst: 8}"))
	slowly := func(n int, options ...lab.UEOption) (crowd []*lab.UE) {
		for range n {
			crowd = append(crowd, l.IdleUE(options...))
			l.Advance(500 * time.Millisecond)
		}
		return crowd
	}
	meters, phones, urgent := slowly(6, lab.LowPriority()), slowly(12), slowly(2, givingRRCCause(s1ap.RRCHighPriority))

	kit.Same(t, "meters served, from half of the burst", woken(meters...), 4)
	kit.Same(t, "phones served, from the rest", woken(phones[:6]...), 4)
	phones[5].ExpectReject(nas.Congestion)
	newcomer := l.NewUE()
	newcomer.Attach()
	newcomer.ExpectReject(nas.Congestion)
	kit.Same(t, "urgent requests served", woken(urgent...), 2)
	l.Advance(2 * time.Second)
	kit.Same(t, "phones served from two seconds, less the urgent two", woken(phones[6:]...), 2)
	l.ExpectMetric(8, serviceRequests, "reason=over_rate")
	l.ExpectMetric(0, congestionLevel)
}

func TestShortStallsAreNoCongestion(t *testing.T) {
	l := lab.New(t)
	for range 10 {
		l.Waiting = time.Minute
		l.Advance(2 * time.Second)
		l.Waiting = 0
		l.Advance(time.Second)
	}
	l.ExpectFlow()
	l.ExpectMetric(0, congestionLevel)
}

func TestLoadCanBeIgnored(t *testing.T) {
	l := lab.New(t, lab.Config("congestion: {by_load: false}"))
	meter := l.IdleUE(lab.LowPriority())
	l.Waiting = time.Second
	l.Advance(time.Minute)
	kit.Same(t, "served", woken(meter), 1)
	l.ExpectMetric(1, "mme_message_wait_seconds")
}

func TestGatewayThatFallsBehindIsCongestion(t *testing.T) {
	for name, c := range map[string]struct {
		ues, room int
		want      policy.Level
	}{"a few late answers": {20, 1000, policy.Clear}, "a queue": {260, 1000, policy.Light}, "half of a small table": {20, 40, policy.Light}} {
		t.Run(name, func(t *testing.T) {
			l := lab.New(t, lab.Config("s11: {t3: 10s}"))
			l.Settings.Limits.S11Pending = c.room
			crowd := idleCrowd(l, c.ues)
			l.Advance(time.Second)
			held := l.Hold("Modify Bearer Response")
			woken(crowd...)
			l.Advance(3 * time.Second)
			l.ExpectMetric(float64(c.want), congestionLevel)
			held.Release()
			l.Advance(5 * time.Second)
			l.ExpectMetric(0, congestionLevel)
			l.ExpectMetric(float64(c.ues), serviceRequests, "result=accepted")
		})
	}
}
