//go:build peers

package process

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"reveille/internal/aka"
	"reveille/internal/lte"
	"reveille/internal/nas"
	"reveille/internal/sim"
	"reveille/internal/sim/live"
	"reveille/internal/trace"
	"reveille/test/browser"
	"reveille/test/tshark"
)

var screenshots = flag.String("screenshots", "", "save pictures of the console in this `directory`")

// Parts of the console.
const (
	banner    = "#banner"
	heading   = ".heading"
	ladder    = ".ladder"
	whyCard   = `[aria-label="Why"]`
	openArrow = "details[open]"
)

// operator is someone with a site's console in a browser.
type operator struct {
	*browser.Page
	*site
}

// TestConsole shares one browser, which is slow to start, among daemons that are not.
func TestConsole(t *testing.T) {
	chromium := browser.Start(t)
	for _, c := range []struct {
		name string
		run  func(*testing.T, operator)
	}{
		{"by keyboard", consoleByKeyboard},
		{"refusals", consoleExplainsRefusals},
		{"search", consoleFindsUEsAndENodeBs},
		{"themes and widths", consoleInEachThemeAndWidth},
		{"text stays text", consoleKeepsTextAsText},
		{"mistakes", consoleNamesMistakes},
		{"restart", consoleOutlastsARestart},
		{"token", consoleAsksForTheToken},
	} {
		t.Run(c.name, func(t *testing.T) { c.run(t, operator{chromium.NewPage(t), newSite(t, ownAddress())}) })
	}
}

// begin starts the daemon. The page is closed first, lest it complain of the daemon's end.
func (o operator) begin() *daemon {
	d := o.start()
	o.t.Cleanup(o.Close)
	return d
}

func (o operator) visit(view string) {
	o.t.Helper()
	o.Open("http://" + o.http.String() + "/#/" + view)
}

func (o operator) visitUE(imsi lte.IMSI) {
	o.t.Helper()
	o.visit("ues/" + imsi.String())
}

// awaitLease waits until the page has had recording turned on.
func (o operator) awaitLease(imsi lte.IMSI) {
	o.t.Helper()
	eventually(o.t, func() error {
		body, err := o.get("/api/v1/ues/"+imsi.String()+"/trace", http.StatusOK)
		if err == nil && !strings.Contains(body, `"tracing":true`) {
			err = fmt.Errorf("there is no lease: %s", body)
		}
		return err
	})
}

func (o operator) picture(name string) {
	o.t.Helper()
	if *screenshots != "" {
		o.Eval("scrollTo(0, 0)")
		o.Screenshot(filepath.Join(*screenshots, name+".png"))
	}
}

func consoleByKeyboard(t *testing.T, o operator) {
	o.begin()
	o.visit("")
	o.See("main", "Overview", "eNodeBs", "0", "Nothing has been rejected", "No UE has been refused")
	o.picture("empty")
	o.TabTo("Skip to the content")
	o.TabTo("eNodeBs")
	o.Press(browser.Enter)
	o.See("main", "No eNodeB is set up")
	r := o.connect()
	o.See("table", "001/01 TAC 7")

	o.Type("/" + firstIMSI.String())
	o.Press(browser.Enter)
	o.See("main", "No context", "No decision about this UE", "Nothing yet")
	o.picture("unknown-ue")
	o.awaitLease(firstIMSI)
	ue := r.attach(0)
	o.See(ladder, "Initial UE Message", "ATTACH REQUEST", "Update Location Answer", "Create Session Response", "ATTACH ACCEPT", "The attach succeeded.")
	o.See(`table[aria-label="Bearers"]`, "5", "internet", r.address(ue).String(), "QCI 9")
	o.See(`[aria-label="Timers"]`, "Periodic update", "54 min")

	o.TabTo("Release")
	o.Press(browser.Enter)
	o.See(ladder, "UE Context Release Complete")
	o.See(heading, "Idle")
	o.See(`[aria-label="Timers"]`, "Mobile reachable", "min")
	o.TabTo("Page")
	o.Press(browser.Enter)
	o.See(ladder, "UE Context Release Complete", "Paging", "SERVICE REQUEST", "Modify Bearer Response", "The service request succeeded.")
	o.See(heading, "Connected")

	o.TabTo("Download pcap")
	o.Press(browser.Enter)
	capture := tshark.Capture{Path: filepath.Join(o.Downloads, firstIMSI.String()+".pcap")}
	eventually(t, func() error { _, err := os.Stat(capture.Path); return err })
	expectPhrases(t, fmt.Sprint(capture.Fields(t, "", "_ws.col.Info")), "Attach accept", "Paging")

	o.Press(browser.Tab, browser.Home, browser.Enter)
	o.See(openArrow, "Initial UE Message on S1, from eNodeB", "ATTACH REQUEST", firstIMSI.String(), "mme decode s1ap")
	o.Press(browser.Escape, browser.Down, browser.Down, browser.Enter)
	o.See(openArrow, "Authentication Information Answer", strings.Repeat("0", 64))
	o.ExpectLabels()

	o.TabTo("Detach…")
	o.Press(browser.Enter)
	o.See("dialog", "Detach "+firstIMSI.String())
	o.picture("detach")
	o.Press(browser.Escape, browser.Enter) // the focus has come back
	o.See("dialog", "Cancel")
	o.expectMetrics(`mme_ues{state="connected"} 1`)
	o.TabTo("Detach")
	o.Press(browser.Enter)
	o.See(heading, "Deregistered")
	o.See(whyCard, "the operator ordered it")
}

