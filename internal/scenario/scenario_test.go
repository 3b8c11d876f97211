package scenario

import (
	"bytes"
	"encoding/xml"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim/flow"
)

func inMemory(t *testing.T, s *Scenario, err error) *Result {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	return (&Runner{FakeClock: true, Unciphered: true}).Run(t.Context(), s)
}

func passes(t *testing.T, name string) *Result {
	t.Helper()
	s, err := Load(name)
	result := inMemory(t, s, err)
	if result.Err != nil {
		for _, scene := range result.Scenes {
			t.Log(scene.Draw())
		}
		t.Fatal(result.Err)
	}
	return result
}

func runText(t *testing.T, text string) *Result {
	t.Helper()
	s, err := Parse("mine.yaml", []byte(text))
	return inMemory(t, s, err)
}

func (r *Result) messages() (all []flow.Message) {
	for _, scene := range r.Scenes {
		all = append(all, scene.Messages...)
	}
	return all
}

func expectError(t *testing.T, err error, beginning, phrase string) {
	t.Helper()
	if err == nil || !strings.HasPrefix(err.Error(), beginning) || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v\nwant %s ... %s", err, beginning, phrase)
	}
}

func TestShippedScenariosPass(t *testing.T) {
	for _, name := range Shipped() {
		t.Run(name, func(t *testing.T) {
			if s := passes(t, name).Scenario; s.Title == "" {
				t.Error("it has no title")
			}
		})
	}
}

// TestMobileOriginatingCSFallbackTestCase holds the recorded flow to TS 36.523-1
// 9.3.1.3 without the help of the scenario's own expectations.
func TestMobileOriginatingCSFallbackTestCase(t *testing.T) {
	var carriers []string
	var rejected []time.Time
	var updates int
	result := passes(t, "ts36523-9.3.1.3")
	for _, m := range result.messages() {
		for _, n := range m.NAS {
			switch body := n.Body.(type) {
			case *nas.ExtendedServiceRequest:
				if initial, ok := m.Body.(*s1ap.InitialUEMessage); ok && initial.RRCCause != s1ap.RRCMOData {
					t.Errorf("the RRC cause is %s", initial.RRCCause)
				}
				if carriers = append(carriers, m.Name); len(rejected) > 0 && m.Time.Sub(rejected[0]) < time.Minute {
					t.Errorf("a new attempt came after %v", m.Time.Sub(rejected[0]))
				}
			case *nas.ServiceReject:
				if rejected = append(rejected, m.Time); !bytes.Equal(n.Plain, []byte{0x07, 0x4e, 39, 0x5b, 0x21}) {
					t.Errorf("SERVICE REJECT is %x", n.Plain)
				}
			case *nas.TAUAccept:
				if updates++; len(rejected) != 1 || bytes.Contains(n.Plain, []byte{0x50, 0x0b, 0xf6}) {
					t.Errorf("after %d rejects came %+v", len(rejected), body)
				}
			}
		}
	}
	if want := []string{"Uplink NAS Transport", "Initial UE Message"}; !slices.Equal(carriers, want) || len(rejected) != 2 || updates != 1 {
		t.Errorf("requests in %q, %d rejects and %d updates", carriers, len(rejected), updates)
	}
}

// woken has the UE's service request on line 4.
const woken = "steps:\n- attach\n- idle\n- service_request\n"

