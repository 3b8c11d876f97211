package load_test

import (
	"context"
	"encoding/json"
	"errors"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"reveille/internal/daemon"
	"reveille/internal/lte"
	"reveille/internal/sctp"
	"reveille/internal/settings"
	"reveille/internal/sim/load"
	"reveille/internal/sim/loopback"
	"reveille/test/kit"
)

const ues = 100

var anyPort = netip.MustParseAddrPort("127.0.0.1:0")

// site is a crowd and a daemon, which is configured as the crowd says.
type site struct {
	*load.Crowd
	t      *testing.T
	config load.Config
	mme    *daemon.Daemon
	s11    netip.AddrPort
}

func freePort(t *testing.T) netip.AddrPort {
	t.Helper()
	free, err := loopback.FreePorts(anyPort.Addr())
	kit.Must(t, err)
	return free[0]
}

func playing(c *load.Config) { c.SGW, c.HSS = anyPort, anyPort }

func open(t *testing.T, changes ...func(*load.Config)) *site {
	t.Helper()
	s := &site{t: t, s11: freePort(t)}
	s.config = load.Config{MMEs: []netip.AddrPort{freePort(t)}, Transport: sctp.UDP, UEs: ues, ENBs: 3, InFlight: 8, RecordKeys: true}
	for _, change := range changes {
		change(&s.config)
	}
	var err error
	s.Crowd, err = load.Open(s.config)
	kit.Must(t, err)
	t.Cleanup(s.Close)
	s.config.SGW, s.config.HSS = s.SGWAddr(), s.HSSAddr()
	return s
}

// start runs a daemon that remembers nothing.
func (s *site) start(environment ...string) *site {
	s.t.Helper()
	dir := s.t.TempDir()
	kit.Must(s.t, os.WriteFile(filepath.Join(dir, "mme.yaml"), []byte(s.config.Settings()), 0o600))
	kit.Must(s.t, os.WriteFile(filepath.Join(dir, "subscribers.yaml"), []byte(s.config.Subscribers()), 0o600))
	config, err := settings.Load(filepath.Join(dir, "mme.yaml"), append(environment, "MME_STORE_DIR="+filepath.Join(dir, "state")))
	kit.Must(s.t, err)
	config.S11.Listen, config.S11.UserPlane, config.HTTP.Listen = s.s11, anyPort, anyPort
	if !s.config.SGW.IsValid() {
		config.Gateway.Listen, config.Gateway.UserPlane = freePort(s.t), anyPort
	}
	s.mme, err = daemon.Start(config, daemon.Options{})
	kit.Must(s.t, err)
	s.t.Cleanup(s.mme.Close)
	return s
}

func (s *site) attached() *site {
	s.t.Helper()
	kit.Must(s.t, s.Connect(s.t.Context()))
	if r := s.expectServed(load.Attach, ues)(s.Attach(s.t.Context())); r.Resynchronised > 0 {
		s.t.Error(r)
	}
	return s
}

func (s *site) expectServed(kind load.Kind, n int) func(*load.Report, error) *load.Report {
	return func(r *load.Report, err error) *load.Report {
		s.t.Helper()
		if err = errors.Join(err, r.Err()); err != nil || r.Of[kind].Served != n {
			s.t.Fatalf("want %d of kind %s served: %v\n%s", n, kind, err, r)
		}
		return r
	}
}

func TestEveryUEIsWokenAndPaged(t *testing.T) {
	for _, eia := range []string{"eia1", "eia2", "eia3"} {
		t.Run(eia, func(t *testing.T) {
			s := open(t, playing).start("MME_SECURITY_INTEGRITY=[" + eia + "]").attached()
			s.expectServed(load.Wake, ues)(s.WakeAll(t.Context()))
			r := s.expectServed(load.Page, ues)(s.PageAll(t.Context()))
			if got := s.Sessions()[s.s11.Addr()]; got != (load.SessionCount{Idle: ues}) || r.PagedBy[s.config.MMEs[0]] != ues {
				t.Errorf("the SGW holds %+v, and the pages came from %v", got, r.PagedBy)
			}
		})
	}
}

func TestTheNeighboursMayBeLeftToTheMME(t *testing.T) {
	s := open(t).start().attached()
	s.expectServed(load.Wake, 300)(s.Run(t.Context(), load.Plan{Cycles: 300}))
	if _, err := s.PageAll(t.Context()); err == nil {
		t.Error("paging without an SGW is not refused")
	}
}