func consoleExplainsRefusals(t *testing.T, o operator) {
	o.keys["trace.all"] = unquoted("true")
	o.keys["policy.rules"] = unquoted("[{name: stadium, match: {tac: 7, rrc_cause: mo-data}, action: reject, cause: congestion, t3346: 15m}]")
	o.begin()
	r := o.connect()
	ue, caller := r.attach(0), r.attach(1)
	o.visit("")
	o.See(".tiles", "Connected UEs\n2")
	r.idle(ue)
	r.page(ue, caller)(1)
	r.idle(ue)
	if ue.ServiceRequest(t.Context()) == nil {
		t.Fatal("the rule has let a request through")
	}
	o.See(".tiles", "Service requests/s", "2 since start", "Latency, p99", "s since start", "Refusals/s", "1 since start")
	o.Expect(`[...document.querySelectorAll('.chart path.calm')].map(line => line.getAttribute('d')[0])`, "M,M")
	o.See(`table[aria-label="Reject reasons"]`, "service request", "rule", "Rejected", "1")

	o.Resize(1280, 886)
	o.Click(".decisions a", firstIMSI.String())
	o.See(`[aria-label="Restrictions"]`, "told to back off", "Until")
	o.See(whyCard, `rejected by the rule "stadium"`, "Cause", "#22", "T3346", "Clause", "TS 23.401")
	o.See(ladder, "SERVICE REJECT", "Release Complete")
	o.Click("summary", "SERVICE REJECT")
	o.See(openArrow, "emm_cause: #22", "t3346: 15m")
	o.picture("ladder") // docs/console.png
}

func consoleFindsUEsAndENodeBs(t *testing.T, o operator) {
	const crowd = 52 // a page and a bit
	o.keys["subscribers.file"] = save(t, "sims.yaml", strings.Replace(subscriberFile, "count: 10", fmt.Sprint("count: ", crowd), 1))
	o.begin()
	r := o.connect()
	o.connectCell(0xbeef, ownAddress(), live.Options{Transport: o.transport})
	var guti lte.GUTI
	for n := range crowd {
		ue := r.newUE(n)
		must(t, ue.Attach(t.Context()))
		r.Do(func() { guti = ue.Sim.GUTI() })
	}
	last := (firstIMSI + crowd - 1).String()
	o.expectMetrics(fmt.Sprint(`mme_ues{state="connected"} `, crowd))

	o.visit("ues")
	o.See("main", firstIMSI.String(), "50 UEs on this page")
	o.picture("ues")
	o.Click("footer a", "Next page")
	o.See("main", last, "2 UEs on this page", "First page")
	for search, found := range map[string]string{last[:14]: "3 UEs", guti.String(): "1 UE"} {
		o.Type("/" + search)
		o.Press(browser.Enter)
		o.See("main", "UEs matching "+search, last, "Connected", guti.String(), found)
	}
	o.Click(".choice a", "Idle")
	o.See("main", "No UE matches")
	o.visit("ues/" + guti.String())
	o.See(heading, last)

	o.visit("enbs")
	o.See("main", "2 eNodeBs")
	o.TabTo("Filter the eNodeBs")
	o.Type("beef")
	o.See("main", "0xbeef", "1 of 2 eNodeBs")
}

func consoleInEachThemeAndWidth(t *testing.T, o operator) {
	o.keys["trace.all"], o.keys["sgs.builtin"] = unquoted("true"), unquoted("true")
	o.begin()
	o.expectMetrics("mme_vlr_up 1")
	r := o.connect()
	ue, _ := r.attachCombined(0)
	r.idle(ue)
	if r.newUE(99).Attach(t.Context()) == nil {
		t.Fatal("a stranger has attached")
	}
	for name, view := range map[string]struct{ address, last string }{
		"overview": {"", "was rejected"}, "enbs": {"enbs", "TAC 7"}, "ues": {"ues", "1 UE"}, "ue": {"ues/" + firstIMSI.String(), "Release Complete"},
	} {
		o.visit(view.address)
		o.See("main", view.last)
		o.ExpectLabels()
		for scheme, width := range map[string]int{"light": 1280, "dark": 360} {
			o.Prefer(scheme)
			o.Resize(width, 800)
			o.Expect("document.documentElement.dataset.theme", scheme)
			o.ExpectLegible()
			o.picture(name + "-" + scheme)
		}
	}

	const background, dark = "getComputedStyle(document.body).backgroundColor", "rgb(13, 17, 25)"
	o.Prefer("light")
	o.Expect("document.documentElement.dataset.theme", "light")
	o.TabTo("Dark theme")
	o.Press(browser.Enter)
	o.Expect(background, dark)
	o.Open("http://" + o.http.String() + "/?again")
	o.Expect("location.search + "+background, "?again", dark)
}

