//go:build ship

package ship

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"reveille/test/kit"
)

const alerts = "deploy/prometheus/alerts.yml"

func TestAlerts(t *testing.T) {
	t.Parallel()
	const cases = "deploy/prometheus/alerts_test.yml"
	run(t, "promtool", "check", "config", "--lint-fatal", "deploy/prometheus/prometheus.yml")
	run(t, "promtool", "test", "rules", cases)
	for _, alert := range regexp.MustCompile(`- alert: (\w+)`).FindAllStringSubmatch(kit.Load(t, alerts), -1) {
		kit.ExpectPhrases(t, kit.Load(t, cases), "alertname: "+alert[1]+"\n")
		kit.ExpectPhrases(t, kit.Load(t, "docs/monitoring.md"), "`"+alert[1]+"`")
	}
}

// testMonitoring needs both of Compose's simulators running.
func testMonitoring(t *testing.T, prometheus container, mmes ...container) {
	t.Helper()
	for _, mme := range mmes {
		metrics, err := mme.get(t, ":9412/metrics")
		if err != nil {
			t.Fatal(err)
		}
		run(t, "sh", "-c", `promtool check metrics <"$0"`, write(t, "metrics", metrics))
	}
	// The dashboard must have refusals to show: of a service request, and of an attach.
	run(t, "docker", "exec", string(mmes[0]), "mme", "ue", "detach", "001010000000001")
	stranger := "sim load --ues 1 --first-imsi 001019999999999 --first-enb 99 --enbs 1 --no-sgw --no-hss --mme %s --local %s"
	simulator := service(t, "simulator")
	args := strings.Fields(fmt.Sprintf(stranger, mmes[0].address(t), simulator.address(t)))
	_, _ = try(append([]string{"docker", "exec", string(simulator), "mme"}, args...)...) // which fails, as it is refused

	queries := append(dashboardQueries(t), `sum(up{job="reveille"}) == 3`, `absent(ALERTS{alertstate="firing"})`)
	// promtool's tests would pass an alert on a misspelt metric. Compose has no VLR, and no wake fails.
	for _, selector := range regexp.MustCompile(`\b(mme|process)_\w+(\{[^}]*\})?`).FindAllString(kit.Load(t, alerts), -1) {
		if selector != "mme_vlr_up" {
			queries = append(queries, strings.Replace(selector, `result="failed"`, "", 1))
		}
	}
	eventually(t, func() (lacking error) {
		for _, query := range queries {
			lacking = errors.Join(lacking, hasData(t, prometheus, query))
		}
		return lacking
	})
}

func dashboardQueries(t *testing.T) (queries []string) {
	t.Helper()
	var dashboard struct {
		Panels []struct{ Targets []struct{ Expr string } }
	}
	if err := json.Unmarshal([]byte(kit.Load(t, "deploy/grafana/reveille.json")), &dashboard); err != nil || len(dashboard.Panels) == 0 {
		t.Fatalf("the dashboard has %d panels: %v", len(dashboard.Panels), err)
	}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			queries = append(queries, strings.NewReplacer("$instance", ".+", "$__rate_interval", "1m").Replace(target.Expr))
		}
	}
	return queries
}

// hasData fails unless a query gives a number.
func hasData(t *testing.T, prometheus container, query string) error {
	t.Helper()
	answer, err := prometheus.get(t, ":9090/api/v1/query?query="+url.QueryEscape(query))
	if err == nil && !regexp.MustCompile(`"value":\[[\d.]+,"\d`).MatchString(answer) {
		return fmt.Errorf("%s gives %s", query, answer)
	}
	return err
}
