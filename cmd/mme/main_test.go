package main

import (
	"errors"
	"io"
	"strings"
	"testing"
)

func TestCommandsRefuseWhatCannotWork(t *testing.T) {
	for line, want := range map[string]string{
		"lab gatway":               `unknown command "gatway"`,
		"sim rnu":                  `unknown command "rnu"`,
		"sim run paging --mme ::1": "cannot reach 127.0.2.1",
		"sim load --mme ::1":       "cannot reach 127.0.2.1",
	} {
		cmd := rootCommand()
		cmd.SetArgs(strings.Fields(line))
		cmd.SetOut(io.Discard)
		if err := cmd.Execute(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("mme %s: got %v, want %q", line, err, want)
		}
	}
}

func TestAnErrorCannotActOnATerminal(t *testing.T) {
	var out strings.Builder
	if printError(&out, errors.New("a\x1b[2J\n\tb\r")); out.String() != `mme: a\x1b[2J`+"\n"+`  b\r`+"\n" {
		t.Errorf("got %q", out.String())
	}
}