func TestAWrongExpectationNamesItsLine(t *testing.T) {
	for _, c := range []struct{ steps, line, phrase string }{
		{"- expect: SERVICE REJECT", "5", "no SERVICE REJECT came; since the last action there were SERVICE REQUEST, "},
		{"- expect: ATTACH ACCEPT", "5", "no ATTACH ACCEPT came"},
		{"- expect:\n  - SERVICE REQUEST\n  - Paging", "7", "no Paging came"},
		{"- expect: [SERVICE REQUEST, SERVICE REQUEST]", "5", "no SERVICE REQUEST came"},
		{"- expect: [Modify Bearer Request, SERVICE REQUEST]", "5", "SERVICE REQUEST came too early"},
		{"- expect: {Initial UE Message: {rrc_cause: mt-access}}", "5", `rrc_cause is "mo-data", not mt-access`},
		{"- expect: {Initial UE Message: {rrc_cause: absent}}", "5", "not absent"},
		{"- expect: {Initial UE Message: {sender: MME}}", "5", `sender is "eNodeB"`},
		{"- expect: {Initial Context Setup Request: {cs_fallback: present}}", "5", "cs_fallback is absent"},
		{"- expect: {Initial Context Setup Request: {bearers: [{ebi: 6}]}}", "5", "bearers[0].ebi is 5, not 6"},
		{"- expect: {Initial Context Setup Request: {bearers: []}}", "5", "not a list of 0"},
		{"- expect: {Initial Context Setup Request: {fallback: absent}}", "5", `no IE called "fallback"; write one of ambr, `},
		{"- expect: {Initial Context Setup Request: {bearers: [{correlation: absent}]}}", "5", "correlation_id"},
		{"- expect: {Modify Bearer Response: {cause: 64}}", "5", "not 64"},
		{"- expect_no: Modify Bearer Request", "5", "there was one: MME -> SGW"},
		{"- expect_no: {Initial UE Message: {cause: mo-data}}", "5", `no IE called "cause"`},
		{"- state: {connected: false, bearers: [5, 6]}", "5", "connected is true, not false; bearers is [5], not [5, 6]"},
		{"- wait: 1s\n- expect: SERVICE REQUEST", "6", "nothing has been sent"},
		{"- call", "5", "add sgs: {builtin: true}"},
		{"- detach\n- ping", "6", "attach it first"},
	} {
		expectError(t, runText(t, woken+c.steps).Err, "mine.yaml:"+c.line+": ", c.phrase)
	}
}

func TestWaysToWriteAValue(t *testing.T) {
	const rejected = "subscribers: [{imsi: '001010000000001', service_gap: 10m}]\n" + woken
	for ies, fits := range map[string]bool{
		"emm_cause: 22": true, "emm_cause: '#22'": true, "emm_cause: Congestion": true, "t3346: 600s": true, "t3442: absent": true,
		"emm_cause: 2": false, "t3346: 10": false, "t3346: 10s": false, "t3442: present": false,
	} {
		if err := runText(t, rejected+"- expect: {service reject: {"+ies+"}}").Err; (err == nil) != fits {
			t.Errorf("%s: %v", ies, err)
		}
	}
}

