package process

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"os/exec"
	"strings"
	"testing"
	"time"

	"reveille/internal/nas"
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

func TestAPeerThatDoesNotReadMeetsTheSendQueuesLimit(t *testing.T) {
	t.Parallel()
	s := newSite(t, ownAddress())
	s.keys["limits.send_queue"] = "128KiB"
	s.start()
	deaf, err := sctp.Dial(t.Context(), s.transport, s.s1, sctp.Options{})
	must(t, err)
	defer deaf.Close()
	for n := 0; err == nil && n < 30_000; n++ { // each draws an Error Indication
		err = deaf.Send(sctp.Message{PPID: 18, Data: []byte{0}})
	}
	s.expectMetrics(refusals("send_queue", 1))
	s.connect().attach(0)
}

func TestLimitsOnS6a(t *testing.T) {
	t.Parallel()
	s := newSite(t, ownAddress())
	s.usePeer(s.hssAddr(0))
	s.keys["limits.s6a_pending"], s.keys["limits.nesting"], s.keys["s6a.timeout"] = "1", "8", "1m"
	hss, err := net.ListenTCP("tcp", net.TCPAddrFromAddrPort(s.hssAddr(0)))
	must(t, err)
	defer hss.Close()
	s.start()

	must(t, hss.SetDeadline(time.Now().Add(patience)))
	peer, err := hss.Accept()
	must(t, err)
	defer peer.Close()
	_, err = peer.Write(nestedDiameter(9))
	must(t, err)
	s.expectMetrics(refusals("nesting", 1))

	r := s.connect()
	waiting := r.newUE(0)
	go func() { _ = waiting.Attach(t.Context()) }() // the HSS never answers
	s.expectMetrics(`mme_limit_used{limit="s6a_pending"} 1`)
	expectAttachReject(t, r.newUE(1), nas.NetworkFailure)
	s.expectMetrics(refusals("s6a_pending", 1))
}

// nestedDiameter is a message whose Proxy-Info holds another, and so on.
func nestedDiameter(levels byte) []byte {
	const header, avpHeader = 20, 8
	message := append([]byte{1, 0, 0, header + levels*avpHeader}, make([]byte, header-4)...)
	for ; levels > 0; levels-- {
		message = append(message, 0, 0, 1, 28, 0x40, 0, 0, levels*avpHeader)
	}
	return message
}

func TestServiceGoesOnAtTheStoresLimit(t *testing.T) {
	s := newSite(t, needsManyAddresses(t))
	d, command, sims := s.startForLoad("4000", "MME_LIMITS_STORE_SIZE=1MiB")
	d.mayLogErrors = true
	execute(t, nil, append(command, "--subscribers", sims, "--cycles", "100")...).expectSuccess(t)
	d.awaitLog("limits.store_size")
	s.expectMetrics("mme_store_behind 1", `mme_ues{state="idle"} 4000`)
	if page := s.await("/metrics", http.StatusOK); strings.Contains(page, refusals("store_size", 0)+"\n") {
		t.Error("the limit has refused nothing")
	}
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
	raise := func(cmd *exec.Cmd) {
		cmd.Env = append(cmd.Environ(), "MME_LIMITS_CONFIG_FILE=2MiB", "HOME="+t.TempDir())
	}
	execute(t, raise, "check", "--config", file).expectSuccess(t, "config_file: 2MiB")
}
