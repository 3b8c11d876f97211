package load

import (
	"net/netip"
	"runtime/debug"
	"slices"
	"testing"
	"time"

	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/nas/security"
	"reveille/internal/s11"
	"reveille/internal/s11/gtpv2"
	"reveille/internal/s1ap"
	"reveille/internal/sctp"
	"reveille/test/kit"
)

// puppet is an MME whose every message the test writes, for one idle UE.
type puppet struct {
	*Crowd
	ue     *ue
	link   *link
	in     s11.Incoming
	setUp  s1ap.InitialContextSetupRequest
	modify gtpv2.ModifyBearerRequest
	done   s1ap.UEContextReleaseCommand
	idle   gtpv2.ReleaseAccessBearersRequest
}

// void takes what the crowd sends.
type void struct{ sctp.Conn }

func (void) Send(sctp.Message) error                                    { return nil }
func (void) WriteToUDPAddrPort(p []byte, _ netip.AddrPort) (int, error) { return len(p), nil }

func newPuppet(tb testing.TB, config Config) *puppet {
	tb.Helper()
	mme := netip.MustParseAddrPort("127.0.0.1:1")
	config.MMEs, config.Transport, config.UEs = slices.Repeat([]netip.AddrPort{mme}, 3), sctp.UDP, 1
	c, err := Open(config)
	kit.Must(tb, err)
	tb.Cleanup(func() {
		c.sgw.endpoint.Close()
		c.sgw = nil // it has no socket
		c.Close()
	})
	c.sgw = &sgw{Crowd: c, addr: mme}
	c.sgw.endpoint = s11.New[*ue](s11.Config{}, void{}, c.sgw)
	for i, l := range c.cells[0].links {
		l.conn, l.streams = void{}, 2
		l.receive(&s1ap.S1SetupResponse{Capacity: 1, GUMMEIs: []s1ap.ServedGUMMEI{{Codes: []lte.MMECode{lte.MMECode(i)}}}})
	}
	u := &c.ues[0]
	u.registered, u.session = true, session{open: true, mme: c.sgw.mmeAt(mme)}
	u.security = security.New(security.UE, 0, lte.Key256{1}, nas.Algorithms{Integrity: nas.EIA2})
	return &puppet{Crowd: c, ue: u, link: c.cells[0].links[0], in: s11.Incoming{Peer: mme, TEID: c.sgw.control(u).TEID}}
}

// cycle lets spoil change the messages before they are sent.
func (p *puppet) cycle(spoil func(*puppet)) {
	p.begin(p.Crowd.idle.pop(), Wake, p.now)
	ids := p.ue.task.ids
	p.setUp.IDs, p.done.IDs, p.setUp.Key = ids, ids, p.ue.security.KeNB(p.ue.security.LastUplink())
	p.setUp.Bearers = append(p.setUp.Bearers[:0], s1ap.BearerSetup{EBI: 5, Tunnel: p.sgw.uplink(p.ue)})
	p.modify.Bearers = append(p.modify.Bearers[:0], gtpv2.BearerToModify{EBI: 5, ENodeB: gtpv2.S1UENodeB.At(p.downlink(p.ue))})
	spoil(p)
	p.link.receive(&p.setUp)
	p.sgw.Request(p.in, &p.modify)
	p.sgw.Request(p.in, &p.idle)
	p.link.receive(&p.done)
}

func faithful(*puppet) {}

func TestPlantedFaultsAreFound(t *testing.T) {
	elsewhere := netip.MustParseAddr("127.0.0.9")
	for name, c := range map[string]struct {
		spoil func(*puppet)
		want  Faults
	}{
		"none":                 {faithful, Faults{}},
		"another KeNB":         {func(p *puppet) { p.setUp.Key[0]++ }, Faults{WrongKeys: 1}},
		"the last KeNB":        {func(p *puppet) { p.setUp.Key = p.ue.security.KeNB(0) }, Faults{WrongKeys: 1, RepeatedKeys: 1}},
		"the control TEID":     {func(p *puppet) { p.setUp.Bearers[0].Tunnel.TEID = p.in.TEID }, Faults{WrongTunnels: 1}},
		"another SGW":          {func(p *puppet) { p.setUp.Bearers[0].Tunnel.Addr = elsewhere }, Faults{WrongTunnels: 1}},
		"the last eNodeB TEID": {func(p *puppet) { p.modify.Bearers[0].ENodeB.TEID = p.ue.number.teid(1) }, Faults{WrongTunnels: 1}},
		"another eNodeB":       {func(p *puppet) { p.modify.Bearers[0].ENodeB.IPv4 = elsewhere }, Faults{WrongTunnels: 1}},
		"another MME":          {func(p *puppet) { p.in.Peer = netip.AddrPortFrom(elsewhere, 1) }, Faults{ForeignRequests: 2}},
		"an MME that takes the session over": {func(p *puppet) {
			p.in.Peer, p.modify.Sender = netip.AddrPortFrom(elsewhere, 1), gtpv2.S11MME.At(lte.Tunnel{Addr: elsewhere, TEID: 1})
		}, Faults{}},
		"NAS without protection": {func(p *puppet) {
			p.setUp.Bearers[0].NAS = encode(&nas.EMMInformation{})
		}, Faults{BadMessages: 1}},
		"a downlink COUNT used twice": {func(p *puppet) {
			keys := security.New(security.MME, 0, p.ue.security.KASME, p.ue.security.Algorithms)
			pdu := must(keys.Protect(nil, nas.Ciphered, encode(&nas.EMMInformation{})))
			for range 2 {
				p.link.receive(&s1ap.DownlinkNASTransport{IDs: p.setUp.IDs, NAS: pdu})
			}
		}, Faults{BadMessages: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			p := newPuppet(t, Config{RecordKeys: true})
			p.cycle(faithful)
			if p.cycle(c.spoil); p.report.Faults != c.want || (p.report.Err() == nil) != (c.want == Faults{}) {
				t.Errorf("want %+v:\n%s", c.want, &p.report)
			}
		})
	}
}

