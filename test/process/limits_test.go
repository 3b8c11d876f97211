package process

import (
	"context"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"reveille/internal/sctp"
)

func refusals(limit string, n int) string {
	return fmt.Sprintf("mme_limit_refusals_total{limit=%q} %d", limit, n)
}

func TestLimitsHoldWhileUEsAreServed(t *testing.T) {
	t.Parallel()
	s := newSite(t, ownAddress())
	s.keys["limits.half_open"], s.keys["limits.message_size"], s.keys["limits.subscriber_file"], s.keys["limits.log_rate"] = "4", "8KiB", "16KiB", "2"
	d := s.start()
	r := s.connect()
	ue := r.attach(0)
	r.idle(ue)

	var last sctp.Conn
	for n := 1; n <= 20; n++ {
		var err error
		last, err = sctp.Dial(t.Context(), s.transport, s.s1, sctp.Options{})
		must(t, err)
		defer last.Close()
		s.expectMetrics(refusals("half_open", max(n-4, 0)), fmt.Sprintf(`mme_limit_used{limit="half_open"} %d`, min(n, 4)))
	}
	must(t, last.Send(sctp.Message{PPID: 18, Data: make([]byte, 8<<10+1)}))
	s.expectMetrics(refusals("message_size", 1), `mme_limit{limit="message_size"} 8192`, `mme_limit{limit="log_rate"} 2`)

	s.reload(d, subscriberFile+strings.Repeat("#\n", 16<<10), refusals("subscriber_file", 1))
	r.wake(ue)
}

func TestOnlyAllowedENBsConnect(t *testing.T) {
	t.Parallel()
	s := newSite(t, ownAddress())
	s.keys["s1ap.allow"] = unquoted("[192.0.2.0/24]")
	s.start()
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	if conn, err := sctp.Dial(ctx, s.transport, s.s1, sctp.Options{}); err == nil {
		conn.Close()
		t.Fatal("an address outside s1ap.allow got an association")
	}

	s = newSite(t, ownAddress())
	s.keys["s1ap.allow"] = unquoted("[192.0.2.0/24, 127.0.0.0/8]")
	s.start()
	s.connect().attach(0)
}

func TestLargeConfigurationNeedsItsLimitRaised(t *testing.T) {
	t.Parallel()
	file := save(t, "mme.yaml", strings.Repeat("# a comment of thirty-two bytes\n", 1<<15+1))
	execute(t, func(*exec.Cmd) {}, "check", "--config", file).expectFailure(t, "larger than the limit of 1MiB", "MME_LIMITS_CONFIG_FILE")
	raise := func(cmd *exec.Cmd) { cmd.Env = append(cmd.Environ(), "MME_LIMITS_CONFIG_FILE=2MiB", "HOME="+t.TempDir()) }
	execute(t, raise, "check", "--config", file).expectSuccess(t, "config_file: 2MiB")
}
