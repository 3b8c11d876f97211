// Package kit has the small helpers that the tests of many packages need.
package kit

import (
	"encoding/hex"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Must ends the test at an error.
func Must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// ExpectPhrases fails the test for each phrase that text lacks.
func ExpectPhrases(tb testing.TB, text string, phrases ...string) {
	tb.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			tb.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
}

// Save writes a file that lasts as long as the test, and returns its path.
func Save(tb testing.TB, name, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), name)
	Must(tb, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// Load returns what a file holds.
func Load(tb testing.TB, path string) string {
	tb.Helper()
	content, err := os.ReadFile(path)
	Must(tb, err)
	return string(content)
}

// Unhex reads a constant, in which white space counts for nothing.
func Unhex[T ~[]byte](s string) T {
	b, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
	if err != nil {
		panic(err)
	}
	return b
}
