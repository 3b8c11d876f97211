package scenario

import (
	"bytes"
	"encoding/xml"
	"strings"
	"testing"
)

func TestJUnit(t *testing.T) {
	var out bytes.Buffer
	if err := WriteJUnit(&out, []*Result{passes(t, "paging"), runText(t, woken+"- expect: Paging")}); err != nil {
		t.Fatal(err)
	}
	var suite junitSuite
	if err := xml.Unmarshal(out.Bytes(), &suite); err != nil {
		t.Fatal(err)
	}
	if suite.Tests != 2 || suite.Failures != 1 || suite.Cases[0].Failure != nil || !strings.Contains(suite.Cases[0].Output, "Paging") ||
		!strings.HasPrefix(suite.Cases[1].Failure.Message, "mine.yaml:5: ") {
		t.Error(out.String())
	}
}
