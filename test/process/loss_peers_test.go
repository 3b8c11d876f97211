//go:build peers && linux

package process

import (
	"fmt"
	"net/netip"
	"os"
	"regexp"
	"strconv"
	"testing"
	"time"

	"reveille/internal/sctp"
	simload "reveille/internal/sim/load"
	"reveille/test/testbed"
)

// lossVariable sizes the crowd. A flag would not reach the test's copy in its namespace.
const lossVariable = "LOSS_UES"

// lossRules drop one packet in twenty on S1 and on S11, in each direction.
const lossRules = `table ip loss {
	chain input {
		type filter hook input priority 0
		ip protocol sctp numgen random mod 100 < 5 counter drop
		udp dport { %d, %d } numgen random mod 100 < 5 counter drop
	}
}`

func TestPacketLoss(t *testing.T) {
	testbed.InNamespace(t, func() {
		ues := 300
		if size, set := os.LookupEnv(lossVariable); set {
			var err error
			ues, err = strconv.Atoi(size)
			must(t, err)
		}
		s, radio := newSite(t, netip.MustParseAddr("127.0.1.100")), netip.MustParseAddr("127.0.2.1")
		config := simload.Config{
			MMEs: []netip.AddrPort{s.s1}, Transport: sctp.Raw, Local: radio, SGW: netip.AddrPortFrom(radio, s.gateway.Port()),
			UEs: ues, ENBs: 10 + ues/100, InFlight: min(ues, 1000), GiveUp: 2 * patience, RecordKeys: true,
		}
		crowd, err := simload.Open(config)
		must(t, err)
		defer crowd.Close()
		s.transport, s.keys["s11.sgw"], s.keys["subscribers.file"] = sctp.Raw, config.SGW, save(t, "crowd.yaml", config.Subscribers())
		s.start()
		testbed.Run(t, "nft", "-f", save(t, "loss.nft", fmt.Sprintf(lossRules, s.s11.Port(), config.SGW.Port())))
		must(t, crowd.Connect(t.Context()))

		judge := func(phase string) func(*simload.Report, error) {
			return func(r *simload.Report, err error) {
				must(t, err)
				t.Logf("%s: %d of %d served in %v, with %d retries", phase, r.Served(), ues, r.Elapsed.Round(time.Second), r.Retries)
				if must(t, r.Err()); r.Served() != ues {
					t.FailNow()
				}
			}
		}
		judge("attach")(crowd.Attach(t.Context()))
		judge("wake")(crowd.WakeAll(t.Context()))
		judge("page")(crowd.PageAll(t.Context()))

		each := func(metric string) string { return fmt.Sprint(metric, " ", ues) }
		s.expectMetrics(each(`mme_ues{state="idle"}`), each("mme_contexts"), each("mme_timers"),
			"mme_s1_connections 0", "mme_s11_pending_requests 0", "mme_panics_total 0")
		if held := crowd.Sessions()[s.s11.Addr()]; held.Idle != ues || held.Connected != 0 {
			t.Errorf("the SGW holds %+v, want %d idle UEs", held, ues)
		}
		dropped := regexp.MustCompile(`packets ([1-9]\d*)`).FindAllStringSubmatch(testbed.Run(t, "nft", "list", "table", "ip", "loss"), -1)
		if len(dropped) != 2 {
			t.Fatal("an interface has lost no packet")
		}
		t.Logf("packets dropped: %s on S1, %s on S11", dropped[0][1], dropped[1][1])
	})
}
