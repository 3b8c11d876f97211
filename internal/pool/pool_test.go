package pool

import (
	"bytes"
	"errors"
	"net"
	"strings"
	"testing"
	"time"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/store/record"
)

// alone is a member that has just taken its lease, from a Redis that it never dials.
func alone(t *testing.T) *rig {
	t.Helper()
	r := newRig(t, "unix://"+t.TempDir()+"/none", 1)
	r.renewAfter(0)
	return r
}

func (r *rig) renewAfter(d time.Duration, others ...member) {
	r.clock.Advance(d)
	r.standing.extend(others, r.clock.Now(), r.clock.Now(), lease)
}

func (r *rig) doubtful() bool { return r.Doubtful(r.clock.Now()) }

func TestTheBacklogNamesEachUEOnceAndIsBounded(t *testing.T) {
	b := &alone(t).backlog
	for _, imsi := range append(imsis(2, 1, 2, 3, 4, 1), 0) {
		b.note(imsi)
	}
	same(t, "overflow", b.takeOverflow(), false)
	b.note(imsis(5)[0])
	sameList(t, "overflow, twice", []bool{b.takeOverflow(), b.takeOverflow()}, []bool{true, false})
	sameList(t, "a batch", b.take(2), imsis(2, 1))
	b.note(imsis(2)[0]) // it has changed since it was read
	sameList(t, "the rest", b.take(9), imsis(3, 4, 2))
}

func TestFlushWaitsOnlyForWhatCameBeforeAndNeverForAnOutage(t *testing.T) {
	r, ended := alone(t), 0
	changeAndFlush := func(n int) {
		r.backlog.note(imsis(n)[0])
		r.Flush(func() { ended++ })
	}
	changeAndFlush(1)
	changeAndFlush(2)
	same(t, "before any write", ended, 0)
	r.backlog.finish(len(r.backlog.take(1)), false)
	same(t, "after the first", ended, 1)
	r.failed(errors.New("gone"))
	r.flush()
	same(t, "once Redis has failed", ended, 2)
	changeAndFlush(3)
	same(t, "while it is down", ended, 3)
	same(t, "left to catch up on", r.backlog.len(), 2)
}

func TestDoubtLastsFromALapseUntilTheMemberHasCaughtUp(t *testing.T) {
	r := alone(t)
	r.renewAfter(lease - time.Second)
	r.clock.Advance(lease - time.Second)
	same(t, "within the lease", r.doubtful(), false)
	r.clock.Advance(2 * time.Second)
	same(t, "after it", r.doubtful(), true)
	r.renewAfter(0)
	same(t, "with a new one", r.doubtful(), true)

	before := r.standing.view()
	r.renewAfter(2 * lease)
	r.caughtUp(before)
	same(t, "after catching up with an earlier lapse", r.doubtful(), true)
	r.caughtUp(r.standing.view())
	same(t, "after catching up", r.doubtful(), false)
}

func TestALapsedLeaseAloneIsNoDeath(t *testing.T) {
	r := alone(t)
	gone := member{Code: 2, S11: s11Of(2), UEs: 1}
	dead := func(others ...member) int {
		r.renewAfter(lease/2, others...)
		return len(r.dead(r.standing.view()))
	}
	same(t, "soon after joining", dead(gone), 0)
	same(t, "a lease later", dead(gone), 1)
	same(t, "with a lease", dead(member{Code: 2, UEs: 1, Leased: true}), 0)
	r.echoes = true
	same(t, "answering Echo", dead(gone), 0)
	same(t, "with another at its address", dead(gone, member{Code: 3, S11: gone.S11, Leased: true}), 1)

	r.echoes = false
	r.failed(errors.New("gone"))
	same(t, "during an outage", len(r.dead(r.standing.view())), 0)
	sameList(t, "after one", []int{dead(gone), dead(gone), dead(gone)}, []int{0, 0, 1})
}

func TestHeirsGoByCapacity(t *testing.T) {
	v := view{others: []member{
		{Code: 2, Capacity: 30, Room: 1, Leased: true}, {Code: 3, Capacity: 99, Room: 1}, {Code: 4, Capacity: 99, Leased: true},
		{Code: 5, Capacity: 10, Room: 1, Leased: true}, {Code: 6, Room: 1, Leased: true},
	}}
	shares := make([]int, 7)
	for lot := range totalWeight(v) {
		shares[heir(v, lot)]++
	}
	sameList(t, "shares by code", shares, []int{0, 0, 30, 0, 0, 10, 1})
}

func TestWithoutRedisUEsRetryAtFirstAndThenAttach(t *testing.T) {
	r := alone(t)
	r.failed(errors.New("gone"))
	var answers []error
	note := func(_ *ctx.Stored, err error) { answers = append(answers, err) }
	for range 2 {
		r.answer([]search{{"1-c0ffee01", note}}, nil)
		r.clock.Advance(2 * lease)
	}
	for range maxSearches + 1 {
		r.FindIMSI(firstIMSI, note)
	}
	sameList(t, "answers", answers, []error{ErrBusy, nil, ErrBusy})
}

func TestAnEntryHasNoKeyAndNoRadioCapability(t *testing.T) {
	s := ctx.Stored{UE: ctx.UE{IMSI: firstIMSI, GUTI: lte.GUTI{GUMMEI: lte.GUMMEI{Code: 7}, MTMSI: 0xc0ffee01}}}
	copy(s.Security.KASME[:], "a secret of thirty-two octets...")
	s.Security = security.New(security.MME, 3, s.Security.KASME, nas.Algorithms{})
	s.Radio, s.RadioForPaging = ctx.Share([]byte("very long")), ctx.Share([]byte("short"))
	line, rest, _ := bytes.Cut(appendEntry(nil, s, ctx.Claim{Epoch: time.UnixMicro(12)}), []byte("\n"))
	same(t, "the line", string(line), "12 7-c0ffee01")

	var got ctx.Stored
	same(t, "decoding", new(record.Decoder).Decode(rest, &got), nil)
	same(t, "the key is there", bytes.Contains(rest, []byte("secret")) || got.Security.IsValid(), false)
	same(t, "the KSI", got.Security.KSI, 3)
	sameList(t, "capabilities", []ctx.Shared{got.Radio, got.RadioForPaging}, []ctx.Shared{{}, s.RadioForPaging})
}

func TestABadURLIsNotQuoted(t *testing.T) {
	if _, err := dial("redis://:sesame%zz@localhost"); err == nil || strings.Contains(err.Error(), "sesame") {
		t.Error(err)
	}
}

func TestEchoOutlastsALostRequest(t *testing.T) {
	peer, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	same(t, "listening", err, nil)
	defer peer.Close()
	address, asked := peer.LocalAddr().(*net.UDPAddr).AddrPort(), make(chan gtpv2.Type, 1)
	go func() {
		request := make([]byte, 64)
		_, _ = peer.Read(request)
		n, from, _ := peer.ReadFromUDP(request)
		asked <- gtpv2.Type(request[1])
		_, _ = peer.WriteToUDP(request[:n], from)
	}()
	same(t, "a member that answers", Echo(address), true)
	same(t, "the request", <-asked, gtpv2.TypeEchoRequest)
	same(t, "one that does not", Echo(address), false)
}
