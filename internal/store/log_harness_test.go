package store

import (
	"bytes"
	"cmp"
	"maps"
	"net/netip"
	"os"
	"reflect"
	"slices"
	"sync"
	"testing"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"reveille/internal/ctx"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/subscription"
)

var (
	home       = lte.MustPLMN("001", "01")
	bestEffort = lte.QoS{QCI: 9, ARP: lte.ARP{Priority: 8, Preemptable: true}}
	rates      = lte.Rates{Up: 100 * lte.Mbps, Down: 100 * lte.Mbps}
	plan       = &subscription.Subscription{AMBR: rates, APNs: []subscription.APN{{ID: 1, Name: "internet", Type: lte.IPv4, QoS: bestEffort, AMBR: rates}}}
	capability = bytes.Repeat([]byte("radio"), 400)
	radio      = ctx.Share(capability)
)

// phone is an ordinary attached UE.
func phone(n int) *ctx.Stored {
	at := lte.Location{TAI: lte.TAI{PLMN: home, TAC: 7}, ECGI: lte.ECGI{PLMN: home, Cell: 0x19b01}}
	sgw := lte.Tunnel{Addr: netip.AddrFrom4([4]byte{192, 0, 2, 3}), TEID: 1<<30 + lte.TEID(n)}
	attached := ctx.At(time.Unix(1_800_000_000, int64(n)+5e8))
	return &ctx.Stored{UE: ctx.UE{
		IMSI: sim + lte.IMSI(n), IMEISV: "3534900698733153", State: ctx.Registered,
		GUTI:      lte.GUTI{GUMMEI: lte.GUMMEI{PLMN: home, Group: 1, Code: 1}, MTMSI: 3<<30 + lte.MTMSI(n)},
		Security:  security.Context{End: security.MME, KSI: 1, Algorithms: nas.Algorithms{Integrity: nas.EIA2}, KASME: lte.Key256{1, 2, 3}, Uplink: 3, Downlink: 2},
		GUTISince: attached, KeysSince: attached, IdleSince: attached,
		Subscription: plan, SubscribedIn: home, Device: ctx.Device{Radio: radio},
		Location: at, RAT: 1, Area: []lte.TAI{at.TAI}, Power: ctx.Power{PeriodicTAU: 54 * time.Minute},
		TEID: 1<<31 + lte.TEID(n), SGW: ctx.Gateway{Addr: netip.AddrPortFrom(sgw.Addr, 2123), TEID: sgw.TEID},
		PDNs: []ctx.PDN{{
			APN: "internet", Address: lte.PDNAddress{IPv4: netip.AddrFrom4([4]byte{10, byte(n >> 16), byte(n >> 8), byte(n)})}, AMBR: rates, PGW: sgw,
			Bearers:  []ctx.Bearer{{EBI: 5, QoS: bestEffort, SGW: sgw, ENB: sgw}},
			Reported: ctx.Whereabouts{RAT: 1, Network: home, Location: at},
		}},
	}}
}

type contexts map[ctx.StoreKey]ctx.Stored

// run is one life of a daemon: its contexts in memory, and their log.
type run struct {
	*Log
	t     *testing.T
	lines *observer.ObservedLogs

	memory sync.Mutex
	ues    contexts
	// during is called in a rewrite, between reading a context and lending it.
	during func(*ctx.Stored)
}

const roomy = 1 << 30

// load goes as far as a start does before it changes anything.
func load(t *testing.T, d *Dir, limit int64) (*run, error) {
	t.Helper()
	core, lines := observer.New(zap.InfoLevel)
	l, err := d.OpenContexts(LogOptions{Limit: limit, Log: zap.New(core)})
	if err != nil {
		return nil, err
	}
	r := &run{Log: l, t: t, lines: lines, ues: contexts{}}
	t.Cleanup(func() {
		if !l.closed {
			_ = l.Close() // the test is over
		}
	})
	return r, l.Restore(r.remember)
}

func start(t *testing.T, d *Dir, limit int64) *run {
	t.Helper()
	r, err := load(t, d, limit)
	must(t, err)
	must(t, r.Start(r.snapshot))
	return r
}

func (r *run) remember(s *ctx.Stored) {
	r.memory.Lock()
	defer r.memory.Unlock()
	r.ues[s.StoreKey()] = *s
}

func (r *run) snapshot(lend func(*ctx.Stored), proceed func() bool) {
	r.memory.Lock()
	all, during := slices.SortedFunc(maps.Values(r.ues), func(a, b ctx.Stored) int { return cmp.Compare(a.IMSI, b.IMSI) }), r.during
	r.memory.Unlock()
	for _, s := range all {
		if during != nil {
			during(&s)
		}
		if lend(&s); !proceed() {
			return
		}
	}
}

func (r *run) put(ues ...*ctx.Stored) {
	for _, s := range ues {
		r.remember(s)
		r.Put(s)
	}
}

func (r *run) delete(s *ctx.Stored) {
	r.memory.Lock()
	delete(r.ues, s.StoreKey())
	r.memory.Unlock()
	r.Delete(s.StoreKey())
}

func (r *run) flush() {
	done := make(chan struct{})
	r.Flush(func() { close(done) })
	<-done
}

// crash returns a directory as kill -9 would leave this one now.
func (r *run) crash() *Dir {
	d := open(r.t, r.t.TempDir())
	must(r.t, os.CopyFS(d.file("copy"), os.DirFS(r.dir.path)))
	return open(r.t, d.file("copy"))
}

// withLog returns a directory that has nothing but this log.
func withLog(t *testing.T, content []byte) *Dir {
	t.Helper()
	d := open(t, t.TempDir())
	must(t, os.WriteFile(d.file(logName), content, fileMode))
	return d
}

// expectContexts checks what a start would find.
func expectContexts(t *testing.T, d *Dir, stale bool, want ...*ctx.Stored) {
	t.Helper()
	r, err := load(t, d, roomy)
	must(t, err)
	if len(r.ues) != len(want) || r.Found().Contexts != len(want) {
		t.Fatalf("found %d contexts (%+v), want %d", len(r.ues), r.Found(), len(want))
	}
	for _, s := range want {
		s := *s
		if s.Stale = s.Stale || stale; !reflect.DeepEqual(r.ues[s.StoreKey()], s) {
			t.Fatalf("found %+v, want %+v", r.ues[s.StoreKey()], s)
		}
	}
}

func phones(from, to int) (list []*ctx.Stored) {
	for n := from; n < to; n++ {
		list = append(list, phone(n))
	}
	return list
}

const stale, fresh = true, false