func consoleKeepsTextAsText(t *testing.T, o operator) {
	const markup = `<img src=x onerror=alert(1)><b id=made>`
	const text, shown = markup + "\x1b[2J\r\n", markup + `\x1b[2J\r\n`
	o.keys["trace.all"] = unquoted("true")
	o.begin()
	r := o.connect()
	enb, err := r.AddENB(t.Context(), o.s1, sim.Cell{ID: 2, Name: text, PLMNs: []lte.PLMN{lte.MustPLMN("001", "01")}, TAC: 7, Addr: ownAddress()})
	must(t, err)
	expectAttachReject(t, enb.NewUE(sim.Profile{IMSI: firstIMSI, USIM: aka.USIM{Credentials: card}, PDN: sim.PDN{APN: text}}), nas.ESMFailure)
	expectText := func(selector string) {
		t.Helper()
		o.See(selector, shown)
		if made := o.Eval(`document.querySelectorAll('main img, #made').length`); made != "0" {
			t.Errorf("%s elements were made of a peer's text", made)
		}
	}
	o.visit("enbs")
	expectText("table")
	o.visitUE(firstIMSI)
	expectText(whyCard)
	o.Click("summary", "ATTACH REQUEST")
	expectText(openArrow)
	o.picture("text")
	o.ask("enb", "list").expectSuccess(t, shown)
}

func consoleNamesMistakes(t *testing.T, o operator) {
	o.begin()
	o.Tolerate("status of 4")
	o.visit("ues?search=meter")
	o.See("main", "give the first digits of an IMSI")
	o.visit("ues/c0ffee01")
	o.See("main", "No UE here has the temporary identity c0ffee01")
	o.picture("mistake")
	o.visit("elsewhere")
	o.See("main", "No such view")

	o.visit("")
	o.Click("button", "Reload")
	o.See("main", "Reloaded: 0 rules and 10 subscribers")
	must(t, os.WriteFile(o.keys["subscribers.file"].(string), []byte("subscriberz: []\n"), 0o600))
	o.Click("button", "Reload")
	o.See("main", "subscriberz", "the old policy and subscribers stay")

	for n := range lte.IMSI(trace.MaxFollowed) {
		response, err := client.Post(fmt.Sprintf("http://%s/api/v1/ues/%s/trace", o.http, firstIMSI+1+n), "", nil)
		must(t, err)
		response.Body.Close()
	}
	o.visitUE(firstIMSI)
	o.See("main", "64 UEs are being traced already")
}

func consoleOutlastsARestart(t *testing.T, o operator) {
	d := o.begin()
	o.Tolerate("net::ERR_")
	o.visitUE(firstIMSI)
	o.awaitLease(firstIMSI)
	o.connect().attach(0)
	o.See(ladder, "The attach succeeded.")

	d.stop(syscall.SIGTERM)
	o.See(banner, "The MME does not answer")
	o.See(ladder, "The attach succeeded.")
	o.picture("gone")

	o.begin()
	o.See("#health", "Ready")
	o.See(heading, "Idle")
	o.awaitLease(firstIMSI)
	o.connectFrom(ownAddress(), o.transport).attach(0)
	o.See(ladder, "The attach succeeded.", "ATTACH REQUEST", "The attach succeeded.")
	if text := o.Eval(`document.querySelector('.ladder').innerText`); strings.Count(text, "ATTACH REQUEST") != 2 {
		t.Errorf("want each attach once:\n%s", text)
	}
}

func consoleAsksForTheToken(_ *testing.T, o operator) {
	o.keys["http.token"] = "open-sesame"
	d := o.begin()
	o.Tolerate("status of 401")
	o.Tolerate("/favicon.ico") // the refusal is no page, and names no icon
	o.Tolerate("net::ERR_")
	o.AnswerPrompt("shut-sesame")
	o.visit("")
	o.See("body", "the token is missing or wrong")

	o.AnswerPrompt("open-sesame")
	o.Open("http://" + o.http.String() + "/?again")
	o.Click("button", "Reload")
	o.See("main", "Reloaded")

	d.stop(syscall.SIGTERM)
	o.keys["http.token"] = "new-sesame"
	o.begin()
	o.See(banner, "The MME wants a token")
	o.AnswerPrompt("new-sesame")
	o.Click("#banner a", "Enter the token")
	o.See("#health", "Ready")
}
