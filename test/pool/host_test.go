//go:build peers && linux

package pool

import (
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"reveille/internal/s11"
	"reveille/test/kit"
	"reveille/test/testbed"
)

const (
	password = "sesame"
	lease    = 2 * time.Second
)

// host is a network namespace on the site's bridge, and the process in it.
type host struct {
	*testbed.Process
	site      *site
	number    byte
	namespace string
}

func address(number byte) netip.Addr { return netip.AddrFrom4([4]byte{198, 51, 100, number}) }

func (h *host) at(port uint16) netip.AddrPort { return netip.AddrPortFrom(address(h.number), port) }

func (s *site) addHost(number byte) *host {
	h := &host{site: s, number: number, namespace: fmt.Sprintf("pool-%d-%d", os.Getpid(), number)}
	s.ip("netns add %s", h.namespace)
	s.t.Cleanup(func() { s.must(exec.Command("ip", "netns", "delete", h.namespace).Run()) })
	s.ip("link add port%d up type veth peer name eth0 netns %s", number, h.namespace)
	s.ip("-n %s address add %v/24 dev eth0", h.namespace, address(number))
	s.ip("-n %s link set eth0 up", h.namespace)
	s.ip("-n %s link set lo up", h.namespace)
	h.plugIn()
	return h
}

func (h *host) plugIn() { h.site.ip("link set port%d master lan", h.number) }
func (h *host) unplug() { h.site.ip("link set port%d nomaster", h.number) }

func (h *host) command(args ...string) *exec.Cmd {
	return exec.Command("ip", append([]string{"netns", "exec", h.namespace}, args...)...)
}

func (s *site) startRedis() {
	s.redis.Process = testbed.Start(s.t, s.redis.command("redis-server", "--save", "", "--requirepass", password, "--dir", s.t.TempDir()))
	s.redis.Await(s.t, "Ready to accept connections")
}

func (h *host) mme(args ...string) *exec.Cmd {
	s := h.site
	cmd := h.command(append([]string{kit.Binary()}, args...)...)
	cmd.Env = append(os.Environ(), "MME_STORE_DIR="+s.t.TempDir(), "MME_POOL_LEASE="+lease.String(), "MME_S1AP_TRANSPORT=udp",
		fmt.Sprint("MME_STORE_REDIS=redis://:", password, "@", address(s.redis.number)), fmt.Sprint("MME_MME_CODE=", h.number),
		fmt.Sprint("MME_S1AP_LISTEN=", h.at(36412)), fmt.Sprint("MME_S11_LISTEN=", h.at(s11.Port)), fmt.Sprint("MME_S11_SGW=", s.sgw),
		fmt.Sprint("MME_S6A_PEER=", s.hss), fmt.Sprintf("MME_S6A_ORIGIN_HOST=mme%d.localdomain", h.number),
		fmt.Sprint("MME_HTTP_LISTEN=", h.at(9412)), "MME_HTTP_TOKEN=a-token-for-the-pool-test", "MME_LOG_LEVEL=warn")
	return cmd
}

func (h *host) startMME() {
	h.Process = testbed.Start(h.site.t, h.mme("run"))
	h.Await(h.site.t, "token crosses the network") // so HTTP is open
	h.site.until("the member is ready", func() bool { return h.get("/readyz") == "ok\n" })
}

func (h *host) get(path string) string {
	answer, err := (&http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Get(fmt.Sprint("http://", h.at(9412), path))
	h.site.must(err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	h.site.must(err)
	return string(text)
}

// metric sums the series that start with prefix.
func (h *host) metric(prefix string) (sum int) {
	for line := range strings.Lines(h.get("/metrics")) {
		if fields := strings.Fields(line); strings.HasPrefix(line, prefix) {
			value, err := strconv.ParseFloat(fields[len(fields)-1], 64)
			h.site.must(err)
			sum += int(value)
		}
	}
	return sum
}

func (h *host) ues() int { return h.metric("mme_ues{") }

// redisInfo returns a number from Redis's INFO.
func (s *site) redisInfo(name string) float64 {
	_, rest, _ := strings.Cut(s.askRedis("info"), "\n"+name+":")
	value, err := strconv.ParseFloat(strings.Fields(rest)[0], 64)
	s.must(err)
	return value
}

func (s *site) askRedis(args ...string) string {
	out, err := s.redis.command(append([]string{"redis-cli", "--no-auth-warning", "-a", password}, args...)...).Output()
	s.must(err)
	return strings.TrimSpace(string(out))
}
