// Package manual holds the manual to the code.
package manual

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const root = "../.."

// files returns the text of each file under root whose path matches.
func files(t *testing.T, wanted func(path string) bool) map[string]string {
	t.Helper()
	texts := map[string]string{}
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == ".git" && entry.IsDir():
			return filepath.SkipDir
		case entry.IsDir() || !wanted(path):
			return nil
		}
		text, err := os.ReadFile(path)
		texts[path] = string(text)
		return err
	})
	if err != nil || len(texts) == 0 {
		t.Fatalf("found %d files: %v", len(texts), err)
	}
	return texts
}

func isTest(path string) bool { return strings.HasSuffix(path, "_test.go") }
func isPage(path string) bool { return strings.HasSuffix(path, ".md") }

// found is the first group of every match in any of the texts.
func found(texts map[string]string, pattern string) map[string]bool {
	set, re := map[string]bool{}, regexp.MustCompile(pattern)
	for _, text := range texts {
		for _, match := range re.FindAllStringSubmatch(text, -1) {
			set[match[1]] = true
		}
	}
	return set
}

func TestNamedTestsExist(t *testing.T) {
	tests := found(files(t, isTest), `(?m)^func (Test\w+)\(`)
	for name := range found(files(t, isPage), "`(Test\\w+)`") {
		if !tests[name] {
			t.Errorf("the manual names %s, which does not exist", name)
		}
	}
}

func TestEveryRequirementOnTheMMEHasATest(t *testing.T) {
	for path, page := range files(t, func(path string) bool { return isPage(path) && strings.Contains(path, "conformance") }) {
		for row := range strings.Lines(page) {
			cells := strings.Split(row, " | ")
			if len(cells) < 3 || cells[1] == "Requirement" {
				continue
			}
			if another := strings.HasPrefix(cells[1], "**"); !another && !strings.Contains(row, "`Test") {
				t.Errorf("%s: no test for: %s", path, cells[1])
			}
		}
	}
}

func TestMetricsAreDocumented(t *testing.T) {
	product := func(path string) bool {
		return strings.HasSuffix(path, ".go") && !isTest(path) && strings.Contains(filepath.ToSlash(path), "/internal/")
	}
	registered := found(files(t, product), `(?:Name: +|\(|, )"(mme_\w+)",\s+(?:Help|"[A-Ze])`)
	documented := found(files(t, isPage), "`(mme_\\w+)")
	if !registered["mme_service_requests_total"] {
		t.Fatal("the metrics were not found in the code")
	}
	for name := range registered {
		if !documented[name] {
			t.Errorf("%s is not in the manual", name)
		}
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	for path, page := range files(t, isPage) {
		for target := range found(map[string]string{path: page}, `\]\(([^):#]+)(?:#[^)]*)?\)`) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), target)); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}
