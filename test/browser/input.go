package browser

import (
	"encoding/json"
	"fmt"
	"strings"
)

// Key is a key that is not a character, by its name in the DOM.
type Key string

// The keys.
const (
	Tab    Key = "Tab"
	Enter  Key = "Enter"
	Escape Key = "Escape"
	Home   Key = "Home"
	End    Key = "End"
	Up     Key = "ArrowUp"
	Down   Key = "ArrowDown"
)

var keyCodes = map[Key]int{Tab: 9, Enter: 13, Escape: 27, End: 35, Home: 36, Up: 38, Down: 40}

// Press presses keys in turn.
func (p *Page) Press(keys ...Key) {
	p.t.Helper()
	for _, key := range keys {
		p.strike(object{"key": key, "windowsVirtualKeyCode": keyCodes[key], "text": map[Key]string{Enter: "\r"}[key]})
	}
}

// Type presses a key for each character.
func (p *Page) Type(text string) {
	p.t.Helper()
	for _, c := range text {
		p.strike(object{"key": string(c), "text": string(c)})
	}
}

func (p *Page) strike(key object) {
	p.t.Helper()
	for _, key["type"] = range []string{"keyDown", "keyUp"} {
		p.do("Input.dispatchKeyEvent", key)
	}
}

// TabTo presses Tab until the focus is on something whose label or text starts so, and checks that this shows.
func (p *Page) TabTo(label string) {
	p.t.Helper()
	const most = 100
	var passed []string
	for range most {
		p.Press(Tab)
		at := p.Eval(`(e => e === document.body ? '' : e.ariaLabel ?? (e.labels?.[0] ?? e).textContent.trim())(document.activeElement)`)
		if passed = append(passed, at); strings.HasPrefix(at, label) {
			p.Expect(`getComputedStyle(document.activeElement).outlineStyle`, "solid")
			return
		}
	}
	p.t.Fatalf("Tab does not reach %q, but %q", label, passed)
}

// Click clicks the middle of the first match of a selector whose text holds a phrase.
func (p *Page) Click(selector, phrase string) {
	p.t.Helper()
	var at struct{ X, Y float64 }
	must(p.t, json.Unmarshal([]byte(p.Expect(fmt.Sprintf(`(e => {
		e.scrollIntoView({block: 'center'});
		const box = e.getBoundingClientRect();
		return JSON.stringify({x: box.x + box.width / 2, y: box.y + box.height / 2});
	})([...document.querySelectorAll(%q)].find(e => e.textContent.includes(%q)))`, selector, phrase))), &at))
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		p.do("Input.dispatchMouseEvent", object{"type": kind, "x": at.X, "y": at.Y, "button": "left", "clickCount": 1})
	}
}
