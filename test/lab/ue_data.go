package lab

import "reveille/internal/lte"

// Ping is PingOn the UE's first bearer.
func (ue *UE) Ping() {
	ue.lab.t.Helper()
	ue.PingOn(ue.FirstBearer())
}

// PingOn pings the gateway, which must answer: by IPv4 if the bearer has it, and
// after a service request if the UE is idle.
func (ue *UE) PingOn(ebi lte.EBI) {
	l := ue.lab
	l.t.Helper()
	if !ue.Connected() && !ue.UsesControlPlane() {
		ue.ServiceRequest()
	}
	g := l.SGW
	for _, other := range l.gateways {
		if _, ok := other.find(ue); ok {
			g = other
		}
	}
	unread, before, to := len(ue.Inbox), ue.Pongs, g.Address().IPv4
	if !ue.Bearer(ebi).Address.IPv4.IsValid() {
		ue.Solicit(ebi)
		to = g.Address().IPv6
	}
	if ue.SendPing(ebi, to); ue.Pongs != before+1 {
		l.t.Fatalf("%s had %d answers to its ping on bearer %d", ue, ue.Pongs-before, ebi)
	}
	ue.Inbox = ue.Inbox[:min(len(ue.Inbox), unread)]
}

// ExpectData fails unless the UE has had n packets since the last such check,
// leaving aside what came in answer to Ping.
func (ue *UE) ExpectData(n int) {
	ue.lab.t.Helper()
	ue.lab.Settle()
	if len(ue.Inbox) != n {
		ue.lab.t.Fatalf("%s has had %d packets, want %d", ue, len(ue.Inbox), n)
	}
	ue.Inbox = nil
}
