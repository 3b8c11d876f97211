package process

import (
	"context"
	"os/exec"
	"strings"
	"testing"

	"reveille/test/kit"
)

const patience = kit.Patience

var (
	must          = kit.Must
	save, load    = kit.Save, kit.Load
	eventually    = kit.Eventually
	expectPhrases = kit.ExpectPhrases
)

func TestMain(m *testing.M) { kit.RunWithBinary(m) }

// command is mme with none of the user's environment.
func command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, kit.Binary(), args...)
	cmd.Env = []string{"GORACE=halt_on_error=1 atexit_sleep_ms=0"}
	return cmd
}

// outcome is how a command ended.
type outcome struct {
	stdout, stderr string
	status         int
}

// execute runs mme to its end.
func execute(t *testing.T, prepare func(*exec.Cmd), args ...string) outcome {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var stdout, stderr strings.Builder
	cmd := command(ctx, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	if prepare != nil {
		prepare(cmd)
	}
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func (o outcome) expectSuccess(t *testing.T, phrases ...string) {
	t.Helper()
	if o.status != 0 || o.stderr != "" {
		t.Fatalf("exit status %d, and on standard error:\n%s", o.status, o.stderr)
	}
	expectPhrases(t, o.stdout, phrases...)
}

// expectFailure looks for phrases in the last words, past whatever was logged.
func (o outcome) expectFailure(t *testing.T, phrases ...string) {
	t.Helper()
	_, lastWords, found := strings.Cut("\n"+o.stderr, "\nmme: ")
	if o.status != 1 || !found || o.stdout != "" {
		t.Fatalf("exit status %d, want 1 and a message on standard error alone:\n%s%s", o.status, o.stdout, o.stderr)
	}
	expectPhrases(t, lastWords, phrases...)
}
