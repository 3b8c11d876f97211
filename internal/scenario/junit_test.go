package scenario

import (
	"bytes"
	"encoding/xml"
	"strings"
	"testing"

	"reveille/test/kit"
)

func TestJUnit(t *testing.T) {
	var out bytes.Buffer
	kit.Must(t, WriteJUnit(&out, []*Result{passes(t, "paging"), runText(t, woken+"- expect: Paging")}))
	var suite junitSuite
	kit.Must(t, xml.Unmarshal(out.Bytes(), &suite))
	if suite.Tests != 2 || suite.Failures != 1 || suite.Cases[0].Failure != nil || !strings.Contains(suite.Cases[0].Output, "Paging") ||
		!strings.HasPrefix(suite.Cases[1].Failure.Message, "mine.yaml:5: ") {
		t.Error(out.String())
	}
}
