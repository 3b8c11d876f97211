package policy_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"reveille/internal/policy"
)

var update = flag.Bool("update", false, "rewrite docs/reasons.md")

const reasonsPage = "../../docs/reasons.md"

func TestTheManualListsEveryReason(t *testing.T) {
	var page strings.Builder
	page.WriteString("# Reasons\n\nEach request ends for one of these reasons, which is its metric label and stands in its log line. The EMM cause is what a\n" +
		"UE's attach, update or service request is answered with, unless an HSS or a rule gives another.\n" +
		"`go test ./internal/policy -update` writes this page from the code.\n\n" +
		"| Reason | Result | EMM cause | Meaning | Clause |\n|---|---|---|---|---|\n")
	names := map[string]bool{}
	for _, r := range policy.Reasons() {
		if names[r.Name] {
			t.Errorf("two reasons are called %s", r.Name)
		}
		names[r.Name] = true
		cause := ""
		if r.EMM != 0 {
			cause = fmt.Sprintf("#%d", r.EMM)
		}
		fmt.Fprintf(&page, "| `%s` | %s | %s | %s | %s |\n", r.Name, r.Result, cause, r.Text, r.Clause)
	}
	if *update {
		if err := os.WriteFile(reasonsPage, []byte(page.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if written, err := os.ReadFile(reasonsPage); err != nil || string(written) != page.String() {
		t.Errorf("docs/reasons.md is out of date (%v): run go test ./internal/policy -update", err)
	}
}

func TestTroubleshootingFilesEachReasonUnderItsCause(t *testing.T) {
	page, err := os.ReadFile("../../docs/troubleshooting.md")
	if err != nil {
		t.Fatal(err)
	}
	rowsOf, cause := map[string]string{}, ""
	for row := range strings.Lines(string(page)) {
		if !strings.HasPrefix(row, "| | ") {
			cause, _, _ = strings.Cut(strings.TrimPrefix(row, "| "), " ")
		}
		rowsOf[cause] += row
	}
	for _, r := range policy.Reasons() {
		if r.EMM != 0 && !strings.Contains(rowsOf[fmt.Sprintf("#%d", r.EMM)], "`"+r.Name+"`") {
			t.Errorf("docs/troubleshooting.md lacks %s under #%d", r.Name, r.EMM)
		}
	}
}
