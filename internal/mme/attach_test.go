package mme_test

import (
	"bytes"
	"encoding/binary"
	"runtime"
	"testing"

	"reveille/internal/clock"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s1ap"
)

// newcomers are UEs that attach in turn and go idle, with PDUs encoded beforehand.
type newcomers struct {
	*network
	requests [][]byte
	rest     [][]byte // the same for all, but for the MME's identifier
	idAt     []int
}

func newNewcomers(tb testing.TB, c clock.Clock, count int) *newcomers {
	tb.Helper()
	n := &newcomers{network: newNetwork(tb, c, layout{1, 1, nas.EIA2})}
	n.config.Limits.UEs += count
	for i := range count {
		n.requests = append(n.requests, n.attachRequest(firstIMSI+lte.IMSI(2+i)))
	}
	keys := security.New(security.UE, 0, vector.KASME, nas.Algorithms{Integrity: nas.EIA2, Ciphering: nas.EEA2})
	for _, m := range n.restOfAttach(s1ap.IDs{MME: ^s1ap.MMEUEID(0), ENB: enbUEID}, &keys) {
		pdu := n.encode(m)
		n.rest, n.idAt = append(n.rest, pdu), append(n.idAt, bytes.Index(pdu, []byte{0xff, 0xff, 0xff, 0xff}))
	}
	return n
}

func (n *newcomers) arrive(requests [][]byte) {
	c := n.cells[0]
	for _, request := range requests {
		c.receive(request)
		id := c.lastID()
		for i, pdu := range n.rest {
			binary.BigEndian.PutUint32(pdu[n.idAt[i]:], id)
			c.receive(pdu)
		}
		n.logs.TakeAll()
	}
}

func (n *newcomers) expectIdle(tb testing.TB) {
	tb.Helper()
	if census := n.mme.Census(); census.Connections != 0 || census.Registered != len(n.requests)+2 {
		tb.Errorf("after %d attaches the MME holds %+v", len(n.requests), census)
	}
}

// BenchmarkAttach is the MME's work from ATTACH REQUEST until the UE is idle, with
// the store but without the HSS's.
func BenchmarkAttach(b *testing.B) {
	n := newNewcomers(b, clock.System{}, b.N)
	measure(b, func() { n.arrive(n.requests) })
	n.expectIdle(b)
}

// What stays sets the memory of an idle UE, and the rest how often the collector
// must visit every one.
func TestAttachIsFrugal(t *testing.T) {
	const early, ues, maxKept, maxGarbage, maxAllocations = 2000, 5000, 1400, 6200, 88
	n := newNewcomers(t, clock.NewFake(), early+ues)
	n.arrive(n.requests[:early]) // these pay for the history
	heap := func() (s runtime.MemStats) {
		runtime.GC()
		runtime.GC() // for what is pooled
		runtime.ReadMemStats(&s)
		return s
	}
	before := heap()
	n.arrive(n.requests[early:])
	after := heap()
	n.expectIdle(t)
	kept, allocations := (after.HeapAlloc-before.HeapAlloc)/ues, (after.Mallocs-before.Mallocs)/ues
	garbage := (after.TotalAlloc-before.TotalAlloc)/ues - kept
	if kept > maxKept || (garbage > maxGarbage || allocations > maxAllocations) && frugalBuild() {
		t.Errorf("an attach keeps %d octets and drops %d, in %d allocations; want at most %d, %d and %d",
			kept, garbage, allocations, maxKept, maxGarbage, maxAllocations)
	}
}
