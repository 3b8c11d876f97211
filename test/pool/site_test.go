//go:build peers && linux

package pool

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"reveille/internal/s11"
	"reveille/internal/sctp"
	"reveille/internal/sim/load"
	"reveille/test/kit"
	"reveille/test/testbed"
)

func TestMain(m *testing.M) { kit.RunWithBinary(m) }

// site is a bridge with Redis and two members on it. The test itself is on the
// bridge too, as the eNodeBs, and mostly as the SGW and the HSS.
type site struct {
	*load.Crowd
	t           *testing.T
	ues         int
	redis, a, b *host
	sgw, hss    netip.AddrPort
}

func (s *site) ip(format string, args ...any) {
	s.t.Helper()
	testbed.Run(s.t, "ip", strings.Fields(fmt.Sprintf(format, args...))...)
}

func (s *site) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func newSite(t *testing.T) *site {
	t.Helper()
	s := &site{t: t, sgw: netip.AddrPortFrom(address(1), s11.Port), hss: netip.AddrPortFrom(address(1), 3868)}
	var err error
	s.ues, err = strconv.Atoi(cmp.Or(os.Getenv("POOL_UES"), "200"))
	s.must(err)
	s.ip("link add lan type bridge")
	s.ip("address add %v/24 dev lan", address(1))
	s.ip("link set lan up")
	s.redis, s.a, s.b = s.addHost(2), s.addHost(11), s.addHost(12)
	s.startRedis()
	return s
}

// onSite runs body once every UE has attached.
func onSite(t *testing.T, body func(*site)) {
	t.Helper()
	testbed.InNamespace(t, func() {
		s := newSite(t)
		s.attach(load.Config{SGW: s.sgw, HSS: s.hss})
		body(s)
	})
}

// attach starts the members and the crowd, and logs what the attaches cost Redis.
func (s *site) attach(c load.Config) {
	c.MMEs, c.Transport, c.Heartbeat = []netip.AddrPort{s.a.at(36412), s.b.at(36412)}, sctp.UDP, 500*time.Millisecond
	c.UEs, c.ENBs, c.RecordKeys, c.GiveUp = s.ues, 2+s.ues/1000, true, time.Minute
	var err error
	s.Crowd, err = load.Open(c)
	s.must(err)
	s.t.Cleanup(s.Close)
	s.a.startMME()
	s.b.startMME()
	s.must(s.Connect(s.t.Context()))

	cpu := func() float64 { return s.redisInfo("used_cpu_user") + s.redisInfo("used_cpu_sys") }
	memory, seconds := s.redisInfo("used_memory"), cpu()
	s.served(s.Attach(s.t.Context()))
	s.awaitStored()
	s.t.Logf("Redis holds %.0f octets a UE, and took %.0f µs of CPU an attach",
		(s.redisInfo("used_memory")-memory)/float64(s.ues), (cpu()-seconds)*1e6/float64(s.ues))
	if s.a.ues() == 0 || s.b.ues() == 0 {
		s.t.Fatal("one member has every UE")
	}
}

func (s *site) awaitStored() {
	s.t.Helper()
	s.until("Redis has every UE", func() bool {
		const otherKeys = 7 // the format, the members, the S-TMSIs, and a lease and a set for each
		return s.askRedis("dbsize") == strconv.Itoa(s.ues+otherKeys) && s.a.metric("mme_pool_backlog")+s.b.metric("mme_pool_backlog") == 0
	})
}

func (s *site) until(what string, holds func() bool) {
	s.t.Helper()
	began := time.Now()
	for !holds() {
		if time.Since(began) > time.Minute {
			s.t.Fatalf("never: %s; the SGW has %v", what, s.Sessions())
		}
		time.Sleep(50 * time.Millisecond)
	}
	s.t.Logf("after %v: %s", time.Since(began).Round(10*time.Millisecond), what)
}

// served requires that no UE failed or attached again, and that no key was repeated.
func (s *site) served(r *load.Report, err error) *load.Report {
	s.t.Helper()
	if err = errors.Join(err, r.Err()); err != nil {
		s.t.Fatalf("%v\n%s", err, r)
	}
	return r
}

// awaitAgreement requires that each UE is idle with one of the members, the one that
// its SGW turns to. It returns how many each has.
func (s *site) awaitAgreement(members ...*host) map[*host]int {
	s.t.Helper()
	held := map[*host]int{}
	s.until("the members and the SGW agree", func() bool {
		total := 0
		for _, h := range members {
			if held[h] = h.ues(); s.Sessions()[address(h.number)] != (load.SessionCount{Idle: held[h]}) {
				return false
			}
			total += held[h]
		}
		return total == s.ues
	})
	return held
}

// expectHeldBy also requires that each UE is paged by its member alone, and wakes.
func (s *site) expectHeldBy(members ...*host) {
	s.t.Helper()
	held := s.awaitAgreement(members...)
	r := s.served(s.PageAll(s.t.Context()))
	for _, h := range []*host{s.a, s.b} {
		if pages := r.PagedBy[h.at(36412)]; pages < held[h] || pages > 0 && held[h] == 0 {
			s.t.Errorf("member %d held %d UEs, and paged %d", h.number, held[h], pages)
		}
	}
	s.t.Logf("paged %d, of which %d were authenticated", r.Served(), r.Authenticated)
	s.served(s.WakeAll(s.t.Context()))
}
