package scenario

import (
	"encoding/xml"
	"fmt"
	"io"
	"strings"
)

type junitSuite struct {
	XMLName  xml.Name    `xml:"testsuite"`
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Cases    []junitCase `xml:"testcase"`
}

type junitCase struct {
	Name    string        `xml:"name,attr"`
	Class   string        `xml:"classname,attr"`
	Seconds string        `xml:"time,attr"`
	Failure *junitFailure `xml:"failure"`
	Output  string        `xml:"system-out"`
}

type junitFailure struct {
	Message string `xml:"message,attr"`
	Text    string `xml:",chardata"`
}

// WriteJUnit writes the results as a test suite, each with its call flow.
func WriteJUnit(w io.Writer, results []*Result) error {
	suite := junitSuite{Name: "mme sim", Tests: len(results), Failures: Failures(results)}
	for _, r := range results {
		var drawn strings.Builder
		for _, scene := range r.Scenes {
			drawn.WriteString(scene.Draw() + "\n")
		}
		c := junitCase{Name: r.Scenario.Name, Class: "scenario", Seconds: fmt.Sprintf("%.3f", r.Took.Seconds()), Output: drawn.String()}
		if r.Err != nil {
			c.Failure = &junitFailure{r.Err.Error(), r.Err.Error()}
		}
		suite.Cases = append(suite.Cases, c)
	}
	text, err := xml.MarshalIndent(suite, "", "  ")
	if err == nil {
		_, err = fmt.Fprintf(w, "%s%s\n", xml.Header, text)
	}
	return err
}
