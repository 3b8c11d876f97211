package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"reveille/test/kit"
)

// runCheck runs mme check in a directory that holds files.
func runCheck(t *testing.T, files map[string]string, args ...string) (string, error) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		kit.Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	t.Chdir(dir)
	t.Setenv("XDG_STATE_HOME", "/state")
	var out strings.Builder
	cmd := rootCommand()
	cmd.SetArgs(append([]string{"check"}, args...))
	cmd.SetOut(&out)
	err := cmd.Execute()
	return out.String(), err
}

func TestCheckPrintsEffectiveValuesWithoutSecrets(t *testing.T) {
	t.Setenv("MME_LOG_LEVEL", "debug")
	out, err := runCheck(t, map[string]string{"mme.yaml": `
mme:      {name: mme1, mcc: "001", mnc: 01, group_id: 1, code: 1, tacs: [7]}
s1ap:     {listen: "127.0.1.100:36412", transport: auto}
s11:      {listen: "127.0.0.2:2123", sgw: "127.0.0.3:2123", pgw: 127.0.0.4}
s6a:      {transport: tcp, origin_host: mme.localdomain, origin_realm: localdomain, destination_realm: localdomain}
security: {integrity: [eia2, eia1, eia3], ciphering: [eea2, eea1, eea3, eea0]}
store:    {dir: /var/lib/mme}
http:     {listen: "127.0.0.1:9412"}
log:      {level: info}`}, "--config", "mme.yaml")
	if err != nil || strings.Contains(out, "00112233") || strings.Contains(out, "63bfa50e") {
		t.Fatalf("got %v and:\n%s", err, out)
	}
	rest := out
	for _, want := range []string{`mnc: "01"`, "pgw: 127.0.0.4", "level: debug", "001010123456780", "k: (hidden)", "001010123456789"} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is missing or out of order in:\n%s", want, out)
		}
	}
}

func TestCheckFailsOnMistakesInEitherFile(t *testing.T) {
	files := map[string]string{"bad.yaml": "mme: {code: x}", "good.yaml": "subscribers: {file: bad.csv}", "bad.csv": "\nue,mil,001"}
	for args, places := range map[string][]string{
		"--config bad.yaml --subscribers bad.csv": {"bad.yaml:1: mme.code", "bad.csv:2"},
		"--config good.yaml":                      {"bad.csv:2"},
		"--config absent.yaml":                    {"absent.yaml: cannot be read"},
	} {
		out, err := runCheck(t, files, strings.Fields(args)...)
		for _, place := range places {
			if err == nil || !strings.Contains(err.Error(), place) || out != "" {
				t.Errorf("%s: got %v and %q, want a mistake at %s", args, err, out, place)
			}
		}
	}
}
