package process

import (
	"encoding/json"
	"net/netip"
	"strings"
	"testing"
)

func TestLoadRunsWithAnMMEOfItsOwn(t *testing.T) {
	execute(t, nil, "sim", "load", "--ues", "50", "--cycles", "200", "--paging", "50", "--plmn", "999/070", "--tac", "1,2").
		expectSuccess(t, "Attach: 50 of 50 served", "Cycles: 200 of 200 served", "page", "p99", "Faults    none")
}

// startForLoad starts a daemon with the files that `mme sim load` prints, and returns
// that command, and the subscriber file. The daemon may take standard addresses.
func (s *site) startForLoad(ues string, environment ...string) (d *daemon, command []string, sims string) {
	t, octets := s.t, s.s1.Addr().As4()
	t.Helper()
	octets[2], octets[3] = octets[2]+1, 1
	command = []string{"sim", "load", "--mme", s.s1.String(), "--transport", "udp", "--local", netip.AddrFrom4(octets).String(), "--ues", ues, "--no-hss"}
	file := func(name string) string {
		return save(t, name, execute(t, nil, append(command, "--print", name)...).stdout)
	}
	sims = file("subscribers")
	environment = append(environment, "MME_STORE_DIR="+t.TempDir(), "MME_HTTP_LISTEN="+s.http.String(), "MME_SUBSCRIBERS_FILE="+sims)
	return startDaemon(t, environment, "run", "--config", file("config")), command, sims
}

func TestLoadDrivesADaemonThatItHasConfigured(t *testing.T) {
	s := newSite(t, needsManyAddresses(t))
	_, command, sims := s.startForLoad("50")
	o := execute(t, nil, append(command, "--subscribers", sims, "--cycles", "200", "--rate", "2000", "--record-keys", "--json")...)
	o.expectSuccess(t)
	var result struct{ Attach, Cycles struct{ Served int } }
	if must(t, json.Unmarshal([]byte(o.stdout), &result)); result.Attach.Served != 50 || result.Cycles.Served != 200 {
		t.Error(o.stdout)
	}
	s.expectMetrics("mme_service_request_duration_seconds_count 200", `mme_ues{state="idle"} 50`)

	o = execute(t, nil, append(command, "--first-imsi", "001010000000041", "--json")...)
	if o.status != 1 || !json.Valid([]byte(o.stdout)) {
		t.Errorf("exit status %d:\n%s", o.status, o.stdout)
	}
	expectPhrases(t, o.stderr, "40 of 50 requests were not served", "ATTACH REJECT")
}

func TestLoadRefusesWhatCannotWork(t *testing.T) {
	for flags, phrase := range map[string]string{
		"--ues 0":                          "give 1 to",
		"--ues 10000001":                   "give 1 to",
		"--in-flight 0":                    "above 0",
		"--rate NaN":                       "cycles a second",
		"--paging 70 --emergency 40":       "shares",
		"--plmn 1":                         "--plmn",
		"--first-imsi 999999999999999":     "another digit",
		"--no-sgw":                         "add --mme",
		"--mme ::1":                        "cannot reach",
		"--mme 127.0.0.1 --print nonsense": "--print",

		"--mme 127.0.0.1 --no-sgw --paging 1":         "SGW",
		"--subscribers ../../config/subscribers.yaml": "lack 001010000000001",
	} {
		execute(t, nil, append([]string{"sim", "load"}, strings.Fields(flags)...)...).expectFailure(t, phrase)
	}
}
