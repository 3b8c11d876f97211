//go:build peers && linux

package pool

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"reveille/internal/sim/load"
	"reveille/test/kit"
	"reveille/test/testbed"
)

// underLoad keeps UEs waking from before the fault until after it.
func (s *site) underLoad(fault func()) {
	s.t.Helper()
	before := s.a.metric("mme_service_requests_total") + s.b.metric("mme_service_requests_total")
	running, stop := context.WithCancel(s.t.Context())
	defer stop()
	var report *load.Report
	ended := make(chan error, 1)
	go func() {
		var err error
		report, err = s.Run(running, load.Plan{Rate: float64(200 + s.ues/100)})
		ended <- err
	}()
	s.until("UEs are waking", func() bool {
		return s.a.metric("mme_service_requests_total")+s.b.metric("mme_service_requests_total") > before+20
	})
	fault()
	stop()
	err := <-ended
	s.t.Log(s.served(report, err))
}

func (s *site) adoptedBy(h *host) {
	s.until("one member has every tunnel", func() bool {
		count := s.Sessions()[address(h.number)]
		return count.Idle+count.Connected == s.ues
	})
}

func TestAKilledMembersUEsAreAdopted(t *testing.T) {
	onSite(t, func(s *site) {
		s.underLoad(func() {
			s.a.Kill()
			s.adoptedBy(s.b)
		})
		s.expectHeldBy(s.b)
	})
}

func TestAMemberThatWasCutOffIsFenced(t *testing.T) {
	onSite(t, func(s *site) {
		s.underLoad(func() {
			s.a.unplug()
			s.adoptedBy(s.b)
		})
		s.expectHeldBy(s.b)
		s.a.plugIn()
		s.until("the old owner has let go", func() bool { return s.a.ues() == 0 })

		// What it was still repeating to the SGW does arrive, and must be put right.
		s.awaitAgreement(s.b)
		report, err := s.WakeAll(t.Context())
		t.Logf("%d old requests reached the SGW", report.Faults.ForeignRequests)
		report.Faults.ForeignRequests, report.Faults.WrongTunnels = 0, 0
		s.served(report, err)
		s.expectHeldBy(s.a, s.b)
	})
}

func TestAMemberThatHasLostOnlyRedisKeepsItsUEs(t *testing.T) {
	onSite(t, func(s *site) {
		s.ip("-n %s route add blackhole %v", s.a.namespace, address(s.redis.number))
		s.until("its lease has lapsed", func() bool { return s.b.metric("mme_pool_members") == 1 })
		s.underLoad(func() { time.Sleep(2 * lease) }) // in which the other could adopt
		s.expectHeldBy(s.a, s.b)
		s.ip("-n %s route delete blackhole %v", s.a.namespace, address(s.redis.number))
		s.until("it is back", func() bool { return s.b.metric("mme_pool_members") == 2 })
		s.expectNoMoves()
	})
}

func (s *site) expectNoMoves() {
	s.t.Helper()
	if moves := s.a.metric("mme_pool_moves_total") + s.b.metric("mme_pool_moves_total"); moves != 0 {
		s.t.Errorf("%d UEs have moved", moves)
	}
}

func TestMembersOutliveRedisAndFillItAgain(t *testing.T) {
	onSite(t, func(s *site) {
		s.underLoad(func() {
			s.redis.Kill()
			time.Sleep(lease) // so that every lease lapses
		})
		if up := s.a.metric("mme_pool_redis_up") + s.b.metric("mme_pool_redis_up"); up != 0 {
			t.Errorf("%d members think that Redis is up", up)
		}
		s.expectHeldBy(s.a, s.b)
		s.startRedis()
		s.awaitStored()
		s.expectNoMoves()
		s.a.Kill()
		s.expectHeldBy(s.b)
	})
}

func TestARollingUpgradeLosesNoUE(t *testing.T) {
	onSite(t, func(s *site) {
		s.drain(s.a, s.b)
		if out, err := s.b.mme("drain").CombinedOutput(); err == nil || !strings.Contains(string(out), "no room") {
			t.Errorf("the last member's drain: %v: %s", err, out)
		}
		s.a.startMME()
		s.must(s.Connect(t.Context()))
		s.drain(s.b, s.a)
	})
}

func (s *site) drain(h, heir *host) {
	s.underLoad(func() { s.must(testbed.Start(s.t, h.mme("drain")).Wait()) })
	if left, ready := h.ues(), h.get("/readyz"); left != 0 || !strings.Contains(ready, "drained") {
		s.t.Errorf("%d UEs are left, and /readyz says %q", left, ready)
	}
	s.must(h.Stop())
	s.expectHeldBy(heir)
}

func TestAPoolSharesTheBuiltInNeighbours(t *testing.T) {
	testbed.InNamespace(t, func() {
		s, dir := newSite(t), t.TempDir()
		config := fmt.Sprintf("{store: {dir: state}, subscribers: {file: sims.yaml}, gateway: {listen: %v, user_plane: %[1]v, pool: 10.0.0.0/8, tun: off}}", address(1))
		s.must(os.WriteFile(filepath.Join(dir, "mme.yaml"), []byte(config), 0o600))
		s.must(os.WriteFile(filepath.Join(dir, "sims.yaml"), []byte(load.Config{UEs: s.ues}.Subscribers()), 0o600))
		for ready, args := range map[string][]string{"gateway is ready": {"gateway"}, "serving S6a": {"hss", "--listen", s.hss.String()}} {
			args = append([]string{"lab", "--config", filepath.Join(dir, "mme.yaml")}, args...)
			testbed.Start(t, exec.Command(kit.Binary(), args...)).Await(t, ready)
		}
		s.attach(load.Config{})
		s.a.Kill()
		s.until("the other has every UE", func() bool { return s.b.ues() == s.ues })
		s.served(s.WakeAll(t.Context()))
	})
}

func TestThePasswordIsNeverShown(t *testing.T) {
	testbed.InNamespace(t, func() {
		s := newSite(t)
		expect := func(cmd *exec.Cmd, text string) {
			t.Helper()
			cmd.Env = append(cmd.Env, "MME_LOG_LEVEL=debug")
			p := testbed.Start(t, cmd)
			p.Await(t, text)
			if _ = p.Stop(); strings.Contains(p.Output(), password) {
				t.Errorf("%s shows it:\n%s", cmd, p.Output())
			}
		}
		expect(s.a.mme("check"), "redis://hidden@")
		expect(s.a.mme("run"), "Reveille is running")
		s.askRedis("config", "set", "requirepass", "another")
		expect(s.a.mme("run"), "WRONGPASS")
		s.redis.Kill()
		expect(s.a.mme("run"), "connection refused")
	})
}
