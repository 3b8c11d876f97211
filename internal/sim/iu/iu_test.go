package iu

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sim/service"
	"reveille/test/kit"
)

const (
	five, six = lte.EBISet(1 << 5), lte.EBISet(1 << 6)
	t3317     = 15 * time.Second
)

// bench is an MS with contexts 5 and 6, and the flow so far in brief: a request
// is its service type, and the steps of lower layers are left out.
type bench struct {
	*MS
	t     *testing.T
	clock *clock.Fake
	flow  []string
	last  *nas.GMMServiceRequest
}

func newBench(t *testing.T, script ...Answer) *bench {
	t.Helper()
	b := &bench{t: t, clock: clock.NewFake()}
	b.MS = New(b.clock, 5, 6)
	t.Cleanup(b.Close)
	b.Network.Script, b.Network.Tap = script, b.note
	return b
}

func (b *bench) note(m Message) {
	name := strings.NewReplacer("ROUTING AREA UPDATE", "RAU", "SERVICE ", "").Replace(m.Name)
	if request, ok := m.GMM.(*nas.GMMServiceRequest); ok {
		b.last, name = request, request.Type.String()
	}
	if m.FollowOn && m.Uplink {
		name += "+"
	}
	if !strings.HasPrefix(name, "SECURITY") && !strings.HasPrefix(name, "RRC") && !strings.HasPrefix(name, "RADIO") {
		b.flow = append(b.flow, name)
	}
}

func (b *bench) ask(t service.Trigger) service.Outcome { return b.Need(service.Need{Trigger: t}) }

// connect leaves the MS in PMM-CONNECTED without radio access bearers.
func (b *bench) connect() *bench {
	script := b.Network.Script
	b.Network.Script = nil
	b.ask(service.Signalling)
	b.Network.Script, b.flow = script, nil
	return b
}

func (b *bench) timeOut(times int) {
	for range times {
		b.Network.Script = []Answer{{Silent: true}}
		b.ask(service.Signalling)
		b.clock.Advance(t3317)
	}
	b.flow = nil
}

func (b *bench) expect(flow string, outcome service.Outcome) {
	b.t.Helper()
	if got := strings.Join(b.flow, ", "); got != flow || b.Service.Outcome() != outcome || b.Network.Err != nil {
		b.t.Errorf("the flow is %q, with outcome %q and error %v; want %q, %q", got, b.Service.Outcome(), b.Network.Err, flow, outcome)
	}
	b.flow = nil
}

func TestIuServiceTypes(t *testing.T) {
	for trigger, name := range map[service.Trigger]string{
		service.Signalling: "signalling", service.Data: "data", service.Paging: "paging response",
		service.Multicast: "MBMS multicast service reception", service.Broadcast: "MBMS broadcast service reception",
	} {
		b := newBench(t)
		b.ask(trigger)
		b.expect(name, service.Completed)
		kit.Same(t, "being connected", b.Connected, true)

		b = newBench(t).connect()
		if b.ask(trigger); trigger == service.Signalling || trigger == service.Paging {
			b.expect("", service.Unnecessary)
		} else {
			b.expect(name+", ACCEPT", service.Completed)
		}
	}
	kit.Same(t, "a call", newBench(t).ask(service.OriginatingCall), service.Inapplicable)
}

func TestIuMulticastStandsForBoth(t *testing.T) {
	b := newBench(t)
	b.Service.RequestMBMS(true, true)
	b.expect("MBMS multicast service reception", service.Completed)
	b.Service.RequestMBMS(false, true)
	b.expect("MBMS broadcast service reception, ACCEPT", service.Completed)
}

