package lab

import (
	"slices"

	"reveille/internal/ctx"
	"reveille/internal/lab/gateway"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sim"
)

// Context returns a copy of what the MME holds for the UE. It must hold something.
func (ue *UE) Context() ctx.UE {
	ue.lab.t.Helper()
	context, _, found := ue.lab.MME.Inspect(ue.IMSI)
	if !found {
		ue.lab.t.Fatalf("the MME has no context for %s", ue)
	}
	return context
}

// ExpectConnected fails unless the UE and the MME hold it registered and connected.
func (ue *UE) ExpectConnected() {
	ue.lab.t.Helper()
	ue.expectState("connected")
}

// ExpectIdle fails unless the UE and the MME hold it registered and idle, and no
// gateway has a tunnel towards it.
func (ue *UE) ExpectIdle() {
	ue.lab.t.Helper()
	ue.expectState("idle")
	for _, b := range ue.gatewayBearers() {
		if b.ENodeB.IsValid() || b.MME.IsValid() {
			ue.lab.t.Fatalf("%s is idle, but the gateway has a downlink tunnel: %+v", ue, b)
		}
	}
}

// ExpectDetached fails unless the UE and the MME hold it deregistered, and no
// gateway has its session.
func (ue *UE) ExpectDetached() {
	ue.lab.t.Helper()
	ue.expectState("detached")
	if left := ue.gatewayBearers(); len(left) > 0 {
		ue.lab.t.Fatalf("%s is detached, but the gateway has %+v", ue, left)
	}
}

func (ue *UE) expectState(want string) {
	l := ue.lab
	l.t.Helper()
	l.Settle()
	if got := state(ue.Registered, ue.Connected()); got != want || ue.Procedure != sim.None {
		l.t.Fatalf("%s is %s, want %s (outstanding: %q; rejection: %s)", ue, got, want, ue.Procedure, show(ue.Rejection))
	}
	if context, connected, found := l.MME.Inspect(ue.IMSI); !ue.anonymous() {
		if got := state(found && context.State == ctx.Registered, connected); got != want {
			l.t.Fatalf("the MME holds %s %s, want %s", ue, got, want)
		}
	}
}

// anonymous reports whether the MME has no proven IMSI to find the UE by.
func (ue *UE) anonymous() bool {
	return ue.IMSI == 0 || ue.Security.IsValid() && ue.Security.Algorithms.Integrity == nas.EIA0
}

func state(registered, connected bool) string {
	switch {
	case !registered:
		return "detached"
	case connected:
		return "connected"
	}
	return "idle"
}

func (ue *UE) gatewayBearers() (bearers []gateway.Bearer) {
	for _, g := range ue.lab.gateways {
		session, _ := g.find(ue)
		for _, pdn := range session.PDNs {
			bearers = append(bearers, pdn.Bearers...)
		}
	}
	return bearers
}

// ExpectBearers fails unless the UE, the MME and the gateway have just these
// bearers, given in rising order. While the UE is connected, its eNodeB and the
// gateway must also agree on both ends of each tunnel, unless data goes over NAS.
func (ue *UE) ExpectBearers(want ...lte.EBI) {
	l := ue.lab
	l.t.Helper()
	l.Settle()
	expect := func(who string, set lte.EBISet) {
		l.t.Helper()
		if got := slices.Collect(set.All()); !slices.Equal(got, want) {
			l.t.Fatalf("%s has bearers %d for %s, want %d", who, got, ue, want)
		}
	}
	expect("the UE", ue.Bearers())
	if context, _, _ := l.MME.Inspect(ue.IMSI); !ue.anonymous() {
		expect("the MME", context.EBIs())
	}
	var atGateway lte.EBISet
	for _, b := range ue.gatewayBearers() {
		atGateway = atGateway.With(b.EBI)
		radio, up := ue.RadioBearer(b.EBI)
		if ue.Connected() && (up || !ue.UsesControlPlane()) && (!up || radio.ENB != b.ENodeB || radio.SGW != b.Gateway) {
			l.t.Fatalf("for bearer %d, the eNodeB has %v to %v, but the gateway %v to %v", b.EBI, radio.ENB, radio.SGW, b.ENodeB, b.Gateway)
		}
	}
	expect("the gateway", atGateway)
}

// ExpectReject fails unless the UE's last request met an ATTACH, TRACKING AREA
// UPDATE or SERVICE REJECT with this cause. Last gives the rest of the message.
func (ue *UE) ExpectReject(want nas.EMMCause) {
	ue.lab.t.Helper()
	ue.lab.Settle()
	var got nas.EMMCause
	switch m := ue.Rejection.(type) {
	case *nas.AttachReject:
		got = m.Cause
	case *nas.TAUReject:
		got = m.Cause
	case *nas.ServiceReject:
		got = m.Cause
	}
	if got != want {
		ue.lab.t.Fatalf("%s got %s, want a reject with %s", ue, show(ue.Rejection), want)
	}
}

// ExpectESMReject is ExpectReject for session management, also within ATTACH REJECT.
func (ue *UE) ExpectESMReject(want nas.ESMCause) {
	ue.lab.t.Helper()
	ue.lab.Settle()
	rejection := ue.Rejection
	if m, ok := rejection.(*nas.AttachReject); ok {
		rejection, _ = nas.Decode(m.ESM, nas.Downlink)
	}
	var got nas.ESMCause
	switch m := rejection.(type) {
	case *nas.PDNConnectivityReject:
		got = m.Cause
	case *nas.PDNDisconnectReject:
		got = m.Cause
	case *nas.BearerAllocationReject:
		got = m.Cause
	case *nas.BearerModificationReject:
		got = m.Cause
	case *nas.ESMStatus:
		got = m.Cause
	}
	if got != want {
		ue.lab.t.Fatalf("%s got %s, want a reject with %s", ue, show(ue.Rejection), want)
	}
}

func show(m nas.Message) string {
	if m == nil {
		return "nothing"
	}
	text, _ := nas.JSON(m)
	return string(text)
}
