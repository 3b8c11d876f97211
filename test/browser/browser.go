// Package browser drives a headless Chromium as a person would: by keys and
// clicks, and by reading the page. It can reach only loopback addresses.
package browser

import (
	"os"
	"os/exec"
	"testing"
	"time"

	"reveille/test/kit"
)

// Browser is a running Chromium.
type Browser struct{ tools *devTools }

// Start runs Chromium until the test's end.
func Start(t *testing.T) *Browser {
	t.Helper()
	profile, err := os.MkdirTemp("", "reveille-chromium-") //nolint:usetesting // t.TempDir fails the test if a child process still writes there
	must(t, err)
	commandsIn, commands, err := os.Pipe()
	must(t, err)
	answers, answersOut, err := os.Pipe()
	must(t, err)
	cmd := exec.Command("chromium", "--headless", "--remote-debugging-pipe", "--user-data-dir="+profile,
		"--no-sandbox", // which root cannot have
		"--disable-gpu", "--disable-dev-shm-usage", "--disable-extensions", "--disable-background-networking", "--disable-component-update",
		"--no-first-run", "--no-startup-window", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.*")
	cmd.ExtraFiles = []*os.File{commandsIn, answersOut}
	must(t, cmd.Start())
	commandsIn.Close()
	answersOut.Close()
	b := &Browser{newDevTools(answers, commands)}
	t.Cleanup(func() {
		b.tools.send("", "Browser.close", object{})
		defer time.AfterFunc(kit.Patience, func() { _ = cmd.Process.Kill() }).Stop()
		_ = cmd.Wait()
		commands.Close()
		answers.Close()
		os.RemoveAll(profile)
	})
	return b
}

var must = kit.Must
