package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"reveille/test/kit"
)

// runAtTheTop runs mme in the repository's top directory, and returns all that it prints.
func runAtTheTop(t *testing.T, line string) string {
	t.Helper()
	t.Chdir("../..")
	t.Setenv("XDG_STATE_HOME", "/state")
	var out strings.Builder
	cmd := rootCommand()
	cmd.SetArgs(strings.Fields(line))
	cmd.SetOut(&out)
	cmd.SetErr(&out)
	kit.Must(t, cmd.Execute())
	return out.String()
}

func examplesIn(t *testing.T, path, pattern string) [][]string {
	t.Helper()
	text, err := os.ReadFile(path)
	examples := regexp.MustCompile(pattern).FindAllStringSubmatch(string(text), -1)
	if err != nil || len(examples) == 0 || len(examples) != strings.Count(string(text), "$ mme policy") {
		t.Fatalf("%s has %d examples that say what they print: %v", path, len(examples), err)
	}
	return examples
}

func TestWorkedExamples(t *testing.T) {
	for _, example := range examplesIn(t, "../../config/policy.yaml", `# \$ mme (.*)\n((?: *#   .*\n)+)`) {
		t.Run("", func(t *testing.T) {
			out := runAtTheTop(t, example[1])
			for line := range strings.Lines(example[2]) {
				if want := strings.Trim(line, " #\n"); !strings.Contains(out, want) {
					t.Errorf("mme %s does not print %q:\n%s", example[1], want, out)
				}
			}
		})
	}
}

func TestWorkedPolicyDrawsNoWarning(t *testing.T) {
	if out := runAtTheTop(t, "check --config config/policy.yaml"); strings.Contains(out, "warning") || !strings.Contains(out, "{name: stadium, ") {
		t.Error(out)
	}
}

func TestManualShowsWhatExplainPrints(t *testing.T) {
	example := examplesIn(t, "../../docs/policy.md", "(?s)\\$ mme (policy [^\n]*)\n(.*?)```")[0]
	if out := runAtTheTop(t, example[1]); out != example[2] {
		t.Errorf("docs/policy.md should show:\n%s", out)
	}
}
