package scenario

import (
	"testing"

	"reveille/internal/s1ap"
)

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
