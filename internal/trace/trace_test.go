package trace_test

import (
	"bytes"
	"errors"
	"net/netip"
	"testing"
	"time"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/policy"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/trace"
	"reveille/test/kit"
)

var (
	imsi = lte.MustIMSI("001010000000001")
	wake = &trace.Procedure{Label: "wake"}
)

func TestWakesDoNotPushARefusalOut(t *testing.T) {
	var h trace.History
	for range 3 {
		h.Add(trace.Decision{IMSI: imsi, Procedure: wake, Reason: policy.BadMAC})
	}
	for i := range lte.IMSI(500_000) {
		h.Add(trace.Decision{IMSI: imsi + i%1000, Procedure: wake, Reason: policy.OK})
	}
	got := h.Of(imsi, 2)
	if last := got[len(got)-1]; len(got) > 3 || !got[0].Reason.OK() || last.Reason != policy.BadMAC || last.Repeats != 2 {
		t.Errorf("%+v", got)
	}
}

func TestHistoryKeepsTheNewestRefusalsInFlatMemory(t *testing.T) {
	var h trace.History
	var n int64
	flood := func() {
		for range 100_000 {
			n++
			h.Add(trace.Decision{IMSI: imsi + lte.IMSI(n), UnixNano: n, Procedure: wake, Reason: policy.BadMAC})
		}
	}
	if allocations := testing.AllocsPerRun(1, flood); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
	if got := h.Refusals(10); len(got) != 10 || got[0].UnixNano != n || got[9].UnixNano != n-9 || len(h.Of(imsi+1, 1)) != 0 {
		t.Errorf("%+v", got)
	}
}

func TestLeasesAreBoundedAndLapse(t *testing.T) {
	now := clock.NewFake()
	tracer := trace.New(now, false)
	for i := range lte.IMSI(trace.MaxFollowed + 1) {
		if _, err := tracer.Follow(imsi+i, time.Minute, false); errors.Is(err, trace.ErrTooMany) != (i == trace.MaxFollowed) {
			t.Fatalf("lease %d: %v", i, err)
		}
	}
	if until, err := tracer.Follow(imsi, time.Second, false); err != nil || until.Sub(now.Now()) != time.Minute {
		t.Errorf("a second reader cut the lease to %v: %v", until, err)
	}
	news := tracer.Read(imsi, 0, 1).News
	now.Advance(time.Minute)
	if tracer.Follows(imsi) || tracer.On() {
		t.Fatal("the tracer is still on")
	}
	<-news
}

func TestTheOldestMessagesMakeRoom(t *testing.T) {
	tracer := trace.New(clock.NewFake(), false)
	if _, err := tracer.Follow(imsi, time.Minute, false); err != nil {
		t.Fatal(err)
	}
	news := tracer.Read(imsi, 0, 1).News
	for range 1000 {
		tracer.S11Received(imsi, netip.IPv6Loopback(), gtpv2.Header{}, make([]byte, 20_000))
	}
	<-news
	first := tracer.Read(imsi, 0, 10)
	rest := tracer.Read(imsi, first.Next, 1000)
	if tracer.Bytes() > trace.MaxBytes || !first.Lost || rest.Lost || rest.Events[0].Sequence != first.Events[9].Sequence+1 || rest.Next != 1000 {
		t.Errorf("%d bytes; lost %t, then %t; read to %d", tracer.Bytes(), first.Lost, rest.Lost, rest.Next)
	}
}

// PER cuts a long message into fragments, and a key may lie across the cut.
func TestKeysAreBlankedInALongMessage(t *testing.T) {
	tracer := trace.New(clock.NewFake(), true)
	request := &s1ap.HandoverRequest{
		Type: s1ap.IntraLTE, Cause: s1ap.CauseHandoverForRadioReason,
		Bearers: []s1ap.BearerSetup{{EBI: 5, Tunnel: lte.Tunnel{Addr: netip.IPv6Loopback(), TEID: 1}}},
		NextHop: s1ap.SecurityContext{NH: lte.Key256(bytes.Repeat([]byte{0xaa}, 32))},
	}
	for size := 16<<10 - 200; size < 16<<10; size += 8 {
		request.Container = make([]byte, size)
		pdu, err := s1ap.Append(nil, request)
		kit.Must(t, err)
		before := tracer.Last()
		tracer.S1AP(&trace.Party{IMSI: imsi}, true, pdu)
		if got := tracer.Read(imsi, before, 1).Events[0].Data; len(got) != len(pdu) || bytes.Contains(got, []byte{0xaa, 0xaa}) {
			t.Fatalf("with a container of %d octets, the trace ends in %x", size, got[len(got)-48:])
		}
	}
}

func BenchmarkHistory(b *testing.B) {
	var h trace.History
	for i := lte.IMSI(0); b.Loop(); i++ {
		h.Add(trace.Decision{IMSI: imsi + i%1_000_000, Procedure: wake, Reason: policy.OK})
	}
}
