package iu

import (
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/sim/service"
	"reveille/test/kit"
)

var silent = Answer{Silent: true}

func TestIuAccessBarring(t *testing.T) {
	b := newBench(t)
	b.Barred = true
	b.ask(service.Data)
	b.clock.Advance(time.Minute)
	b.expect("", service.HeldByBarring)
	b.Barred = false
	b.clock.Advance(4 * time.Second)
	b.expect("data", service.Completed)
}

func TestIuReleaseBeforeTheEnd(t *testing.T) {
	failure, normal := Answer{Release: service.LowerLayerFailure}, Answer{Release: service.NormalRelease}
	for _, b := range []*bench{newBench(t, failure).connect(), newBench(t, normal)} {
		b.ask(service.Data)
		b.expect("data", service.Failed)
	}

	b := newBench(t, normal).connect()
	b.ask(service.Data)
	b.expect("data, data", service.Completed)

	b = newBench(t, silent).connect()
	b.ask(service.Data)
	b.Service.Heard()
	b.Network.Answer(normal)
	b.expect("data", service.Failed)
}

func TestIuDirectedReestablishment(t *testing.T) {
	directed := Answer{Release: service.DirectedReestablishment}
	b := newBench(t, directed)
	b.ask(service.Data)
	b.expect("data, RAU REQUEST+, RAU ACCEPT, data, ACCEPT", service.Completed)

	b = newBench(t, directed, directed)
	b.ask(service.Data)
	b.expect("data, RAU REQUEST+, RAU ACCEPT, data", service.Failed)
}

func TestIuT3317Expires(t *testing.T) {
	for _, c := range []struct {
		b         *bench
		emergency bool
		attempts  int
	}{{newBench(t, silent), false, 1}, {newBench(t, silent), true, 0}, {newBench(t, silent).connect(), false, 0}} {
		wasConnected := c.b.Connected
		c.b.Need(service.Need{Trigger: service.Data, Emergency: c.emergency})
		c.b.clock.Advance(t3317 - time.Second)
		kit.Same(t, "the state", c.b.Service.State(), service.Initiated)
		c.b.clock.Advance(time.Second)
		c.b.expect("data", service.Failed)
		kit.Same(t, "the state", c.b.Service.State(), service.Registered)
		kit.Same(t, "the counter", c.b.Service.Attempts(), c.attempts)
		kit.Same(t, "being connected", c.b.Connected, wasConnected)
	}
}

func TestIuFiveAttemptsBarTheMSForAMinute(t *testing.T) {
	b := newBench(t)
	b.timeOut(5)
	b.ask(service.Data)
	b.clock.Advance(59 * time.Second)
	b.expect("", service.HeldByAttempts)
	b.clock.Advance(time.Second)
	b.expect("data", service.Completed)

	for _, need := range []service.Need{{Trigger: service.Paging}, {Trigger: service.Signalling, Emergency: true}} {
		b := newBench(t)
		b.timeOut(5)
		kit.Same(t, string(need.Trigger), b.Need(need), service.Started)
	}
}

func TestIuRejects(t *testing.T) {
	for cause, state := range map[nas.GMMCause]service.State{
		3: service.Deregistered, 7: service.Deregistered, 11: service.Deregistered, 12: service.Deregistered,
		13: service.PLMNSearch, 15: service.LimitedService,
		17: service.Registered, 22: service.Registered, 25: service.Registered, 40: service.Registered,
	} {
		b := newBench(t, Answer{Cause: cause})
		b.ask(service.Data)
		b.expect("data, REJECT", service.Failed)
		kit.Same(t, "the state after "+cause.String(), b.Service.State(), state)
		kit.Same(t, "having no contexts", b.PDP == 0, cause == nas.NoPDPContextActivated)
	}
	for _, cause := range []nas.GMMCause{9, 10} {
		b := newBench(t, Answer{Cause: cause})
		b.ask(service.Data)
		b.expect("data, REJECT, ATTACH REQUEST, ATTACH ACCEPT", service.Failed)
	}
}

func TestIuUpdateDisplacesARequest(t *testing.T) {
	b := newBench(t, silent)
	b.ask(service.Data)
	b.UpdateRoutingArea()
	b.expect("data, RAU REQUEST+, RAU ACCEPT, data, ACCEPT", service.Completed)

	b = newBench(t, silent)
	b.ask(service.Broadcast)
	b.UpdateRoutingArea()
	b.expect("MBMS broadcast service reception, RAU REQUEST, RAU ACCEPT", service.Failed)
}

func TestIuPowerOff(t *testing.T) {
	b := newBench(t, silent)
	b.ask(service.Data)
	b.PowerOff()
	b.expect("data, DETACH REQUEST", service.Failed)
	kit.Same(t, "the next request", b.ask(service.Data), service.NotRegistered)
}

func TestIuDetachCollision(t *testing.T) {
	for _, c := range []struct {
		kind    nas.NetworkDetachType
		cause   nas.GMMCause
		after   string
		outcome service.Outcome
	}{
		{nas.ReattachRequired, 0, ", ATTACH REQUEST, ATTACH ACCEPT", service.Failed},
		{nas.ReattachNotRequired, 0, "", service.Failed},
		{nas.ReattachNotRequired, 2, "", service.Started},
		{nas.NetworkIMSIDetach, 0, "", service.Started},
	} {
		b := newBench(t, silent)
		b.ask(service.Data)
		b.Network.Detach(c.kind, c.cause)
		b.expect("data, DETACH REQUEST, DETACH ACCEPT"+c.after, c.outcome)
	}
}

func TestIuExtendedWait(t *testing.T) {
	b := newBench(t, Answer{ExtendedWait: time.Minute}, Answer{ExtendedWait: time.Minute})
	b.ask(service.Data)
	b.expect("data", service.Failed)
	b.LowPriority = true
	b.ask(service.Data)
	b.clock.Advance(59 * time.Second)
	b.expect("data", service.HeldByT3346)
	b.clock.Advance(time.Second)
	b.expect("data", service.Completed)
}

func TestIuT3346(t *testing.T) {
	data := service.Need{Trigger: service.Data}
	for name, c := range map[string]struct {
		change func(*bench)
		need   service.Need
		want   service.Outcome
	}{
		"data":                {func(*bench) {}, data, service.HeldByT3346},
		"paging":              {func(*bench) {}, service.Need{Trigger: service.Paging}, service.Started},
		"access class 11":     {func(b *bench) { b.HighPriority = true }, data, service.Started},
		"an emergency PDN":    {func(b *bench) { b.EmergencyPDN = true }, data, service.Started},
		"a new emergency PDN": {func(*bench) {}, service.Need{Trigger: service.Signalling, Emergency: true}, service.Started},
		"a normal PDN":        {func(b *bench) { b.NormalPriorityPDN = true }, data, service.Started},
	} {
		b := newBench(t, Answer{Cause: 22, T3346: time.Minute})
		b.LowPriority = true
		b.ask(service.Signalling)
		kit.Same(t, "T3346", b.Service.Left(service.T3346), time.Minute)
		c.change(b)
		kit.Same(t, name, b.Need(c.need), c.want)
	}
}