func TestAFixedRateMixesTheKinds(t *testing.T) {
	s := open(t, playing).start().attached()
	r, err := s.Run(t.Context(), load.Plan{Cycles: 400, Rate: 4000, Paging: 0.25, Emergency: 0.25})
	kit.Must(t, errors.Join(err, r.Err()))
	var shown struct {
		Served int
		Kinds  map[string]struct {
			Served  int
			Latency struct{ P50, Max float64 } `json:"latency_ms"`
		}
	}
	text, err := json.Marshal(r)
	kit.Must(t, errors.Join(err, json.Unmarshal(text, &shown)))
	for kind, least := range map[string]int{"wake": 160, "page": 70, "emergency": 70} {
		if got := shown.Kinds[kind]; got.Served < least || got.Latency.P50 <= 0 || got.Latency.P50 > got.Latency.Max {
			t.Errorf("%s: %+v", kind, got)
		}
	}
	if shown.Served != 400 || r.Elapsed < 399*time.Second/4000 {
		t.Errorf("%d were served in %v", shown.Served, r.Elapsed)
	}
}

// With all its cycles planned for the first instant, the last one's latency is
// nearly the whole run, however quickly each is answered.
func TestLatencyIncludesTheWaitToBeSent(t *testing.T) {
	s := open(t, playing).start().attached()
	r := s.expectServed(load.Wake, 30*ues)(s.Run(t.Context(), load.Plan{Cycles: 30 * ues, Rate: 1e7}))
	if longest := r.Of[load.Wake].Latency.Percentile(100); longest < r.Elapsed/3 {
		t.Errorf("the longest latency is %v, in a run of %v", longest, r.Elapsed)
	}
}

func TestARunEndsWithItsContext(t *testing.T) {
	s := open(t, playing).start().attached()
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		defer stop()
		for served := 0; served < ues && t.Context().Err() == nil; served, _ = s.Progress() {
			time.Sleep(time.Millisecond)
		}
	}()
	r, err := s.Run(ctx, load.Plan{})
	if kit.Must(t, errors.Join(err, r.Err())); r.Served() < ues {
		t.Error(r)
	}
}

func TestNewKeysAreTakenIntoUse(t *testing.T) {
	s := open(t, playing).start("MME_POLICY_REAUTHENTICATE_EVERY=2").attached()
	if r := s.expectServed(load.Wake, 6*ues)(s.Run(t.Context(), load.Plan{Cycles: 6 * ues})); r.Authenticated < ues {
		t.Error(r)
	}
}

func TestUEsThatAnMMEForgetsAreCounted(t *testing.T) {
	s := open(t, playing, func(c *load.Config) { c.InFlight = ues }).start().attached()
	s.mme.Close()
	s.start()
	r, err := s.WakeAll(t.Context())
	if kit.Must(t, errors.Join(err, r.Faults.Err())); r.Served() != ues || r.Reattached != ues || r.LinksLost != 3 || r.Err() == nil {
		t.Error(r)
	}
}

func TestSheddingSparesEmergencies(t *testing.T) {
	s := open(t, playing).start("MME_CONGESTION_RATE=1", "MME_CONGESTION_BURST=110").attached()
	r, err := s.Run(t.Context(), load.Plan{Cycles: 400, Emergency: 0.2})
	kit.Must(t, errors.Join(err, r.Faults.Err()))
	if wake, urgent := &r.Of[load.Wake], &r.Of[load.Emergency]; wake.Refused < 200 || wake.Failed > 0 || urgent.Served != urgent.Started {
		t.Error(r)
	}
}

func TestOtherKeysAreNamedAsTheCause(t *testing.T) {
	s := open(t)
	s.config.Credentials.K = lte.Key128{1}
	kit.Must(t, s.start().Connect(t.Context()))
	r, err := s.Attach(t.Context())
	if kit.Must(t, err); r.Of[load.Attach].Refused != ues || !strings.Contains(r.String(), "other keys") {
		t.Error(r)
	}
}

func TestARefusedSetUpEndsTheWait(t *testing.T) {
	err := open(t).start("MME_MME_MNC=99").Connect(t.Context())
	if err == nil || !strings.Contains(err.Error(), "must serve 001/01 TAC 7") {
		t.Error(err)
	}
}
