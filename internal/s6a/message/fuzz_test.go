package message

import (
	"bytes"
	"net/netip"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/s6a/diameter"
	"reveille/internal/subscription"
	"reveille/test/kit"
)

func samples() (all [][]byte) {
	rich := internet
	rich.Address.IPv6, rich.PGW, rich.AMBR.Up = netip.MustParseAddr("2001:db8::1"), netip.MustParseAddr("192.0.2.1"), 5*lte.Gbps
	s := &subscription.Subscription{MSISDN: "123", APNs: []subscription.APN{rich}, ServiceGap: time.Hour, PacketBarred: true,
		CSGs: []subscription.CSG{{ID: 1, Expires: time.Unix(2e9, 0), LIPAAPNs: []lte.APN{"a"}}}}
	s.Monitors = []subscription.Monitor{monitorOf(1, subscription.UEReachability), monitorOf(2, subscription.AvailabilityAfterDDNFailure)}
	s.Monitors[0].Expires = time.Unix(2e9, 0)
	for _, avps := range [][]diameter.AVP{
		AIR(subscription.VectorRequest{IMSI: imsi, Resync: new(subscription.Resync)}),
		AIA(subscription.Vector{XRES: make([]byte, 8)}),
		ULR(subscription.LocationUpdate{IMSI: imsi, IMEISV: "3534900698733153"}),
		ULA(s),
		CLR(imsi, subscription.Cancellation{}),
		IDR(imsi, s.Replacement()),
		DSR(imsi, subscription.Change{DeleteAPNs: []subscription.ContextID{1}}),
		NOR(subscription.Notification{IMSI: imsi, Chosen: subscription.ChosenPGW{APN: "a", PGW: rich.PGW}}),
		RSR([]string{"00101"}),
		IDA(s.Replacement(), subscription.MonitorFaults{s.Monitors[0].MonitorID: subscription.MonitorNotStored}),
		RIR(subscription.Report{Monitor: s.Monitors[0], IMSI: imsi, MSISDN: "123", AwakeUntil: time.Unix(2e9, 0)}),
	} {
		all = append(all, encode(avps...))
	}
	return all
}

// readEveryWay gives any message to every reader. A subscription that is
// accepted must come through being sent on unchanged.
func readEveryWay(t *testing.T, b []byte) {
	t.Helper()
	kit.Same(t, "length without keys", len(WithoutKeys(b)), len(b))
	m, _ := diameter.Decode(b)
	if m == nil {
		return
	}
	overTheWire(t, m.Answer(diameter.Identity{}, diameter.Result{}).AVPs...)
	r := m.Read()
	ReadAIR(r)
	ReadAIA(r)
	ReadULR(r)
	ReadCLR(r)
	ReadNOR(r)
	ReadRSR(r)
	ReadRIR(r)
	_ = ReadIDA(r)
	_, _, _ = ReadIDR(r)
	_, _, _ = ReadDSR(r)
	_ = Outcome(r)

	r = m.Read()
	if s := ReadULA(r); r.Err() == nil {
		kit.Same(t, "subscription sent on", ReadULA(overTheWire(t, ULA(s)...)), s)
	}
}

func FuzzMessages(f *testing.F) {
	for _, b := range samples() {
		f.Add(b)
	}
	f.Fuzz(readEveryWay)
}

func TestEveryOctetMayBeWrong(t *testing.T) {
	for _, good := range samples() {
		for i, octet := range good {
			for _, wrong := range []byte{0, 0xff, octet - 1, octet + 1} {
				b := bytes.Clone(good)
				b[i] = wrong
				readEveryWay(t, b)
			}
		}
	}
}
