//go:build ship

package ship

import (
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"
)

// container is a container's id.
type container string

func (c container) inspect(t *testing.T, format string) string {
	t.Helper()
	return run(t, "docker", "inspect", "--format", format, string(c))
}

func (c container) log() string {
	text, _ := try("docker", "logs", string(c))
	return text
}

func (c container) awaitHealth(t *testing.T) {
	t.Helper()
	eventually(t, func() error {
		if state := c.inspect(t, "{{.State.Status}} {{.State.Health.Status}}"); state != "running healthy" {
			return fmt.Errorf("the container is %s:\n%s", state, c.log())
		}
		return nil
	})
}

// address is empty unless the container is running.
func (c container) address(t *testing.T) string {
	t.Helper()
	return c.inspect(t, "{{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}")
}

func (c container) get(t *testing.T, portAndPath string) (string, error) {
	t.Helper()
	address := c.address(t)
	if address == "" {
		return "", fmt.Errorf("the container is not running:\n%s", c.log())
	}
	client := http.Client{Timeout: 10 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}
	answer, err := client.Get("http://" + address + portAndPath)
	if err != nil {
		return "", err
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	return string(body), err
}

// metric adds up an MME's series that begin with prefix.
func (c container) metric(t *testing.T, prefix string) (sum float64, err error) {
	t.Helper()
	metrics, err := c.get(t, ":9412/metrics")
	for line := range strings.Lines(metrics) {
		if fields := strings.Fields(line); strings.HasPrefix(line, prefix) {
			value, _ := strconv.ParseFloat(fields[len(fields)-1], 64)
			sum += value
		}
	}
	return sum, err
}

func (c container) awaitMetric(t *testing.T, prefix string, least float64) {
	t.Helper()
	eventually(t, func() error {
		sum, err := c.metric(t, prefix)
		if err == nil && sum < least {
			return fmt.Errorf("%s is %v, short of %v:\n%s", prefix, sum, least, c.log())
		}
		return err
	})
}
