package pool

import (
	"maps"
	"net/netip"
	"slices"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"reveille/internal/clock"
	"reveille/internal/ctx"
	"reveille/internal/lte"
)

const lease = time.Minute

var firstIMSI = lte.MustIMSI("001010000000001")

func imsis(numbers ...int) (list []lte.IMSI) {
	for _, n := range numbers {
		list = append(list, firstIMSI+lte.IMSI(n))
	}
	return list
}

func s11Of(code lte.MMECode) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{192, 0, 2, byte(code)}), 2123)
}

// rig is a member whose every step is taken by the test, and the MME that it serves.
type rig struct {
	*Pool
	clock     *clock.Fake
	ues       map[lte.IMSI]*heldUE
	room      int
	reclaimed []lte.IMSI
	echoes    bool // other members answer
	expelled  error
}

type heldUE struct {
	stored ctx.Stored
	claim  ctx.Claim
	busy   bool // it cannot be yielded
	left   bool // it has detached
}

// newRig reaches for Redis only when the test takes a step that does.
func newRig(tb testing.TB, url string, code lte.MMECode) *rig {
	tb.Helper()
	r := &rig{clock: clock.NewFake(), ues: map[lte.IMSI]*heldUE{}, room: 10_000}
	var err error
	r.Pool, err = newPool(Config{
		URL: url, GUMMEI: lte.GUMMEI{PLMN: lte.MustPLMN("001", "01"), Group: 1, Code: code}, Name: `an "MME"`, Capacity: 10,
		S11: s11Of(code), Lease: lease, Rate: 10_000, Backlog: 4, Clock: r.clock, Log: zap.NewNop(), Metrics: prometheus.NewRegistry(),
		Alive: func(netip.AddrPort) bool { return r.echoes }, Expelled: func(err error) { r.expelled = err },
	})
	if err != nil {
		tb.Fatal(err)
	}
	r.host = r
	tb.Cleanup(r.Close)
	return r
}

func (r *rig) IMSIs() []lte.IMSI     { return slices.Sorted(maps.Keys(r.ues)) }
func (r *rig) Room() int             { return r.room - len(r.ues) }
func (r *rig) Reclaim(imsi lte.IMSI) { r.reclaimed = append(r.reclaimed, imsi) }
func (*rig) Offload(lte.IMSI)        {}
func (*rig) Withdraw() int           { return 0 }

func (r *rig) Share(imsi lte.IMSI, use func(*ctx.Stored, ctx.Claim)) {
	if u := r.ues[imsi]; u != nil && u.left {
		use(nil, u.claim)
	} else if u != nil {
		use(&u.stored, u.claim)
	}
}

func (r *rig) Adopt(s *ctx.Stored) {
	r.ues[s.IMSI] = &heldUE{stored: *s, claim: ctx.Claim{IMSI: s.IMSI, Epoch: s.KeysSince.Time(), MovedTunnel: true}}
}

func (r *rig) Yield(claim ctx.Claim) bool {
	if u := r.ues[claim.IMSI]; u != nil && u.busy {
		return false
	}
	r.drop(claim.IMSI)
	return true
}

func (r *rig) drop(imsi lte.IMSI) {
	delete(r.ues, imsi)
	r.Delete(ctx.StoreKey(imsi))
}

func same[T comparable](tb testing.TB, what string, got, want T) {
	tb.Helper()
	if got != want {
		tb.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func sameList[T comparable](tb testing.TB, what string, got, want []T) {
	tb.Helper()
	if !slices.Equal(got, want) {
		tb.Fatalf("%s: got %v, want %v", what, got, want)
	}
}