func TestASilentMMEIsTriedAgainAndThenGivenUp(t *testing.T) {
	p := newPuppet(t, Config{Patience: time.Second, GiveUp: 3 * time.Second})
	for p.begin(p.Crowd.idle.pop(), Wake, 0); len(p.tasks) > 0 && p.now < time.Minute; p.now += tick {
		p.expire()
	}
	if r := &p.report; r.Retries != 2 || r.Of[Wake].Failed != 1 || r.Setbacks["no answer"] != 3 || len(p.link.connections) != 0 {
		t.Error(r)
	}
}

func TestAUEAttachesAgainBeforeItsCountIsMisread(t *testing.T) {
	p := newPuppet(t, Config{Patience: time.Second, GiveUp: time.Hour})
	for p.begin(p.Crowd.idle.pop(), Wake, 0); p.report.Reattached == 0 && p.now < time.Hour; p.now += tick {
		p.expire()
	}
	kit.Same(t, "the requests before that", p.report.Retries, 32)
}

func TestALatePageIsAnswered(t *testing.T) {
	p := newPuppet(t, Config{})
	p.ue.stmsi.MTMSI = 7
	p.begin(p.Crowd.idle.pop(), Page, 0)
	p.now = DefaultPatience
	p.expire()
	for range 2 {
		p.link.receive(&s1ap.Paging{Identity: s1ap.PagingIdentity{STMSI: p.ue.stmsi}})
	}
	if p.report.Setbacks["no Paging"] != 1 || len(p.link.connections) != 1 {
		t.Errorf("%d connections:\n%s", len(p.link.connections), &p.report)
	}
}

func TestAnMMEIsChosenByItsCodeAndElseByCapacity(t *testing.T) {
	p := newPuppet(t, Config{})
	links := p.cells[0].links
	for i, capacity := range []uint8{0, 50, 150} {
		links[i].receive(&s1ap.MMEConfigurationUpdate{Capacity: s1ap.Some(capacity)})
	}
	if p.route(p.ue) != links[0] {
		t.Error("the UE's own MME is passed over")
	}
	p.ue.stmsi.Code = 99
	chosen := map[*link]int{}
	for range 1000 {
		chosen[p.route(p.ue)]++
	}
	if second := chosen[links[1]]; second < 200 || second > 300 || second+chosen[links[2]] != 1000 {
		t.Errorf("the MMEs get %d, %d and %d", chosen[links[0]], second, chosen[links[2]])
	}
}

// The one allocation is the standard library's AES key schedule.
func TestACycleIsFrugal(t *testing.T) {
	const runs = 200
	p := newPuppet(t, Config{})
	allocations := testing.AllocsPerRun(runs, func() { p.cycle(faithful) })
	build, _ := debug.ReadBuildInfo()
	poolsLeak := slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
	if allocations > 1 && !poolsLeak || p.report.Served() != runs+1 {
		t.Errorf("a cycle takes %v allocations:\n%s", allocations, &p.report)
	}
}

func TestPercentilesAreCloseAndNeverLow(t *testing.T) {
	for _, step := range []time.Duration{1, 37, time.Microsecond, time.Second} {
		var h Histogram
		for i := range 1000 {
			h.add(time.Duration(i+1) * step)
		}
		for _, p := range []float64{0.1, 50, 99, 100} {
			if got, want := h.Percentile(p), time.Duration(p*10)*step; got < want || got > want+want/64 {
				t.Errorf("percentile %v is %v, want %v", p, got, want)
			}
		}
	}
}
