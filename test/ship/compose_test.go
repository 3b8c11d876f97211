//go:build ship

package ship

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"reveille/test/kit"
)

const (
	// ues is how many each simulator of compose.yaml has.
	ues   = 200
	token = "only-for-this-test"

	wakes    = `mme_service_requests_total{reason="ok",result="accepted",type="normal"}`
	attaches = `mme_procedures_total{procedure="attach"`
)

// compose is the command for this run's project, on a network and ports of its own.
func compose(args ...string) []string {
	tool := []string{"docker", "compose"}
	if _, err := try("docker", "compose", "version"); err != nil {
		tool = []string{"docker-compose"}
	}
	environment := []string{
		"env", "REVEILLE_IMAGE=" + image, "REVEILLE_TOKEN=" + token, fmt.Sprintf("REVEILLE_NET=10.37.%d", os.Getpid()%256),
		"REVEILLE_PORT=0", "PROMETHEUS_PORT=0", "COMPOSE_PROJECT_NAME=" + image, "COMPOSE_HTTP_TIMEOUT=300",
		"COMPOSE_FILE=deploy/compose/compose.yaml:test/ship/testdata/debian.yaml",
	}
	return slices.Concat(environment, tool, args)
}

func service(t *testing.T, name string) container {
	t.Helper()
	return container(run(t, "docker", "ps", "--all", "--quiet",
		"--filter", "label=com.docker.compose.project="+image, "--filter", "label=com.docker.compose.service="+name))
}

// awaitWakes waits until every UE has had its turn, with room for retries.
func (c container) awaitWakes(t *testing.T) {
	t.Helper()
	c.awaitMetric(t, wakes, 2*ues)
}

// expectNoAttach is for an MME that got all its UEs from a store.
func (c container) expectNoAttach(t *testing.T) {
	t.Helper()
	if n, err := c.metric(t, attaches); n != 0 || err != nil {
		t.Errorf("%v UEs attached again: %v", n, err)
	}
}

// expectNoLoss stops a simulator, which fails if a UE was not served or had to attach again.
func (c container) expectNoLoss(t *testing.T) {
	t.Helper()
	run(t, "docker", "stop", "--time", "60", string(c))
	if end := c.inspect(t, "status {{.State.ExitCode}} after {{.RestartCount}} restarts"); end != "status 0 after 0 restarts" {
		t.Errorf("the simulator ended with %s:\n%s", end, c.log())
	}
}

func TestCompose(t *testing.T) {
	t.Parallel()
	everything := func(args ...string) []string {
		return compose(append([]string{"--profile", "monitoring", "--profile", "pool"}, args...)...)
	}
	run(t, everything("--file", "deploy/compose/compose.yaml", "config", "--quiet")...)
	t.Cleanup(func() { run(t, everything("down", "--volumes", "--timeout", "5")...) })

	run(t, compose("up", "--detach")...)
	mme := service(t, "mme")
	mme.awaitMetric(t, attaches, ues)
	mme.awaitWakes(t)
	kit.ExpectPhrases(t, run(t, "docker", "exec", string(mme), "mme", "ue", "list"), "001010000000001")

	t.Run("restart", func(t *testing.T) {
		run(t, "docker", "restart", string(mme))
		mme.awaitMetric(t, `mme_restored_ues_total{keys="kept"}`, ues)
		mme.awaitWakes(t)
		mme.expectNoAttach(t)
	})
	t.Run("a new container after a crash", func(t *testing.T) {
		run(t, "docker", "rm", "--force", string(mme))
		run(t, compose("up", "--detach", "mme")...)
		mme = service(t, "mme")
		mme.awaitMetric(t, `mme_restored_ues_total{keys="stale"}`, ues)
		mme.awaitWakes(t)
		mme.expectNoAttach(t)
	})
	service(t, "simulator").expectNoLoss(t)

	run(t, everything("up", "--detach", "simulator", "prometheus", "pool-simulator")...)
	t.Run("monitoring", func(t *testing.T) { testMonitoring(t, service(t, "prometheus"), mme, service(t, "member-1")) })
	t.Run("drain", func(t *testing.T) {
		leaving, staying := service(t, "member-1"), service(t, "member-2")
		leaving.awaitWakes(t)
		run(t, "docker", "exec", string(leaving), "mme", "drain")
		run(t, "docker", "stop", string(leaving))
		staying.awaitMetric(t, "mme_ues{", ues)
		service(t, "pool-simulator").expectNoLoss(t)
	})
}
