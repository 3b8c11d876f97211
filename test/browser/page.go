package browser

import (
	"encoding/json"
	"slices"
	"strings"
	"sync"
	"testing"
)

// Page is a tab.
type Page struct {
	Downloads string // the directory

	t       *testing.T
	tools   *devTools
	target  string
	session session
	excuses []string

	mu         sync.Mutex
	complaints []string
	password   string
}

// NewPage opens a tab. Any exception, error or warning in its console fails the test.
func (b *Browser) NewPage(t *testing.T) *Page {
	t.Helper()
	p := &Page{t: t, tools: b.tools, Downloads: t.TempDir()}
	p.do("Browser.setDownloadBehavior", object{"behavior": "allow", "downloadPath": p.Downloads})
	tab, err := call[struct{ TargetID string }](p.tools, "", "Target.createTarget", object{"url": "about:blank"})
	must(t, err)
	attached, err := call[struct{ SessionID session }](p.tools, "", "Target.attachToTarget", object{"targetId": tab.TargetID, "flatten": true})
	must(t, err)
	p.target, p.session = tab.TargetID, attached.SessionID
	p.tools.listen(p.session, p.hear)
	t.Cleanup(p.Close)
	p.do("Runtime.enable", object{})
	p.do("Log.enable", object{})
	p.do("Emulation.setFocusEmulationEnabled", object{"enabled": true})
	p.Resize(1280, 800)
	return p
}

// Close reports what is in the tab's console. The test's end does so too.
func (p *Page) Close() {
	if p.target == "" {
		return
	}
	p.tools.listen(p.session, nil)
	p.tools.send("", "Target.closeTarget", object{"targetId": p.target})
	p.target = ""
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, complaint := range p.complaints {
		if !slices.ContainsFunc(p.excuses, func(excuse string) bool { return strings.Contains(complaint, excuse) }) {
			p.t.Errorf("the browser's console has: %s", complaint)
		}
	}
}

// Tolerate excuses the console's errors that hold this text, whether past or to come.
func (p *Page) Tolerate(text string) { p.excuses = append(p.excuses, text) }

// Open goes to an address.
func (p *Page) Open(url string) {
	p.t.Helper()
	p.do("Page.navigate", object{"url": url})
}

// Resize sets the window's size in CSS pixels.
func (p *Page) Resize(width, height int) {
	p.t.Helper()
	p.do("Emulation.setDeviceMetricsOverride", object{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false})
}

// Prefer sets the system's colour scheme: light or dark.
func (p *Page) Prefer(scheme string) {
	p.t.Helper()
	p.do("Emulation.setEmulatedMedia", object{"features": []object{{"name": "prefers-color-scheme", "value": scheme}}})
}

// AnswerPrompt types a password into the browser's next prompt for one. Later prompts are cancelled.
func (p *Page) AnswerPrompt(password string) {
	p.t.Helper()
	p.mu.Lock()
	p.password = password
	p.mu.Unlock()
	p.do("Fetch.enable", object{"handleAuthRequests": true})
}

func (p *Page) do(method string, params object) {
	p.t.Helper()
	_, err := call[struct{}](p.tools, p.session, method, params)
	must(p.t, err)
}

func (p *Page) hear(method string, params json.RawMessage) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var event struct {
		RequestID string
		Entry     struct{ Level, Text, URL string }
	}
	_ = json.Unmarshal(params, &event) // each event has some of these
	switch method {
	case "Runtime.exceptionThrown", "Runtime.consoleAPICalled":
		p.complaints = append(p.complaints, string(params))
	case "Log.entryAdded":
		if e := event.Entry; e.Level == "error" || e.Level == "warning" {
			p.complaints = append(p.complaints, e.Text+" "+e.URL)
		}
	case "Fetch.requestPaused":
		p.tools.send(p.session, "Fetch.continueRequest", object{"requestId": event.RequestID})
	case "Fetch.authRequired":
		reply := object{"response": "CancelAuth"}
		if p.password != "" {
			reply, p.password = object{"response": "ProvideCredentials", "username": "anyone", "password": p.password}, ""
		}
		p.tools.send(p.session, "Fetch.continueWithAuth", object{"requestId": event.RequestID, "authChallengeResponse": reply})
	}
}