func TestIuT3319(t *testing.T) {
	for name, end := range map[string]func(*bench){
		"expiry":        func(b *bench) { b.clock.Advance(30 * time.Second) },
		"a RAB release": func(b *bench) { b.Network.ReleaseRABs() },
		"PMM-IDLE":      func(b *bench) { b.Network.Release(service.NormalRelease) },
		"a new flag":    func(b *bench) { b.Need(service.Need{Trigger: service.Data, Contexts: six}) },
	} {
		b := newBench(t)
		b.Network.ZeroRate = five | six
		b.Need(service.Need{Trigger: service.Data, Contexts: five})
		kit.Same(t, "the uplink data status", *b.last.UplinkData, five)
		b.Need(service.Need{Trigger: service.Data, Contexts: five})
		b.clock.Advance(29 * time.Second)
		b.expect("data", service.HeldByT3319)
		end(b)
		kit.Same(t, "asking again after "+name, len(b.flow) > 0 && b.flow[0] == "data", true)
	}
}

func TestIuDataGetsItsBearers(t *testing.T) {
	b := newBench(t)
	b.Network.ZeroRate = six
	b.ask(service.Data)
	kit.Same(t, "the RABs", b.RABs, five)
	kit.Same(t, "more data", b.Need(service.Need{Trigger: service.Data, Contexts: five}), service.Unnecessary)
}

func TestIuContextsAreSynchronised(t *testing.T) {
	b := newBench(t)
	b.PDP, b.MBMS, b.Network.MBMS = five, lte.Octets{0x01}, lte.Octets{0x03, 0x01}
	b.ask(service.Data)
	b.expect("data", service.Completed)
	kit.Same(t, "the network's contexts", b.Network.PDP, five)
	kit.Same(t, "the RABs", b.RABs, five)
	kit.Same(t, "the MBMS contexts agreeing", bytes.Equal(b.Network.MBMS, []byte{0x01}), true)

	b = newBench(t)
	b.Network.PDP = six
	b.ask(service.Data)
	b.expect("data, ACCEPT", service.Completed)
	kit.Same(t, "the MS's contexts", b.PDP, six)
}

func TestIuFollowOn(t *testing.T) {
	for _, c := range []struct {
		trigger service.Trigger
		after   string
		outcome service.Outcome
	}{
		{service.Signalling, "", service.Unnecessary},
		{service.Paging, "", service.Unnecessary},
		{service.Data, ", data, ACCEPT", service.Completed},
	} {
		b := newBench(t)
		b.InArea = false
		b.ask(c.trigger)
		b.expect("RAU REQUEST+, RAU ACCEPT"+c.after, c.outcome)
	}
	b := newBench(t)
	b.UpdateRoutingArea()
	b.expect("RAU REQUEST, RAU ACCEPT", "")
}

func TestIuNoFollowOn(t *testing.T) {
	b := newBench(t)
	b.Network.NoFollowOn, b.Network.HoldRegistration = true, true
	b.UpdateRoutingArea()
	b.ask(service.Data)
	b.expect("RAU REQUEST", service.HeldByProcedure)
	b.Network.AcceptRegistration()
	b.expect("RAU ACCEPT", service.HeldByConnection)
	b.Network.Release(service.NormalRelease)
	b.expect("data", service.Completed)
}

func TestIuAttemptCounterIsReset(t *testing.T) {
	for name, event := range map[string]func(*bench){
		"an attach": func(b *bench) { b.Attach() },
		"an update": func(b *bench) { b.UpdateRoutingArea() },
		"success":   func(b *bench) { b.ask(service.Data) },
		"a reject":  func(b *bench) { b.Network.Script = []Answer{{Cause: 17}}; b.ask(service.Data) },
	} {
		b := newBench(t)
		b.timeOut(3)
		kit.Same(t, "the counter", b.Service.Attempts(), 3)
		event(b)
		kit.Same(t, "the counter after "+name, b.Service.Attempts(), 0)
	}
}

func TestIuDoesNotBelieveAnUnprotectedT3346(t *testing.T) {
	b := newBench(t, Answer{Cause: nas.GMMCause(nas.Congestion), T3346: time.Minute, Unprotected: true})
	b.ask(service.Data)
	if left := b.Service.Left(service.T3346); left < 15*time.Minute || left > 30*time.Minute {
		t.Errorf("T3346 has %v left, want 15 to 30 minutes", left)
	}
}