func TestActionsThatNoShippedScenarioTakes(t *testing.T) {
	if err := runText(t, `
cells: {a: {}, b: {}}
ues: {phone: {ignore_paging: true}}
steps:
- attach
- handover: b
- expect: [Handover Required, {Handover Notify: {sender: b}}]
- handover: {to: a, x2: true}
- expect: {Path Switch Request Acknowledge: {receiver: a}}
- idle
- tau: {periodic: true}
- expect_no: Initial Context Setup Request
- downlink
- answer_paging
- state: {packets: 1}
- lose_radio
- tau: {active: true}
- expect: Initial Context Setup Request
- switch_off
- state: {registered: false, gateway_bearers: []}
`).Err; err != nil {
		t.Error(err)
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	const steps = "\nsteps: [attach]"
	for _, c := range []struct{ text, line, phrase string }{
		{"title: x", "1", "steps is missing"},
		{"steps: []", "1", "there are none"},
		{"steps:\n- atach", "2", "did you mean attach?"},
		{"steps:\n- wait:60s", "2", "put a space after the colon"},
		{"steps:\n- wait: 60", "2", "with its unit"},
		{"steps:\n- wait", "2", "needs a value"},
		{"steps:\n- wait: 7d\n- wait: 1s", "3", "more than 7d"},
		{"steps:\n- move", "2", "needs a value"},
		{"steps:\n- move: {ue: ue}", "2", "to is missing"},
		{"steps:\n- move: mars", "2", "write one of enodeb"},
		{"steps:\n- attach: bob", "2", "write one of ue"},
		{"steps:\n- tau: {activ: true}", "2", "did you mean tau.active?"},
		{"steps:\n- attach:\n  idle:", "3", "a step does one thing"},
		{"steps:\n- expect:\n  - SERVICE REJCT", "3", "did you mean SERVICE REJECT?"},
		{"steps:\n- expect: []", "2", "names no message"},
		{"steps:\n- expect:\n    SERVICE REJECT: 9", "3", "{emm_cause: 9}"},
		{"steps:\n- expect:\n    SERVICE REJECT:\n      emm_cause: #9", "4", "needs quotes"},
		{"steps:\n- expect: &a {Paging: {x: *a}}", "2", "nested"},
		{"steps:\n- state: {}", "2", "says nothing"},
		{"steps:\n- state: {timers: [T3346]}", "2", "obey: true"},
		{"iu: {}\nsteps:\n- expect: Initial UE Message", "3", "no message is called"},
		{"iu: {}\nues: {a: {}}" + steps, "1", "Iu mode has no MME"},
		{"settings:\n  paging: {retris: 1}" + steps, "2", "did you mean settings.paging.retries?"},
		{"settings:\n  mme: {tai_lists: [[9]]}" + steps, "2", "TAC 9 is not served"},
		{"settings:\n  s11: {sgw: 192.0.2.1}" + steps, "2", "the runner chooses"},
		{"settings:\n  events: {webhook: 'https://example.org/'}" + steps, "2", "the runner chooses"},
		{"subscribers:\n- {imsi: 1}" + steps, "2", "15 digits"},
		{"cells:\n  MME: {}" + steps, "2", "is taken"},
		{"cells:\n  a: {hybrid: true}" + steps, "2", "add csg"},
		{"ues:\n  a: {}\n  b: {imsi: '001010000000001'}" + steps, "3", "give each its own"},
	} {
		_, err := Parse("mine.yaml", []byte(c.text))
		expectError(t, err, "mine.yaml:"+c.line+": ", c.phrase)
	}
}

func TestLoad(t *testing.T) {
	_, err := Load("pagin")
	expectError(t, err, "no scenario is called", "did you mean paging?")

	path := filepath.Join(t.TempDir(), "large.yaml")
	if err := os.WriteFile(path, []byte(woken+strings.Repeat("#", maxFileSize)), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = Load(path)
	expectError(t, err, path, "larger than the limit of 1MiB")
}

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

// TestEveryMessageCanListItsIEs guards the check for a misspelt IE, which fills
// each message with values that no network would send.
func TestEveryMessageCanListItsIEs(t *testing.T) {
	var bodies []any
	for _, m := range s1ap.Messages() {
		bodies = append(bodies, m)
	}
	for _, name := range Shipped() {
		for _, m := range passes(t, name).messages() {
			bodies = append(bodies, m.Body)
			for _, n := range m.NAS {
				bodies = append(bodies, n.Body)
			}
		}
	}
	missed := map[string]bool{}
	for _, body := range bodies {
		sent, _ := describe(body)
		possible := possibleIEs(body)
		for key := range sent {
			if _, known := possible[key]; !known && !missed[key] {
				missed[key] = true
				t.Errorf("%T has %s, which is not among %v", body, key, possible)
			}
		}
	}
}

func FuzzScenario(f *testing.F) {
	for _, name := range Shipped() {
		text, _ := Source(name)
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		s, err := Parse("mine.yaml", text)
		if err == nil && s.Waits < time.Hour {
			err = inMemory(t, s, nil).Err
		}
		if err != nil && !strings.HasPrefix(err.Error(), "mine.yaml") && !strings.HasPrefix(err.Error(), "the cell ") {
			t.Errorf("the error has no place: %v", err)
		}
	})
}
