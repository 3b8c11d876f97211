package admin_test

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"reveille/internal/admin"
	"reveille/internal/admin/api"
	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/test/lab"
)

func arrows(trace api.Trace) (names []string) {
	for _, e := range trace.Events {
		if m := e.Message; m != nil {
			names = append(append(names, m.Name), m.NAS...)
		}
	}
	return names
}

// The lab's simulator names and deciphers each message by itself.
func TestTraceHasOneUEsMessagesAndNoOthers(t *testing.T) {
	l, d := newLab(t)
	target, other, ue := l.AddENB(), l.IdleUE(), l.NewUE()
	admin.Ask[api.Lease](t, d, "POST "+pathOf(ue)+"/trace", 200)
	l.Forget()
	ue.Attach()
	ue.GoIdle()
	l.SGW.DownlinkData(ue)
	ue.HandOverX2(target)
	ue.HandOverS1(l.ENB)
	ue.Detach()
	got := admin.Ask[api.Trace](t, d, "GET "+pathOf(ue)+"/trace", 200)
	names := arrows(got)
	if slices.Contains(names, "ciphered") {
		t.Fatalf("not all is deciphered: %q", names)
	}
	for _, e := range got.Events {
		if e.Message != nil {
			l.Expect(e.Message.Name) // one by one, for the lab orders them as they were sent
		}
	}
	for _, want := range []string{
		"ATTACH REQUEST", "PDN CONNECTIVITY REQUEST", "SECURITY MODE COMPLETE", "Create Session Request", "Create Session Response", "ATTACH ACCEPT",
		"ATTACH COMPLETE", "Release Access Bearers Response", "Downlink Data Notification Acknowledge", "Paging", "SERVICE REQUEST",
		"Path Switch Request", "Handover Request Acknowledge", "DETACH ACCEPT", "Delete Session Response",
	} {
		if !slices.Contains(names, want) {
			t.Errorf("no %s in %q", want, names)
		}
	}
	other.ServiceRequest()
	if more := admin.Ask[api.Trace](t, d, fmt.Sprintf("GET %s/trace?after=%d&wait=0", pathOf(ue), got.Next), 200); len(more.Events) > 0 || !more.Tracing {
		t.Errorf("%+v", more)
	}
	admin.Ask[api.Done](t, d, "DELETE "+pathOf(ue)+"/trace", 200)
	if left := admin.Ask[api.Trace](t, d, "GET "+pathOf(ue)+"/trace", 200); len(left.Events) > 0 || l.MME.Tracer().On() {
		t.Errorf("%+v", left)
	}
}

func TestTraceStartsBeforeTheUENamesItself(t *testing.T) {
	l, d := newLab(t)
	ue := l.IdleUE()
	ue.Detach()
	l.Advance(2 * time.Hour) // its GUTI is forgotten
	admin.Ask[api.Lease](t, d, "POST "+pathOf(ue)+"/trace", 200)
	ue.Attach()
	got := strings.Join(arrows(admin.Ask[api.Trace](t, d, "GET "+pathOf(ue)+"/trace", 200)), ", ")
	if !strings.HasPrefix(got, "Initial UE Message, ATTACH REQUEST, PDN CONNECTIVITY REQUEST, Downlink NAS Transport, IDENTITY REQUEST, Uplink NAS Transport, IDENTITY RESPONSE") {
		t.Error(got)
	}
}

func TestKeysNeedALeaseAndAReaderThatAsk(t *testing.T) {
	for _, c := range []struct {
		lease, reader bool
		after         time.Duration
	}{{false, false, 0}, {false, true, 0}, {true, false, 0}, {true, true, 0}, {true, true, time.Minute}} {
		l, d := newLab(t)
		target, ue := l.AddENB(), l.NewUE()
		admin.Ask[api.Lease](t, d, fmt.Sprintf("POST %s/trace?seconds=60&keys=%t", pathOf(ue), c.lease), 200)
		ue.Attach()
		ue.HandOverX2(target)
		ue.HandOverS1(l.ENB)
		l.Advance(c.after)
		capture := admin.Ask[[]byte](t, d, fmt.Sprintf("GET %s/trace.pcap?keys=%t", pathOf(ue), c.reader), 200)
		text := admin.Ask[[]byte](t, d, fmt.Sprintf("GET %s/trace?keys=%t", pathOf(ue), c.reader), 200)
		for name, key := range map[string][]byte{
			"RES": lab.Last[nas.AuthenticationResponse](l).RES, "KeNB": lab.Last[s1ap.InitialContextSetupRequest](l).Key[:],
			"NH of X2": lab.Last[s1ap.PathSwitchRequestAcknowledge](l).NextHop.NH[:], "NH of S1": lab.Last[s1ap.HandoverRequest](l).NextHop.NH[:],
		} {
			want := c.lease && c.reader && c.after == 0
			if bytes.Contains(capture, key) != want || bytes.Contains(text, []byte(hex.EncodeToString(key))) != want {
				t.Errorf("%+v: %s should be shown: %t", c, name, want)
			}
		}
		if l.MME.Tracer().On() != (c.after == 0) {
			t.Errorf("%+v: the lease should last a minute", c)
		}
	}
}
