package scenario

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"reveille/internal/nas"
	"reveille/internal/s1ap"
	"reveille/internal/sim/flow"
	"reveille/test/kit"
)

func inMemory(t *testing.T, s *Scenario, err error) *Result {
	t.Helper()
	kit.Must(t, err)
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
