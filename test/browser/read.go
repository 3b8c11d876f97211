package browser

import (
	_ "embed"
	"fmt"
	"os"
	"strings"
	"time"

	"reveille/test/kit"
)

// Eval returns a JavaScript expression's value as a string.
func (p *Page) Eval(expression string) string {
	p.t.Helper()
	value, err := p.eval(expression)
	must(p.t, err)
	return value
}

func (p *Page) eval(expression string) (string, error) {
	answer, err := call[struct {
		Result           struct{ Value, Description string }
		ExceptionDetails *struct{}
	}](p.tools, p.session, "Runtime.evaluate", object{"expression": "Promise.resolve(" + expression + ").then(String)", "awaitPromise": true})
	if answer.ExceptionDetails != nil {
		err = fmt.Errorf("%s: %s", expression, answer.Result.Description)
	}
	return answer.Result.Value, err
}

// Expect waits until an expression has a value that holds the phrases in that order.
func (p *Page) Expect(expression string, phrases ...string) string {
	p.t.Helper()
	for deadline, tick := time.Now().Add(kit.Patience), time.Tick(50*time.Millisecond); ; <-tick {
		value, err := p.eval(expression)
		rest := value
		for _, phrase := range phrases {
			var found bool
			if _, rest, found = strings.Cut(rest, phrase); !found && err == nil {
				err = fmt.Errorf("%q is missing, or out of order, in %s:\n%s", phrase, expression, value)
			}
		}
		if err == nil {
			return value
		}
		if time.Now().After(deadline) {
			p.t.Fatal(err)
		}
	}
}

// See waits until the first match of a selector shows the phrases in that order.
func (p *Page) See(selector string, phrases ...string) {
	p.t.Helper()
	p.Expect(fmt.Sprintf(`(e => e.checkVisibility() ? e.innerText : '')(document.querySelector(%q))`, selector), phrases...)
}

// ExpectLabels fails if a screen reader would meet a control or a table that has no name.
func (p *Page) ExpectLabels() {
	p.t.Helper()
	type property struct{ Value string }
	tree, err := call[struct {
		Nodes []struct{ Role, Name property }
	}](p.tools, p.session, "Accessibility.getFullAXTree", object{})
	must(p.t, err)
	for _, node := range tree.Nodes {
		switch node.Role.Value {
		case "button", "link", "searchbox", "checkbox", "table", "dialog", "navigation", "image", "DisclosureTriangle":
			if node.Name.Value == "" {
				p.t.Errorf("a %s has no name, at %s", node.Role.Value, p.Eval("location.href"))
			}
		}
	}
}

//go:embed legible.js
var legible string

// ExpectLegible fails if the page is wider than the window, or any text has less contrast than WCAG's level AA asks.
func (p *Page) ExpectLegible() {
	p.t.Helper()
	if faults := p.Eval(legible); faults != "" {
		p.t.Errorf("at %s:\n%s", p.Eval("location.href"), faults)
	}
}

// Screenshot saves the window as a PNG file.
func (p *Page) Screenshot(path string) {
	p.t.Helper()
	shot, err := call[struct{ Data []byte }](p.tools, p.session, "Page.captureScreenshot", object{})
	must(p.t, err)
	must(p.t, os.WriteFile(path, shot.Data, 0o600))
}
