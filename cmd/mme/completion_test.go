package main

import (
	"strings"
	"testing"

	"reveille/test/kit"
)

func TestCompletion(t *testing.T) {
	const files, noFiles = ":0", ":4"
	for typed, want := range map[string]string{
		"sim run --transport ":    "auto kernel raw udp " + noFiles,
		"sim load --print ":       "config subscribers " + noFiles,
		"policy explain --musim ": "release reject-paging " + noFiles,
		"sim run lipa":            "lipa lipa-only " + files,
		"sim show bad":            "bad-mac " + noFiles,
		"sim run ./":              files,
		"decode s1":               "s1ap " + noFiles,
		"run --config ":           files,
		"health --token-file ":    files,
		"sim load --ues ":         noFiles,
		"version ":                noFiles,
	} {
		var out, advice strings.Builder
		root := rootCommand()
		root.SetOut(&out)
		root.SetErr(&advice)
		root.SetArgs(strings.Split("__completeNoDesc "+typed, " "))
		kit.Must(t, root.Execute())
		if got := strings.Join(strings.Fields(out.String()), " "); got != want {
			t.Errorf("mme %s<TAB> offers %q, not %q", typed, got, want)
		}
	}
}
